import type { Catalog } from "../catalog";
import type { Operation } from "../change";
import { keyOf, seal, Table } from "../values";
import type { Pages } from "./relations";
import type { Serials } from "./serials";
import {
  emptyManifest,
  type GraphManifest,
  type GraphSegment,
  NO_FILE,
  pageNumber,
  type ShardSet,
  UNRESOLVED,
} from "./shard-set";

export interface ResolvedFile {
  file: number;
  /** Sealed. */
  shard: Uint8Array;
  faults: string[];
  /** See `GraphManifest.provisional`. */
  isProvisional: boolean;
}

/** What resolving some files gives: their shards, and a segment of rows. */
export interface ResolvedBatch {
  factsVersion: number;
  files: ResolvedFile[];
  /** By relation. */
  relations: Pages[];
}

/** What one commit does to the stored graph. */
export class GraphChange {
  readonly manifest: GraphManifest;
  readonly operations: Operation[] = [];
  bytes = 0;

  constructor(private readonly base: ShardSet) {
    const { segmentOf, serials, faults } = base.manifest;
    this.manifest = {
      ...base.manifest,
      segmentOf: segmentOf.slice(),
      serials: new Map(serials),
      faults: new Map(faults),
    };
  }

  add({ files, relations }: ResolvedBatch): this {
    const { manifest } = this;
    const id = this.putSegment(relations, files.length);
    for (const { file, shard, faults, isProvisional } of files) {
      this.put(
        keyOf(Table.Shards, file),
        Buffer.from(shard.buffer, shard.byteOffset, shard.length),
      );
      manifest.segmentOf[file] = id;
      if (faults.length > 0) manifest.faults.set(file, faults);
      if (isProvisional) manifest.provisional = [...manifest.provisional, file];
    }
    return this;
  }

  /** `merged` takes over the files of some segments. */
  replace(segments: GraphSegment[], merged: Pages[]): this {
    const ids = new Set(segments.map(({ id }) => id));
    const { segmentOf } = this.manifest;
    const files = [...segmentOf.keys()].filter((file) => ids.has(segmentOf[file]));
    const id = this.putSegment(merged, files.length);
    for (const file of files) segmentOf[file] = id;
    return this.dropEmptySegments();
  }

  /** Makes it true of other facts, where only the `stale` files would resolve differently. */
  moveTo(
    factsVersion: number,
    catalog: Catalog,
    stale: Iterable<number> | "all",
    serials: ReadonlyMap<number, Serials | undefined> = new Map(),
  ): this {
    const { manifest } = this;
    const before = manifest.segmentOf;
    const { segmentOf } = emptyManifest(factsVersion, catalog);
    before.forEach((segment, file) => {
      if (segmentOf[file] === UNRESOLVED) {
        if (segment !== NO_FILE && stale !== "all") segmentOf[file] = segment;
      } else if (segment !== NO_FILE) {
        this.operations.push({ type: "del", key: keyOf(Table.Shards, file) });
      }
    });
    for (const file of stale === "all" ? [] : [...stale, ...manifest.provisional]) {
      if (segmentOf[file] !== NO_FILE) segmentOf[file] = UNRESOLVED;
    }
    if (stale === "all") manifest.serials.clear();
    for (const [file, runs] of serials) {
      if (runs) manifest.serials.set(file, runs);
      else manifest.serials.delete(file);
    }
    for (const file of manifest.faults.keys()) {
      if (!(segmentOf[file] > UNRESOLVED)) manifest.faults.delete(file);
    }
    Object.assign(manifest, { factsVersion, segmentOf, provisional: [] });
    return this.dropEmptySegments();
  }

  private putSegment(relations: Pages[], files: number): number {
    const { manifest } = this;
    const [id, before] = [manifest.nextSegment++, this.bytes];
    relations.forEach(({ pages }, relation) => {
      pages.forEach((page, number) => {
        this.put(keyOf(Table.Pages, id, pageNumber(relation, number)), seal(page));
      });
    });
    const directory = relations.map(({ firstKeys }) => Float64Array.from(firstKeys));
    this.put(keyOf(Table.Directories, id), seal(directory));
    manifest.segments = [...manifest.segments, { id, bytes: this.bytes - before, files }];
    return id;
  }

  private dropEmptySegments(): this {
    const { base, manifest, operations } = this;
    const live = new Uint8Array(manifest.nextSegment);
    for (const segment of manifest.segmentOf) if (segment > UNRESOLVED) live[segment] = 1;
    const empty = base.manifest.segments.filter(({ id }) => !live[id]);
    for (const { id } of empty) {
      operations.push({ type: "del", key: keyOf(Table.Directories, id) });
      base.directoryOf(id).forEach(({ length }, relation) => {
        for (let page = 0; page < length; page++) {
          operations.push({ type: "del", key: keyOf(Table.Pages, id, pageNumber(relation, page)) });
        }
      });
    }
    manifest.segments = manifest.segments.filter((segment) => !empty.includes(segment));
    return this;
  }

  private put(key: Buffer, value: Buffer): void {
    this.operations.push({ type: "put", key, value });
    this.bytes += value.length;
  }
}
