/** The program's stdin, stdout and stderr. Vim reads the last two from one pipe. */
import { UserError } from "../base/user-error";

const MAX_MESSAGE_LENGTH = 600;
const READER_GONE = new Set(["EPIPE", "ECONNRESET", "ERR_STREAM_DESTROYED"]);

/** Resolves when the text is written. A reader that has gone is no fault: it has seen enough. */
export function print(text: string): Promise<void> {
  if (process.stdout.listenerCount("error") === 0) process.stdout.on("error", () => {});
  return new Promise((resolve, reject) => {
    process.stdout.write(text, (error?: NodeJS.ErrnoException | null) => {
      if (!error || READER_GONE.has(error.code ?? "")) resolve();
      else reject(new UserError(`Cannot write the results: ${error.message}.`));
    });
  });
}

/**
 * One line on stderr that Vim cannot take for a part of the protocol: it has no prompt in it, and
 * its first word has no `cscope:`, which starts a count.
 */
export function warn(message: string): void {
  if (process.stderr.listenerCount("error") === 0) process.stderr.on("error", () => {});
  const line = message.slice(0, MAX_MESSAGE_LENGTH).replace(/\s+/g, " ").replace(/>> /g, ">>");
  process.stderr.write(`calltree: ${line}\n`);
}

/** Only a line feed ends a line: each request must get exactly one reply. */
export async function* inputLines(): AsyncGenerator<string> {
  let pending = "";
  for await (const chunk of process.stdin.setEncoding("utf8")) {
    const lines = (pending + chunk).split(/\r?\n/);
    pending = lines.pop() ?? "";
    yield* lines;
  }
  if (pending) yield pending;
}
