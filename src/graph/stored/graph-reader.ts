import type { Pacer } from "../../base/pacer";
import { homeOf, type NodeKey } from "../../store/graph/node-key";
import { Relation, type Row } from "../../store/graph/relations";
import type { Snapshot } from "../../store/snapshot";
import type { Patience, Site } from "../answers";
import { type Call, callerFlags, SiteBit } from "../resolving/shard-format";
import type { Question } from "./candidates";
import type { EdgeReader } from "./readers";
import type { StoredGraph } from "./stored-graph";

/** One tree's marks may have this much source resolved for them. Later ones are then assumed. */
const MAX_BYTES_FOR_MARKS = 200_000;
/** To find out that a mark costs too much has a cost too. */
const MAX_REFUSED_MARKS = 20;
/** So few, as after a save, are resolved without asking which of them a query needs. */
const FEW_FILES = 8;
const MIN_RESOLVED_FOR_EACH = 20;

/** What a query may still have resolved. */
interface Allowance {
  bytes: number;
}

/**
 * One query's way into the stored graph. Its reads are synchronous, and give what is stored now.
 * `whole` notes what they have asked, has the files resolved that may add to it, and reads again.
 */
export class GraphReader implements EdgeReader {
  /** Some file that may add to the answer is not resolved yet. */
  isIncomplete = false;
  private asked: Question[] = [];
  private readonly wanted = new Set<number>();
  private readonly deadline: number;
  private readonly forRows: Allowance;
  private readonly forMarks: Allowance = { bytes: MAX_BYTES_FOR_MARKS };
  private refusedMarks = 0;

  constructor(
    readonly stored: StoredGraph,
    private readonly snapshot: Snapshot,
    readonly pacer: Pacer,
    private readonly patience: Patience = {},
  ) {
    this.deadline = performance.now() + (patience.milliseconds ?? Infinity);
    this.forRows = { bytes: patience.bytes ?? Infinity };
  }

  callers(key: NodeKey): Row[] {
    return this.ask({ about: "callers", key }, Relation.Callers);
  }

  /** With `makers`, only the copies that those functions make. */
  inflows(key: NodeKey, makers?: NodeKey[]): Row[] {
    if (!makers) return this.ask({ about: "inflows", key }, Relation.Inflows);
    for (const maker of makers) this.note({ about: "callees", key: maker });
    return this.stored.rows(Relation.Inflows, key).filter(({ by }) => makers.includes(by));
  }

  outflows(key: NodeKey): Row[] {
    return this.ask({ about: "callers", key }, Relation.Outflows);
  }

  /** The files whose shards have uses of it. */
  users(key: NodeKey): number[] {
    return this.ask({ about: "users", key }, Relation.Users).map(({ file }) => file);
  }

  /** Its home has nearly all. A prototype's default argument or a Qt connection may add some. */
  calls(key: NodeKey): { file: number; calls: Call[] }[] {
    const guests = this.ask({ about: "callees", key }, Relation.Guests).map(({ file }) => file);
    return [homeOf(key), ...guests].map((file) => ({
      file,
      calls: this.stored.shardOf(file)?.callsOf(key) ?? [],
    }));
  }

  /** The places that a row of `callers` stands for. */
  sitesOfCall(callee: NodeKey, { file, other, flags, line, column }: Row): Site[] {
    if (flags & SiteBit.Sole) return [{ file: this.stored.pathOf(file), line, column }];
    return this.stored
      .shardOf(file)!
      .callsBetween(other, callee)
      .filter((call) => callerFlags(call) === flags)
      .map(({ site }) => site);
  }

  /** Where a function's address is copied, it is also taken, and the shard has that as a call. */
  sitesOfCopy({ file, other: taken, by, line, column }: Row): Site[] {
    return this.stored
      .shardOf(file)!
      .callsBetween(by, taken)
      .map(({ site }) => site)
      .filter((site) => site.line === line && site.column === column);
  }

  /** What `read` gives once all that it needs is resolved, or else as far as the patience goes. */
  async whole<T>(read: () => T): Promise<T> {
    for (;;) {
      this.asked = [];
      const answer = read();
      const missing = this.asked.length > 0 ? await this.missingFor(this.asked) : [];
      if (missing.length === 0) return answer;
      if (await this.resolve(missing, this.forRows)) continue;
      this.giveUp(missing);
      return read();
    }
  }

  /** For the mark on a row that has children. It says yes if to be sure would take much resolving. */
  async mayHold(read: () => boolean): Promise<boolean> {
    for (;;) {
      this.asked = [];
      if (read()) return true;
      if (this.asked.length === 0) return false;
      if (this.refusedMarks >= MAX_REFUSED_MARKS) return true;
      const missing = await this.missingFor(this.asked, this.forMarks);
      if (missing.length === 0) return false;
      if (await this.resolve(missing, this.forMarks)) continue;
      this.refusedMarks++;
      return true;
    }
  }

  /** For a query that reads all of these files' shards. */
  async need(files: number[]): Promise<void> {
    const missing = files.filter((file) => this.stored.unresolved.has(file));
    if (missing.length > 0 && !(await this.resolve(missing, this.forRows))) this.giveUp(missing);
  }

  /** Call at the end of a query: what it did not wait for is resolved next. */
  finish(): void {
    if (this.wanted.size > 0) this.stored.source.want([...this.wanted]);
  }

  private giveUp(missing: number[]): void {
    this.isIncomplete = true;
    if (this.patience.fillsIn) for (const file of missing) this.wanted.add(file);
  }

  private ask(question: Question, relation: Relation): Row[] {
    this.note(question);
    return this.stored.rows(relation, question.key);
  }

  private note(question: Question): void {
    if (this.stored.unresolved.size > 0) this.asked.push(question);
  }

  /** Those that spell a name come first, as to find the others means reading their records. */
  private async missingFor(questions: Question[], allowance = this.forRows): Promise<number[]> {
    const { candidates, unresolved } = this.stored;
    const isFew = (count: number): boolean =>
      count <= FEW_FILES && count * MIN_RESOLVED_FOR_EACH <= this.snapshot.manifest.fileLimit;
    if (isFew(unresolved.size) && this.bytesOf([...unresolved]) <= allowance.bytes) {
      return [...unresolved];
    }
    for (const stage of ["named", "throughMacros"] as const) {
      const missing = new Set<number>();
      for (const question of questions) {
        if (this.pacer.due) await this.pacer.pause();
        for (const file of await candidates[stage](question, this.pacer)) {
          if (unresolved.has(file)) missing.add(file);
        }
      }
      if (missing.size > 0) return [...missing];
    }
    return [];
  }

  /** False if they are too much, or the time has run out. */
  private async resolve(files: number[], allowance: Allowance): Promise<boolean> {
    const bytes = allowance.bytes === Infinity ? 0 : this.bytesOf(files);
    const time = this.deadline - performance.now();
    if (bytes > allowance.bytes || time <= 0) return false;
    allowance.bytes -= bytes;
    const { signal } = this.pacer;
    // No timer can be set for longer than this.
    const timeUp = time < 2 ** 31 ? AbortSignal.timeout(Math.ceil(time)) : undefined;
    try {
      await this.stored.source.resolve(
        files,
        signal && timeUp ? AbortSignal.any([signal, timeUp]) : (signal ?? timeUp),
      );
      return true;
    } catch (error) {
      if (error !== timeUp?.reason) throw error;
      return false;
    }
  }

  private bytesOf(files: number[]): number {
    return files.reduce((sum, file) => sum + this.snapshot.sizeOf(file), 0);
  }
}
