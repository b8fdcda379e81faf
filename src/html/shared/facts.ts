/**
 * What a site's data says of its symbols. Each source file contributes its own facts, and the
 * page's script puts those of one symbol together, so nothing holds the whole project at once.
 */
import type { EdgeKind, SymbolKind, UseKind } from "../../graph/answers";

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
}

/** The uses in one function: three numbers each, for line, column and `packMention`. */
export type UseGroup = [container: Key | "", name: string, ...mentions: number[]];

/** The edges of one kind to one symbol: two numbers each, for line and column. */
export type CallGroup = [callee: Key, edge: EdgeKind, ...sites: number[]];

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

export function packMention(kind: UseKind, edge: EdgeKind | undefined, guess: boolean): number {
  return EDGES.indexOf(edge) | (USE_KINDS.indexOf(kind) << 3) | (Number(guess) << 6);
}

export function unpackMention(code: number): Mention {
  return { edge: EDGES[code & 7], kind: USE_KINDS[(code >> 3) & 7], guess: code >> 6 === 1 };
}
