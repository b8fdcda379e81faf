import fs from "node:fs";
import path from "node:path";
import { setImmediate } from "node:timers/promises";
import { unlessAborted } from "../base/abortable";
import { memo } from "../base/memo";
import { Pacer } from "../base/pacer";
import { UserError } from "../base/user-error";
import { Graph } from "../graph/graph";
import type { GraphReader } from "../graph/stored/graph-reader";
import { IndexDamagedError, SupersededError } from "../store/errors";
import { emptyManifest, NO_FILE, UNRESOLVED } from "../store/graph/shard-set";
import { merge, segmentsToMerge } from "../store/merging";
import { prepareFolder, readSettings } from "../store/settings-file";
import { FORMAT, type Snapshot } from "../store/snapshot";
import { Store } from "../store/store";
import type {
  CallOptions,
  IndexState,
  Patience,
  Project,
  ProjectEvent,
  ProjectLocation,
  ResolveRequest,
  Status,
  Unsaved,
  UnsavedText,
  UpdateReport,
  UpdateRequest,
} from "./api";
import { sameStamp, stampOf } from "./indexing/stamp";
import { selfNamingNote, type Survey, takeInventory } from "./indexing/survey";
import { GraphKeeper } from "./resolving/graph-keeper";
import type { Resolution } from "./resolving/resolution";
import type { SchedulerHost } from "./resolving/scheduler";
import type { Drafts } from "./unsaved/drafts";

/** Opens the index in this process. Rejects with `IndexLockedError` if another has it. */
export async function openIndex(location: ProjectLocation): Promise<Project> {
  if (!fs.existsSync(location.root)) {
    throw new UserError(`${location.root} was moved or deleted; open the project where it is now`);
  }
  const settings = readSettings(location.index);
  prepareFolder(location.index);
  const store = await Store.open(
    databaseFolder(location),
    settings !== undefined && settings.format !== FORMAT,
  );
  return new LocalProject(location, store, settings !== undefined && store.snapshot.isEmpty);
}

/** A command that only asks one question has ended by then. */
const CATCH_UP_DELAY_MS = 500;

function databaseFolder({ index }: ProjectLocation): string {
  return path.join(index, "db");
}

/** The project, in the process that owns its index. Each query's code is loaded at its first use. */
class LocalProject implements Project, SchedulerHost {
  private readonly listeners = new Set<(event: ProjectEvent) => void>();
  private readonly lifetime = new AbortController();
  readonly closing = this.lifetime.signal;
  /** All work that writes runs one at a time. */
  private queue: Promise<unknown> = Promise.resolve();
  private catchingUp: AbortController | undefined;
  private readonly graphs = new WeakMap<Snapshot, Graph>();
  private drafts: Drafts | undefined;
  private repairing: Promise<void> | undefined;
  /** The updates and repairs in the queue. */
  private updates = 0;
  private readonly keeper = new GraphKeeper(this);
  private resolution?: Promise<Resolution>;

  constructor(
    readonly location: ProjectLocation,
    public store: Store,
    /** There was an index, and its facts are gone. They are built again before any answer. */
    private factsAreLost: boolean,
  ) {}

  get root(): string {
    return this.location.root;
  }

  get isUpdating(): boolean {
    return this.updates > 0;
  }

  lookup: Project["lookup"] = (request, options) =>
    this.query(request, options, async (graph, pacer) =>
      (await import("../graph/queries/lookup")).lookup(graph, request, pacer),
    );

  functionsAt: Project["functionsAt"] = (request, options) =>
    this.query(request, options, async (graph) =>
      (await import("../graph/queries/lookup")).functionsAt(graph, request),
    );

  complete: Project["complete"] = (request, options) =>
    this.query(request, options, async (graph, pacer) =>
      (await import("../graph/queries/names")).complete(graph, request, pacer),
    );

  symbols: Project["symbols"] = (request, options) =>
    this.query(request, options, async (graph, pacer) =>
      (await import("../graph/queries/symbol-search")).searchSymbols(graph, request, pacer),
    );

  destinations: Project["destinations"] = (request, options) =>
    this.queryGraph(request, options, async (graph, reader) =>
      (await import("../graph/queries/navigation/destinations")).destinations(
        graph,
        reader,
        request,
      ),
    );

  describeName: Project["describeName"] = (request, options) =>
    this.query(request, options, async (graph) =>
      (await import("../graph/queries/navigation/descriptions")).describeName(graph, request),
    );

  occurrences: Project["occurrences"] = (request, options) =>
    this.query(request, options, async (graph, pacer) =>
      (await import("../graph/queries/navigation/occurrences")).occurrences(graph, request, pacer),
    );

  outline: Project["outline"] = (request, options) =>
    this.query(request, options, async (graph) =>
      (await import("../graph/queries/navigation/outline")).outline(graph, request.file),
    );

  tree: Project["tree"] = (request, options) =>
    this.queryGraph(request, options, async (graph, reader) =>
      (await import("../graph/queries/tree")).buildTree(graph, reader, request, options?.onPart),
    );

  path: Project["path"] = (request, options) =>
    this.queryGraph(request, options, async (_, reader) =>
      (await import("../graph/queries/path")).shortestChains(reader, request),
    );

