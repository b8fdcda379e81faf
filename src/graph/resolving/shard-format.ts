/**
 * A shard: the calls and the uses of data in one file, with their places, and a description of each
 * function, macro or variable that makes them. So a tree is drawn from shards alone.
 */
import type { DataAccess, EdgeKind, Ending, Site, SymbolInfo, SymbolKind } from "../answers";
import type { NodeKey } from "../../store/graph/node-key";

export type PackedShard = [
  /** Scopes, signatures, ids and the names of macros, with `SEPARATOR` between them. */
  strings: string,
  /** For each node, in the order of their keys: its key and the length of its entry. */
  directory: Buffer,
  /** The entries: a node's description, and then its calls. */
  entries: Buffer,
  /** For each variable, field, type or macro that is used: its key, a length, and its uses. */
  uses: Buffer,
];

/** No path or name holds it. */
export const SEPARATOR = "\0";

export interface Call {
  to: NodeKey;
  kind: EdgeKind;
  /** No identifier makes it: it is a call of an operator, or one that the language implies. */
  isUnnamed: boolean;
  site: Site;
}

export interface DataUse {
  /** Undefined outside every declaration, as in an `#if`. */
  user: NodeKey | undefined;
  access: DataAccess;
  isGuess: boolean;
  site: Site;
}

/** The order of each of these is part of the index's format. */
export const STORED_EDGES: EdgeKind[] = [
  "direct",
  "macro",
  "virtual",
  "pointer",
  "address",
  "guess",
];
export const STORED_ACCESSES: DataAccess[] = ["read", "write", "address"];
export const STORED_ENDINGS: (Ending | undefined)[] = [undefined, "entry", "table", "override"];
export const STORED_KINDS: SymbolKind[] = [
  "function",
  "field",
  "macro",
  "variable",
  "slot",
  "class",
  "enum",
  "enumerator",
  "typedef",
  "namespace",
  "expansion",
];

/** The flags of a site. Its edge, or its access and `Guess`, take the low bits. */
export const enum SiteBit {
  Low = 7,
  Guess = 4,
  HasMacro = 1 << 3,
  Inactive = 1 << 4,
  Unnamed = 1 << 5,
  Implicit = 1 << 6,
  /** In a caller's row, in place of `HasMacro`: its place is the only site, and has no marks. */
  Sole = HasMacro,
}

/** The flags of an entry. Each `Has` says that a string follows. */
export const enum EntryBit {
  Kind = 15,
  Described = 1 << 4,
  Static = 1 << 5,
  HasScope = 1 << 6,
  HasSignature = 1 << 7,
  HasMacro = 1 << 8,
  /** Its id is not the one that `usualId` makes. */
  HasId = 1 << 9,
  /** Its qualified name does not end with its name. */
  HasQualified = 1 << 10,
  Inactive = 1 << 11,
  DependsOnCaller = 1 << 12,
}
export const ENDING_SHIFT = 13;

/** The id that most nodes have, so that it need not be stored. */
export function usualId(
  { kind, qualified, signature = "", file }: SymbolInfo,
  isStatic: boolean,
): string {
  return `${isStatic ? "static " : ""}${kind} ${qualified}${signature}@${file}`;
}

/** `Row.flags` of a caller, but for `Sole`. */
export function callerFlags({ kind, isUnnamed }: Call): number {
  return STORED_EDGES.indexOf(kind) | (isUnnamed ? SiteBit.Unnamed : 0);
}
