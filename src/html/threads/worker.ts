import { parentPort, workerData } from "node:worker_threads";
import { type Plan, SiteWriter } from "./site-writer";
import type { Reply, Request } from "./thread";

const port = parentPort!;
const writer = new SiteWriter(workerData as Plan);
let queue = Promise.resolve();

async function answer({ method, args }: Request): Promise<Reply> {
  try {
    return { value: await (writer[method] as (...args: unknown[]) => unknown)(...args) };
  } catch (error) {
    const { name, message, stack } = error as Error;
    return { error: { name, message, stack } };
  }
}

port.on("message", (request: Request) => {
  queue = queue.then(async () => port.postMessage(await answer(request)));
});
