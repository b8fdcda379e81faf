import { EventEmitter, once } from "node:events";
import type {
  Overview,
  Project,
  ProjectEvent,
  UpdateReport,
  UpdateRequest,
} from "../../project/api";
import { watchProject } from "../../project/watch";
import { statIfAny, toAbsolutePath } from "../../sources/paths";
import type { Messenger } from "../messenger";
import { Work } from "../work";
import { BackgroundResolving } from "./background-resolving";
import { BuildProgress } from "./build-progress";
import { within } from "./patience";

/** Up to this size, looking at every file is quick enough to do before each query. */
const SMALL_PROJECT_FILES = 1500;
/** A larger project is looked at after a query, and at most this often. */
const SCAN_INTERVAL_MS = 10_000;
const SCAN_DELAY_MS = 500;
/** How long a query waits for an update before it answers from what is there. */
const PATIENCE_MS = { small: 1500, firstBuild: 900, large: 200, resolving: 500 };

/**
 * A project whose index is kept fresh for as long as the editor runs. A *scan* is an update that
 * looks at every file. The event `change` says that answers, or their completeness, may differ,
 * and `resolved` that an answer which did not wait for unresolved files may have more by now.
 */
export class LiveProject extends EventEmitter<{ change: []; resolved: [] }> {
  /** False until a first build has ended. */
  complete: boolean;
  private files: number;
  private changes = 0;
  /** How many `resolved` events there have been. */
  resolutions = 0;
  private readonly background: BackgroundResolving;
  private readonly progress: BuildProgress;
  private readonly stopListening: (() => void)[];

  /** Its `step` follows each change, and the end of each update. */
  private readonly activity = new EventEmitter<{ step: [] }>().setMaxListeners(0);
  private readonly updates = new Work();
  /** Cancelled updates count until they have ended. */
  private running = 0;
  /** Why the last scan failed. */
  private failure?: Error;
  private lastScan: Promise<unknown> = Promise.resolve();
  /** Stops the scan that is running, if nobody asked for it by name. */
  private routine?: AbortController;
  private waitingScan?: Promise<unknown>;
  private joining?: Promise<void>;
  private scanIsWanted = false;
  private scanTimer?: NodeJS.Timeout;
  private scannedAt = -Infinity;
  /** The files open in the editor, each with its state on disk when the index last read it. */
  private opened = new Map<string, string | undefined>();

  constructor(
    readonly api: Project,
    { state, files }: Overview,
    private readonly messenger: Messenger,
  ) {
    super();
    this.setMaxListeners(0);
    this.complete = state === "ready";
    this.files = files;
    this.progress = new BuildProgress(messenger);
    this.background = new BackgroundResolving(api, messenger.fail);
    this.stopListening = [
      api.subscribe((event) => this.onEvent(event)),
      watchProject(api, (error) => this.onFailure(error)),
    ];
  }

  absolute(projectPath: string): string {
    return toAbsolutePath(this.api.location.root, projectPath);
  }

  /** How long a tree waits for files to be resolved before it is shown as incomplete. */
  get patience(): number {
    return this.isLarge ? PATIENCE_MS.resolving : PATIENCE_MS.small;
  }

  /** The option `background`. */
  resolveInBackground(isWanted: boolean): void {
    if (this.background.setWanted(isWanted) && this.complete) this.background.restart();
  }

  /** The file joins the index with the next scan. */
  noteOpen(file?: string): void {
    if (file === undefined) return;
    // The neighbours of the first one are parsed first.
    this.opened = new Map([[file, undefined], ...this.opened]);
  }

  /** The unsaved texts that `api` sends along have changed. */
  noteEdit(): void {
    this.noteChange();
  }

  /** Call before a query. It waits a little for the index, which then catches up by itself. */
  async freshen(openFile?: string): Promise<void> {
    this.noteOpen(openFile);
    if (!this.isLarge) {
      await within(this.complete ? PATIENCE_MS.small : PATIENCE_MS.firstBuild, this.scan());
      if (!this.complete && this.failure) throw this.failure;
      return;
    }
    this.scanSoon();
    if (openFile) await within(PATIENCE_MS.large, this.join(openFile));
  }

  /** Adds a file that is open in the editor, or reads it again if it has changed. */
  async join(file: string): Promise<void> {
    const stats = statIfAny(file);
    const state = stats && `${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}`;
    const known = this.opened.get(file);
    // A query right after a save would otherwise be answered from the text before it.
    if (known === state) return this.joining;
    this.opened.set(file, state);
    // Even an update with nothing to do reads the whole catalog.
    const isCurrent = (): Promise<boolean> =>
      this.api.overview({ file }).then(
        (each) => each.isCurrent,
        () => false,
      );
    if (known === undefined && this.isLarge && (await isCurrent())) return;
    const update = this.reread({ only: [file], opened: [file] });
    // An update tidies the index after its change, and no query need wait for that.
    const ended = new AbortController();
    const changed = once(this, "change", { signal: ended.signal }).then(() => undefined);
    this.joining = Promise.race([update, changed]);
    await update.finally(() => ended.abort());
  }