  find: Project["find"] = (request, options) =>
    this.query(request, options, async (graph, pacer) =>
      (await import("../graph/queries/find")).find(graph, request, pacer),
    );

  graph: Project["graph"] = (request, options) =>
    this.queryGraph(request, options, async (graph, reader) =>
      (await import("../graph/queries/call-graph")).callGraph(graph, reader, request),
    );

  tags: Project["tags"] = (request, options) =>
    this.query(request, options, async (graph, pacer) =>
      (await import("../graph/queries/tags")).tags(graph, request.files, pacer),
    );

  annotate: Project["annotate"] = (request, options) =>
    this.queryGraph(request, options, async (graph, reader) =>
      (await import("../graph/queries/annotate")).annotate(graph, reader, request.file),
    );

  explain: Project["explain"] = (request, options) =>
    this.queryGraph(request, options, async (graph, reader) =>
      (await import("../graph/queries/explain/explain")).explain(graph, request, reader),
    );

  files: Project["files"] = (request, options) =>
    this.query(request, options, async (graph) => graph.files.listing().map((file) => file.path));

  landmarks: Project["landmarks"] = (_, options) =>
    this.query({}, options, async ({ snapshot }) => {
      const survey = snapshot.survey<Survey>();
      return survey ? (await import("../sources/evidence")).watchedFiles(survey.evidence) : [];
    });

  overview: Project["overview"] = ({ file }, options) =>
    this.query({}, options, async ({ snapshot, files }) => {
      const indexed = file === undefined ? undefined : files.find(file);
      const isCurrent =
        indexed !== undefined && sameStamp(snapshot.entry(indexed.number)!, stampOf(file!));
      return { state: stateOf(snapshot), files: countFiles(snapshot).of, isCurrent };
    });

  status: Project["status"] = (_, options) =>
    this.query({}, options, async ({ snapshot }): Promise<Status> => {
      const survey = snapshot.survey<Survey>();
      const inventory = takeInventory(snapshot);
      return {
        ...this.location,
        state: stateOf(snapshot),
        origin: survey?.origin ?? null,
        settings: readSettings(this.location.index)?.sources ?? {},
        ...inventory,
        notes: [...inventory.notes, ...selfNamingNote(snapshot)],
        resolved: countFiles(snapshot),
        bytes: folderSize(databaseFolder(this.location)),
        owner: process.pid,
      };
    });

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
    await this.query({}, options, async ({ snapshot }) => {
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

  private async query<T>(
    request: object,
    options: CallOptions | undefined,
    answer: (graph: Graph, pacer: Pacer) => Promise<T>,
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
        if (this.drafts?.base !== snapshot) this.drafts = undefined;
        const { unsaved } = request as Unsaved;
        const seen = unsaved?.length ? await this.overlay(snapshot, unsaved) : snapshot;
        signal.throwIfAborted();
        return await answer(this.graphOf(seen), new Pacer(signal));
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

  /** For a query that reads the stored graph. */
  private queryGraph<T>(
    request: object & { patience?: Patience },
    options: CallOptions | undefined,
    answer: (graph: Graph, reader: GraphReader) => Promise<T>,
  ): Promise<T> {
    return this.query(request, options, async (graph, pacer) =>
      (await this.resolutionOf()).read(graph, pacer, request.patience, (reader) =>
        answer(graph, reader),
      ),
    );
  }

  private resolutionOf(): Promise<Resolution> {
    return (this.resolution ??= import("./resolving/resolution").then(
      ({ Resolution }) => new Resolution(this, this.keeper),
    ));
  }

  private async overlay(base: Snapshot, unsaved: UnsavedText[]): Promise<Snapshot> {
    const { Drafts } = await import("./unsaved/drafts");
    if (this.drafts?.base !== base) {
      this.drafts = new Drafts(this.location.root, base, this.closing);
    }
    return this.drafts.snapshotWith(unsaved);
  }

  private graphOf(snapshot: Snapshot): Graph {
    if (this.graphs.get(snapshot)?.isOvergrown) this.graphs.delete(snapshot);
    const warn = (message: string): void => this.emit({ type: "warning", message });
    return memo(this.graphs, snapshot, () => new Graph(this.location.root, snapshot, warn));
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

function stateOf(snapshot: Snapshot): IndexState {
  return snapshot.manifest.isFilled ? "ready" : snapshot.isEmpty ? "empty" : "partial";
}

function countFiles(snapshot: Snapshot): Status["resolved"] {
  const { manifest } = snapshot;
  const { segmentOf } = snapshot.hasCurrentShards
    ? snapshot.shards.manifest
    : emptyManifest(manifest.factsVersion, snapshot.catalog);
  const counts = { files: 0, of: 0 };
  for (const segment of segmentOf) {
    if (segment !== NO_FILE) counts.of++;
    if (segment > UNRESOLVED) counts.files++;
  }
  return counts;
}

function folderSize(folder: string): number {
  const names = fs.existsSync(folder) ? fs.readdirSync(folder) : [];
  const sizeOf = (name: string): number =>
    fs.statSync(path.join(folder, name), { throwIfNoEntry: false })?.size ?? 0;
  return names.reduce((bytes, name) => bytes + sizeOf(name), 0);
}
