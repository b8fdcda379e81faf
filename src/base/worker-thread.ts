import { Worker, type WorkerOptions } from "node:worker_threads";
import { builtFile } from "./package";

/** A worker thread that sends one reply for each request, in the order asked. */
export class WorkerThread<Request, Reply> {
  private readonly worker: Worker;
  private readonly waiting: { resolve: (reply: Reply) => void; reject: (error: Error) => void }[] =
    [];
  /** Why it has ended, if it has. */
  failure: Error | undefined;

  /** `script` is a path in the build's output. */
  constructor(script: string, options: WorkerOptions) {
    this.worker = new Worker(builtFile(script), options);
    this.worker.on("message", (reply: Reply) => this.waiting.shift()?.resolve(reply));
    this.worker.on("error", (error) => this.fail(error));
    this.worker.on("exit", () => this.fail(new Error("its thread ended")));
  }

  ask(request: Request): Promise<Reply> {
    return new Promise((resolve, reject) => {
      if (this.failure) return reject(this.failure);
      this.worker.postMessage(request);
      this.waiting.push({ resolve, reject });
    });
  }

  async end(): Promise<void> {
    await this.worker.terminate();
  }

  private fail(error: Error): void {
    this.failure ??= error;
    for (const { reject } of this.waiting.splice(0)) reject(this.failure);
  }
}
