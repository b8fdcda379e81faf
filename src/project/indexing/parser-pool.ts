import { UserError } from "../../base/user-error";
import { WorkerThread } from "../../base/worker-thread";
import { toAbsolutePath } from "../../sources/paths";
import { IndexDamagedError } from "../../store/errors";
import type { Store } from "../../store/store";
import type { Expansion } from "./expansion";
import { JobQueue } from "./job-queue";
import {
  expands,
  type ParsedBatch,
  type ParseJob,
  type ParseReply,
  type ParseRequest,
  unparsed,
} from "./parse-job";
import { stampOf, trustedStampOf } from "./stamp";

const WORKER_SCRIPT = "project/indexing/worker.js";

const MAX_BATCH_FILES = 48;
/** A saved file is parsed sooner than a thread starts. */
const MAX_INLINE_BYTES = 512 * 1024;
const MAX_INLINE_FILES = 4;
const MAX_OLD_MEGABYTES = 2048;
/** In a larger young generation more objects die before they are copied. `total` is for all threads. */
const YOUNG_MEGABYTES = { total: 384, least: 48, most: 192 };

type Thread = WorkerThread<ParseRequest, ParseReply>;

/** Parses files on worker threads, which start when there is work for them. */
export class ParserPool {
  /** For what is parsed with no thread. One of an earlier update may be put here, if it still holds. */
  expansion?: Expansion;
  private readonly threads: Thread[] = [];
  private hasJoined = false;

  constructor(
    private readonly root: string,
    private readonly store: Store,
    private readonly size: number,
    private readonly signal: AbortSignal,
  ) {}

  /** Starts with the first files. No new work starts while `accept` is pending. */
  async parse(jobs: ParseJob[], accept: (batch: ParsedBatch) => Promise<void>): Promise<void> {
    if (jobs.length === 0) return;
    if (this.isSmall(jobs)) {
      const { FileParser } = await import("./file-parser");
      const parser = new FileParser(this.root);
      if (!jobs.some(expands)) return accept(parser.parse(jobs));
      const { Expansion } = await import("./expansion");
      const { snapshot } = this.store;
      this.expansion = this.expansion?.moveTo(snapshot) ?? new Expansion(this.root, snapshot);
      return accept(parser.parse(jobs, this.expansion));
    }

    this.hasJoined ||= jobs.some(expands);
    const batchSize = Math.min(MAX_BATCH_FILES, Math.ceil(jobs.length / this.size / 4));
    const suspects: ParseJob[] = [];
    const queue = new JobQueue(jobs, batchSize, !jobs.some(expands));
    const feed = async (thread: number): Promise<void> => {
      try {
        for (let batch = queue.take(thread); batch.length > 0;) {
          this.signal.throwIfAborted();
          const reply = await this.thread(thread)
            .ask(batch)
            .catch(() => void suspects.push(...batch));
          const parsed = reply && batchIn(reply);
          if (parsed) await accept(parsed);
          const undone = parsed ? batch.slice(parsed.files.length) : [];
          batch = undone.length > 0 ? undone : queue.take(thread);
        }
      } finally {
        queue.clear();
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
    await this.leaveIndex();
    await Promise.all(this.threads.map((thread) => thread.end()));
  }

  /** The threads then see the index anew when they next need it. */
  async leaveIndex(): Promise<void> {
    if (this.hasJoined) await Promise.allSettled(this.threads.map((thread) => thread.ask("leave")));
    this.hasJoined = false;
  }

  private isSmall(jobs: ParseJob[]): boolean {
    if (jobs.length > MAX_INLINE_FILES) return false;
    const sizes = jobs.map((job) => stampOf(toAbsolutePath(this.root, job.path))?.size ?? 0);
    return sizes.reduce((sum, size) => sum + size) <= MAX_INLINE_BYTES;
  }

  private thread(index: number): Thread {
    if (!this.threads[index] || this.threads[index].failure) {
      const { total, least, most } = YOUNG_MEGABYTES;
      const young = Math.min(most, Math.max(least, Math.floor(total / this.size)));
      this.threads[index] = new WorkerThread(WORKER_SCRIPT, {
        workerData: { root: this.root, database: this.store.folder },
        resourceLimits: {
          maxYoungGenerationSizeMb: young,
          maxOldGenerationSizeMb: MAX_OLD_MEGABYTES,
        },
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
        listedNames: "",
      };
    }
  }
}

function batchIn(reply: ParseReply): ParsedBatch {
  if ("obstacle" in reply) {
    throw new (reply.isDamage ? IndexDamagedError : UserError)(reply.obstacle);
  }
  return reply;
}
