import type { Level } from "level";
import { LRUCache } from "lru-cache";
import { memo } from "../base/memo";
import { hashName } from "../syntax/name-hash";
import {
  type Catalog,
  type CatalogEntry,
  PAGE_SIZE,
  type PackedEntry,
  unpackEntry,
} from "./catalog";
import { IndexDamagedError } from "./errors";
import { FileRecord } from "./file-record";
import { type Links, NO_LINKS } from "./links";
import type { Mention } from "./mentions";
import { Bucket, bucketOf, type Segment } from "./postings";
import type { PackedRecord } from "./record-format";
import { keyOf, Table, unseal } from "./values";

export type Database = Level<Buffer, Buffer>;

/** The version of everything stored, the facts' meaning included. Any other is rebuilt. */
export const FORMAT = 1;

const MAX_BUCKETS = 2 ** 20;

/** Rewritten by every commit. */
export interface Manifest {
  format: number;
  /** A build has run to its end, so there are links and a survey. */
  complete: boolean;
  /** Files or their includes have changed since the links were made. */
  linksAreStale: boolean;
  /** One more than the highest file number. */
  fileLimit: number;
  segments: Segment[];
  nextSegment: number;
}

const EMPTY: Manifest = {
  format: FORMAT,
  complete: false,
  linksAreStale: true,
  fileLimit: 0,
  segments: [],
  nextSegment: 1,
};

/** The index as it was after one commit. Reads are synchronous, and later commits do not show. */
export class Snapshot {
  readonly manifest: Manifest;
  private readonly options: { snapshot: ReturnType<Database["snapshot"]> };
  /** Resolving a name asks for its files several times, and a whole file has names in most buckets. */
  private readonly buckets = new LRUCache<number, Bucket>({
    maxSize: 48 << 20,
    sizeCalculation: (bucket) => bucket.size,
  });
  private holders = 1;

  /** `knownCatalog` spares reading it, after a commit of our own. */
  constructor(
    private readonly database: Database,
    private knownCatalog?: Catalog,
  ) {
    this.options = { snapshot: database.snapshot() };
    const stored = this.readBytes(keyOf(Table.Manifest));
    this.manifest = stored ? unseal(stored) : EMPTY;
    if (this.manifest.format !== FORMAT)
      throw new IndexDamagedError("the facts have another format");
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
    if (this.knownCatalog) return this.knownCatalog;
    const entries: (CatalogEntry | undefined)[] = [];
    for (let page = 0; page * PAGE_SIZE < this.manifest.fileLimit; page++) {
      for (const packed of this.read<(PackedEntry | null)[]>(Table.Catalog, page)) {
        entries.push(packed ? unpackEntry(packed) : undefined);
      }
    }
    return (this.knownCatalog = entries);
  }

  /** Undefined for a file that was removed or skipped. */
  record(file: number): FileRecord | undefined {
    const packed = this.read<PackedRecord | null>(Table.Records, file);
    return packed ? new FileRecord(packed) : undefined;
  }

  /** The files that may mention a name in one of some ways, in the order of their numbers. */
  filesWith(name: string, mentions: Mention): number[] {
    const hash = hashName(name);
    const files: number[] = [];
    for (const { id, bucketBits } of this.manifest.segments) {
      const number = bucketOf(hash, bucketBits);
      const bucket = memo(
        this.buckets,
        id * MAX_BUCKETS + number,
        () => new Bucket(this.bucket(id, number)),
      );
      bucket.addFiles(hash, mentions, files);
    }
    return files.length < 2 ? files : [...new Set(files)].sort((a, b) => a - b);
  }

  bucket(segment: number, bucket: number): Buffer {
    return this.read(Table.Postings, segment, bucket);
  }

  /** Names of functions and function-like macros, each between line feeds. Some may be gone. */
  callables(segment: number): Buffer {
    return this.read(Table.Callables, segment);
  }

  links(): Links {
    return this.manifest.complete ? this.read(Table.Links) : NO_LINKS;
  }

  defines(): string[][] {
    return this.manifest.complete ? this.read(Table.Defines) : [];
  }

  survey<Survey>(): Survey | undefined {
    return this.manifest.complete ? this.read(Table.Survey) : undefined;
  }

  /** Every key that the manifest leads to is written, so a missing one is damage. */
  private read<T>(table: Table, first?: number, second?: number): T {
    const bytes = this.readBytes(keyOf(table, first, second));
    if (!bytes) throw new IndexDamagedError("a stored value is missing");
    return unseal(bytes);
  }

  private readBytes(key: Buffer): Buffer | undefined {
    try {
      return this.database.getSync(key, this.options);
    } catch (cause) {
      if (this.database.status !== "open") throw cause;
      throw new IndexDamagedError("the index's files cannot be read", { cause });
    }
  }
}
