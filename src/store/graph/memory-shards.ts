import { GraphChange, type ResolvedBatch } from "./graph-change";
import { type GraphManifest, SegmentCache, ShardSet } from "./shard-set";

/** Shards that are not stored: those of unsaved text, of an unfinished index, or on a full disk. */
export class MemoryShards {
  shards: ShardSet;
  private readonly values = new Map<string, Buffer>();
  private readonly cache = new SegmentCache();

  constructor(manifest: GraphManifest) {
    this.shards = this.setOf(manifest);
  }

  add(batch: ResolvedBatch): void {
    const { operations, manifest } = new GraphChange(this.shards).add(batch);
    for (const operation of operations) {
      if (operation.type === "put") {
        this.values.set(operation.key.toString("latin1"), operation.value);
      }
    }
    this.shards = this.setOf(manifest);
  }

  private setOf(manifest: GraphManifest): ShardSet {
    return new ShardSet(manifest, (key) => this.values.get(key.toString("latin1")), this.cache);
  }
}
