import { UserError } from "../../base/user-error";
import { WorkerThread } from "../../base/worker-thread";
import type { Plan, SiteWriter } from "./site-writer";

const WORKER_SCRIPT = "html/threads/worker.js";
const RESOURCE_LIMITS = {
  maxYoungGenerationSizeMb: 96,
  maxOldGenerationSizeMb: 2048,
  stackSizeMb: 4,
};

export interface Request {
  method: keyof SiteWriter;
  args: unknown[];
}

export interface Reply {
  value?: unknown;
  error?: Pick<Error, "name" | "message" | "stack">;
}

/** A `SiteWriter` on a worker thread. */
export class Thread extends WorkerThread<Request, Reply> {
  constructor(plan: Plan) {
    super(WORKER_SCRIPT, { workerData: plan, resourceLimits: RESOURCE_LIMITS });
  }

  async call<M extends keyof SiteWriter>(
    method: M,
    ...args: Parameters<SiteWriter[M]>
  ): Promise<Awaited<ReturnType<SiteWriter[M]>>> {
    const { value, error } = await this.ask({ method, args });
    if (!error) return value as never;
    throw error.name === "UserError"
      ? new UserError(error.message)
      : Object.assign(new Error(), error);
  }
}

/**
 * Has each thread work through a run of neighbouring items, since files of one folder need the
 * same headers. A thread that ends its run takes the second half of the longest that is left.
 */
export async function shareOut<T>(
  threads: Thread[],
  items: T[],
  work: (thread: Thread, item: T) => Promise<void>,
): Promise<void> {
  const boundary = (index: number): number => Math.floor((items.length * index) / threads.length);
  const runs = threads.map((_, index) => ({ next: boundary(index), end: boundary(index + 1) }));
  const feed = async (thread: Thread, run: (typeof runs)[number]): Promise<void> => {
    for (;;) {
      if (run.next === run.end) {
        const longest = runs.reduce((a, b) => (b.end - b.next > a.end - a.next ? b : a));
        const { next, end } = longest;
        if (next === end) return;
        longest.end = (next + end) >> 1;
        [run.next, run.end] = [longest.end, end];
      }
      await work(thread, items[run.next++]);
    }
  };
  // Two feeders a thread, so that it has the next item when it ends one.
  await Promise.all(
    threads.flatMap((thread, index) => [1, 2].map(() => feed(thread, runs[index]))),
  );
}
