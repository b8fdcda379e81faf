import type { DataAccess, EdgeKind, Ending, Site, SymbolInfo } from "../answers";
import type { Edge } from "../stored/edges";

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

/** One direction of a graph, filtered: what trees and paths walk. */
export interface Walk<N> {
  neighbours(node: N): Promise<Neighbour<N>[]>;
  /** While files are unresolved, it may say yes where there are none. */
  hasNeighbours(node: N): Promise<boolean>;
  /** Undefined for a node that unsaved text has removed. */
  describe(node: N): SymbolInfo | undefined;
  /** For a node that has no neighbours. */
  endingOf?(node: N): Ending | undefined;
  /** It is opened only when it is the root. */
  isFolded(node: N): boolean;
}
