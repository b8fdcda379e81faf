/**
 * web-tree-sitter can only be loaded asynchronously, and the need for it shows in the middle of a
 * synchronous parse. So it runs on a thread of its own, and the caller blocks until it replies.
 */
import type { MessagePort } from "node:worker_threads";
import { builtFile } from "../../../base/package";
import type { Engine, SyntaxNode } from "./engine";

const THREAD_SCRIPT = "syntax/grammar/engines/webassembly-thread.js";
/** A blocked caller cannot hear that the thread has died. */
const PATIENCE_SECONDS = 60;

export interface Line {
  port: MessagePort;
  /** Its one element is set to 1 when a reply is on the port. */
  bell: Int32Array;
}

/** One is sent when the thread has loaded, and one for each `Excerpt`. */
export type Reply = { node: SyntaxNode | null } | { fault: string };

/** Throws if WebAssembly or the files for it are missing. */
export function loadWebAssemblyEngine(): Engine {
  const { MessageChannel, receiveMessageOnPort, Worker } =
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- most runs never load it
    require("node:worker_threads") as typeof import("node:worker_threads");
  const { port1: port, port2 } = new MessageChannel();
  const bell = new Int32Array(new SharedArrayBuffer(4));
  const workerData: Line = { port: port2, bell };
  const thread = new Worker(builtFile(THREAD_SCRIPT), { workerData, transferList: [port2] });
  // Its death is reported by the wait that it leaves unanswered.
  thread.on("error", () => {}).unref();

  const awaitReply = (): SyntaxNode | null => {
    // A second at a time, so that a process which was suspended does not give up on waking.
    for (let seconds = 0; Atomics.exchange(bell, 0, 0) === 0;) {
      if (Atomics.wait(bell, 0, 0, 1000) === "timed-out" && ++seconds === PATIENCE_SECONDS) {
        void thread.terminate();
        throw new Error("its thread does not answer");
      }
    }
    const reply = receiveMessageOnPort(port)!.message as Reply;
    if ("node" in reply) return reply.node;
    void thread.terminate();
    throw new Error(reply.fault);
  };

  awaitReply();
  return (excerpt) => {
    port.postMessage(excerpt);
    return awaitReply();
  };
}
