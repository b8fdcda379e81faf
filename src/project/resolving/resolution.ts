import { memo } from "../../base/memo";
import type { Pacer } from "../../base/pacer";
import type { Patience } from "../../graph/answers";
import type { Graph } from "../../graph/graph";
import { GraphReader } from "../../graph/stored/graph-reader";
import { StoredGraph } from "../../graph/stored/stored-graph";
import { UnwritableError } from "../../store/errors";
import type { Snapshot } from "../../store/snapshot";
import type { GraphKeeper } from "./graph-keeper";
import type { Demand, Scheduler, SchedulerHost } from "./scheduler";
import { ShardSupply } from "./shard-supply";

/** A project's way to its stored graph: for the queries that read it, and for `resolve`. */
export class Resolution {
  private readonly supplies = new WeakMap<Snapshot, Promise<ShardSupply>>();
  private readonly views = new WeakMap<Graph, StoredGraph>();
  private readonly warned = new Set<string>();
  private wish?: AbortController;
  private scheduler?: Promise<Scheduler>;

  constructor(
    private readonly host: SchedulerHost,
    private readonly keeper: GraphKeeper,
  ) {}

  async read<T>(
    graph: Graph,
    pacer: Pacer,
    patience: Patience | undefined,
    answer: (reader: GraphReader) => Promise<T>,
  ): Promise<T> {
    const supply = await this.supplyFor(graph.snapshot);
    await supply.refresh();
    const stored = memo(this.views, graph, () => new StoredGraph(graph, supply));
    const reader = new GraphReader(stored, graph.snapshot, pacer, patience);
    const value = await answer(reader);
    reader.finish();
    for (const message of stored.faults) {
      if (this.warned.size < this.warned.add(message).size) {
        this.host.emit({ type: "warning", message });
      }
    }
    return value;
  }

  /** A query on a resolved project never loads the code for this. */
  async meet(demand: Demand): Promise<void> {
    this.scheduler ??= import("./scheduler").then(
      ({ Scheduler }) => new Scheduler(this.host, this.keeper),
    );
    await (await this.scheduler).meet(demand);
  }

  async giveWay(): Promise<void> {
    (await this.scheduler)?.giveWay();
  }

  /** Before the store is closed. */
  async releaseIndex(): Promise<void> {
    await (await this.scheduler)?.releaseIndex();
  }

  /** To open the index again after a failed write would take the query's snapshot away. */
  private async meetIfWritable(demand: Demand): Promise<boolean> {
    try {
      if (!this.host.store.hasFailed) await this.meet(demand);
    } catch (error) {
      if (!(error instanceof UnwritableError)) throw error;
    }
    return !this.host.store.hasFailed;
  }

  private supplyFor(snapshot: Snapshot): Promise<ShardSupply> {
    const { host } = this;
    return memo(this.supplies, snapshot, () =>
      ShardSupply.of(
        {
          root: host.root,
          closing: host.closing,
          isLatest: (base) => base === host.store.snapshot,
          nextWish: () => {
            this.wish?.abort();
            return (this.wish = new AbortController()).signal;
          },
          onResolved: () => host.emit({ type: "resolving", done: 0, total: 0, isAwaited: false }),
          meet: (demand) => this.meetIfWritable(demand),
        },
        snapshot,
      ),
    );
  }
}
