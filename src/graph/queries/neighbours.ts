import { memo } from "../../base/memo";
import type { Pacer } from "../../base/pacer";
import { compareText } from "../../base/sorted";
import type { EdgeFilter, EdgeKind, Site, SymbolInfo } from "../answers";
import type { Edge, Node } from "../edges/edges";
import { Slot } from "../edges/slots";
import type { Use } from "../files/use";
import type { Graph } from "../graph";
import { describe, describeFile, idOf, siteAt } from "./nodes";
import { compilePattern, isRegular, withinTimeLimit } from "./pattern";

/** All the edges of one kind between two nodes. */
export interface Neighbour<N> {
  node: N;
  edge: EdgeKind;
  sites: () => Site[];
  through?: string;
}

/** One direction of a graph, filtered: what trees and paths walk. */
export interface Walk<N> {
  neighbours(node: N): Promise<Neighbour<N>[]>;
  hasNeighbours(node: N): Promise<boolean>;
  describe(node: N): SymbolInfo;
  /** It is opened only when it is the root. */
  isFolded(node: N): boolean;
}

/** A pattern is a name, a glob such as `pr_*`, or a regular expression. */
function hiddenBy({
  hide = [],
  hideIds = [],
}: EdgeFilter): (names: string[], id: () => string) => boolean {
  const expressions = hide.filter(isRegular).map((pattern) => {
    const isGlob = /^[\w:/*?-]+$/.test(pattern) || /^\*|^[\w/*-]+\.\w+$/.test(pattern);
    const text = isGlob
      ? pattern.replaceAll(".", "\\.").replaceAll("*", ".*").replaceAll("?", ".")
      : pattern;
    return { pattern, expression: compilePattern(text, "", true) };
  });
  return (names, id) =>
    names.some((name) => hide.includes(name)) ||
    (hideIds.length > 0 && hideIds.includes(id())) ||
    expressions.some(({ pattern, expression }) =>
      withinTimeLimit(pattern, () => names.some((name) => expression.test(name))),
    );
}

/** The surest edges first. */
const EDGE_ORDER: Record<EdgeKind, number> = {
  direct: 0,
  macro: 0,
  virtual: 1,
  pointer: 2,
  address: 3,
  guess: 4,
};

export class CallWalk implements Walk<Node> {
  private readonly known = new Map<Node, Neighbour<Node>[]>();
  private readonly hidden = new Map<Node, boolean>();
  private readonly isHidden: ReturnType<typeof hiddenBy>;

  constructor(
    private readonly graph: Graph,
    private readonly direction: "callers" | "callees",
    private readonly filter: EdgeFilter & { foldPointers?: boolean },
    private readonly pacer: Pacer,
  ) {
    this.isHidden = hiddenBy(filter);
  }

  async neighbours(node: Node): Promise<Neighbour<Node>[]> {
    const known = this.known.get(node);
    if (known) return known;
    const groups = new Map<Node, Map<EdgeKind, Edge[]>>();
    for await (const edge of this.edgesOf(node)) {
      memo(
        memo(groups, edge.other, () => new Map<EdgeKind, Edge[]>()),
        edge.kind,
        () => [],
      ).push(edge);
    }
    const lists = [...groups.values()].flatMap((byKind) => [...byKind.values()]);
    for (const edges of lists)
      edges.sort(
        (a, b) =>
          compareUses(a.use, b.use) ||
          compareText(a.through?.qualified ?? "", b.through?.qualified ?? ""),
      );
    const neighbours = lists
      .sort(([a], [b]) => this.compare(a, b))
      .map((edges): Neighbour<Node> => {
        const [{ other, kind, through }] = edges;
        const uses = edges
          .map(({ use }) => use)
          .filter((use, index, all) => index === 0 || compareUses(use, all[index - 1]) !== 0);
        return {
          node: other,
          edge: kind,
          through: through?.qualified,
          sites: () => uses.map(({ file, offset }) => siteAt(this.graph, file, offset)),
        };
      });
    this.known.set(node, neighbours);
    return neighbours;
  }

  async hasNeighbours(node: Node): Promise<boolean> {
    const known = this.known.get(node);
    if (known) return known.length > 0;
    const edges = this.edgesOf(node);
    const { done } = await edges.next();
    await edges.return(undefined);
    return !done;
  }

  describe(node: Node): SymbolInfo {
    return describe(this.graph, node);
  }

  isFolded(node: Node): boolean {
    return node instanceof Slot;
  }

  shows(node: Node): boolean {
    if (!this.filter.hide?.length && !this.filter.hideIds?.length) return true;
    return !memo(this.hidden, node, () =>
      this.isHidden([node.name, node.qualified], () => idOf(node)),
    );
  }

  private async *edgesOf(node: Node): AsyncGenerator<Edge> {
    const { graph, filter, pacer } = this;
    const followsPointers =
      !filter.edges || filter.edges.includes("pointer") || filter.edges.includes("guess");
    const all =
      this.direction === "callers"
        ? graph.edges.callersOf(node, followsPointers, pacer)
        : graph.edges.calleesOf(node, filter.foldPointers || !followsPointers, pacer);
    for await (const edge of all) {
      if (filter.edges && !filter.edges.includes(edge.kind)) continue;
      if (this.shows(edge.other)) yield edge;
    }
  }

  /** Callees stand as they are called; callers by their kind of edge, then by file. */
  private compare(a: Edge, b: Edge): number {
    const byKind = EDGE_ORDER[a.kind] - EDGE_ORDER[b.kind];
    const byPlace = compareUses(a.use, b.use);
    return (
      (this.direction === "callers" ? byKind || byPlace : byPlace || byKind) ||
      compareText(idOf(a.other), idOf(b.other))
    );
  }
}

function compareUses(a: Use, b: Use): number {
  return a.file === b.file ? a.offset - b.offset : compareText(a.file.path, b.file.path);
}

/** Its nodes are the numbers of files. */
export class IncludeWalk implements Walk<number> {
  private readonly isHidden: ReturnType<typeof hiddenBy>;

  constructor(
    private readonly graph: Graph,
    private readonly direction: "includers" | "includes",
    private readonly filter: EdgeFilter,
  ) {
    this.isHidden = hiddenBy(filter);
  }

  async neighbours(file: number): Promise<Neighbour<number>[]> {
    const { includes, files } = this.graph;
    const isUpwards = this.direction === "includers";
    const byFile = new Map<number, ReturnType<typeof includes.includesOf>>();
    for (const link of isUpwards ? includes.includersOf(file) : includes.includesOf(file)) {
      memo(byFile, isUpwards ? link.from : link.to, () => []).push(link);
    }
    const neighbours = [...byFile].map(([node, links]): Neighbour<number> => ({
      node,
      edge: links.some(({ certain }) => certain) ? "direct" : "guess",
      sites: () =>
        links.flatMap(({ from, directive }) => {
          const includer = files.get(from);
          return includer
            ? siteAt(this.graph, includer, includer.record.includes[directive]?.offset ?? 0)
            : [];
        }),
    }));
    const kept = neighbours.filter(({ node, edge }) => {
      if (
        !this.graph.snapshot.catalog[node] ||
        (this.filter.edges && !this.filter.edges.includes(edge))
      )
        return false;
      const { name, qualified, id } = this.describe(node);
      return !this.isHidden([name, qualified], () => id);
    });
    return isUpwards
      ? kept.sort((a, b) => compareText(this.pathOf(a.node), this.pathOf(b.node)))
      : kept;
  }

  async hasNeighbours(file: number): Promise<boolean> {
    return (await this.neighbours(file)).length > 0;
  }

  describe(file: number): SymbolInfo {
    return describeFile(this.pathOf(file));
  }

  isFolded(): boolean {
    return false;
  }

  private pathOf(file: number): string {
    return this.graph.snapshot.catalog[file]!.path;
  }
}
