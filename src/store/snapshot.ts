import type { Level } from "level";
import { NameList } from "../base/fuzzy";
import { memo } from "../base/memo";
import type { CompileContext } from "../sources/model";
import { hashName } from "../syntax/name-hash";
import {
  type Catalog,
  type CatalogEntry,
  type PackedPage,
  PAGE_SIZE,
  pageOf,
  unpackPage,
} from "./catalog";
import type { Configuration, FileConfiguration } from "./configuration";
import { IndexDamagedError } from "./errors";
import { FileRecord } from "./file-record";
import { emptyManifest, type GraphManifest, ShardSet, unsealManifest } from "./graph/shard-set";
import type { Overlay } from "./layer";
import { type Links, NO_LINKS } from "./links";
import { MacroDirectory } from "./macro-directory";
import type { Mention } from "./mentions";
import { Bucket, bucketOf, type Segment } from "./postings";
import type { PackedRecord } from "./record-format";
import { type Replaced, SnapshotCache } from "./snapshot-cache";
import { keyOf, Table, unseal, valueIn } from "./values";

export type Database = Level<Buffer, Buffer>;

/** The version of everything stored, the facts' meaning included. Any other is rebuilt. */
export const FORMAT = 5;

const MAX_BUCKETS = 2 ** 20;
const STREAM_BATCH = 48;
/** By default an iterator hands over 16 KB at a time, which is about one record. */
const SWEEP_OPTIONS = { highWaterMarkBytes: 1 << 20 };

/** Rewritten by every commit. */
export interface Manifest {
  format: number;
  /** A build's first pass has run to its end, so there are links and a survey. */
  complete: boolean;
  /** So has its second. Until then, most sources have only their directives. */
  isFilled: boolean;
  /** Files or their includes have changed since the links were made. */
  linksAreStale: boolean;
  /** Files have changed, and those whose macros hang on them are not yet marked as due. */
  dependantsAreUnknown: boolean;
  /** Raised by each commit that a query could tell from none. */
  factsVersion: number;
  /** One more than the highest file number. */
  fileLimit: number;
  segments: Segment[];
  nextSegment: number;
}

const EMPTY: Manifest = {
  format: FORMAT,
  complete: false,
  isFilled: false,
  linksAreStale: true,
  dependantsAreUnknown: true,
  factsVersion: 0,
  fileLimit: 0,
  segments: [],
  nextSegment: 1,
};

/** The index as it was after one commit. Reads are synchronous, and later facts do not show. */
export class Snapshot {
  readonly manifest: Manifest;
  private readonly options: { snapshot: ReturnType<Database["snapshot"]> };
  private holders = 1;
  private coversMacros = false;
  private knownShards?: ShardSet;

  constructor(
    private readonly database: Database,
    private cache = new SnapshotCache(),
    private readonly overlay?: Overlay,
  ) {
    this.options = overlay?.base.options ?? { snapshot: database.snapshot() };
    const stored = this.readBytes(keyOf(Table.Manifest));
    this.manifest = stored ? unseal(stored) : EMPTY;
    if (this.manifest.format !== FORMAT) {
      throw new IndexDamagedError("the facts have another format");
    }
  }

  /** The snapshot after a commit on top of this one. */
  next(replaced: Replaced, overlay?: Overlay): Snapshot {
    const { cache } = this;
    // Queries may still be reading this one, and must not fill the next one's cache.
    this.cache = new SnapshotCache();
    const { buckets, catalog, links, contexts, configuration, macros, segments } = cache;
    const shared = { buckets, catalog, links, contexts, configuration, macros, segments };
    Object.assign(this.cache, shared);
    return new Snapshot(this.database, cache.forget(replaced), overlay);
  }

  /** The first snapshot of a `Layer` on this one. It is neither held nor released. */
  beneath(overlay: Overlay): Snapshot {
    const cache = Object.assign(new SnapshotCache(), {
      catalog: this.catalog,
      links: this.links(),
      contexts: this.contexts(),
      configuration: this.configuration(),
      survey: this.survey(),
    });
    return new Snapshot(this.database, cache, overlay);
  }

  /** The stored snapshot under a layer's. Any other is its own. */
  get base(): Snapshot {
    return this.overlay?.base ?? this;
  }

  /** The stored graph. It may be that of earlier facts: see `GraphManifest.factsVersion`. */
  get shards(): ShardSet {
    if (this.knownShards) return this.knownShards;
    const stored = this.readBytes(keyOf(Table.Graph));
    return this.useShards(stored ? unsealManifest(stored) : emptyManifest(-1, []));
  }

  /** The stored graph is true of these facts, as far as it is resolved. */
  get hasCurrentShards(): boolean {
    return !this.overlay && this.shards.manifest.factsVersion === this.manifest.factsVersion;
  }

