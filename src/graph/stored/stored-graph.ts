import { boundedCache } from "../../base/bounded-cache";
import { memo } from "../../base/memo";
import { homeOf, isHashed, type NodeKey } from "../../store/graph/node-key";
import { Relation, type Row } from "../../store/graph/relations";
import type { Serials } from "../../store/graph/serials";
import { type ShardSet, UNRESOLVED } from "../../store/graph/shard-set";
import type { Snapshot } from "../../store/snapshot";
import type { Node } from "../edges/targets";
import { nodeById, type SymbolNeeds } from "../symbols/describe";
import type { NodeDescriber, NodeFacts } from "../symbols/node-facts";
import { NodeKeys } from "../symbols/node-keys";
import { type CandidateNeeds, Candidates } from "./candidates";
import { Shard } from "./shard";

/** The shards for one snapshot's facts, and a way to get more. The project stage supplies it. */
export interface ShardSource {
  readonly serials: ReadonlyMap<number, Serials>;
  /** No two have the same file. It is another array once more is resolved. */
  readonly sets: ShardSet[];
  /** Ends when the files are resolved. What is done before an abort is kept. */
  resolve(files: number[], signal: AbortSignal | undefined): Promise<void>;
  /** Has the files resolved soon, and waits for none. */
  want(files: number[]): void;
}

export interface StoredNeeds extends CandidateNeeds, SymbolNeeds {
  describer: NodeDescriber;
  snapshot: Snapshot;
}

/** What is resolved of one snapshot. A query reads it through a `GraphReader`, which sees to the rest. */
export class StoredGraph {
  readonly keys: NodeKeys;
  readonly candidates: Candidates;
  private readonly shards = boundedCache<number, Shard>(192, ({ size }) => size);
  /** The nodes whose keys are hashes, as far as they have been met. */
  private readonly hashed = new Map<NodeKey, Node | null>();
  private pending?: { sets: ShardSet[]; files: Set<number> };

  constructor(
    private readonly parts: StoredNeeds,
    readonly source: ShardSource,
  ) {
    this.keys = new NodeKeys(parts, source.serials);
    this.candidates = new Candidates(parts, (key) => this.nodeOf(key));
  }

  get unresolved(): ReadonlySet<number> {
    const { sets } = this.source;
    if (this.pending?.sets === sets) return this.pending.files;
    const files = new Set<number>();
    const { segmentOf } = sets[0].manifest;
    for (
      let file = segmentOf.indexOf(UNRESOLVED);
      file >= 0;
      file = segmentOf.indexOf(UNRESOLVED, file + 1)
    ) {
      if (!this.setWith(file)) files.add(file);
    }
    return (this.pending = { sets, files }).files;
  }

  /** Warnings about what a bug of ours has kept out of the shards. */
  get faults(): string[] {
    return this.source.sets.flatMap((set) =>
      [...set.manifest.faults].flatMap(([file, warnings]) => (set.has(file) ? warnings : [])),
    );
  }

  rows(relation: Relation, key: NodeKey): Row[] {
    const { sets } = this.source;
    return sets.length === 1
      ? sets[0].rows(relation, key)
      : sets.flatMap((set) => set.rows(relation, key));
  }

  /** Undefined if the file is not resolved. */
  shardOf(file: number): Shard | undefined {
    const set = this.setWith(file);
    return (
      set && memo(this.shards, file, () => new Shard(file, this.pathOf(file), set.shard(file)))
    );
  }

  pathOf(file: number): string {
    return this.parts.snapshot.pathOf(file);
  }

  keyOf(node: Node): NodeKey {
    const key = this.keys.keyOf(node);
    if (isHashed(key)) this.hashed.set(key, node);
    return key;
  }

  keyById(id: string): NodeKey | undefined {
    const node = nodeById(this.parts, id);
    return node && this.keyOf(node);
  }

  /** Undefined if unsaved text has removed it. */
  nodeOf(key: NodeKey): Node | undefined {
    if (!isHashed(key)) return this.keys.nodeOf(key);
    const node = memo(this.hashed, key, () => {
      const [row] = this.rows(Relation.Guests, key);
      const id = row && this.shardOf(row.file)!.idOf(key);
      return (id !== undefined && nodeById(this.parts, id)) || null;
    });
    return node ?? undefined;
  }

  /** From its home's shard if that has them, which spares reading the record. */
  factsOf(key: NodeKey): NodeFacts | undefined {
    const stored = this.shardOf(homeOf(key))?.factsOf(key);
    const node = stored ? undefined : this.nodeOf(key);
    return node ? this.parts.describer.factsOf(node) : stored;
  }

  dependsOnCaller(key: NodeKey): boolean {
    if (isHashed(key)) return false;
    return (
      this.shardOf(homeOf(key))?.dependsOnCaller(key) ?? this.factsOf(key)?.dependsOnCaller ?? false
    );
  }

  private setWith(file: number): ShardSet | undefined {
    return this.source.sets.find((set) => set.has(file));
  }
}
