import { UserError } from "../../base/user-error";
import { WorkerThread } from "../../base/worker-thread";
import { toAbsolutePath } from "../../sources/paths";
import { type ParsedBatch, type ParseJob, type ParseReply, unparsed } from "./parse-job";
import { stampOf, trustedStampOf } from "./stamp";

const WORKER_SCRIPT = "project/indexing/worker.js";

const MAX_BATCH_FILES = 48;
/** A saved file is parsed sooner than a thread starts. */
const MAX_INLINE_BYTES = 512 * 1024;
const MAX_INLINE_FILES = 4;
const RESOURCE_LIMITS = { maxYoungGenerationSizeMb: 48, maxOldGenerationSizeMb: 2048 };

type Thread = WorkerThread<ParseJob[], ParseReply>;

/** Parses files on worker threads, which start when there is work for them. */
export class ParserPool {
  private readonly threads: Thread[] = [];

  constructor(
    private readonly root: string,
    private readonly size: number,
    private readonly signal: AbortSignal,
  ) {}

  /** Starts the files in their order. No new work starts while `accept` is pending. */
  async parse(jobs: ParseJob[], accept: (batch: ParsedBatch) => Promise<void>): Promise<void> {
    if (jobs.length === 0) return;
    if (this.isSmall(jobs)) {
      return accept((await import("./parse-files")).parseFiles(this.root, jobs));
    }

    const batchSize = Math.min(MAX_BATCH_FILES, Math.ceil(jobs.length / this.size / 4));
    const suspects: ParseJob[] = [];
    let next = 0;
    const feed = async (thread: number): Promise<void> => {
      try {
        while (next < jobs.length) {
          this.signal.throwIfAborted();
          const batch = jobs.slice(next, (next += batchSize));
          const reply = await this.thread(thread)
            .ask(batch)
            .catch(() => void suspects.push(...batch));
          if (reply) await accept(batchIn(reply));
        }
      } finally {
        next = jobs.length;
      }
    };
    // Two feeders a thread, so that it has the next batch when it ends one.
    const threads = Math.min(this.size, Math.ceil(jobs.length / 16));
    const feeders = Array.from({ length: threads * 2 }, (_, index) => feed(index % threads));
    await Promise.allSettled(feeders);
    await Promise.all(feeders);
    for (const job of suspects) await accept(batchIn(await this.parseAlone(job)));
  }

  async close(): Promise<void> {
    await Promise.all(this.threads.map((thread) => thread.end()));
  }

  private isSmall(jobs: ParseJob[]): boolean {
    if (jobs.length > MAX_INLINE_FILES) return false;
    const sizes = jobs.map((job) => stampOf(toAbsolutePath(this.root, job.path))?.size ?? 0);
    return sizes.reduce((sum, size) => sum + size) <= MAX_INLINE_BYTES;
  }

  private thread(index: number): Thread {
    if (!this.threads[index] || this.threads[index].failure) {
      this.threads[index] = new WorkerThread(WORKER_SCRIPT, {
        workerData: this.root,
        resourceLimits: RESOURCE_LIMITS,
      });
    }
    return this.threads[index];
  }

  /** After a thread has died, finds out whether this file is what killed it. */
  private async parseAlone(job: ParseJob): Promise<ParseReply> {
    this.signal.throwIfAborted();
    // A thread that cannot even start is no fault of the file's.
    await this.thread(0).ask([]);
    const stamp = trustedStampOf(toAbsolutePath(this.root, job.path));
    try {
      return await this.thread(0).ask([job]);
    } catch (error) {
      const reason = `the parser died on it (${(error as Error).message}); leave it out with --exclude`;
      return {
        files: [unparsed(job, stamp, reason)],
        records: new Uint8Array(),
        postings: new Uint32Array(),
        callables: "",
      };
    }
  }
}

function batchIn(reply: ParseReply): ParsedBatch {
  if ("obstacle" in reply) throw new UserError(reply.obstacle);
  return reply;
}
