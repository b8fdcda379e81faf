import type { CompileContext } from "../sources/model";
import { hashName } from "../syntax/name-hash";
import { type Catalog, type CatalogEntry, packPage, PAGE_SIZE, pageOf } from "./catalog";
import type { Configuration } from "./configuration";
import type { Links } from "./links";
import { macroListOf } from "./macro-directory";
import { Mention } from "./mentions";
import { encodeBuckets, PostingBuffer, readBucket, type Segment } from "./postings";
import type { Manifest, Snapshot } from "./snapshot";
import type { Replaced } from "./snapshot-cache";
import { keyOf, seal, Table } from "./values";

export type Operation = { type: "put"; key: Buffer; value: Buffer } | { type: "del"; key: Buffer };

/** Segments with fewer postings than this are merged when there are too many of them. */
const SMALL_SEGMENT = 300_000;
const MAX_SMALL_SEGMENTS = 8;
const NO_RECORD = seal(null);

/** What one commit writes. All of it becomes visible together, or none of it. */
export class Change {
  readonly postings = new PostingBuffer();
  /** Whether a query could tell that it was made. */
  altersFacts = false;
  /** Roughly what it will write. */
  bytes = 0;
  private readonly operations: Operation[] = [];
  private readonly entries = new Map<number, CatalogEntry | undefined>();
  /** Of the files whose records it writes. */
  private readonly includes = new Map<number, string>();
  private readonly reposted = new Set<number>();
  private readonly listedNames: Uint8Array[] = [];
  private readonly retired: Segment[] = [];
  private flags: Partial<
    Pick<Manifest, "complete" | "isFilled" | "linksAreStale" | "dependantsAreUnknown">
  > = {};
  private hasConfiguration = false;

  get isEmpty(): boolean {
    return this.entries.size + this.operations.length + Object.keys(this.flags).length === 0;
  }

  /** The file's postings go into this change too. */
  putFile(file: number, entry: CatalogEntry, includes: string, record?: Buffer): void {
    this.putEntry(file, entry);
    this.includes.set(file, includes);
    this.reposted.add(file);
    this.altersFacts = true;
    this.put(keyOf(Table.Records, file), record ?? NO_RECORD);
  }

  /** For a file whose text is the same. */
  putEntry(file: number, entry: CatalogEntry): void {
    this.entries.set(file, entry);
  }

  removeFile(file: number): void {
    this.entries.set(file, undefined);
    this.includes.set(file, "");
    this.put(keyOf(Table.Records, file), NO_RECORD);
  }

  /** Names, each followed by a line feed. */
  addListedNames(names: Uint8Array): void {
    this.listedNames.push(names);
  }

  markLinksStale(): void {
    this.flags.linksAreStale = true;
  }

  putLinks(links: Links, contexts: CompileContext[][], survey: unknown): void {
    this.put(keyOf(Table.Links), seal(links));
    this.put(keyOf(Table.Contexts), seal(contexts));
    this.put(keyOf(Table.Survey), seal(survey));
    this.altersFacts = true;
    this.flags = { complete: true, linksAreStale: false, dependantsAreUnknown: true };
  }

  putConfiguration(configuration: Configuration): void {
    this.put(keyOf(Table.Configuration), seal([...configuration]));
    this.altersFacts = this.hasConfiguration = true;
  }

  markFilled(): void {
    this.flags.isFilled = this.altersFacts = true;
  }

  markDependantsUnknown(): void {
    this.flags.dependantsAreUnknown = true;
  }

  markDependantsKnown(): void {
    this.flags.dependantsAreUnknown = false;
  }

  /** A change that merges some segments that are small or mostly dead, if there is need of one. */
  static tidying(base: Snapshot): Change | undefined {
    const { catalog, manifest } = base;
    const liveFiles = new Uint32Array(manifest.nextSegment);
    for (const entry of catalog) if (entry) liveFiles[entry.segment]++;
    const wasted = manifest.segments.filter(({ id, files }) => liveFiles[id] * 2 < files);
    const small = manifest.segments
      .filter(({ postings }) => postings < SMALL_SEGMENT)
      .sort((a, b) => a.postings - b.postings);
    const chosen =
      wasted.length > 0
        ? wasted.slice(0, 1)
        : small.length > MAX_SMALL_SEGMENTS
          ? small.slice(0, MAX_SMALL_SEGMENTS / 2)
          : [];
    return chosen.length > 0 ? Change.merging(base, chosen) : undefined;
  }

