import { memo } from "../../base/memo";
import { compareText } from "../../base/sorted";
import type { EdgeFilter, SymbolInfo } from "../answers";
import type { Graph } from "../graph";
import { hiddenBy } from "./hiding";
import { siteAt } from "../symbols/describe";
import { describeFile } from "../symbols/describe-file";
import type { Neighbour, Walk } from "./walk";

/** Its nodes are the numbers of files. */
export class IncludeWalk implements Walk<number> {
  private readonly isHidden: ReturnType<typeof hiddenBy>;

  constructor(
    private readonly graph: Graph,
    private readonly isUpwards: boolean,
    private readonly filter: EdgeFilter,
  ) {
    this.isHidden = hiddenBy(filter);
  }

  async neighbours(file: number): Promise<Neighbour<number>[]> {
    const { includes, files } = this.graph;
    const { isUpwards } = this;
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
        !this.graph.snapshot.entry(node) ||
        (this.filter.edges && !this.filter.edges.includes(edge))
      ) {
        return false;
      }
      const { name, qualified, id } = this.describe(node);
      return !this.isHidden([name, qualified], () => id);
    });
    if (isUpwards) kept.sort((a, b) => compareText(this.pathOf(a.node), this.pathOf(b.node)));
    return kept;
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
    return this.graph.snapshot.pathOf(file);
  }
}
