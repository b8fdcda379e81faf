/**
 * The program that Vim runs as a job. It serves a session over a JSON channel, on which each line
 * is `[id, message]`. Its one argument is Vim's 'encoding'.
 */
import readline from "node:readline";
import type { Question, Request } from "../protocol";
import { Session } from "../session";
import { endWithEditor } from "./lifetime";

type Message = { request: Request } | { question: Question };

/** The id of what Vim did not ask for. */
const UNASKED = 0;

export function main([encoding]: string[]): void {
  // With no locale Vim takes each byte of a UTF-8 path for a Latin-1 letter, and encodes it again.
  const isEncodedTwice = encoding === "latin1";
  const send = (id: number, message: unknown): void => {
    const line = `${JSON.stringify([id, message])}\n`;
    process.stdout.write(isEncodedTwice ? Buffer.from(line).toString("latin1") : line);
  };
  const session = new Session((effect) => send(UNASKED, effect));
  readline.createInterface({ input: process.stdin }).on("line", (line) => {
    const text = isEncodedTwice ? Buffer.from(line, "latin1").toString() : line;
    const [id, message] = JSON.parse(text) as [number, Message];
    if ("request" in message) session.receive(message.request);
    else void session.answer(message.question).then((answer) => send(id, answer));
  });
  endWithEditor(session);
}
