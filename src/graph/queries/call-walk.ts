import { groupBy } from "../../base/group-by";
import { memo } from "../../base/memo";
import { preferring } from "../../base/preferring";
import { compareText } from "../../base/sorted";
import type { NodeKey } from "../../store/graph/node-key";
import {
  EDGE_ORDER,
  type EdgeFilter,
  type Site,
  type SymbolInfo,
  type TreeRequest,
} from "../answers";
import { calleesOf, callersOf, type Edge, type Followed } from "../stored/edges";
import type { EdgeReader } from "../stored/readers";
import type { IsHidden } from "./hiding";
import type { Neighbour } from "./walk";

export type Way = Pick<Followed, "callers" | "isSpent">;

/** One direction of the call graph, filtered, with all edges of one kind to one node as one. */
export class CallWalk {
  private readonly hidden = new Map<NodeKey, boolean>();
  private readonly ids = new Map<NodeKey, string>();
  private readonly slotNames = new Map<NodeKey, string>();

  constructor(
    readonly reader: EdgeReader,
    readonly isUpwards: boolean,
    private readonly filter: EdgeFilter & Pick<TreeRequest, "foldPointers">,
    /** `hiddenBy(filter)`, which needs Node and so is not imported here. */
    private readonly isHidden: IsHidden,
  ) {}

  neighbours(node: NodeKey, way: Way = {}): Neighbour<NodeKey>[] {
    const lists: Edge[][] = [];
    for (const edges of groupBy(this.edgesOf(node, way), ({ other }) => other).values()) {
      if (edges.length === 1) {
        lists.push(edges);
        continue;
      }
      const needed = this.isUpwards ? edges : withoutNeedlessGuesses(edges);
      needed.sort((a, b) => this.byPlace(a, b) || this.bySlot(a, b));
      lists.push(...groupBy(needed, ({ kind }) => kind).values());
    }
    return lists
      .sort((a, b) => this.compare(a[0], b[0]))
      .map((edges): Neighbour<NodeKey> => {
        const [{ other, kind, through }] = edges;
        return {
          node: other,
          edge: kind,
          through: this.nameOf(through),
          sites: () => sitesOf(edges),
          edges,
        };
      });
  }

  hasNeighbours(node: NodeKey, way: Way = {}): boolean {
    return !this.edgesOf(node, way).next().done;
  }

  describe(node: NodeKey): SymbolInfo | undefined {
    return this.reader.stored.factsOf(node)?.info;
  }

  shows(node: NodeKey): boolean {
    if (!this.filter.hide?.length && !this.filter.hideIds?.length) return true;
    return !memo(this.hidden, node, () => {
      const info = this.describe(node);
      return !info || this.isHidden([info.name, info.qualified], () => info.id);
    });
  }

  private *edgesOf(node: NodeKey, { callers, isSpent }: Way): Generator<Edge> {
    const { reader, isUpwards } = this;
    const { edges: kinds, implicit, foldPointers } = this.filter;
    const wantsPointers = !kinds || kinds.includes("pointer") || kinds.includes("guess");
    const pointers = wantsPointers && (isUpwards || !foldPointers);
    const followed = { pointers, implied: implicit !== false, callers, isSpent };
    for (const edge of (isUpwards ? callersOf : calleesOf)(reader, node, followed)) {
      if ((!kinds || kinds.includes(edge.kind)) && this.shows(edge.other)) yield edge;
    }
  }

  /** Callees stand as they are called, the active first; callers by their kind of edge, then by file. */
  private compare(a: Edge, b: Edge): number {
    const byKind = EDGE_ORDER[a.kind] - EDGE_ORDER[b.kind];
    const idOf = ({ other }: Edge): string => this.idOf(other);
    const isOff = ({ other }: Edge): number => Number(this.describe(other)?.inactive ?? false);
    return (
      (this.isUpwards && byKind) ||
      this.byPlace(a, b) ||
      isOff(a) - isOff(b) ||
      byKind ||
      compareText(idOf(a), idOf(b))
    );
  }

  private idOf(node: NodeKey): string {
    return memo(this.ids, node, () => this.describe(node)?.id ?? "");
  }

  private byPlace(a: Edge, b: Edge): number {
    const { stored } = this.reader;
    return a.file === b.file
      ? a.line - b.line || a.column - b.column
      : compareText(stored.pathOf(a.file), stored.pathOf(b.file));
  }

  private bySlot(a: Edge, b: Edge): number {
    return compareText(this.nameOf(a.through) ?? "", this.nameOf(b.through) ?? "");
  }

  private nameOf(slot: NodeKey | undefined): string | undefined {
    return slot === undefined
      ? undefined
      : memo(this.slotNames, slot, () => this.describe(slot)?.qualified ?? "");
  }
}

/** One for each place: an expansion may make the same call there in several ways. */
function sitesOf(edges: Edge[]): Site[] {
  const sites = edges.length === 1 ? edges[0].sites() : edges.flatMap((edge) => edge.sites());
  if (sites.length === 1) return sites;
  sites.sort((a, b) => compareText(a.file, b.file) || a.line - b.line || a.column - b.column);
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

/** A function that surely gets into a slot is no guess there, though it may get in by a guess too. */
function withoutNeedlessGuesses(edges: Edge[]): Edge[] {
  const keyOf = ({ file, line, column, through }: Edge): string =>
    `${file} ${line} ${column} ${through}`;
  if (!edges.some(({ kind }) => kind === "guess")) return edges;
  const sure = new Set(edges.filter(({ kind }) => kind === "pointer").map(keyOf));
  return edges.filter((edge) => edge.kind !== "guess" || !sure.has(keyOf(edge)));
}
