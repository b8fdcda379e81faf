import type { DataAccess, EdgeKind, Ending, Site, SymbolInfo } from "../answers";
import type { Edge } from "../edges/edges";

/** All the edges of one kind between two nodes. */
export interface Neighbour<N> {
  node: N;
  edge: EdgeKind;
  sites: () => Site[];
  through?: string;
  access?: DataAccess;
  /** In a call graph, what it is made of. */
  edges?: Edge[];
}

export interface Neighbours<N> {
  list: Neighbour<N>[];
  /** If the list is only their start: about how many there are in all. */
  estimate?: number;
}

/** One direction of a graph, filtered: what trees and paths walk. */
export interface Walk<N> {
  /** It may stop looking once it has more than `wanted`. Those that `areLeaves` are never opened. */
  neighbours(node: N, wanted?: number, areLeaves?: boolean): Promise<Neighbours<N>>;
  /** With `roughly`, it may say yes where a closer look would find none. */
  hasNeighbours(node: N, roughly?: boolean): Promise<boolean>;
  describe(node: N): SymbolInfo;
  /** For a node that has no neighbours. */
  endingOf?(node: N): Ending | undefined;
  /** It is opened only when it is the root. */
  isFolded(node: N): boolean;
}
