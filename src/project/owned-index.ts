import fs from "node:fs";
import path from "node:path";
import { setImmediate } from "node:timers/promises";
import { unlessAborted } from "../base/abortable";
import { Pacer } from "../base/pacer";
import { UserError } from "../base/user-error";
import { IndexDamagedError, SupersededError } from "../store/errors";
import { merge, segmentsToMerge } from "../store/merging";
import { prepareFolder, readSettings } from "../store/settings-file";
import { FORMAT, type Snapshot } from "../store/snapshot";
import { Store } from "../store/store";
import type {
  CallOptions,
  ProjectEvent,
  ProjectLocation,
  ResolveRequest,
  UpdateReport,
  UpdateRequest,
} from "./api";
import { takeInventory } from "./indexing/survey";
import { GraphKeeper } from "./resolving/graph-keeper";
import type { Resolution } from "./resolving/resolution";
import type { SchedulerHost } from "./resolving/scheduler";

/** A command that only asks one question has ended by then. */
const CATCH_UP_DELAY_MS = 500;

export function databaseFolder({ index }: ProjectLocation): string {
  return path.join(index, "db");
}

/** An index in the process that owns it: runs all that writes to it in turn, and repairs it. */
export class OwnedIndex implements SchedulerHost {
  private readonly listeners = new Set<(event: ProjectEvent) => void>();
  private readonly lifetime = new AbortController();
  readonly closing = this.lifetime.signal;
  /** All work that writes runs one at a time. */
  private queue: Promise<unknown> = Promise.resolve();
  private catchingUp: AbortController | undefined;
  private repairing: Promise<void> | undefined;
  /** The updates and repairs in the queue. */
  private updates = 0;
  private readonly keeper = new GraphKeeper(this);
  private resolution?: Promise<Resolution>;

  private constructor(
    readonly location: ProjectLocation,
    public store: Store,
    /** There was an index, and its facts are gone. They are built again before any answer. */
    private factsAreLost: boolean,
  ) {}

  /** Rejects with `IndexLockedError` if another process has it. */
  static async open(location: ProjectLocation): Promise<OwnedIndex> {
    if (!fs.existsSync(location.root)) {
      throw new UserError(
        `${location.root} was moved or deleted; open the project where it is now`,
      );
    }
    const settings = readSettings(location.index);
    prepareFolder(location.index);
    const store = await Store.open(
      databaseFolder(location),
      settings !== undefined && settings.format !== FORMAT,
    );
    return new OwnedIndex(location, store, settings !== undefined && store.snapshot.isEmpty);
  }

  get root(): string {
    return this.location.root;
  }

  get isUpdating(): boolean {
    return this.updates > 0;
  }

  /** Holds a snapshot for as long as `answer` takes. Asks again after a repair, or if the facts have changed. */
  async read<T>(
    options: CallOptions | undefined,
    answer: (snapshot: Snapshot, signal: AbortSignal) => Promise<T>,
  ): Promise<T> {
    const signal = this.signalFor(options);
    for (let failures = 0; ;) {
      if (this.store.isClosed) await this.enqueue(() => this.retryOpening());
      if (this.factsAreLost) this.repair(this.store, false);
      if (this.repairing) await this.repairing;
      signal.throwIfAborted();
      const { store } = this;
      const snapshot = this.keeper.snapshotForQueries.hold();
      try {
        return await answer(snapshot, signal);
      } catch (error) {
        if (error instanceof SupersededError) continue;
        const isDamaged = error instanceof IndexDamagedError;
        if (failures++ > 0 || !(isDamaged || store.isClosed)) throw error;
        if (isDamaged) this.repair(store, true);
        else await this.queue;
      } finally {
        snapshot.release();
      }
    }
  }

  update(request: UpdateRequest, options?: CallOptions): Promise<UpdateReport> {
    this.factsAreLost = false;
    const signal = this.signalFor(options);
    this.catchingUp?.abort();
    return this.enqueueUpdate(async () => {
      try {
        await this.makeWritable();
        return await this.runUpdate(request, signal);
      } catch (error) {
        if (!(error instanceof IndexDamagedError)) throw error;
        await this.reopen(true);
        return await this.runUpdate(request, signal);
      } finally {
        this.emit({ type: "idle" });
      }
    });
  }

  async resolve({ background, jobs }: ResolveRequest, options?: CallOptions): Promise<void> {
    const signal = this.signalFor(options);
    const urgency = background ? "background" : "now";
    await this.read(options, async (snapshot) => {
      if (!snapshot.manifest.isFilled) {
        throw new UserError('The index is incomplete. Run "calltree index".');
      }
    });
    const work = (await this.resolutionOf()).meet({ urgency, jobs, signal });
    try {
      await unlessAborted(work, signal);
    } catch (error) {
      if (!(error instanceof IndexDamagedError)) throw error;
      this.repair(this.store, true);
      await this.repairing;
      await unlessAborted((await this.resolutionOf()).meet({ urgency, jobs, signal }), signal);
    }
  }

