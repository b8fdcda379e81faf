/** The kinds of tree. The commands of every front end are made from this table. */

export type Direction =
  "callers" | "callees" | "includers" | "includes" | "users" | "derived" | "bases";

/** `symbol` is what is called. `data` is a variable, field, type, enumerator or macro. `class` may be a method. */
export type RootKind = "symbol" | "file" | "data" | "class";

export const ROOT_NOUNS: Record<RootKind, string> = {
  symbol: "function",
  file: "file",
  data: "variable, field, type or macro",
  class: "class or method",
};

interface TreeKind {
  /** What its root is. */
  of: RootKind;
  /** A row calls, includes, uses or derives from its parent, and not the parent the row. */
  isUpwards: boolean;
  opposite?: Direction;
  /** What the root's children are, if that is not the tree's name. */
  noun?: string;
  summary: string;
}

export const TREES: Record<Direction, TreeKind> = {
  callers: {
    of: "symbol",
    isUpwards: true,
    opposite: "callees",
    summary: "who calls a function, and who calls those",
  },
  callees: {
    of: "symbol",
    isUpwards: false,
    opposite: "callers",
    summary: "what a function calls, and what those call",
  },
  includers: {
    of: "file",
    isUpwards: true,
    opposite: "includes",
    summary: "the files that include a file, as a tree",
  },
  includes: {
    of: "file",
    isUpwards: false,
    opposite: "includers",
    summary: "the files that a file includes, as a tree",
  },
  users: {
    of: "data",
    isUpwards: true,
    summary:
      "who reads or writes a variable or field, or uses a type or macro, and who calls those",
  },
  derived: {
    of: "class",
    isUpwards: true,
    opposite: "bases",
    noun: "descendants",
    summary: "the subclasses of a class, or the overrides of a method",
  },
  bases: {
    of: "class",
    isUpwards: false,
    opposite: "derived",
    summary: "the bases of a class, or what a method overrides",
  },
};

export const DIRECTIONS = Object.keys(TREES) as Direction[];

export function nounOf(direction: Direction): string {
  return TREES[direction].noun ?? direction;
}

/** Whether another tree has more to say of a root that has no children in this one. */
export function suggestsUsers(direction: Direction, { kind }: { kind: string }): boolean {
  return direction === "callers" && (kind === "variable" || kind === "macro" || kind === "slot");
}
