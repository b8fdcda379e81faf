/** What the cursor stands on. The index knows the saved file, which the buffer may not match. */
import type { Place, Project, SymbolInfo } from "../project/api";
import { readSource } from "../sources/read-source";
import type { Context, Cursor } from "./protocol";

const NAME = /[\p{L}_$][\p{L}\p{N}_$]*/gu;
const INCLUDE = /^\s*#\s*(?:include|include_next|import)\s*["<]([^">]+)/;

/** The buffer's file, if it is one that should join the index. */
export function sourceOf({ cursor }: Context): string | undefined {
  return cursor.isSource && cursor.file !== "" ? cursor.file : undefined;
}

/** The name under the cursor or, as with `<cword>`, the next one in the line. */
export function wordAt({ text, column }: Cursor): { word: string; column: number } | undefined {
  for (const { 0: word, index } of text.matchAll(NAME)) {
    const start = Buffer.byteLength(text.slice(0, index)) + 1;
    if (start + Buffer.byteLength(word) > column) return { word, column: start };
  }
  return undefined;
}

/** The file that the cursor's line includes, without leading `./` and `../`. */
export function includeAt({ text }: Cursor): string | undefined {
  return INCLUDE.exec(text)?.[1].replace(/^(\.\.?\/)+/, "");
}

/** The cursor's place in the saved file. There is none if its line is new or was changed. */
export function savedPlace(cursor: Cursor): Place | undefined {
  const { file, column, above, text } = cursor;
  if (file === "") return undefined;
  const line = above ? findLine(savedLines(file), [...above, text], cursor.line) : cursor.line;
  return line === undefined ? undefined : { file, line, column };
}

/** The function under the cursor; on no function's name, the one around it. */
export async function functionsAtCursor(
  project: Project,
  cursor: Cursor,
  signal: AbortSignal,
): Promise<SymbolInfo[]> {
  const place = savedPlace(cursor);
  const found = place ? await project.functionsAt(place, { signal }) : [];
  if (found.length > 0) return found;

  const word = wordAt(cursor)?.word;
  const named = word ? (await project.lookup({ target: word }, { signal })).symbols : [];
  const functions = named.filter(({ kind }) => kind === "function" || kind === "macro");
  if (functions.length > 0) return functions;

  const nearby = place ? undefined : savedPlaceAbove(cursor);
  return nearby ? project.functionsAt(nearby, { signal }) : [];
}

/** The end of the nearest line above the cursor that is not blank and is in the saved file. */
function savedPlaceAbove({ file, line, above = [] }: Cursor): Place | undefined {
  const saved = savedLines(file);
  for (let count = above.length; count > 0; count--) {
    const text = above[count - 1];
    const found = text.trim() && findLine(saved, above.slice(0, count), line);
    if (found) return { file, line: found, column: Buffer.byteLength(text) };
  }
  return undefined;
}

/** Finds the last line of `run`: where most of the lines before it fit too, then the nearest. */
function findLine(savedText: string[], runText: string[], near: number): number | undefined {
  // The editor may have decoded the file in another way than we do.
  const [saved, run] = [savedText, runText].map((lines) =>
    lines.map((line) => line.replace(/[^\0-\x7f]+/g, "?")),
  );
  const matches: { line: number; fit: number }[] = [];
  for (let line = 1; line <= saved.length; line++) {
    let fit = 0;
    while (fit < run.length && saved[line - 1 - fit] === run[run.length - 1 - fit]) fit++;
    if (fit > 0) matches.push({ line, fit });
  }
  matches.sort((a, b) => b.fit - a.fit || Math.abs(a.line - near) - Math.abs(b.line - near));
  // A common line with nothing around it that fits may just have been typed.
  return matches.length === 1 || matches[0]?.fit > 1 ? matches[0].line : undefined;
}

function savedLines(file: string): string[] {
  try {
    return readSource(file).toString().split(/\r?\n/);
  } catch {
    // The buffer was never written.
    return [];
  }
}
