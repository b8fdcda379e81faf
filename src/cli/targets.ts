/** From the targets that the user wrote to symbols. */
import path from "node:path";
import { buffer } from "node:stream/consumers";
import { UserError } from "../base/user-error";
import { ROOT_NOUNS, type RootKind } from "../graph/directions";
import type { LookupAnswer, Project } from "../project/api";
import { readTextFile } from "../sources/read-text";
import { toUtf8 } from "../sources/text/encoding";
import { EXIT, report } from "./messages";

/** A target a line, from a file or from `-`, stdin. Blank lines and `#` comments are skipped. */
export async function readTargets(file: string): Promise<string[]> {
  const text = file === "-" ? await readStdin() : readTextFile(path.resolve(file), "target list");
  return text
    .split(/[\r\n]/)
    .map((line) => line.trim())
    .filter((line) => line !== "" && !line.startsWith("#"));
}

async function readStdin(): Promise<string> {
  const text = toUtf8(await buffer(process.stdin));
  if (!text) throw new UserError("Cannot read the target list on stdin: it is binary, not text.");
  return text.toString();
}

/** Reports a target that is not found, and lets the command go on with the others. */
export async function lookUp(
  project: Project,
  target: string,
  of: RootKind,
): Promise<LookupAnswer> {
  try {
    const answer = await project.lookup({ target, of, cwd: process.cwd() });
    if (answer.symbols.length === 0) report(notFound(target, of, answer), EXIT.notFound);
    return answer;
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    report(`${target}: ${error.message}`, EXIT.notFound);
    return { symbols: [], suggestions: [] };
  }
}

function notFound(target: string, of: RootKind, { suggestions, isData }: LookupAnswer): string {
  if (isData) return `"${target}" is no function. "calltree users" shows who uses it.`;
  const advice =
    suggestions.length > 0
      ? `Did you mean ${suggestions.join(", ")}?`
      : '"calltree status" shows what is indexed.';
  return `No ${ROOT_NOUNS[of]} "${target}" in the index. ${advice}`;
}
