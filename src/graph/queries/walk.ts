import type { DataAccess, EdgeKind, Site, SymbolInfo } from "../answers";

/** All the edges of one kind between two nodes. */
export interface Neighbour<N> {
  node: N;
  edge: EdgeKind;
  sites: () => Site[];
  through?: string;
  access?: DataAccess;
}

export interface Neighbours<N> {
  list: Neighbour<N>[];
  /** If the list is only their start: about how many there are in all. */
  estimate?: number;
}

/** One direction of a graph, filtered: what trees and paths walk. */
export interface Walk<N> {
  /** It may stop looking once it has more than `wanted`. */
  neighbours(node: N, wanted?: number): Promise<Neighbours<N>>;
  hasNeighbours(node: N): Promise<boolean>;
  describe(node: N): SymbolInfo;
  /** It is opened only when it is the root. */
  isFolded(node: N): boolean;
}
