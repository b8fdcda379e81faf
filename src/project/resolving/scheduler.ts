import { EventEmitter, once } from "node:events";
import { availableParallelism } from "node:os";
import { memo } from "../../base/memo";
import { compareText } from "../../base/sorted";
import { failedBatch } from "../../graph/resolving/batch-resolver";
import { IndexDamagedError } from "../../store/errors";
import type { ResolvedBatch } from "../../store/graph/graph-change";
import { UNRESOLVED } from "../../store/graph/shard-set";
import type { Snapshot } from "../../store/snapshot";
import type { ProjectEvent } from "../api";
import { JobQueue } from "../indexing/job-queue";
import type { GraphKeeper, KeeperHost } from "./graph-keeper";
import { InlineResolver } from "./inline-resolver";
import { ResolverThreads } from "./resolver-threads";

/** So much source is resolved sooner than a thread starts and warms up. */
const MAX_INLINE_BYTES = 600_000;
const MAX_BATCH_FILES = 256;
/** A first batch is short, so that an editor soon has something. A kill loses at most the longest. */
const BATCH_MS = { first: 250, longest: 2000 };
/** The next level of a tree often needs the threads again. */
const LINGER_MS = 3000;

export interface SchedulerHost extends KeeperHost {
  /** An update or a repair is running or waits to. */
  readonly isUpdating: boolean;
  /** Ends when the index can be written, and the graph is true of its facts. */
  prepare(): Promise<Snapshot>;
  emit(event: ProjectEvent): void;
}

export interface Demand {
  /** Undefined for all. */
  files?: number[];
  /** `now`: somebody waits. `soon`: an editor will ask again. Both others leave a core free. */
  urgency: "now" | "soon" | "background";
  jobs?: number;
  signal?: AbortSignal;
}

/** Decides which files are resolved when, and on which thread. The latest urgent demand goes first. */
export class Scheduler {
  private readonly threads: ResolverThreads;
  private readonly inline = new WeakMap<Snapshot, InlineResolver>();
  /** The last one has its turn. */
  private readonly demands: Demand[] = [];
  private readonly turns = new EventEmitter<{ next: [] }>().setMaxListeners(0);
  private lingering?: NodeJS.Timeout;

  constructor(
    private readonly host: SchedulerHost,
    private readonly keeper: GraphKeeper,
  ) {
    this.threads = new ResolverThreads(host.root, host.store.folder);
  }

  /** Ends when the files are resolved, or soon after an abort, with what is done kept. */
  async meet(demand: Demand): Promise<void> {
    const { demands, host, threads } = this;
    clearTimeout(this.lingering);
    if (demand.urgency === "background") demands.unshift(demand);
    else demands.push(demand);
    try {
      let total = 0;
      while (!demand.signal?.aborted) {
        const snapshot = await host.prepare();
        const pending = pendingIn(snapshot, demand.files);
        if (pending.length === 0) return await this.tidy();
        total = Math.max(total, pending.length);
        const onProgress = (): void => {
          const left = pendingIn(host.store.snapshot, pending, false).length;
          host.emit({
            type: "resolving",
            done: total - left,
            total,
            isAwaited: demand.urgency === "now",
          });
        };
        if (isLittle(snapshot, pending)) await this.resolveInline(snapshot, pending, demand);
        else await this.resolveOnThreads(snapshot, pending, demand, onProgress);
        onProgress();
      }
    } finally {
      demands.splice(demands.indexOf(demand), 1);
      this.turns.emit("next");
      if (demands.length === 0) {
        this.lingering = setTimeout(() => void threads.end(), LINGER_MS).unref();
      }
    }
  }

  /** An update is coming. It needs the cores, and would void the batches that are under way. */
  giveWay(): void {
    this.threads.interrupt();
  }

  /** Before the store is closed. */
  releaseIndex(): Promise<void> {
    clearTimeout(this.lingering);
    return this.threads.end();
  }

  private async tidy(): Promise<void> {
    await this.keeper.merge();
    const { store } = this.host;
    if (
      !store.hasLargeGraphToSettle ||
      store.snapshot.shards.manifest.segmentOf.includes(UNRESOLVED)
    ) {
      return;
    }
    // LevelDB keeps every merged-away segment for as long as a thread holds an older snapshot.
    await this.threads.end();
    await store.settleLargeGraph();
  }

