import { unlessAborted } from "../../base/abortable";
import { Pacer } from "../../base/pacer";
import type { ShardSource } from "../../graph/stored/stored-graph";
import { SupersededError } from "../../store/errors";
import type { ResolvedBatch } from "../../store/graph/graph-change";
import { MemoryShards } from "../../store/graph/memory-shards";
import type { Serials } from "../../store/graph/serials";
import { emptyManifest, type ShardSet } from "../../store/graph/shard-set";
import type { Snapshot } from "../../store/snapshot";
import type { FactChanges } from "./fact-changes";
import type { InlineResolver } from "./inline-resolver";
import type { Demand } from "./scheduler";

/** If unsaved text makes more shards stale than this, other files keep theirs until it is saved. */
const MAX_UNSAVED_DEPENDANTS = 200;

export interface SupplyHost {
  readonly root: string;
  readonly closing: AbortSignal;
  /** Whether the stored facts are still these. */
  isLatest(snapshot: Snapshot): boolean;
  /** False if the index cannot be written, as on a full disk. */
  meet(demand: Demand): Promise<boolean>;
  /** Stops what was wanted before, from any snapshot. The signal aborts at the next call. */
  nextWish(): AbortSignal;
  /** More is resolved in memory, for an editor that will ask again. */
  onResolved(): void;
}

/**
 * The shards for one snapshot: the stored ones, and some in memory. Those are for the files that
 * unsaved text changes, and for all while a first build is running or the index cannot be written.
 */
export class ShardSupply implements ShardSource {
  readonly serials = new Map<number, Serials>();
  private memory?: MemoryShards;
  private resolver?: InlineResolver;
  /** The files whose stored shards are not true of the unsaved text, and the set that this was found for. */
  private hidden: { files: Set<number>; of?: ShardSet } = { files: new Set() };
  private known?: { stored: ShardSet | undefined; own: ShardSet | undefined; sets: ShardSet[] };

  private constructor(
    private readonly host: SupplyHost,
    private readonly snapshot: Snapshot,
    private readonly unsaved: FactChanges | undefined,
  ) {
    const stored = this.hasStored ? snapshot.base.shards.manifest.serials : [];
    for (const [file, runs] of [...stored, ...(unsaved?.serials ?? [])]) {
      if (runs) this.serials.set(file, runs);
      else this.serials.delete(file);
    }
  }

  static async of(host: SupplyHost, snapshot: Snapshot): Promise<ShardSupply> {
    const { base } = snapshot;
    if (base === snapshot || !base.hasCurrentShards) {
      return new ShardSupply(host, snapshot, undefined);
    }
    const { FactChanges } = await import("./fact-changes");
    const unsaved = await FactChanges.between(host.root, base, snapshot, new Pacer(host.closing));
    const supply = new ShardSupply(host, snapshot, unsaved);
    await supply.refresh();
    return supply;
  }

  get sets(): ShardSet[] {
    const { snapshot, unsaved } = this;
    const stored = this.hasStored ? snapshot.base.shards : undefined;
    if (!stored || unsaved) this.memory ??= this.newMemory();
    const own = this.memory?.shards;
    if (this.known && this.known.stored === stored && this.known.own === own) {
      return this.known.sets;
    }
    // What has been stored since `refresh` may have read something that the unsaved text changes.
    const isLeftOut = (file: number): boolean =>
      own!.has(file) ||
      (unsaved !== undefined && (this.hidden.files.has(file) || !this.hidden.of!.has(file)));
    const sets = own ? [own, ...(stored ? [stored.without(isLeftOut)] : [])] : [stored!];
    return (this.known = { stored, own, sets }).sets;
  }

  /** Takes in what has been stored meanwhile. */
  async refresh(): Promise<void> {
    const { unsaved, snapshot } = this;
    const { shards } = snapshot.base;
    if (!unsaved || this.hidden.of === shards) return;
    const stale = await unsaved.staleIn(() => snapshot.base.shards, new Pacer(this.host.closing));
    this.hidden = {
      files: stale.size > MAX_UNSAVED_DEPENDANTS ? unsaved.edited : stale,
      of: shards,
    };
    this.known = undefined;
  }

  resolve(files: number[], signal: AbortSignal | undefined): Promise<void> {
    return unlessAborted(this.meet({ files, urgency: "now", signal }), signal);
  }

  want(files: number[]): void {
    // A first build soon has other facts, and the query is then asked again.
    if (!this.snapshot.base.manifest.isFilled) return;
    const signal = this.host.nextWish();
    // The query that asks again meets the same failure, and has somebody to tell.
    this.meet({ files, urgency: "soon", signal }).catch(() => undefined);
  }

  private get hasStored(): boolean {
    const { base } = this.snapshot;
    return base.hasCurrentShards && (base === this.snapshot || this.unsaved !== undefined);
  }

  private async meet(demand: Demand & { files: number[] }): Promise<void> {
    const { host, snapshot } = this;
    const { base } = snapshot;
    const { signal } = demand;
    base.hold();
    try {
      if (base.manifest.isFilled && (base === snapshot || this.unsaved)) {
        const files = demand.files.filter((file) => !this.hidden.files.has(file));
        const isStored = files.length > 0 && (await host.meet({ ...demand, files }));
        if (isStored && !host.isLatest(base)) throw new SupersededError();
        await this.refresh();
      }
      const sink = {
        has: (file: number) => this.sets.some((set) => set.has(file)),
        add: (batch: ResolvedBatch) => (this.memory ??= this.newMemory()).add(batch),
      };
      while (!signal?.aborted && !demand.files.every(sink.has)) {
        const { InlineResolver } = await import("./inline-resolver");
        this.resolver ??= new InlineResolver(host.root, snapshot, this.serials, host.closing);
        await this.resolver.resolveSome(demand.files, sink, signal);
        if (demand.urgency === "soon") host.onResolved();
      }
    } finally {
      base.release();
    }
  }

  private newMemory(): MemoryShards {
    return new MemoryShards(
      emptyManifest(this.snapshot.manifest.factsVersion, this.snapshot.catalog),
    );
  }
}
