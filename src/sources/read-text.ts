import fs from "node:fs";
import { UserError } from "../base/user-error";
import { type EncodingChoice, toUtf8 } from "./text/encoding";
import { describeFailure } from "./text/failure";

/**
 * A list that a person or a tool saved, in any encoding, with every line end as `\n`. It may be a
 * pipe. `what` names it in messages, as in "target list".
 */
export function readTextFile(
  absolutePath: string,
  what: string,
  encoding?: EncodingChoice,
): string {
  let text: string | undefined;
  try {
    text = toUtf8(fs.readFileSync(absolutePath), encoding)?.toString();
  } catch (error) {
    throw new UserError(`Cannot read the ${what} ${absolutePath}: ${describeFailure(error)}.`);
  }
  if (text === undefined) {
    throw new UserError(`Cannot read the ${what} ${absolutePath}: it is binary, not text.`);
  }
  // Joined files keep a byte-order mark at each seam, and DOS tools end a file with Ctrl-Z.
  return text
    .replace(/\r+\n?/g, "\n")
    .replaceAll("\ufeff", "")
    .replaceAll("\x1a", "");
}
