/** The kinds of tree. The commands of every front end are made from this table. */

export type Direction = "callers" | "callees" | "includers" | "includes";

interface TreeKind {
  /** What its nodes are. */
  of: "symbol" | "file";
  /** A row calls or includes its parent, and not the parent the row. */
  isUpwards: boolean;
  opposite: Direction;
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
};

export const DIRECTIONS = Object.keys(TREES) as Direction[];
