import { groupBy } from "../../base/group-by";
import { memo } from "../../base/memo";
import type { Pacer } from "../../base/pacer";
import { preferring } from "../../base/preferring";
import { compareText } from "../../base/sorted";
import {
  EDGE_ORDER,
  type EdgeFilter,
  type EdgeKind,
  type Ending,
  type Site,
  type SymbolInfo,
  type TreeRequest,
} from "../answers";
import { MANY_FILES } from "../edges/candidates";
import type { Edge } from "../edges/edges";
import { Slot } from "../edges/slots";
import type { Node } from "../edges/targets";
import type { IndexedFile } from "../files/indexed-file";
import type { Use } from "../files/use";
import type { Graph } from "../graph";
import { endingOf } from "./endings";
import { hiddenBy } from "./hiding";
import { describe, idOf, siteOf } from "./nodes";
import type { Neighbour, Neighbours, Walk } from "./walk";

export class CallWalk implements Walk<Node> {
  private readonly known = new Map<Node, Neighbour<Node>[]>();
  private readonly hidden = new Map<Node, boolean>();
  private readonly isHidden: ReturnType<typeof hiddenBy>;

  constructor(
    private readonly graph: Graph,
    private readonly isUpwards: boolean,
    private readonly filter: EdgeFilter & Pick<TreeRequest, "foldPointers" | "enough">,
    private readonly pacer: Pacer,
  ) {
    this.isHidden = hiddenBy(filter);
  }

  async neighbours(node: Node, wanted = Infinity): Promise<Neighbours<Node>> {
    const known = this.known.get(node);
    if (known) return { list: known };
    const files =
      this.isUpwards && !(node instanceof Slot) ? this.graph.namedCalls.filesNaming(node) : [];
    const isBusy = files.length >= MANY_FILES;
    const { enough = Infinity } = this.filter;
    const lists: Edge[][] = [];
    const byNode = new Map<Node, Map<EdgeKind, Edge[]>>();
    let file: IndexedFile | undefined;
    for await (const edge of this.edgesOf(node)) {
      // Its callers are found in the order shown, so no later file can change the page.
      if (
        isBusy &&
        lists.length > wanted &&
        edge.use.file !== file &&
        !edge.through &&
        !edge.use.made?.source &&
        !edge.use.made?.caller
      ) {
        const shareRead = files.indexOf(edge.use.file.number) / files.length;
        return { list: this.inOrder(lists, isBusy), estimate: Math.ceil(lists.length / shareRead) };
      }
      if (lists.length > enough) {
        return { list: this.inOrder(lists, false), estimate: lists.length };
      }
      file = edge.use.file;
      const byKind = memo(byNode, edge.other, () => new Map<EdgeKind, Edge[]>());
      const edges = memo(byKind, edge.kind, () => []);
      if (edges.push(edge) === 1) lists.push(edges);
    }
    const list = this.inOrder(lists, isBusy);
    this.known.set(node, list);
    return { list };
  }

  async hasNeighbours(node: Node, roughly = false): Promise<boolean> {
    const known = this.known.get(node);
    if (known) return known.length > 0;
    // A mark on a row is not worth reading half of the project for.
    const { isUpwards, filter, graph } = this;
    const searchesImplied = isUpwards && filter.implicit !== false && !(node instanceof Slot);
    if (searchesImplied && graph.impliedCallers.isCostly(node)) return true;
    if (roughly && isUpwards && !(node instanceof Slot) && graph.namedCalls.mayHaveAny(node)) {
      return true;
    }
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

  endingOf(node: Node): Ending | undefined {
    return this.isUpwards ? endingOf(this.graph, node) : undefined;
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
    const implied = filter.implicit !== false;
    const all = this.isUpwards
      ? graph.edges.callersOf(node, { pointers: followsPointers, implied }, pacer)
      : graph.edges.calleesOf(
          node,
          { pointers: followsPointers && !filter.foldPointers, implied },
          pacer,
        );
    for await (const edge of all) {
      if (filter.edges && !filter.edges.includes(edge.kind)) continue;
      if (this.shows(edge.other)) yield edge;
    }
  }

  private inOrder(lists: Edge[][], isBusy: boolean): Neighbour<Node>[] {
    const bySlot = (a: Edge, b: Edge): number =>
      compareText(a.through?.qualified ?? "", b.through?.qualified ?? "");
    for (const edges of lists) edges.sort((a, b) => compareUses(a.use, b.use) || bySlot(a, b));
    return lists
      .sort(([a], [b]) => this.compare(a, b, isBusy))
      .map((edges): Neighbour<Node> => {
        const [{ other, kind, through }] = edges;
        return {
          node: other,
          edge: kind,
          through: through?.qualified,
          sites: () => this.sitesOf(edges),
          edges,
        };
      });
  }

  /** One for each place: an expansion may make the same call there many times. */
  private sitesOf(edges: Edge[]): Site[] {
    const sites = edges.map(({ use }) => siteOf(this.graph, use));
    const byPlace = groupBy(sites, ({ file, line, column }) => `${line} ${column} ${file}`);
    return [...byPlace.values()].map(
      (same) =>
        preferring(
          same,
          ({ inactive }) => !inactive,
          ({ implicit }) => !implicit,
          ({ macro }) => !macro,
        )[0],
    );
  }

  /**
   * Callees stand as they are called; callers by their kind of edge, then by file. The callers of a
   * busy function stand by file alone, but for those through pointers.
   */
  private compare(a: Edge, b: Edge, isBusy: boolean): number {
    const byKind = EDGE_ORDER[a.kind] - EDGE_ORDER[b.kind];
    const byPlace = compareUses(a.use, b.use);
    const byPointer = Number(a.through !== undefined) - Number(b.through !== undefined);
    const first = !this.isUpwards ? 0 : isBusy ? byPointer : byKind;
    return first || byPlace || byKind || compareText(idOf(a.other), idOf(b.other));
  }
}

function compareUses(a: Use, b: Use): number {
  return a.file === b.file ? a.offset - b.offset : compareText(a.file.path, b.file.path);
}