  subscribe(listener: (event: ProjectEvent) => void): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  async close(): Promise<void> {
    this.lifetime.abort();
    await this.queue;
    await (await this.resolution)?.releaseIndex();
    if (!this.store.isClosed && !this.store.hasFailed) {
      // If this fails, the next process resolves every file again, and loses nothing else.
      await this.keeper
        .catchUp()
        .then(() => this.store.settle("graph"))
        .catch(() => undefined);
    }
    this.keeper.forgetEarlier();
    await this.store.close();
  }

  prepare(): Promise<Snapshot> {
    return this.enqueue(async () => {
      await this.makeWritable();
      await this.keeper.catchUp();
      return this.store.snapshot;
    });
  }

  private async runUpdate(request: UpdateRequest, signal: AbortSignal): Promise<UpdateReport> {
    const { location, store, keeper } = this;
    const announce = (): void =>
      this.emit({ type: "changed", complete: store.snapshot.manifest.isFilled });
    const { Update } = await import("./indexing/update");
    const host = {
      location,
      store,
      signal,
      onProgress: (progress: { done: number; total: number }) =>
        this.emit({ type: "progress", ...progress }),
      onCommit: () => keeper.snapshotForQueries.manifest.isFilled || announce(),
    };
    keeper.beforeUpdate(request.rebuild === true);
    const before = keeper.snapshotForQueries.manifest.factsVersion;
    const report = await new Update(host, request).run();
    await keeper.catchUp(true);
    if (store.snapshot.manifest.factsVersion !== before) {
      announce();
      // The query that waits for this change goes before the tidying.
      await setImmediate();
    }
    const mergePostings = async (): Promise<void> => {
      for (let some; !signal.aborted && (some = segmentsToMerge(store.snapshot)).length > 0;) {
        await store.commit(await merge(store.snapshot, some, new Pacer(this.closing)));
      }
    };
    await Promise.all([store.settleRecords(), mergePostings()]);
    await store.settle("facts");
    if (report.waiting > 0) this.catchUpSoon();
    const { files, skipped, notes } = takeInventory(store.snapshot);
    return { files, ...report, skipped, notes };
  }

  /** Finishes what an update has left waiting. Any other update stops this, and starts it again. */
  private catchUpSoon(): void {
    const { signal } = (this.catchingUp = new AbortController());
    const run = (): Promise<unknown> =>
      this.runUpdate({ only: [], thorough: true }, this.signalFor({ signal }));
    setTimeout(() => {
      // The files stay due, so a failure here is met again by an update that has somebody to tell.
      if (!signal.aborted) {
        this.enqueueUpdate(run)
          .catch(() => undefined)
          .finally(() => this.emit({ type: "idle" }));
      }
    }, CATCH_UP_DELAY_MS).unref();
  }

  resolutionOf(): Promise<Resolution> {
    return (this.resolution ??= import("./resolving/resolution").then(
      ({ Resolution }) => new Resolution(this, this.keeper),
    ));
  }

  /** Builds the facts again. Queries wait for it. */
  private repair(damaged: Store, anew: boolean): void {
    if (this.repairing || damaged !== this.store) return;
    const emptied = anew ? this.enqueueUpdate(() => this.reopen(true)) : Promise.resolve();
    this.repairing = emptied
      .then(async () => void (await this.update({})))
      .finally(() => (this.repairing = undefined));
  }

  /** After one failed write LevelDB may refuse all others, until it is opened again. */
  private async makeWritable(): Promise<void> {
    if (this.store.hasFailed || this.store.isClosed) await this.reopen(false);
  }

  private async reopen(anew: boolean): Promise<void> {
    await (await this.resolution)?.releaseIndex();
    this.keeper.forgetEarlier();
    await this.store.close();
    this.store = await Store.open(databaseFolder(this.location), anew);
  }

  /** A `reopen` that failed, as on a full disk, has left the store closed. */
  private async retryOpening(): Promise<void> {
    if (!this.store.isClosed) return;
    await this.reopen(false);
    this.factsAreLost = this.store.snapshot.isEmpty;
  }

  /** Resolving gives way to it. */
  private enqueueUpdate<T>(work: () => Promise<T>): Promise<T> {
    this.updates++;
    void this.resolution?.then((resolution) => resolution.giveWay());
    return this.enqueue(work).finally(() => this.updates--);
  }

  enqueue<T>(work: () => Promise<T>): Promise<T> {
    const result = this.queue.then(() => {
      this.closing.throwIfAborted();
      return work();
    });
    this.queue = result.catch(() => undefined);
    return result;
  }

  private signalFor(options: CallOptions | undefined): AbortSignal {
    return options?.signal ? AbortSignal.any([options.signal, this.closing]) : this.closing;
  }

  emit(event: ProjectEvent): void {
    for (const listener of this.listeners) listener(event);
  }
}
