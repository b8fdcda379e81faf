/**
 * What a site's data says of its symbols. Each source file contributes its own facts, and the
 * page's script puts those of one symbol together, so nothing holds the whole project at once.
 */
import type { EdgeKind, Ending, Mention, SymbolKind, UseKind } from "../../graph/answers";

/** A hash of a symbol's id. Its first digits name the piece that has its facts. */
export type Key = string;

/**
 * A node of the graph: a `Key` with the number of a `Part` after it, if that is not `Whole`. A slot
 * has its owner's key. So the walks of a tree know what a node is before its facts are loaded.
 */
export type NodeName = string;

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
  isUsing?: true;
  ending?: Ending;
  /** Of `Trait`. */
  traits?: number;
  /** For a slot. */
  node?: NodeName;
}

/** What `AnnotatedSymbol.home` has under the same names. */
export const enum Trait {
  DependsOnCaller = 1,
  FunctionLike = 2,
  Expanded = 4,
}

/** The uses in one function: three numbers each, for line, column and `packMention`. */
export type UseGroup = [container: NodeName | "", name: string, ...mentions: number[]];

/** The edges to one node: three numbers each, as in a `UseGroup`. */
export type CallGroup = [callee: NodeName, ...mentions: number[]];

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
  /** `by` copies an address into a slot of the symbol. If a function is named there, its places follow. */
  | [Key, "in", part: string, from: NodeName, by: NodeName, guess: 0 | 1, Page?, number[]?]
  /** The same copy, from the symbol or a slot of it. */
  | [Key, "out", part: string, to: NodeName, by: NodeName, guess: 0 | 1]
  /** These pages see a field, and their `uses` of `anyField` may be of it. */
  | [Key, "guessed", anyField: Key, Page[]]
  | [Key, "bases", Key, EdgeKind]
  | [Key, "derived", Key, EdgeKind]
  /** A part of the symbol is called through, and so is a symbol itself. */
  | [Key, "slot", part: string, slot: Key]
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

export const USE_KINDS: UseKind[] = [
  "call",
  "reference",
  "assignment",
  "address",
  "declaration",
  "definition",
];
const EDGES = [undefined, "direct", "macro", "virtual", "pointer", "address", "guess"] as const;

/** The commonest mentions have the fewest digits. */
const enum Bit {
  DataUse = 1,
  Guess = 1 << 7,
  ByMacro = 1 << 8,
  Inactive = 1 << 9,
  Implicit = 1 << 10,
}
const KIND_SHIFT = 1;
const EDGE_SHIFT = 4;

export function packMention(mention: Mention): number {
  return (
    (EDGES.indexOf(mention.edge) << EDGE_SHIFT) |
    (USE_KINDS.indexOf(mention.kind) << KIND_SHIFT) |
    (mention.isDataUse ? Bit.DataUse : 0) |
    (mention.guess ? Bit.Guess : 0) |
    (mention.inactive ? Bit.Inactive : 0) |
    (mention.isByMacro ? Bit.ByMacro : 0) |
    (mention.implicit ? Bit.Implicit : 0)
  );
}

export function unpackMention(code: number): Mention {
  return {
    edge: EDGES[(code >> EDGE_SHIFT) & 7],
    kind: USE_KINDS[(code >> KIND_SHIFT) & 7],
    isDataUse: (code & Bit.DataUse) !== 0,
    guess: (code & Bit.Guess) !== 0,
    inactive: (code & Bit.Inactive) !== 0,
    isByMacro: (code & Bit.ByMacro) !== 0,
    implicit: (code & Bit.Implicit) !== 0,
  };
}
