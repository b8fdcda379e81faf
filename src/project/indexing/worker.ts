import { parentPort, workerData } from "node:worker_threads";
import { parseFiles } from "./parse-files";
import type { ParseJob } from "./parse-job";

const port = parentPort!;

port.on("message", (jobs: ParseJob[]) => {
  const batch = parseFiles(workerData as string, jobs);
  port.postMessage(batch, [batch.records.buffer, batch.postings.buffer]);
});
