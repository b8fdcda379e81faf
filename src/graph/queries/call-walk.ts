import { groupBy } from "../../base/group-by";
import { memo } from "../../base/memo";
import type { Pacer } from "../../base/pacer";
import { preferring } from "../../base/preferring";
import { compareText } from "../../base/sorted";
import { Access, DeclarationKind as Kind, Role } from "../../syntax/facts";
import {
  EDGE_ORDER,
  type EdgeFilter,
  type Ending,
  type Site,
  type SymbolInfo,
  type TreeRequest,
} from "../answers";
import { MANY_FILES } from "../edges/candidates";
import type { Edge } from "../edges/edges";
import type { IsEnd } from "../edges/pointer-flow";
import { Slot } from "../edges/slots";
import type { Node } from "../edges/targets";
import type { IndexedFile } from "../files/indexed-file";
import { isCalling, spelledBetween, type Use } from "../files/use";
import type { Graph } from "../graph";
import type { Entity } from "../names/entity";
import { endingOf } from "./endings";
import { hiddenBy } from "./hiding";
import { describe, idOf, siteOf } from "./nodes";
import type { Neighbour, Neighbours } from "./walk";

export class CallWalk {
  private readonly known = new Map<Node, Neighbour<Node>[]>();
  private readonly hidden = new Map<Node, boolean>();
  private readonly isHidden: ReturnType<typeof hiddenBy>;

  constructor(
    private readonly graph: Graph,
    private readonly isUpwards: boolean,
    private readonly filter: EdgeFilter & Pick<TreeRequest, "foldPointers" | "enough">,
    private readonly pacer: Pacer,
    private readonly isNode?: IsEnd,
  ) {
    this.isHidden = hiddenBy(filter);
  }

  /** For `callers`, see `Followed`. */
  async neighbours(
    node: Node,
    wanted = Infinity,
    callers: Entity[] = [],
  ): Promise<Neighbours<Node>> {
    const known = callers.length === 0 && this.known.get(node);
    if (known) return { list: known };
    const files =
      this.isUpwards && !(node instanceof Slot) ? this.graph.namedCalls.filesNaming(node) : [];
    const isBusy = files.length >= MANY_FILES;
    const { enough = Infinity } = this.filter;
    const lists: Edge[][] = [];
    const byNode = new Map<Node, Edge[][]>();
    let file: IndexedFile | undefined;
    for await (const edge of this.edgesOf(node, callers)) {
      // Its callers are found in the order shown, so no later file can change the page.
      if (isBusy && lists.length > wanted && edge.use.file !== file && !edge.isLate) {
        const shareRead = files.indexOf(edge.use.file.number) / files.length;
        return { list: this.inOrder(lists, isBusy), estimate: Math.ceil(lists.length / shareRead) };
      }
      if (lists.length > enough) {
        return { list: this.inOrder(lists, false), estimate: lists.length };
      }
      file = edge.use.file;
      const byKind = memo(byNode, edge.other, () => []);
      const edges = byKind.find(([{ kind }]) => kind === edge.kind);
      if (edges) edges.push(edge);
      else {
        const first = [edge];
        byKind.push(first);
        lists.push(first);
      }
    }
    const list = this.inOrder(
      this.isUpwards ? lists : [...byNode.values()].flatMap(withoutNeedlessGuesses),
      isBusy,
    );
    if (callers.length === 0) this.known.set(node, list);
    return { list };
  }

  async hasNeighbours(node: Node, roughly = false, callers: Entity[] = []): Promise<boolean> {
    const known = callers.length === 0 && this.known.get(node);
    if (known) return known.length > 0;
    // A mark on a row is not worth reading half of the project for.
    const { isUpwards, filter, graph } = this;
    const searchesImplied = isUpwards && filter.implicit !== false && !(node instanceof Slot);
    if (searchesImplied && graph.impliedCallers.isCostly(node)) return true;
    const isCallable = !(node instanceof Slot) && node.kind !== Kind.Variable;
    const isFiltered = filter.edges || filter.hide?.length || filter.hideIds?.length;
    if (isCallable && isUpwards && roughly) return true;
    if (isCallable && !isUpwards && !isFiltered && (roughly ? spellsCall : plainlyCalls)(node)) {
      return true;
    }
    const edges = this.edgesOf(node, callers);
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

  private async *edgesOf(node: Node, callers?: Entity[]): AsyncGenerator<Edge> {
    const { graph, filter, pacer, isNode } = this;
    const followsPointers =
      !filter.edges || filter.edges.includes("pointer") || filter.edges.includes("guess");
    const implied = filter.implicit !== false;
    const all = this.isUpwards
      ? graph.edges.callersOf(node, { pointers: followsPointers, implied, isNode }, pacer)
      : graph.edges.calleesOf(
          node,
          { pointers: followsPointers && !filter.foldPointers, implied, isNode, callers },
          pacer,
        );
    for await (const edge of all) {
      if (filter.edges && !filter.edges.includes(edge.kind)) continue;
      if ((isNode && edge.other instanceof Slot) || this.shows(edge.other)) yield edge;
    }
  }

  private inOrder(lists: Edge[][], isBusy: boolean): Neighbour<Node>[] {
    const bySlot = (a: Edge, b: Edge): number =>
      compareText(a.through?.qualified ?? "", b.through?.qualified ?? "");
    const late = new Set(isBusy ? lists.filter(([{ isLate }]) => isLate) : []);
    for (const edges of lists) edges.sort((a, b) => compareUses(a.use, b.use) || bySlot(a, b));
    return lists
      .sort((a, b) => Number(late.has(a)) - Number(late.has(b)) || this.compare(a[0], b[0], isBusy))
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
    if (sites.length === 1) return sites;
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
   * busy function stand as they are found: by file, and the late ones last.
   */
  private compare(a: Edge, b: Edge, isBusy: boolean): number {
    const byKind = EDGE_ORDER[a.kind] - EDGE_ORDER[b.kind];
    const byPlace = compareUses(a.use, b.use);
    const first = this.isUpwards && !isBusy ? byKind : 0;
    return first || byPlace || byKind || compareText(idOf(a.other), idOf(b.other));
  }
}

/** A function that surely gets into a slot is no guess there, though it may get in by a guess too. */
function withoutNeedlessGuesses(byKind: Edge[][]): Edge[][] {
  const sure = groupBy(byKind.find(([{ kind }]) => kind === "pointer") ?? [], ({ use }) => use);
  const isNeeded = ({ kind, use, through }: Edge): boolean =>
    kind !== "guess" || !sure.get(use)?.some((each) => each.through === through);
  return byKind.map((edges) => edges.filter(isNeeded)).filter(({ length }) => length > 0);
}

/** By the record alone. A name that is called leads somewhere, unless a macro around it drops it. */
function plainlyCalls({ kind, first }: Entity): boolean {
  if (kind !== Kind.Function || first?.file.language !== "c") return false;
  return spelledBetween(first.file, first.codeStart, first.end).some(
    ({ role, access, inArguments, offset }) =>
      role === Role.Call && access === Access.Plain && !inArguments && !first.file.macroAt(offset),
  );
}

function spellsCall({ declarations }: Entity): boolean {
  return declarations.some(
    ({ file, codeStart, end, defines }) =>
      defines && spelledBetween(file, codeStart, end).some(isCalling),
  );
}

function compareUses(a: Use, b: Use): number {
  return a.file === b.file ? a.offset - b.offset : compareText(a.file.path, b.file.path);
}
