import type { LRUCache } from "lru-cache";
import { boundedCache } from "../base/bounded-cache";
import type { NameList } from "../base/fuzzy";
import type { CompileContext } from "../sources/model";
import type { Catalog } from "./catalog";
import type { Configuration } from "./configuration";
import type { FileRecord } from "./file-record";
import { SegmentCache } from "./graph/shard-set";
import type { Links } from "./links";
import type { MacroDirectory } from "./macro-directory";
import type { Bucket } from "./postings";

/** What a commit replaces. */
export interface Replaced {
  catalog: Catalog;
  /** The files whose records it wrote. */
  files: Iterable<number>;
  /** The links and the survey. */
  links: boolean;
  configuration: boolean;
}

/** What a snapshot has unpacked. It passes to the next one, so that a save leaves the rest warm. */
export class SnapshotCache {
  readonly records: LRUCache<number, FileRecord>;
  /** A segment never changes, so these stay true. */
  readonly buckets = boundedCache<number, Bucket>(112, (bucket) => bucket.size);
  /** By segment. Only a search for symbols fills it. */
  readonly names = boundedCache<number, NameList>(96, (list) => list.size);
  segments = new SegmentCache();
  /** By page. */
  readonly includes = new Map<number, string[]>();
  /** By page, until the whole is read. */
  readonly pages = new Map<number, Catalog>();
  catalog?: Catalog;
  links?: Links;
  contexts?: CompileContext[][];
  configuration?: Configuration;
  macros?: MacroDirectory;
  survey?: unknown;

  constructor(recordMegabytes = 160) {
    this.records = boundedCache(recordMegabytes, (record) => record.weight);
  }

  forget({ catalog, files, links, configuration }: Replaced): this {
    this.catalog = catalog;
    for (const file of files) this.records.delete(file);
    this.includes.clear();
    this.pages.clear();
    if (links) this.links = this.contexts = this.survey = undefined;
    if (configuration) this.configuration = undefined;
    return this;
  }
}
