/** Hits as cscope's result lines: `FILE SCOPE LINE TEXT`. */
import path from "node:path";
import type { Hit, QueryKind } from "../project/api";
import type { Database } from "./database-file";
import { plainPath, spellPath } from "./file-names";
import { searchesText } from "./queries";
import { warn } from "./streams";

/** Vim drops a longer line without a word. */
const MAX_LINE_BYTES = 2046;

/** `prefix` is the value of `-P`. The lines have no line ends. */
export function resultLines(
  hits: Hit[],
  kind: QueryKind,
  database: Database,
  prefix = "",
): string[] {
  const names = new Map<string, string | undefined>();
  const nameOf = (file: string): string | undefined => {
    if (!names.has(file)) {
      names.set(file, fileColumn(file, database, searchesText(kind) ? prefix : ""));
    }
    return names.get(file);
  };
  // With no column for the place in a line, hits on one line make one result.
  const lines = new Set<string>();
  for (const hit of kind === "symbol" ? globalFirst(hits) : hits) {
    const name = nameOf(hit.file);
    if (name !== undefined) lines.add(`${name} ${otherColumns(hit, kind)}`);
  }
  return [...lines];
}

/** Vim hangs on any other wording, even on `1 line`. */
export function countLine(lines: string[]): string {
  return `cscope: ${lines.length} lines\n`;
}

/** Cuts a line, between two characters, to the length that Vim reads. */
export function fitForVim(line: string): string {
  if (line.length * 3 <= MAX_LINE_BYTES) return line;
  return line.slice(0, new TextEncoder().encodeInto(line, new Uint8Array(MAX_LINE_BYTES)).read);
}

function globalFirst(hits: Hit[]): Hit[] {
  return hits.toSorted((a, b) => Number(a.scope !== null) - Number(b.scope !== null));
}

function fileColumn(file: string, database: Database, prefix: string): string | undefined {
  let spelled = spellPath(database, file);
  // cscope adds a relative prefix too, which a client that adds its own then doubles.
  if (path.isAbsolute(prefix)) spelled = path.resolve(prefix, spelled);
  const name = plainPath(database, spelled);
  if (name === undefined) {
    warn(`Results in ${file} are left out: the protocol cannot carry its path.`);
  }
  return name;
}

function otherColumns({ scope, line, text }: Hit, kind: QueryKind): string {
  if (kind === "file") return "<unknown> 1 <unknown>";
  const column = scope ?? (searchesText(kind) ? "<unknown>" : "<global>");
  return `${column} ${line} ${text.replace(/[\0\r\n]/g, " ")}`;
}
