import { parentPort, workerData } from "node:worker_threads";
import { UserError } from "../../base/user-error";
import { parseFiles } from "./parse-files";
import type { ParseJob, ParseReply } from "./parse-job";

const port = parentPort!;

port.on("message", (jobs: ParseJob[]) => {
  try {
    const batch = parseFiles(workerData as string, jobs);
    port.postMessage(batch, [batch.records.buffer, batch.postings.buffer]);
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    port.postMessage({ obstacle: error.message } satisfies ParseReply);
  }
});
