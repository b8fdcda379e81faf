import { WorkerThread } from "../../base/worker-thread";
import { IndexDamagedError } from "../../store/errors";
import type { ResolvedBatch } from "../../store/graph/graph-change";

const WORKER_SCRIPT = "project/resolving/worker.js";
const RESOURCE_LIMITS = {
  maxYoungGenerationSizeMb: 96,
  maxOldGenerationSizeMb: 1536,
  stackSizeMb: 4,
};

export interface WorkerSetting {
  root: string;
  database: string;
  /** One number, which all threads share. A batch ends early once that is no longer its `round`. */
  rounds: Int32Array;
}

export interface BatchRequest {
  files: number[];
  factsVersion: number;
  /** It resolves one file at least, and starts none after so long. */
  milliseconds: number;
  round: number;
}

/** `leave` asks the thread to let go of the index. */
export type ResolveRequest = BatchRequest | "leave";

/** Nothing, if the index has other facts by now. */
export type ResolveReply = ResolvedBatch | { damage: string } | undefined;

/** The worker threads that resolve files. Each starts when there is work for it. */
export class ResolverThreads {
  private threads: WorkerThread<ResolveRequest, ResolveReply>[] = [];
  private readonly rounds = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
  private ending: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly root: string,
    private readonly database: string,
  ) {}

  /** Rejects if the thread dies. */
  async resolve(
    index: number,
    request: Omit<BatchRequest, "round">,
  ): Promise<ResolvedBatch | undefined> {
    const { root, database, rounds, threads } = this;
    if (!threads[index] || threads[index].failure) {
      const workerData: WorkerSetting = { root, database, rounds };
      threads[index] = new WorkerThread(WORKER_SCRIPT, {
        workerData,
        resourceLimits: RESOURCE_LIMITS,
      });
    }
    const reply = await threads[index].ask({ ...request, round: rounds[0] });
    if (reply && "damage" in reply) throw new IndexDamagedError(reply.damage);
    return reply;
  }

  /** The batches that are under way end after their present files. */
  interrupt(): void {
    Atomics.add(this.rounds, 0, 1);
  }

  /** Ends when no thread has the index open. */
  async end(): Promise<void> {
    this.interrupt();
    const ends = this.threads.splice(0).map(async (thread) => {
      await thread.ask("leave").catch(() => undefined);
      await thread.end();
    });
    await (this.ending = Promise.all([this.ending, ...ends]));
  }
}