  private resolveInline(snapshot: Snapshot, files: number[], { signal }: Demand): Promise<void> {
    const { root, closing } = this.host;
    const { serials } = snapshot.shards.manifest;
    const resolver = memo(
      this.inline,
      snapshot,
      () => new InlineResolver(root, snapshot, serials, closing),
    );
    const sink = {
      has: (file: number) => snapshot.shards.has(file),
      add: (batch: ResolvedBatch) => this.keeper.add(batch),
    };
    return resolver.resolveSome(files, sink, signal);
  }

  /** It ends early when the facts may be changing. */
  private async resolveOnThreads(
    snapshot: Snapshot,
    files: number[],
    demand: Demand,
    onProgress: () => void,
  ): Promise<void> {
    const { host, keeper, demands } = this;
    const cores = availableParallelism() - Number(demand.urgency !== "now");
    const count = Math.max(1, Math.min(demand.jobs ?? cores, files.length));
    const queue = new JobQueue(
      files,
      Math.min(MAX_BATCH_FILES, Math.ceil(files.length / count / 8)),
      false,
    );
    if (demand.urgency !== "background") this.threads.interrupt();

    const mayGoOn = (): boolean =>
      !demand.signal?.aborted &&
      !host.closing.aborted &&
      !host.isUpdating &&
      host.store.snapshot === snapshot;
    const feed = async (thread: number): Promise<void> => {
      let writing = Promise.resolve();
      let milliseconds = BATCH_MS.first;
      try {
        for (
          let left = queue.take(thread);
          left.length > 0;
          left = left.length > 0 ? left : queue.take(thread)
        ) {
          while (demands.at(-1) !== demand && mayGoOn()) await once(this.turns, "next");
          if (!mayGoOn()) return;
          left = left.filter((file) => !snapshot.shards.has(file));
          if (left.length === 0) continue;
          const batch = await this.resolveBatch(thread, snapshot, left, milliseconds);
          if (!batch) return;
          left = left.slice(batch.files.length);
          milliseconds = Math.min(2 * milliseconds, BATCH_MS.longest);
          // One batch is written while the next is resolved.
          await writing;
          (writing = keeper.add(batch).then(onProgress)).catch(() => undefined);
        }
      } catch (error) {
        queue.clear();
        throw error;
      } finally {
        await writing;
      }
    };
    const feeders = Array.from({ length: count }, (_, thread) => feed(thread));
    await Promise.allSettled(feeders);
    await Promise.all(feeders);
  }

  /** If the thread dies, the files are tried one at a time, and the one that kills it is given up. */
  private async resolveBatch(
    thread: number,
    snapshot: Snapshot,
    files: number[],
    milliseconds: number,
  ): Promise<ResolvedBatch | undefined> {
    const { factsVersion } = snapshot.manifest;
    const { threads } = this;
    try {
      return await threads.resolve(thread, { files, factsVersion, milliseconds });
    } catch (error) {
      if (error instanceof IndexDamagedError) throw error;
      if (this.host.isUpdating || this.host.closing.aborted) return undefined;
      if (files.length > 1) {
        return this.resolveBatch(thread, snapshot, files.slice(0, files.length >> 1), milliseconds);
      }
      // A thread that cannot even start is no fault of the file's.
      await threads.resolve(thread, { files: [], factsVersion, milliseconds });
      return failedBatch(snapshot, files[0], error as Error);
    }
  }
}

/** By path, as neighbours use the same headers. */
function pendingIn(snapshot: Snapshot, files: number[] | undefined, isSorted = true): number[] {
  const { segmentOf } = snapshot.shards.manifest;
  const pending = (files ?? [...segmentOf.keys()]).filter((file) => segmentOf[file] === UNRESOLVED);
  return isSorted
    ? pending.sort((a, b) => compareText(snapshot.pathOf(a), snapshot.pathOf(b)))
    : pending;
}

function isLittle(snapshot: Snapshot, files: number[]): boolean {
  let bytes = 0;
  return files.every((file) => (bytes += snapshot.sizeOf(file)) <= MAX_INLINE_BYTES);
}
