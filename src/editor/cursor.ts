/** What the cursor stands on. */
import type { Place, Project, RootKind, SymbolInfo } from "../project/api";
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

/** Undefined in a buffer that shows no file. */
export function placeOf({ file, line, column }: Cursor): Place | undefined {
  return file === "" ? undefined : { file, line, column };
}

/** What a tree of this kind can start from: the name under the cursor, or else what is around it. */
export async function rootsAtCursor(
  project: Project,
  cursor: Cursor,
  of: RootKind,
  signal: AbortSignal,
): Promise<SymbolInfo[]> {
  const name = wordAt(cursor);
  const place = placeOf(of === "data" && name ? { ...cursor, column: name.column } : cursor);
  const found = place ? await project.functionsAt({ ...place, of }, { signal }) : [];
  if (found.length > 0 || !name) return found;

  // As in a comment, or in a file that is not indexed.
  const { symbols } = await project.lookup({ target: name.word, of }, { signal });
  return symbols.filter(({ kind }) => of !== "symbol" || kind === "function" || kind === "macro");
}
