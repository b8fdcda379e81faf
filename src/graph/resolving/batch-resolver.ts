import type { Pacer } from "../../base/pacer";
import type { ResolvedBatch, ResolvedFile } from "../../store/graph/graph-change";
import { fileRow, Relation } from "../../store/graph/relations";
import type { Serials } from "../../store/graph/serials";
import type { Snapshot } from "../../store/snapshot";
import type { Files } from "../files/files";
import type { IndexedFile } from "../files/indexed-file";
import { CHANGED_TEXT, isSightQuestion, READS, ReadSet } from "../files/reads";
import { NodeKeys } from "../symbols/node-keys";
import { FileResolver, type ResolverNeeds } from "./file-resolver";
import { RowCollector } from "./row-collector";
import { ShardWriter } from "./shard-writer";

/** A graph that nothing else uses: what a query had cached would hide its reads from us. */
export interface OwnGraph extends ResolverNeeds {
  files: Files;
  isOvergrown: boolean;
}

/** Resolves files of one snapshot into batches for the store. One batch at a time. */
export class BatchResolver {
  private current?: { graph: OwnGraph; keys: NodeKeys };
  private faults: string[] = [];

  constructor(
    private readonly snapshot: Snapshot,
    private readonly serials: ReadonlyMap<number, Serials>,
    private readonly makeGraph: (warn: (message: string) => void) => OwnGraph,
  ) {}

  /** It leaves the rest of the files once `isEnough`, which is asked after each. */
  async resolve(
    numbers: number[],
    pacer: Pacer,
    isEnough = (): boolean => false,
  ): Promise<ResolvedBatch> {
    const rows = new RowCollector();
    const files: ResolvedFile[] = [];
    for (const number of numbers) {
      files.push(await this.resolveFile(number, rows, pacer));
      if (isEnough()) break;
    }
    return { factsVersion: this.snapshot.manifest.factsVersion, files, relations: rows.finish() };
  }

  private async resolveFile(
    number: number,
    rows: RowCollector,
    pacer: Pacer,
  ): Promise<ResolvedFile> {
    if (!this.current || this.current.graph.isOvergrown) {
      const graph = this.makeGraph((message) => this.faults.push(message));
      this.current = { graph, keys: new NodeKeys(graph, this.serials) };
    }
    const { graph, keys } = this.current;
    const file = graph.files.get(number)!;
    const faults: string[] = (this.faults = []);
    const resolver = new FileResolver(graph, keys, file, rows);
    const reads = new ReadSet();
    for (const step of resolver.steps()) {
      reads.record(step);
      if (pacer.due) await pacer.pause();
    }
    addReads(rows, file, reads);
    file.forgetNames();
    const isProvisional = reads.reads.has(CHANGED_TEXT);
    // The text may be put back, and a fault is reported only once by one graph.
    if (isProvisional || faults.length > 0) this.current = undefined;
    return { file: number, shard: resolver.finish(), faults, isProvisional };
  }
}

/** An empty shard, for a file that the resolver dies on. */
export function failedBatch(snapshot: Snapshot, file: number, { message }: Error): ResolvedBatch {
  const rows = new RowCollector();
  const shard = new ShardWriter(file, rows).finish();
  const fault = `The answer lacks the calls in ${snapshot.pathOf(file)} (${message}). Please report it.`;
  const files = [{ file, shard, faults: [fault], isProvisional: false }];
  return { factsVersion: snapshot.manifest.factsVersion, files, relations: rows.finish() };
}

function addReads(rows: RowCollector, { number, record }: IndexedFile, { reads }: ReadSet): void {
  // Any name that a file spells may be a macro, and the postings already list the file under it.
  for (const name of record.names.all()) reads.delete(READS.macro(name));
  reads.delete(READS.text(number));
  const row = fileRow(number);
  for (const read of reads) {
    if (read >= 0) rows.add(isSightQuestion(read) ? Relation.Askers : Relation.Readers, read, row);
  }
}
