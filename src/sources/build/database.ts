/** Reads a compile_commands.json. */
import path from "node:path";
import { UserError } from "../../base/user-error";
import { realPath } from "../paths";
import { readChunks } from "../text/chunks";
import type { EncodingChoice } from "../text/encoding";
import { describeFailure } from "../text/failure";
import { type Invocation, spelledFrom } from "./invocation";
import { JsonFault, splitObjects } from "./json-objects";
import { guessQuoting } from "./words";

const REMEDY = 'Generate it again, or run "calltree index ." to do without it.';

/** Yields entries as it reads. `shown` names the file in the `UserError` for a broken one. */
export function* readDatabase(
  file: string,
  shown: string,
  encoding?: EncodingChoice,
): Generator<Invocation> {
  const folder = path.dirname(realPath(file));
  let entries = 0;
  try {
    for (const { text, line } of splitObjects(readChunks(file, encoding))) {
      entries++;
      yield parseEntry(text, line, folder);
    }
  } catch (error) {
    if (!(error instanceof JsonFault)) {
      throw new UserError(`Cannot read the database ${shown}: ${describeFailure(error)}.`);
    }
    throw new UserError(
      `${shown}:${error.line}: broken compilation database: ${error.message}. ${REMEDY}`,
    );
  }
  if (entries === 0) {
    throw new UserError(`${shown}:1: the compilation database is empty. ${REMEDY}`);
  }
}

function parseEntry(text: string, line: number, folder: string): Invocation {
  let entry: Record<string, unknown>;
  try {
    entry = JSON.parse(text);
  } catch {
    throw new JsonFault(line, "the entry that starts here is not valid JSON");
  }
  const { file, directory = "." } = entry;
  const command = entry.arguments ?? entry.command ?? [];
  if (typeof file !== "string") throw new JsonFault(line, 'the entry has no "file"');
  if (typeof directory !== "string") throw new JsonFault(line, '"directory" is not a string');
  if (!isCommand(command)) throw new JsonFault(line, "the command is not made of strings");
  return {
    directory: spelledFrom(folder, directory.trim()),
    file: file.trim(),
    command,
    quoting: guessQuoting(typeof command === "string" ? command : `${command[0]} `, directory),
  };
}

function isCommand(value: unknown): value is string | string[] {
  return [value].flat().every((word) => typeof word === "string");
}
