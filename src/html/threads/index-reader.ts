import path from "node:path";
import { Pacer } from "../../base/pacer";
import { printable } from "../../formats/style";
import type { Annotations } from "../../graph/answers";
import { Graph } from "../../graph/graph";
import { annotate } from "../../graph/queries/annotate";
import { GraphReader } from "../../graph/stored/graph-reader";
import { type ShardSource, StoredGraph } from "../../graph/stored/stored-graph";
import type { ProjectLocation } from "../../project/api";
import { IndexLockedError } from "../../store/errors";
import { Store } from "../../store/store";

/** What the graphs of all threads may remember together, and what each may at least. */
const MAX_REMEMBERED = 500_000;
const MIN_REMEMBERED = 60_000;

/**
 * Annotates files on a worker thread, which the project's API does only on the owner's main thread.
 * Only for the process that owns the index.
 */
export class IndexReader {
  private graph!: Graph;
  private stored!: StoredGraph;
  private readonly shards: ShardSource;

  private constructor(
    private readonly root: string,
    private readonly store: Awaited<ReturnType<typeof Store.join>>,
    private readonly budget: number,
  ) {
    const { shards } = store.snapshot;
    this.shards = {
      serials: shards.manifest.serials,
      sets: [shards],
      // All was resolved before the threads started. The site is then written through the API.
      resolve: () => Promise.reject(new IndexLockedError("the index has changed")),
      want() {},
    };
    this.renew();
  }

  static async open({ root, index }: ProjectLocation, threads: number): Promise<IndexReader> {
    const budget = Math.max(MIN_REMEMBERED, MAX_REMEMBERED / threads);
    return new IndexReader(root, await Store.join(path.join(index, "db")), budget);
  }

  annotate(file: string): Promise<Annotations> {
    if (this.graph.tally.remembered > this.budget) this.renew();
    return annotate(
      this.graph,
      new GraphReader(this.stored, this.graph.snapshot, new Pacer()),
      file,
    );
  }

  close(): Promise<void> {
    return this.store.close();
  }

  private renew(): void {
    const warn = (message: string): void =>
      void process.stderr.write(`calltree: ${printable(message)}\n`);
    this.graph = new Graph(this.root, this.store.snapshot, warn);
    this.stored = new StoredGraph(this.graph, this.shards);
  }
}
