/**
 * The stored graph: a *shard* for each resolved file, and the relations that are derived from the
 * shards. Like the postings, relations are written in segments that never change.
 */
import { boundedCache } from "../../base/bounded-cache";
import { memo } from "../../base/memo";
import { lastAtOrBefore } from "../../base/sorted";
import type { Catalog } from "../catalog";
import { keyOf, seal, Table, unseal, valueIn } from "../values";
import { PageReader, type Relation, type Row } from "./relations";
import type { Serials } from "./serials";

export interface GraphSegment {
  id: number;
  bytes: number;
  files: number;
}

/** In `segmentOf`: the file has no shard that is up to date. */
export const UNRESOLVED = 0;
/** Likewise: it needs none, as it has no record. */
export const NO_FILE = -1;

/** Rewritten by every change of the graph. */
export interface GraphManifest {
  /** The `Manifest.factsVersion` that it is true of. */
  factsVersion: number;
  /** By file: the segment that has its rows. Its rows in any other are dead. */
  segmentOf: Int32Array;
  segments: GraphSegment[];
  nextSegment: number;
  serials: Map<number, Serials>;
  /** By file: the warnings about what a bug of ours has kept out of its shard. */
  faults: Map<number, string[]>;
  /** Files that were resolved while a source was not the indexed text. The next update drops them. */
  provisional: number[];
}

export function emptyManifest(factsVersion: number, catalog: Catalog): GraphManifest {
  const segmentOf = new Int32Array(catalog.length).fill(UNRESOLVED);
  for (let file = 0; file < catalog.length; file++) {
    if (!catalog[file] || catalog[file]!.skipped) segmentOf[file] = NO_FILE;
  }
  return {
    factsVersion,
    segmentOf,
    segments: [],
    nextSegment: 1,
    serials: new Map(),
    faults: new Map(),
    provisional: [],
  };
}

/** msgpack would give a `Map` back as an object. */
export function sealManifest(manifest: GraphManifest): Buffer {
  return seal({ ...manifest, serials: [...manifest.serials], faults: [...manifest.faults] });
}

export function unsealManifest(sealed: Buffer): GraphManifest {
  const stored = unseal<GraphManifest>(sealed);
  return { ...stored, serials: new Map(stored.serials), faults: new Map(stored.faults) };
}

/** What has been read of some segments. They never change, so this stays true. */
export class SegmentCache {
  /** By relation, the first key of each page. */
  readonly directories = new Map<number, Float64Array[]>();
  readonly pages = boundedCache<number, PageReader>(64, ({ page }) => page.length + 300);
}

const PAGES_PER_RELATION = 2 ** 24;

export function pageNumber(relation: Relation, page: number): number {
  return relation * PAGES_PER_RELATION + page;
}

/** Reads the graph as one manifest describes it. */
export class ShardSet {
  constructor(
    readonly manifest: GraphManifest,
    private readonly read: (key: Buffer) => Buffer | undefined,
    private readonly cache: SegmentCache,
  ) {}

  has(file: number): boolean {
    return this.manifest.segmentOf[file] > UNRESOLVED;
  }

  /** The same, as if some files were not resolved. */
  without(isLeftOut: (file: number) => boolean): ShardSet {
    const segmentOf = this.manifest.segmentOf.map((segment, file) =>
      segment > UNRESOLVED && isLeftOut(file) ? UNRESOLVED : segment,
    );
    return new ShardSet({ ...this.manifest, segmentOf }, this.read, this.cache);
  }

  /** Of a file that it has. */
  shard<Shard>(file: number): Shard {
    return valueIn(this.read(keyOf(Table.Shards, file)));
  }

  /** In no particular order of files. */
  rows(relation: Relation, key: number): Row[] {
    const { segments, segmentOf } = this.manifest;
    const rows: Row[] = [];
    for (const { id } of segments) {
      const firstKeys = this.directoryOf(id)[relation];
      const page = lastAtOrBefore(firstKeys, firstKeys.length, key);
      if (page < 0) continue;
      const reader = memo(this.cache.pages, id * 2 ** 32 + pageNumber(relation, page), () =>
        this.page(id, relation, page),
      );
      if (reader.seek(key)) reader.addRows(rows, segmentOf, id);
    }
    return rows;
  }

  /** Stops at each key of one segment's relation, in order. It caches nothing. */
  *scan(segment: number, relation: Relation): Generator<PageReader, undefined> {
    for (const page of this.directoryOf(segment)[relation].keys()) {
      const reader = this.page(segment, relation, page);
      while (reader.next()) yield reader;
    }
  }

  directoryOf(segment: number): Float64Array[] {
    return memo(this.cache.directories, segment, () =>
      valueIn(this.read(keyOf(Table.Directories, segment))),
    );
  }

  private page(segment: number, relation: Relation, page: number): PageReader {
    const bytes = this.read(keyOf(Table.Pages, segment, pageNumber(relation, page)));
    return new PageReader(relation, valueIn(bytes), this.directoryOf(segment)[relation][page]);
  }
}