  /** After a commit that changed only the graph. The facts are the same, so all caches stay. */
  advance(manifest: GraphManifest): void {
    void this.options.snapshot.close();
    this.options.snapshot = this.database.snapshot();
    this.useShards(manifest);
  }

  private useShards(manifest: GraphManifest): ShardSet {
    const read = (key: Buffer): Buffer | undefined => this.readBytes(key);
    return (this.knownShards = new ShardSet(manifest, read, this.cache.segments));
  }

  /** The text that stands in for a file. */
  unsavedText(path: string): Buffer | undefined {
    return this.overlay?.texts.get(path);
  }

  /** Keeps it readable until the matching `release`. */
  hold(): this {
    this.holders++;
    return this;
  }

  release(): void {
    if (--this.holders === 0) void this.options.snapshot.close();
  }

  get isEmpty(): boolean {
    return this.manifest === EMPTY;
  }

  get catalog(): Catalog {
    if (this.cache.catalog) return this.cache.catalog;
    const catalog: (CatalogEntry | undefined)[] = [];
    for (let page = 0; page < this.pageCount; page++) catalog.push(...this.page(page));
    return (this.cache.catalog = catalog);
  }

  /** To read the whole catalog would cost more than most queries do. */
  entry(file: number): CatalogEntry | undefined {
    if (this.cache.catalog || file >= this.manifest.fileLimit) return this.cache.catalog?.[file];
    return this.page(pageOf(file))[file % PAGE_SIZE];
  }

  /** "" for a file that is gone. */
  pathOf(file: number): string {
    return this.entry(file)?.path ?? "";
  }

  /** Of a file that has a record. The catalog lacks it if the file had just been written when it was read. */
  sizeOf(file: number): number {
    const { size } = this.entry(file)!;
    return size < 0 ? this.record(file)!.size : size;
  }

  /** A file's `#include` operands, a line each. */
  includesOf(file: number): string {
    const page = pageOf(file);
    if (page >= this.pageCount) return "";
    const read = (): string[] => this.read(Table.Includes, page);
    return memo(this.cache.includes, page, read)[file % PAGE_SIZE] ?? "";
  }

  /** Undefined for a file that was removed or skipped, or that only a later snapshot has. */
  record(file: number): FileRecord | undefined {
    const { overlay } = this;
    if (file >= this.manifest.fileLimit) return undefined;
    if (overlay && !this.overlaid(keyOf(Table.Records, file))) return overlay.base.record(file);
    const { records } = this.cache;
    const known = records.get(file);
    if (known) return known;
    const record = recordIn(this.readBytes(keyOf(Table.Records, file)));
    if (record) records.set(file, record);
    return record;
  }

  hasSameRecord(other: Snapshot, file: number): boolean {
    const [own, others] = [this, other].map((each) => each.readBytes(keyOf(Table.Records, file)));
    return own !== undefined && others !== undefined && own.equals(others);
  }

  hasCached(file: number): boolean {
    return this.base.cache.records.has(file);
  }

  /**
   * For a pass over many files: another thread reads and decompresses the next ones meanwhile, and
   * none is cached. It yields once for each file.
   */
  async *streamRecords(files: number[]): AsyncGenerator<FileRecord | undefined, undefined> {
    const fetch = (from: number): Promise<(Buffer | undefined)[]> => {
      const keys = files.slice(from, from + STREAM_BATCH).map((file) => keyOf(Table.Records, file));
      const values = this.database.getMany(keys, this.options);
      // A caller that stops early never looks at the last ones.
      values.catch(() => undefined);
      return values;
    };
    const ahead = [fetch(0), fetch(STREAM_BATCH)];
    for (let from = 0; from < files.length; from += STREAM_BATCH) {
      const values = await ahead.shift()!.catch((cause) => this.failToRead(cause));
      ahead.push(fetch(from + 2 * STREAM_BATCH));
      for (const [index, bytes] of values.entries()) {
        yield recordIn(this.overlaid(keyOf(Table.Records, files[from + index])) ?? bytes);
      }
    }
  }

