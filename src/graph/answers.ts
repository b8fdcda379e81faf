/** The graph's requests and answers: plain data, ready to show. Nothing here loads the rest of the graph. */
import type { Language } from "../sources/languages";
import type { Direction, RootKind } from "./directions";

export const EDGE_KINDS = ["direct", "virtual", "pointer", "address", "macro", "guess"] as const;
export type EdgeKind = (typeof EDGE_KINDS)[number];

/** The surest edges first. */
export const EDGE_ORDER: Record<EdgeKind, number> = {
  direct: 0,
  macro: 0,
  virtual: 1,
  pointer: 2,
  address: 3,
  guess: 4,
};

export type { Direction, RootKind };

/** What is done to a variable or field, the most telling first. Anything else is only read. */
export const ACCESSES = ["write", "address", "read"] as const;
export type DataAccess = (typeof ACCESSES)[number];

/** cscope's queries, by their letters. */
export const QUERY_KINDS = {
  s: "symbol",
  g: "definition",
  d: "callees",
  c: "callers",
  t: "text",
  e: "egrep",
  f: "file",
  i: "includers",
  a: "assignments",
} as const;
export type QueryKind = (typeof QUERY_KINDS)[keyof typeof QUERY_KINDS];

export type SymbolKind =
  | "function"
  | "macro"
  | "variable"
  | "field"
  | "class"
  | "enum"
  | "enumerator"
  | "typedef"
  | "namespace"
  /** A macro used outside any function, such as `module_init(setup)`. */
  | "expansion"
  /** A member, variable or parameter that is called through. */
  | "slot"
  | "file";

export interface Place {
  file: string;
  line: number;
  column: number;
}

export interface SymbolInfo {
  /** Readable, and the same when lines move. Front ends only compare it and hand it back. */
  id: string;
  name: string;
  qualified: string;
  kind: SymbolKind;
  /** Where the name stands in the definition, else in a declaration, else null. */
  file: string | null;
  line: number | null;
  column: number | null;
  /** The parameter types of a C++ function, as `(const Slice&, int) const`. */
  signature?: string;
  /** It stands in an `#if` branch that the build turns off, or is weak and replaced. */
  inactive?: true;
  /** The macro whose use, at this place, has made it. */
  macro?: string;
}

export interface Site extends Place {
  inactive?: true;
  /** The macro whose use, at this place, makes the call. */
  macro?: string;
  access?: DataAccess;
  /** The language makes the call here, and nothing names it. */
  implicit?: true;
}

export interface EdgeFilter {
  /** Follow only these kinds of edge. */
  edges?: EdgeKind[];
  /** False leaves out the calls that the language implies. */
  implicit?: boolean;
  /** Leave out the symbols whose whole name or qualified name one of these patterns matches. */
  hide?: string[];
  /** Leave out these very symbols. */
  hideIds?: string[];
  /** In a tree of users, keep only those that write. */
  writes?: boolean;
}

/** Why something runs though nothing in the index calls it, with the words that say so. */
export const ENDINGS = {
  override: "overrides a method outside the index",
  entry: "entry point",
  table: "table",
};
export type Ending = keyof typeof ENDINGS;

export function isImplicit({ sites }: { sites: Site[] }): boolean {
  return sites.length > 0 && sites.every(({ implicit }) => implicit);
}

export interface TreeRow extends SymbolInfo {
  /** 0 for the root. A row's parent is the nearest row above it of a lesser depth. */
  depth: number;
  /** How the row is joined to its parent. The root has none. An `#include` is `direct` or `guess`. */
  edge?: EdgeKind;
  /** Where the callee's name stands in each call. Empty for the root. */
  sites: Site[];
  /** For a call through a pointer: the member or variable, such as `file_operations::read`. */
  through?: string;
  /** For a user: the most that any of its sites does. */
  access?: DataAccess;
  /** It has children that were not loaded. */
  more?: true;
  /** In a tree of callers, for a row that has none. */
  ending?: Ending;
  /** It is its own ancestor. */
  recursive?: true;
  /** Its children are under another row of this tree. */
  repeated?: true;
  /** How many children follow the last one that `pageSize` let in. */
  remaining?: number;
  /** On the root: files that may add to the tree are not resolved yet. See `Patience`. */
  incomplete?: true;
}

