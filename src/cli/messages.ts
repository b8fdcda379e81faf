/** What goes to stderr, and the exit status that goes with it. */
import { printable } from "../formats/style";

export const EXIT = { done: 0, notFound: 1, error: 2 } as const;

/** Prints one line. The program ends with the gravest status reported. */
export function report(message: string, status: number = EXIT.done): void {
  process.stderr.write(`calltree: ${printable(message)}\n`);
  process.exitCode = Math.max(Number(process.exitCode ?? 0), status);
}
