import { availableParallelism } from "node:os";
import path from "node:path";
import { isDeepStrictEqual } from "node:util";
import { Pacer } from "../../base/pacer";
import { compareText } from "../../base/sorted";
import { evidenceChanged } from "../../sources/evidence";
import { languageOfName } from "../../sources/languages";
import type { SourceFile, SourceSettings } from "../../sources/model";
import { toAbsolutePath, toProjectPath } from "../../sources/paths";
import { type CatalogEntry, Due } from "../../store/catalog";
import { readSettings, writeSettings } from "../../store/settings-file";
import type { Snapshot } from "../../store/snapshot";
import type { Store } from "../../store/store";
import type { Progress, ProjectLocation, UpdateReport, UpdateRequest } from "../api";
import { BatchWriter } from "./batch-writer";
import { DraftCatalog } from "./draft-catalog";
import type { Expansion } from "./expansion";
import { isReadTwice, type ParseJob } from "./parse-job";
import { ParserPool } from "./parser-pool";
import { mergeSettings } from "./settings";
import { sameStamp, stampOf } from "./stamp";
import type { Survey } from "./survey";

/** More files than this, whose macros another's change has touched, are left for later. */
const MAX_DEPENDANTS = { ofSave: 4, ofQuery: 2000 };
const EARLY_FILES = 200;

/** From one save to the next. Summing up the macros again would be most of its cost. */
const expansions = new WeakMap<Store, Expansion>();

export interface UpdateHost {
  location: ProjectLocation;
  store: Store;
  signal: AbortSignal;
  onProgress: (progress: Progress) => void;
  onCommit: () => void;
}

/** One run of the indexer: brings the store in line with the disk, reading as little as it can. */
export class Update {
  private readonly root: string;
  private readonly pacer: Pacer;
  private readonly pool: ParserPool;
  private readonly writer: BatchWriter;
  private readonly draft: DraftCatalog;
  /** Files already found to be up to date, or made so. */
  private readonly checked = new Set<number>();
  private readonly opened: string[];
  private readonly progress: Progress = { done: 0, total: 0 };
  private showsProgress = true;
  private removed = 0;
  private waiting = 0;
  private encoding: string | undefined;

  constructor(
    private readonly host: UpdateHost,
    private readonly request: UpdateRequest,
  ) {
    this.root = host.location.root;
    this.pacer = new Pacer(host.signal);
    this.pool = new ParserPool(
      this.root,
      host.store,
      request.jobs ?? availableParallelism(),
      host.signal,
    );
    this.draft = new DraftCatalog(host.store);
    this.writer = new BatchWriter(host.store, this.draft, host.onCommit);
    this.opened = (request.opened ?? []).map((file) => toProjectPath(this.root, file));
  }

  async run(): Promise<Pick<UpdateReport, "parsed" | "removed" | "waiting">> {
    const { store, location } = this.host;
    let settings = mergeSettings(
      readSettings(location.index)?.sources ?? {},
      this.request.settings,
    );
    this.encoding = settings.encoding;
    const before = store.snapshot.hold();
    const earlier = expansions.get(store);
    expansions.delete(store);
    try {
      if (before.isEmpty) await this.readOpenFile();
      if (await this.refreshInPlace(store.snapshot.survey<Survey>(), settings)) {
        writeSettings(location.index, this.root, settings);
      } else await this.collect(settings);

      const joining = this.opened.filter(
        (file) => this.draft.numberOf(file) === undefined && !settings.opened?.includes(file),
      );
      if (joining.length > 0) {
        settings = { ...settings, opened: [...(settings.opened ?? []), ...joining] };
        await this.collect(settings);
      }
      if (earlier && this.hasSameMacros(before)) this.pool.expansion = earlier;
      await this.expand(before);
      if (this.pool.expansion) expansions.set(store, this.pool.expansion);
      if (!store.snapshot.manifest.isFilled) await this.writer.flush((last) => last.markFilled());
    } finally {
      before.release();
      await this.pool.close();
      await this.writer.flush();
    }
    return { parsed: this.writer.parsed, removed: this.removed, waiting: this.waiting };
  }

  /** To list a large project's files takes seconds. Meanwhile an editor has answers from this one. */
  private async readOpenFile(): Promise<void> {
    const [path] = this.opened;
    const language = path && languageOfName(path);
    if (!language || !stampOf(toAbsolutePath(this.root, path))) return;
    // "1 of 1 file" would stand for as long as the others are being listed.
    this.showsProgress = false;
    await this.freshen([{ path, language }]);
    this.showsProgress = true;
    await this.writer.flush();
  }

  private hasSameMacros(before: Snapshot): boolean {
    const { snapshot } = this.host.store;
    const isSame = (number: number): boolean =>
      before.record(number)?.directiveDigest === snapshot.record(number)?.directiveDigest;
    return before.links() === snapshot.links() && [...this.writer.reread].every(isSame);
  }

