/** What DOT and Mermaid both draw: each symbol once, and arrows from caller to callee. */
import type { CallGraph, Direction, SymbolInfo, TreeRow } from "../graph/answers";
import { TREES } from "../graph/directions";

export type Arrow = Pick<CallGraph["edges"][number], "from" | "to" | "edge"> &
  Pick<TreeRow, "access">;

export interface Diagram {
  nodes: SymbolInfo[];
  edges: Arrow[];
  /** Indexes of the nodes that were asked about. */
  roots?: Set<number>;
}

/** Merges trees into one diagram. */
export function diagramOf(trees: TreeRow[][], direction: Direction): Diagram {
  const childrenCall = TREES[direction].isUpwards;
  const nodes: SymbolInfo[] = [];
  const indexes = new Map<string, number>();
  const edges = new Map<string, Arrow>();
  const roots = new Set<number>();
  const join = (from: number, to: number, { edge = "direct", access }: TreeRow): void => {
    edges.set(`${from} ${to} ${edge}`, { from, to, edge, access });
  };

  for (const rows of trees) {
    const ancestors: number[] = [];
    for (const row of rows) {
      const node = indexes.get(row.id) ?? nodes.push(row) - 1;
      indexes.set(row.id, node);
      ancestors[row.depth] = node;
      const parent = ancestors[row.depth - 1];
      if (row.depth === 0) roots.add(node);
      else if (childrenCall) join(node, parent, row);
      else join(parent, node, row);
    }
  }
  return { nodes, edges: [...edges.values()], roots };
}

/** Empty for a plain call. */
export function arrowLabel({ edge, access }: Arrow): string {
  return [access, edge !== "direct" && edge].filter(Boolean).join(", ");
}

/** The place is part of a caption, since it tells functions of one name apart. */
export function captionLines({ qualified, kind, file, line, inactive }: SymbolInfo): string[] {
  const lines = [qualified];
  if (kind !== "file" && file !== null) lines.push(`${file}:${line}`);
  if (inactive) lines.push("inactive");
  return lines;
}