export interface CallChains {
  /** Each chain runs from caller to callee, as the rows of a callee tree with one branch. */
  chains: TreeRow[][];
  /** There are more chains of this length. */
  truncated: boolean;
  /** False if files that may have shorter chains, or more, are not resolved yet. See `Patience`. */
  exhaustive: boolean;
}

export interface CallGraph {
  nodes: SymbolInfo[];
  /** `from` and `to` are indexes into `nodes`. */
  edges: { from: number; to: number; edge: EdgeKind; sites: Site[]; through?: string }[];
}

export interface Hit extends Place {
  /**
   * The enclosing function or macro; for `callees` the callee; for `definition` the name found.
   * It has no spaces and is accepted back as a pattern. Null outside any, and for text and files.
   */
  scope: string | null;
  /** The source line, trimmed except for `text` and `egrep`. Empty for `file`. */
  text: string;
  /** Set where the query resolved a call and the edge is not `direct`. */
  edge?: EdgeKind;
  inactive?: true;
}

export interface Tag extends Place {
  name: string;
  kind: SymbolKind;
  /** The enclosing classes and namespaces, as `leveldb::DBImpl`, or "". */
  scope: string;
  /** Only this file and those that include it can use the name. */
  internal: boolean;
}

export type UseKind =
  "definition" | "declaration" | "call" | "assignment" | "address" | "reference";

/** Offsets count bytes in the text that `readSource` gives. */
export interface Annotations {
  language: Language;
  /** Of the text that was indexed. */
  size: number;
  /** What the file was decoded from, or "" if it is Unicode. */
  encoding: string;
  /** All that the file uses or declares, but namespaces. */
  symbols: AnnotatedSymbol[];
  /** The names that resolve, in the file's order. Locals are left out, unless they are called. */
  uses: AnnotatedUse[];
  /** Every call, use of data and declaration, those that no text spells included. */
  mentions: AnnotatedMention[];
  /** The file's part of the pointer flow, as far as it leads to some call. */
  copies: AnnotatedCopy[];
  /** For the file's fields: what other files do to a field of that name, on an unknown struct. */
  guessedUses: { field: number; file: string; mentions: AnnotatedMention[] }[];
  /** The `#include` operands that resolve. */
  includes: { offset: number; length: number; line: number; file: string }[];
  /** Three numbers for each name of a local or parameter: offset, length, and its declaration's line. */
  locals: number[];
  /** The lines that the build turns off. The ranges may overlap. */
  inactive: [first: number, last: number][];
  /** The members that are named on an object whose class is from outside, such as `vector::size`. */
  outsideMembers: { offset: number; length: number; name: string }[];
}

export interface AnnotatedSymbol extends SymbolInfo {
  /** A member that the compiler writes, if something calls it. Its place is its class's. */
  unwritten?: true;
  /** For a slot. */
  node?: AnnotatedNode;
  /** Only for the symbols that are at home in the file. */
  home?: {
    ending: Ending | undefined;
    /** What it calls depends on what its caller passes. */
    dependsOnCaller: boolean;
    isFunctionLike: boolean;
    /** A macro whose uses of variables are shown where it is used. */
    isExpanded: boolean;
    /** A `using` declaration. It is only a user of what it names. */
    isUsing: boolean;
    /** What a class derives from, or a method overrides. Each is an index into `symbols`. */
    bases: { base: number; edge: EdgeKind }[];
  };
}

/** A node of the pointer flow: an index into `symbols`, and for a slot, which of that symbol's it is. */
export interface AnnotatedNode {
  symbol: number;
  slot?: number;
}

/** One step of a function's address. */
export interface AnnotatedCopy {
  from: AnnotatedNode;
  to: AnnotatedNode;
  /** The function or variable that makes the step. */
  by: AnnotatedNode;
  guess: boolean;
  /** Only where `from` is a function. */
  sites: Site[];
}

