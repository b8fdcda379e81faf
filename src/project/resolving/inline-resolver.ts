import { Pacer } from "../../base/pacer";
import { Graph } from "../../graph/graph";
import { BatchResolver } from "../../graph/resolving/batch-resolver";
import type { ResolvedBatch } from "../../store/graph/graph-change";
import type { Serials } from "../../store/graph/serials";
import type { Snapshot } from "../../store/snapshot";

/** What is done is handed over at least this often. */
const BATCH_MS = 500;

export interface Sink {
  has(file: number): boolean;
  add(batch: ResolvedBatch): Promise<void> | void;
}

/** Resolves files of one snapshot on this thread. For a few, that is sooner than a thread starts. */
export class InlineResolver {
  private readonly resolver: BatchResolver;
  private latest: Promise<unknown> = Promise.resolve();

  constructor(
    root: string,
    private readonly snapshot: Snapshot,
    serials: ReadonlyMap<number, Serials>,
    private readonly closing: AbortSignal,
  ) {
    this.resolver = new BatchResolver(snapshot, serials, (warn) => new Graph(root, snapshot, warn));
  }

  /** One batch of those that `sink` still lacks. It ends the file that it is at when `signal` aborts. */
  resolveSome(files: number[], sink: Sink, signal: AbortSignal | undefined): Promise<void> {
    const base = this.snapshot.base.hold();
    const done = this.latest
      .then(async () => {
        const pending = files.filter((file) => !sink.has(file));
        if (pending.length === 0 || signal?.aborted) return;
        const end = performance.now() + BATCH_MS;
        const isEnough = (): boolean => performance.now() > end || signal?.aborted === true;
        await sink.add(await this.resolver.resolve(pending, new Pacer(this.closing), isEnough));
      })
      .finally(() => base.release());
    this.latest = done.catch(() => undefined);
    return done;
  }
}
