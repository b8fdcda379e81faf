import { boundedCache } from "../base/bounded-cache";
import type { Catalog } from "./catalog";
import type { FileRecord } from "./file-record";
import type { Links } from "./links";
import type { Bucket } from "./postings";

/** What a commit replaces. */
export interface Replaced {
  catalog: Catalog;
  /** The files whose records it wrote. */
  files: Iterable<number>;
  /** The links and the survey. */
  links: boolean;
}

/** What a snapshot has unpacked. It passes to the next one, so that a save leaves the rest warm. */
export class SnapshotCache {
  readonly records = boundedCache<number, FileRecord>(160, (record) => record.weight);
  /** A segment never changes, so these stay true. */
  readonly buckets = boundedCache<number, Bucket>(48, (bucket) => bucket.size);
  /** By page. */
  readonly includes = new Map<number, string[]>();
  catalog?: Catalog;
  links?: Links;
  survey?: unknown;

  forget({ catalog, files, links }: Replaced): this {
    this.catalog = catalog;
    for (const file of files) this.records.delete(file);
    this.includes.clear();
    if (links) this.links = this.survey = undefined;
    return this;
  }
}