  /** The second pass: expands the macros of the files that are due. */
  private async expand(before: Snapshot): Promise<void> {
    const { root, draft, writer, pacer } = this;
    const { store } = this.host;
    if (store.snapshot.manifest.dependantsAreUnknown) {
      const { planSecondPass } = await import("./second-pass");
      await planSecondPass({ root, store, draft, writer, pacer }, before);
    }
    const { only, thorough } = this.request;
    const all: ParseJob[] = [];
    const own: ParseJob[] = [];
    draft.entries.forEach((entry, number) => {
      if (!entry || entry.due === Due.Nothing) return;
      const { path, language, digest: knownDigest, due } = entry;
      const task = due === Due.Expansion ? "amend" : "replace";
      const job: ParseJob = { number, path, language, encoding: this.encoding, knownDigest, task };
      all.push(job);
      if (due !== Due.Again) own.push(job);
    });
    const most = only ? MAX_DEPENDANTS.ofSave : MAX_DEPENDANTS.ofQuery;
    const jobs = !thorough && all.length - own.length > most ? own : all;
    this.waiting = all.length - jobs.length;
    // Neighbours use the same headers.
    await this.parse(jobs.sort((a, b) => compareText(a.path, b.path)));
  }

  /** Parses the files that changed. False if that is not enough: the set of files may differ now. */
  private async refreshInPlace(
    survey: Survey | undefined,
    settings: SourceSettings,
  ): Promise<boolean> {
    const { store } = this.host;
    const { only, rebuild } = this.request;
    if (!survey || rebuild || store.snapshot.manifest.linksAreStale) return false;
    if (!isDeepStrictEqual(survey.settings, settings)) return false;
    const named = only?.map(
      (file) => this.draft.entries[this.draft.numberOf(toProjectPath(this.root, file)) ?? -1],
    );
    const knowsAll = named?.every((entry) => entry !== undefined);
    if (!knowsAll && (await evidenceChanged(this.root, survey.evidence, this.pacer))) return false;
    await this.freshen((named ?? this.draft.entries).filter((entry) => entry !== undefined));
    await this.writer.flush();
    return !store.snapshot.manifest.linksAreStale;
  }

  /** Chooses the files anew and follows their includes. */
  private async collect(settings: SourceSettings): Promise<void> {
    const { collectSources } = await import("../../sources/collect");
    const readIncludes = async (files: SourceFile[]): Promise<string[][]> => {
      // Only now is it known that the settings lead to sources, and so are worth remembering.
      writeSettings(this.host.location.index, this.root, settings);
      await this.freshen(files);
      return files.map((file) => {
        const includes = this.draft.includesOf(this.draft.numberOf(file.path)!);
        return includes ? includes.split("\n") : [];
      });
    };
    const { files, contexts, ...found } = await collectSources(
      this.root,
      settings,
      readIncludes,
      this.pacer,
    );
    const survey: Survey = { settings, ...found };
    this.removed += await this.writer.link(files, contexts, survey);
  }

  /** Parses those of the files that are new or have changed. */
  private async freshen(files: SourceFile[]): Promise<void> {
    const jobs: ParseJob[] = [];
    for (const { path, language } of files) {
      const number = this.draft.assignNumber(path);
      const entry = this.draft.entries[number];
      const isComparable =
        entry?.language === language &&
        this.isDecodedAsWanted(entry) &&
        (!this.request.rebuild || this.checked.has(number));
      if (isComparable && this.checked.has(number)) continue;
      this.checked.add(number);
      if (!isComparable || !sameStamp(entry, stampOf(toAbsolutePath(this.root, path)))) {
        jobs.push({
          number,
          path,
          language,
          encoding: this.encoding,
          knownDigest: isComparable ? entry.digest : undefined,
          task: "text",
        });
      }
      if (number % 64 === 0 && this.pacer.due) await this.pacer.pause();
    }
    await this.parse(this.skimming(jobs));
  }

  /**
   * A first build needs only the directives of most files
   * at first. The neighbours of an open file are read whole, so that they have early answers.
   */
  private skimming(jobs: ParseJob[]): ParseJob[] {
    if (this.host.store.snapshot.manifest.complete) return jobs;
    const near = new Set(
      this.opened.length > 0 ? this.nearestFirst(jobs).slice(0, EARLY_FILES) : [],
    );
    for (const job of jobs) {
      if (isReadTwice(job) && !near.has(job)) job.task = "directives";
    }
    // Their postings are soon dead, and are best kept out of the headers' segments.
    return [
      ...jobs.filter(({ task }) => task === "text"),
      ...jobs.filter(({ task }) => task !== "text"),
    ];
  }

  private async parse(jobs: ParseJob[]): Promise<void> {
    this.progress.total += jobs.length;
    await this.pool.parse(this.nearestFirst(jobs), async (batch) => {
      const written = this.writer.add(batch);
      this.progress.done += batch.files.length;
      if (this.showsProgress) this.host.onProgress({ ...this.progress });
      await written;
    });
  }

  private isDecodedAsWanted({ encoding, encodingIsGuessed }: CatalogEntry): boolean {
    return encoding === "" || this.encoding === (encodingIsGuessed ? undefined : encoding);
  }

  /** The open file, then its folder, then the folder around that, and so on. */
  private nearestFirst(jobs: ParseJob[]): ParseJob[] {
    if (this.opened.length === 0) return jobs;
    const [open] = this.opened;
    const rings = [open];
    for (
      let folder = path.posix.dirname(open);
      folder.length > 1;
      folder = path.posix.dirname(folder)
    ) {
      rings.push(`${folder}/`);
    }
    rings.push("");
    const byRing = rings.map((): ParseJob[] => []);
    for (const job of jobs) byRing[rings.findIndex((ring) => job.path.startsWith(ring))].push(job);
    return byRing.flat();
  }
}
