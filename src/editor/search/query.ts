/** Works out what a `find` asks, from its pattern, a selection or the cursor. */
import path from "node:path";
import { UserError } from "../../base/user-error";
import type { FindRequest, QueryKind, SymbolInfo } from "../../project/api";
import type { FindCommand } from "../commands/parse";
import { includeAt, placeOf, wordAt } from "../cursor";
import type { Context, Cursor } from "../protocol";

export interface Query extends FindRequest {
  /** The pattern as the user would say it. */
  label: string;
}

/** Vim expands these in `:cscope find`, so people's maps hold them. */
const AT_CURSOR = ["", "<cword>", "<cfile>"];

/** `symbol` is that of the cursor's row, in a tree's window. */
export function queryFor(
  { kind, pattern }: FindCommand,
  { cursor, selection }: Context,
  symbol?: SymbolInfo,
): Query {
  if (pattern === "" && selection) return literal(kind, selection);
  if (pattern === "%" && isAboutFiles(kind)) return literal(kind, path.basename(cursor.file));
  if (!AT_CURSOR.includes(pattern)) return { kind, pattern, label: pattern };
  if (symbol) return ofSymbol(kind, symbol);
  return isAboutFiles(kind) ? fileAtCursor(kind, cursor) : nameAtCursor(kind, cursor);
}

function ofSymbol(kind: QueryKind, { name, file, line, column }: SymbolInfo): Query {
  if (isAboutFiles(kind)) return literal(kind, path.basename(file ?? name));
  const at = file && line && column ? { file, line, column } : undefined;
  return { ...literal(kind, name), at };
}

function nameAtCursor(kind: QueryKind, cursor: Cursor): Query {
  const found = wordAt(cursor);
  if (!found) throw new UserError("There is no name under the cursor. Give a pattern.");
  if (kind === "text" || kind === "egrep") return literal(kind, found.word);
  const at = placeOf({ ...cursor, column: found.column });
  return { kind, pattern: found.word, label: found.word, at };
}

/** The file that the line includes or names; else, for `includers`, the buffer's own. */
function fileAtCursor(kind: QueryKind, cursor: Cursor): Query {
  const mentioned = [...cursor.text.matchAll(/[\w./-]+/g)].find(
    ({ 0: text, index }) => index + text.length >= cursor.column,
  )?.[0];
  const name = includeAt(cursor);
  if (kind === "includers") {
    const isFileName = /\.[ch]\w{0,2}$/i.test(mentioned ?? "");
    const label = path.basename(name ?? (isFileName ? mentioned! : cursor.file));
    if (label !== "") return { kind, pattern: `(^|/)${escaped(label)}$`, label };
  } else if (name) {
    return { kind, pattern: `(^|/)${escaped(name)}$`, label: name };
  } else if (mentioned) {
    return literal(kind, mentioned);
  }
  throw new UserError("There is no file name under the cursor. Give a pattern.");
}

function literal(kind: QueryKind, text: string): Query {
  const isExpression = kind === "egrep" || isAboutFiles(kind);
  const label = kind === "text" || kind === "egrep" ? text : text.trim();
  return { kind, pattern: isExpression ? escaped(label) : label, label };
}

function isAboutFiles(kind: QueryKind): boolean {
  return kind === "file" || kind === "includers";
}

function escaped(text: string): string {
  return text.replace(/[.[\\()*+?{|^$]/g, "\\$&");
}
