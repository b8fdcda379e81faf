import path from "node:path";
import { Pacer } from "../../base/pacer";
import { printable } from "../../formats/style";
import type { Annotations } from "../../graph/answers";
import { Graph } from "../../graph/graph";
import { annotate } from "../../graph/queries/annotate";
import type { ProjectLocation } from "../../project/api";
import { Store } from "../../store/store";

/** What the graphs of all threads may remember together, and what each may at least. */
const MAX_REMEMBERED = 500_000;
const MIN_REMEMBERED = 60_000;

/**
 * Resolves names on a worker thread, which the project's API does only on the owner's main thread.
 * Only for the process that owns the index.
 */
export class IndexReader {
  private graph: Graph;

  private constructor(
    private readonly root: string,
    private readonly store: Awaited<ReturnType<typeof Store.join>>,
    private readonly budget: number,
  ) {
    this.graph = this.newGraph();
  }

  static async open({ root, index }: ProjectLocation, threads: number): Promise<IndexReader> {
    const budget = Math.max(MIN_REMEMBERED, MAX_REMEMBERED / threads);
    return new IndexReader(root, await Store.join(path.join(index, "db")), budget);
  }

  annotate(file: string): Promise<Annotations> {
    if (this.graph.tally.remembered > this.budget) this.graph = this.newGraph();
    return annotate(this.graph, file, new Pacer());
  }

  close(): Promise<void> {
    return this.store.close();
  }

  private newGraph(): Graph {
    const warn = (message: string): void =>
      void process.stderr.write(`calltree: ${printable(message)}\n`);
    return new Graph(this.root, this.store.snapshot, warn);
  }
}