/** How one place bears on one symbol. */
export interface Mention {
  /** For a variable or field, `assignment` and `address` are the accesses of a tree of users. */
  kind: UseKind;
  /** It is an edge of the call graph. */
  edge?: EdgeKind;
  /** It counts in a tree of users. */
  isDataUse: boolean;
  guess: boolean;
  /** The build turns it off. */
  inactive: boolean;
  /** The macro that is used at its place makes it. */
  isByMacro: boolean;
  /** The language makes it. */
  implicit: boolean;
}

export interface AnnotatedMention extends Mention {
  /** An index into `symbols`. */
  symbol: number;
  /** Likewise: what it stands in. Undefined for a declaration, and outside every declaration. */
  container: number | undefined;
  line: number;
  column: number;
  /** The sign of an operator leads to its symbol. */
  hasSign?: true;
}

export interface AnnotatedUse {
  offset: number;
  /** 0 for a declaration with no text of its own, such as one that a macro makes. */
  length: number;
  /** Indexes into `symbols` of what the name means, the likeliest first. For a local, its slot. */
  targets: number[];
  /** The name only may mean its targets. */
  guess: boolean;
  declares?: {
    kind: "definition" | "declaration";
    line: number;
    column: number;
    /** Where its text starts, and where its body or end does. */
    heading: [start: number, end: number];
  };
  /** For the use of a macro: the start of the text that it becomes. */
  expansion?: string;
}

export interface LookupRequest {
  /** `name`, `Class::name` or `name@FILE:LINE`; for `of: "file"`, a path or the end of one. */
  target: string;
  of?: RootKind;
  /** Tried before the root for a relative FILE. */
  cwd?: string;
}

export interface LookupAnswer {
  symbols: SymbolInfo[];
  /** The nearest names, if nothing matched. */
  suggestions: string[];
  /** No function has the name, but something that has users. */
  isData?: true;
}

/** How much resolving a query waits for. With none it waits for all that it needs, and is whole. */
export interface Patience {
  milliseconds?: number;
  /** Of source. */
  bytes?: number;
  /** What it did not wait for is resolved next, as it will be asked again. */
  fillsIn?: boolean;
}

export interface TreeRequest extends EdgeFilter {
  /** A `SymbolInfo.id`, or the id of any row. */
  root: string;
  direction: Direction;
  /** Levels below the root; 0 is no limit. */
  depth: number;
  /** The ids of the rows above the root, when a branch is loaded into a larger tree. */
  ancestors?: string[];
  /** At most this many children for each row; see `TreeRow.remaining`. */
  pageSize?: number;
  /** Skip this many of the root's children. */
  offset?: number;
  /** Stop opening further branches once the tree has this many rows; they get `more`. */
  rowBudget?: number;
  /** Refuse a larger tree. The default is far above what real projects need. */
  maxRows?: number;
  /**
   * In a callee tree, give each call through a pointer one row of kind `slot`, which is not opened.
   * Without it the possible targets are the caller's own children, each with `through`.
   */
  foldPointers?: boolean;
  patience?: Patience;
}

export interface GraphRequest extends EdgeFilter, Pick<TreeRequest, "foldPointers"> {
  /** Only the calls that are made in these. */
  files?: string[];
}

/** Takes finished rows of a tree that is still growing. `start` is the first one's place in it. */
export type OnPart = (rows: TreeRow[], start: number) => void;

export interface PathRequest extends EdgeFilter {
  from: string[];
  to: string[];
  /** The most chains to return. */
  limit?: number;
  patience?: Patience;
}

export interface FindRequest {
  kind: QueryKind;
  /**
   * For the symbol queries a name, a qualified name, or a POSIX extended regular expression that
   * must match a whole name. A literal for `text`; an unanchored expression for the others.
   */
  pattern: string;
  ignoreCase?: boolean;
  /** Where the pattern was picked up. The query is then about the very symbol that stands there. */
  at?: Place;
}

/** With no column, each name on the line. With no line, what the index holds of the file. */
export type ExplainRequest = Pick<Place, "file"> & Partial<Place>;

/** A line of an explanation. Its text is for people. */
export interface Remark {
  text: string;
  place?: Place;
  details?: Remark[];
}
