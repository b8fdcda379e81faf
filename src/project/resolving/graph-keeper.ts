import { Pacer } from "../../base/pacer";
import { GraphChange, type ResolvedBatch } from "../../store/graph/graph-change";
import { graphSegmentsToMerge, mergeGraphSegments } from "../../store/graph/graph-merging";
import { UNRESOLVED } from "../../store/graph/shard-set";
import type { Snapshot } from "../../store/snapshot";
import type { Store } from "../../store/store";

export interface KeeperHost {
  readonly root: string;
  /** It is another after a repair. */
  readonly store: Store;
  readonly closing: AbortSignal;
  /** Runs work that writes, after all earlier such work. */
  enqueue<T>(work: () => Promise<T>): Promise<T>;
}

/** Makes every change to the stored graph, and keeps it true of the facts. */
export class GraphKeeper {
  /**
   * While an update changes the facts: the last ones that the graph is true of. Queries read these,
   * as a file's record lacks what its macros make until the update's second pass has come to it.
   */
  private earlier?: Snapshot;
  private dropsAll = false;
  private merging?: Promise<void>;

  constructor(private readonly host: KeeperHost) {}

  get snapshotForQueries(): Snapshot {
    return this.earlier ?? this.host.store.snapshot;
  }

  beforeUpdate(isRebuild: boolean): void {
    const { snapshot } = this.host.store;
    this.dropsAll ||= isRebuild;
    if (snapshot.manifest.isFilled && snapshot.hasCurrentShards) this.earlier ??= snapshot.hold();
  }

  /** Before the store is closed. */
  forgetEarlier(): void {
    this.earlier?.release();
    this.earlier = undefined;
  }

  /**
   * Marks as unresolved the files that updates have made stale. It must be run as enqueued work.
   * After an update that was killed nobody knows which those are, so it is all of them.
   */
  async catchUp(isAfterUpdate = false): Promise<void> {
    const { root, store } = this.host;
    const { snapshot } = store;
    const { shards, manifest } = snapshot;
    const isBehind =
      !snapshot.hasCurrentShards || (isAfterUpdate && shards.manifest.provisional.length > 0);
    if (manifest.isFilled && isBehind) {
      const change = new GraphChange(shards);
      const before = snapshot.hasCurrentShards ? snapshot : this.earlier;
      if (before && shards.manifest.segments.length > 0 && !this.dropsAll) {
        const { FactChanges } = await import("./fact-changes");
        const pacer = new Pacer();
        const changes = await FactChanges.between(root, before, snapshot, pacer);
        const stale = await changes.staleIn(() => shards, pacer);
        change.moveTo(manifest.factsVersion, snapshot.catalog, stale, changes.serials);
      } else change.moveTo(manifest.factsVersion, snapshot.catalog, "all");
      await store.commitGraph(change);
    }
    this.dropsAll = false;
    this.forgetEarlier();
  }

  /** A batch for facts that have changed meanwhile is dropped. */
  async add(batch: ResolvedBatch): Promise<void> {
    await this.host.enqueue(async () => {
      await this.catchUp();
      const { store } = this.host;
      const { shards } = store.snapshot;
      if (batch.factsVersion !== shards.manifest.factsVersion) return;
      await store.commitGraph(new GraphChange(shards).add(batch));
    });
    // Whoever waits for the merging hears of a failure.
    this.merge().catch(() => undefined);
  }

  /** Ends when no segments need merging. */
  merge(): Promise<void> {
    return (this.merging ??= this.mergeAll().finally(() => (this.merging = undefined)));
  }

  private async mergeAll(): Promise<void> {
    const { host } = this;
    for (;;) {
      const { store } = host;
      const { snapshot } = store;
      const { shards } = snapshot;
      const isWhole = !shards.manifest.segmentOf.includes(UNRESOLVED);
      const segments = graphSegmentsToMerge(shards.manifest, isWhole);
      if (segments.length === 0) return;
      const areStillThere = (): boolean =>
        host.store === store &&
        segments.every(({ id }) =>
          store.snapshot.shards.manifest.segments.some((each) => each.id === id),
        );
      snapshot.hold();
      try {
        const merged = await mergeGraphSegments(shards, segments, new Pacer(host.closing));
        await host.enqueue(async () => {
          await this.catchUp();
          if (!areStillThere()) return;
          await store.commitGraph(new GraphChange(store.snapshot.shards).replace(segments, merged));
        });
      } catch (error) {
        // An edit may have made all of a segment's files stale, and it is then deleted.
        if (areStillThere()) throw error;
      } finally {
        snapshot.release();
      }
    }
  }
}