  /** Updates run one at a time, so a long routine scan gives way and is made up for later. */
  async reread(request: UpdateRequest): Promise<void> {
    if (this.routine && this.isLarge) {
      this.routine.abort();
      this.scanSoon();
    }
    await this.update(request).catch((error) => this.onFailure(error));
  }

  /** Resolves after a scan that started later than this call. A failure is told to the user. */
  scan(): Promise<unknown> {
    this.scanIsWanted = true;
    this.waitingScan ??= this.lastScan.then(() => {
      this.waitingScan = undefined;
      if (!this.scanIsWanted) return void this.activity.emit("step");
      this.routine = new AbortController();
      return this.build({}, this.routine.signal)
        .catch((error) => this.onFailure(error))
        .finally(() => (this.routine = undefined));
    });
    return (this.lastScan = this.waitingScan);
  }

  async build(request: UpdateRequest, signal?: AbortSignal): Promise<UpdateReport> {
    clearTimeout(this.scanTimer);
    this.scanTimer = undefined;
    if (!this.complete || request.rebuild) this.progress.advance();
    const report = await this.update({ ...request, opened: [...this.opened.keys()] }, signal);
    this.scannedAt = performance.now();
    this.failure = undefined;
    return report;
  }

  /** Asks again as the index fills in, so that "not found" is only ever said of a fresh one. */
  async untilFound<T>(ask: () => Promise<T[]>, signal: AbortSignal): Promise<T[]> {
    for (;;) {
      const seen = this.changes;
      const found = await ask();
      if (found.length > 0) return found;
      if (this.scanTimer) void this.scan();
      if (this.changes === seen && !this.isBusy) break;
      while (this.changes === seen && this.isBusy) await once(this.activity, "step", { signal });
    }
    if (!this.complete && this.failure) throw this.failure;
    return [];
  }

  /** A number that differs after each change. */
  get revision(): number {
    return this.changes;
  }

  /** Resolves when no update is running or due. */
  async settled(signal: AbortSignal): Promise<void> {
    while (this.isBusy) await once(this.activity, "step", { signal });
  }

  /** Says whether there was anything to stop. What is indexed so far is kept. */
  stopUpdates(): boolean {
    this.scanIsWanted = false;
    return this.updates.cancel();
  }

  async close(): Promise<void> {
    clearTimeout(this.scanTimer);
    for (const stop of this.stopListening) stop();
    this.stopUpdates();
    this.background.setWanted(false);
    this.progress.end();
    await this.api.close();
  }

  private get isLarge(): boolean {
    return this.complete && this.files > SMALL_PROJECT_FILES;
  }

  private get isBusy(): boolean {
    return this.running > 0 || this.waitingScan !== undefined || this.scanTimer !== undefined;
  }

  private scanSoon(): void {
    const due = this.scannedAt + SCAN_INTERVAL_MS - performance.now();
    this.scanTimer ??= setTimeout(() => void this.scan(), Math.max(due, SCAN_DELAY_MS));
  }

  private async update(request: UpdateRequest, own?: AbortSignal): Promise<UpdateReport> {
    const signal = own ? AbortSignal.any([own, this.updates.signal]) : this.updates.signal;
    this.running++;
    try {
      const report = await this.updates.track(this.api.update(request, { signal }));
      this.files = report.files;
      if (!this.complete) this.onChange(true);
      return report;
    } finally {
      this.running--;
      this.progress.end();
      // Those who wait must see the outcome, which the caller has yet to record.
      setImmediate(() => this.activity.emit("step"));
    }
  }

  private onEvent(event: ProjectEvent): void {
    if (event.type === "progress") this.progress.advance(event);
    else if (event.type === "changed") this.onChange(event.complete);
    else if (event.type === "warning") this.messenger.warn(event.message);
    else if (event.type === "resolving") this.onResolved();
    else this.progress.end();
  }

  private onResolved(): void {
    this.resolutions++;
    this.emit("resolved");
  }

  private onChange(complete: boolean): void {
    this.complete = complete;
    if (complete) this.background.restart();
    this.noteChange();
  }

  private noteChange(): void {
    this.changes++;
    this.emit("change");
    this.activity.emit("step");
  }

  /** While an older index still answers, a fault that lasts is told only once. */
  private onFailure(error: unknown): void {
    if ((error as Error).name === "AbortError") return;
    const isOld = this.complete && this.failure?.message === (error as Error).message;
    this.failure = error as Error;
    if (!isOld) this.messenger.fail(error);
  }
}
