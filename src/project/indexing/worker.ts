import { parentPort, workerData } from "node:worker_threads";
import { UserError } from "../../base/user-error";
import type { Store } from "../../store/store";
import type { Expansion } from "./expansion";
import { FileParser } from "./file-parser";
import { expands, type ParseReply, type ParseRequest } from "./parse-job";

const port = parentPort!;
const { root, database } = workerData as { root: string; database: string };

/** The index as it is when the second pass begins. */
let joined: { store: Pick<Store, "close">; expansion: Expansion } | undefined;
let parser = new FileParser(root);
let queue = Promise.resolve();

async function join(): Promise<NonNullable<typeof joined>> {
  const [{ Store }, { Expansion }] = [
    await import("../../store/store"),
    await import("./expansion"),
  ];
  const store = await Store.join(database, WORKER_CACHE_MEGABYTES);
  return { store, expansion: new Expansion(root, store.snapshot) };
}

const WORKER_CACHE_MEGABYTES = 64;
/** Maps of registers come in rows of dozens, and each has a record of megabytes. */
const MAX_BATCH_BYTES = 2 << 20;

async function answer(request: ParseRequest): Promise<void> {
  try {
    if (request === "leave") {
      await joined?.store.close();
      joined = undefined;
    } else if (!joined && request.some(expands)) {
      joined = await join();
      // The first pass has sized its buffers for the maps of registers, and few of those are read again.
      parser = new FileParser(root);
    }
    const jobs = request === "leave" ? [] : request;
    const batch = parser.parse(jobs, joined?.expansion, MAX_BATCH_BYTES);
    port.postMessage(batch, [batch.records.buffer, batch.postings.buffer]);
  } catch (error) {
    const isDamage = (error as Error).name === "IndexDamagedError";
    if (!(error instanceof UserError) && !isDamage) throw error;
    port.postMessage({ obstacle: (error as Error).message, isDamage } satisfies ParseReply);
  }
}

port.on("message", (request: ParseRequest) => {
  queue = queue.then(() => answer(request));
});
