/**
 * What a site's data says of its symbols. Each source file contributes its own facts, and the
 * page's script puts those of one symbol together, so nothing holds the whole project at once.
 */
import type { AnnotatedUse, EdgeKind, Ending, SymbolKind, UseKind } from "../../graph/answers";

/** A hash of a symbol's id. Its first digits name the piece that has its facts. */
export type Key = string;

/** A source page's path in the site, without `.html`: `leveldb/db/db_impl.cc`. */
export type Page = string;

export interface Named {
  qualified: string;
  kind: SymbolKind;
  signature?: string;
}

export interface SymbolFact extends Named {
  page?: Page;
  line?: number;
  /** For a symbol that is published elsewhere. Relative to the top of the site, if not absolute. */
  url?: string;
  /** The compiler writes it, if something calls it. */
  unwritten?: true;
  ending?: Ending;
}

/** The uses in one function: three numbers each, for line, column and `packMention`. */
export type UseGroup = [container: Key | "", name: string, ...mentions: number[]];

/** The edges of one kind to one symbol: three numbers each, as in a `UseGroup`. */
export type CallGroup = [callee: Key, edge: EdgeKind, ...mentions: number[]];

/** What one declaration is to its symbol. `Home` is where its links lead. */
export const enum Standing {
  Declaration,
  OtherDefinition,
  Home,
}

export type Fact =
  | [Key, "symbol", SymbolFact]
  | [Key, "text", Page, Standing, heading: string, comment: string]
  | [Key, "uses", Page, UseGroup[]]
  | [Key, "calls", Page, CallGroup[]]
  /** A function's address reaches a slot. */
  | [Key, "held", slot: Key, guess: boolean]
  /** On its way there, `by` puts it in a local or parameter of `owner`, `from` one of its own or not. */
  | [Key, "passed", slot: Key, owner: Key, by: Key, from: Key | ""]
  | [Key, "bases", Key, EdgeKind]
  | [Key, "derived", Key, EdgeKind]
  /** A member or variable is called through. */
  | [Key, "slot", slot: Key]
  /** Its uses and calls are so many that they have a piece of their own. */
  | [Key, "apart"];

/** An entry of the search. */
export type NameEntry = [name: string, Page, qualified: string, SymbolKind, signature?: string];

/** What pop-ups quote of one file. */
export interface Quotes {
  /** From line 1 on, trimmed. One that has no use is empty. */
  lines: string[];
  /** What macros become. A use's `data-x` is an index into these. */
  expansions: string[];
}

/** The first piece, which says how to find the others. */
export interface Contents {
  keyDigits: number;
  nameLetters: number;
  namePieces: string[];
}

/** The function that each piece calls with its name and its data. */
export const PIECE_CALLBACK = "calltreePiece";

/** How one name in the source bears on one symbol. */
export interface Mention {
  kind: UseKind;
  edge?: EdgeKind;
  guess: boolean;
  /** The build turns it off. */
  inactive: boolean;
  /** The macro that is used at its place makes it. */
  isByMacro: boolean;
  /** The language makes it. */
  implicit: boolean;
}

export const USE_KINDS: UseKind[] = [
  "call",
  "reference",
  "assignment",
  "address",
  "declaration",
  "definition",
];
const EDGES = [undefined, "direct", "macro", "virtual", "pointer", "address", "guess"] as const;

const enum Bit {
  Guess = 1 << 6,
  Inactive = 1 << 7,
  ByMacro = 1 << 8,
  Implicit = 1 << 9,
}

export function packMention(use: AnnotatedUse, edge: EdgeKind | undefined): number {
  return (
    EDGES.indexOf(edge) |
    (USE_KINDS.indexOf(use.kind) << 3) |
    ((edge ? edge === "guess" : use.guess) ? Bit.Guess : 0) |
    (use.inactive ? Bit.Inactive : 0) |
    (use.macro ? Bit.ByMacro : 0) |
    (use.implicit ? Bit.Implicit : 0)
  );
}

export function unpackMention(code: number): Mention {
  return {
    edge: EDGES[code & 7],
    kind: USE_KINDS[(code >> 3) & 7],
    guess: (code & Bit.Guess) !== 0,
    inactive: (code & Bit.Inactive) !== 0,
    isByMacro: (code & Bit.ByMacro) !== 0,
    implicit: (code & Bit.Implicit) !== 0,
  };
}