  /** Yields once for each file number. One sweep of the table costs half of what `streamRecords` would. */
  async *everyRecord(): AsyncGenerator<FileRecord | undefined, undefined> {
    const { fileLimit } = this.manifest;
    const range = { gte: keyOf(Table.Records), lt: keyOf(Table.Records, fileLimit) };
    const table = this.database.iterator({ ...this.options, ...range, ...SWEEP_OPTIONS });
    const fetch = (): Promise<[Buffer, Buffer][]> => {
      const entries = table.nextv(STREAM_BATCH);
      entries.catch(() => undefined);
      return entries;
    };
    try {
      let entries: [Buffer, Buffer][] = [];
      let ahead = fetch();
      for (let file = 0; file < fileLimit; file++) {
        if (entries.length === 0) {
          entries = await ahead.catch((cause) => this.failToRead(cause));
          ahead = fetch();
        }
        const key = keyOf(Table.Records, file);
        const stored = entries[0]?.[0].equals(key) ? entries.shift()![1] : undefined;
        const bytes = this.overlaid(key) ?? stored;
        yield bytes || this.entry(file) ? recordIn(bytes) : undefined;
      }
    } finally {
      await table.close();
    }
  }

  /** The files that may mention a name in one of some ways, in the order of their numbers. */
  filesWith(name: string, mentions: Mention): number[] {
    const hash = hashName(name);
    const files: number[] = [];
    for (const { id, bucketBits } of this.manifest.segments) {
      const number = bucketOf(hash, bucketBits);
      const bucket = memo(
        this.cacheOf(id).buckets,
        id * MAX_BUCKETS + number,
        () => new Bucket(this.bucket(id, number)),
      );
      bucket.addFiles(hash, mentions, files);
    }
    return files.length < 2 ? files : sortedOnce(files);
  }

  bucket(segment: number, bucket: number): Buffer {
    return this.read(Table.Postings, segment, bucket);
  }

  /** Names of functions, types and the like, each between line feeds. Some may be gone. */
  listedNames(segment: number): Buffer {
    return this.read(Table.ListedNames, segment);
  }

  /** The same, for fuzzy searches. */
  nameList(segment: number): NameList {
    return memo(
      this.cacheOf(segment).names,
      segment,
      () => new NameList(this.listedNames(segment)),
    );
  }

  links(): Links {
    return this.manifest.complete ? (this.cache.links ??= this.read<Links>(Table.Links)) : NO_LINKS;
  }

  /** See `SourceSet.contexts`. */
  contexts(): CompileContext[][] {
    return this.manifest.complete
      ? (this.cache.contexts ??= this.read<CompileContext[][]>(Table.Contexts))
      : [];
  }

  configuration(): Configuration {
    if (this.cache.configuration) return this.cache.configuration;
    const stored = this.readBytes(keyOf(Table.Configuration));
    return (this.cache.configuration = new Map(
      stored && unseal<[number, FileConfiguration][]>(stored),
    ));
  }

  macros(): MacroDirectory {
    if (this.coversMacros && this.cache.macros) return this.cache.macros;
    const segments = this.manifest.segments.map(({ id }) => id);
    const known = this.cache.macros ?? this.overlay?.base.macros().copy() ?? new MacroDirectory();
    this.cache.macros = known.cover(segments, (id) => this.read(Table.Macros, id));
    this.coversMacros = true;
    return this.cache.macros;
  }

  survey<Survey>(): Survey | undefined {
    if (!this.manifest.complete) return undefined;
    return (this.cache.survey ??= this.read(Table.Survey)) as Survey;
  }

  private get pageCount(): number {
    return Math.ceil(this.manifest.fileLimit / PAGE_SIZE);
  }

  private page(page: number): Catalog {
    return memo(this.cache.pages, page, () =>
      unpackPage(this.read<PackedPage>(Table.Catalog, page)),
    );
  }

  /** A layer shares the cache of the segments that it has from the stored snapshot. */
  private cacheOf(segment: number): SnapshotCache {
    const base = this.overlay?.base;
    return (base && segment < base.manifest.nextSegment ? base : this).cache;
  }

  private read<T>(table: Table, first?: number, second?: number): T {
    return valueIn(this.readBytes(keyOf(table, first, second)));
  }

  private overlaid(key: Buffer): Buffer | undefined {
    return this.overlay?.values.get(key.toString("latin1"));
  }

  private readBytes(key: Buffer): Buffer | undefined {
    try {
      return this.overlaid(key) ?? this.database.getSync(key, this.options);
    } catch (cause) {
      return this.failToRead(cause);
    }
  }

  private failToRead(cause: unknown): never {
    if (this.database.status !== "open") throw cause;
    throw new IndexDamagedError("the index's files cannot be read", { cause });
  }
}

function sortedOnce(numbers: number[]): number[] {
  const sorted = new Int32Array(numbers).sort();
  const distinct: number[] = [];
  for (let at = 0; at < sorted.length; at++) {
    if (sorted[at] !== sorted[at - 1]) distinct.push(sorted[at]);
  }
  return distinct;
}

function recordIn(bytes: Buffer | undefined): FileRecord | undefined {
  const packed = valueIn<PackedRecord | null>(bytes);
  return packed ? new FileRecord(packed) : undefined;
}
