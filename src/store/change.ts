import type { CompileContext } from "../sources/model";
import { type Catalog, type CatalogEntry, packPage, PAGE_SIZE, pageOf } from "./catalog";
import type { Configuration } from "./configuration";
import type { Links } from "./links";
import { type MacroList, macroListOf } from "./macro-directory";
import { bitsFor, encodeBuckets, PostingBuffer, type Segment } from "./postings";
import type { Manifest, Snapshot } from "./snapshot";
import type { Replaced } from "./snapshot-cache";
import { keyOf, seal, Table } from "./values";

export type Operation = { type: "put"; key: Buffer; value: Buffer } | { type: "del"; key: Buffer };

/** A segment's values. */
export interface EncodedSegment {
  bucketBits: number;
  buckets: Buffer[];
  postings: number;
  macros: MacroList;
}

const NO_RECORD = seal(null);
/** LevelDB unpacks a whole block for any value in it. This ends the manifest's before the names' megabytes. */
const BLOCK_END = Buffer.alloc(4096);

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
  private retired: Segment[] = [];
  private merged?: EncodedSegment;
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
    this.altersFacts = true;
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

  /** For a change that puts no files: `merged` takes over the files of some segments. */
  replaceSegments({ catalog }: Snapshot, segments: Segment[], merged: EncodedSegment): void {
    this.merged = merged;
    this.retired = segments;
    const ids = new Set(segments.map(({ id }) => id));
    catalog.forEach((entry, file) => {
      if (!entry || !ids.has(entry.segment)) return;
      this.putEntry(file, entry);
      this.reposted.add(file);
    });
    for (const { id, bucketBits } of segments) {
      for (let bucket = 0; bucket < 2 ** bucketBits; bucket++) {
        this.operations.push({ type: "del", key: keyOf(Table.Postings, id, bucket) });
      }
      this.operations.push({ type: "del", key: keyOf(Table.ListedNames, id) });
      this.operations.push({ type: "del", key: keyOf(Table.Macros, id) });
    }
  }

  /** The operations that apply it to `base`, and what they replace. */
  compile(base: Snapshot): { operations: Operation[]; replaced: Replaced } {
    const manifest: Manifest = { ...base.manifest, ...this.flags };
    manifest.segments = manifest.segments.filter((segment) => !this.retired.includes(segment));
    if (this.altersFacts) manifest.factsVersion++;
    const id = manifest.nextSegment;
    if (this.reposted.size > 0) {
      manifest.segments.push(this.putSegment(id));
      manifest.nextSegment++;
    }
    const catalog = this.putCatalog(base, id, manifest.factsVersion);
    manifest.fileLimit = catalog.length;
    this.put(keyOf(Table.Manifest), seal(manifest));
    this.put(keyOf(Table.Manifest, 1), BLOCK_END);
    const replaced = {
      catalog,
      files: this.includes.keys(),
      links: this.flags.complete === true,
      configuration: this.hasConfiguration,
    };
    return { operations: this.operations, replaced };
  }

  private putCatalog(base: Snapshot, segment: number, version: number): Catalog {
    const catalog = [...base.catalog];
    const pages = new Set<number>();
    for (const [file, entry] of this.entries) {
      while (catalog.length <= file) pages.add(pageOf(catalog.push(undefined) - 1));
      const own = this.reposted.has(file) ? segment : (catalog[file]?.segment ?? 0);
      const recordVersion = this.includes.has(file) ? version : catalog[file]?.recordVersion;
      catalog[file] = entry && { ...entry, segment: own, recordVersion };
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
    const { bucketBits, buckets, postings, macros } = this.merged ?? this.encodePostings();
    this.put(keyOf(Table.Macros, id), seal(macros));
    buckets.forEach((bucket, number) => this.put(keyOf(Table.Postings, id, number), seal(bucket)));
    this.put(
      keyOf(Table.ListedNames, id),
      seal(Buffer.concat([Buffer.from("\n"), ...this.listedNames])),
    );
    return { id, bucketBits, postings, files: this.reposted.size };
  }

  private encodePostings(): EncodedSegment {
    const postings = this.postings.count;
    const [pairs, bucketBits] = [this.postings.take(), bitsFor(postings)];
    const macros = macroListOf(pairs);
    return { bucketBits, buckets: encodeBuckets(pairs, bucketBits), postings, macros };
  }
}