  static merging(base: Snapshot, segments: Segment[]): Change {
    const change = new Change();
    for (const segment of segments) change.absorb(base, segment);
    return change;
  }

  /** The operations that apply it to `base`, and what they replace. */
  compile(base: Snapshot): { operations: Operation[]; replaced: Replaced } {
    const manifest: Manifest = { ...base.manifest, ...this.flags };
    manifest.segments = manifest.segments.filter((segment) => !this.retired.includes(segment));
    const id = manifest.nextSegment;
    if (this.reposted.size > 0) {
      manifest.segments.push(this.putSegment(id));
      manifest.nextSegment++;
    }
    const catalog = this.putCatalog(base, id);
    manifest.fileLimit = catalog.length;
    this.put(keyOf(Table.Manifest), seal(manifest));
    const replaced = {
      catalog,
      files: this.includes.keys(),
      links: this.flags.complete === true,
      configuration: this.hasConfiguration,
    };
    return { operations: this.operations, replaced };
  }

  private putCatalog(base: Snapshot, segment: number): Catalog {
    const catalog = [...base.catalog];
    const pages = new Set<number>();
    for (const [file, entry] of this.entries) {
      while (catalog.length <= file) pages.add(pageOf(catalog.push(undefined) - 1));
      const own = this.reposted.has(file) ? segment : (catalog[file]?.segment ?? 0);
      catalog[file] = entry && { ...entry, segment: own };
      pages.add(pageOf(file));
    }
    for (const page of pages) {
      const first = page * PAGE_SIZE;
      const entries = catalog.slice(first, first + PAGE_SIZE);
      const includes = entries.map(
        (_, at) => this.includes.get(first + at) ?? base.includesOf(first + at),
      );
      this.put(keyOf(Table.Catalog, page), seal(packPage(entries)));
      this.put(keyOf(Table.Includes, page), seal(includes));
    }
    return catalog;
  }

  private put(key: Buffer, value: Buffer): void {
    this.operations.push({ type: "put", key, value });
    this.bytes += value.length;
  }

  private putSegment(id: number): Segment {
    const postings = this.postings.count;
    const pairs = this.postings.take();
    this.put(keyOf(Table.Macros, id), seal(macroListOf(pairs)));
    const { bucketBits, buckets } = encodeBuckets(pairs);
    buckets.forEach((bucket, number) => this.put(keyOf(Table.Postings, id, number), seal(bucket)));
    this.put(
      keyOf(Table.ListedNames, id),
      seal(Buffer.concat([Buffer.from("\n"), ...this.listedNames])),
    );
    return { id, bucketBits, postings, files: this.reposted.size };
  }

  /** Takes over what is still true in a segment, and deletes it. */
  private absorb(base: Snapshot, segment: Segment): void {
    const { catalog } = base;
    const declared = new Set<number>();
    for (let bucket = 0; bucket < 2 ** segment.bucketBits; bucket++) {
      readBucket(base.bucket(segment.id, bucket), (file, mention, hash) => {
        if (catalog[file]?.segment !== segment.id) return;
        this.postings.add(hash, file, mention);
        if (mention & (Mention.DeclaresValue | Mention.DeclaresType)) declared.add(hash);
      });
      this.operations.push({ type: "del", key: keyOf(Table.Postings, segment.id, bucket) });
    }
    catalog.forEach((entry, file) => {
      if (entry?.segment !== segment.id) return;
      this.putEntry(file, entry);
      this.reposted.add(file);
    });
    const names = base.listedNames(segment.id).toString().split("\n");
    this.addListedNames(
      Buffer.from(
        names.map((name) => (name && declared.has(hashName(name)) ? `${name}\n` : "")).join(""),
      ),
    );
    this.operations.push({ type: "del", key: keyOf(Table.ListedNames, segment.id) });
    this.operations.push({ type: "del", key: keyOf(Table.Macros, segment.id) });
    this.retired.push(segment);
  }
}
