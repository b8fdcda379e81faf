/** Vim's tags file, in the extended format of `:help tags-file-format`. */
import type { SymbolKind, Tag } from "../graph/answers";
import { isHeaderPath } from "../sources/languages";

export const TAGS_HEADER = [
  "!_TAG_FILE_FORMAT\t2\t//\n",
  "!_TAG_FILE_SORTED\t1\t//\n",
  "!_TAG_PROGRAM_NAME\tcalltree\t//\n",
];

/** The letters that ctags uses for C and C++. */
const KIND_LETTERS = new Map<SymbolKind, string>([
  ["function", "f"],
  ["macro", "d"],
  ["variable", "v"],
  ["field", "m"],
  ["class", "c"],
  ["enum", "g"],
  ["enumerator", "e"],
  ["typedef", "t"],
  ["namespace", "n"],
]);

/** A definition's lines: one under its name and, for a method, one under `Class::name`. */
export function tagLines({ name, kind, scope, file, line, internal }: Tag): string[] {
  const letter = KIND_LETTERS.get(kind);
  if (letter === undefined || /[\t\r\n]/.test(name + file)) return [];
  // Vim would expand `$NAME` and run what stands between backticks. It expands `?` to the file.
  const fields = [file.replace(/[`$]/g, "?"), `${line};"`, letter];
  if (scope) fields.push(`scope:${scope}`);
  // Vim ranks a `file:` tag last from any other file, which would be wrong for a header's.
  if (internal && !isHeaderPath(file)) fields.push("file:");
  const names = [name];
  if (scope && kind === "function") names.push(`${scope.split("::").at(-1)}::${name}`);
  const rest = `${fields.join("\t")}\n`;
  // `join` makes a flat string: millions of these are kept for sorting.
  return names.map((key) => [key, rest].join("\t"));
}
