import { Mark, type PpToken, ppTokenAt, withMarks } from "../../syntax/macros/pp-token";
import { Lexer } from "../../syntax/tokens/lexer";
import type { Conditions } from "../files/conditions";
import type { Files } from "../files/files";
import type { IncludeGraph } from "../files/include-graph";
import type { IndexedFile } from "../files/indexed-file";
import type { SourceTexts } from "../files/source-texts";

export interface IncludedNeeds {
  conditions: Conditions;
  files: Files;
  includes: IncludeGraph;
  texts: SourceTexts;
}

/** Larger files are data: an image as bytes, say. */
const MAX_INCLUDED_BYTES = 1 << 20;

/** Which of a file's includes stands between two real offsets, or -1. */
export function includeBetween(
  { record, places }: IndexedFile,
  start: number,
  end: number,
): number {
  return record.includes.findIndex(({ offset }) => {
    const real = places.toReal(offset);
    return start <= real && real < end;
  });
}

/**
 * The code of the file that the `#include` between two real offsets names, in pieces that can each
 * be expanded by themselves. Its directives and its inactive branches are left out.
 */
export function includedTokens(
  { conditions, files, includes, texts }: IncludedNeeds,
  includer: IndexedFile,
  start: number,
  end: number,
): PpToken[][] {
  const directive = includeBetween(includer, start, end);
  const links = includes.includesOf(includer.number).filter((link) => link.directive === directive);
  const file = directive >= 0 && links.length === 1 ? files.get(links[0].to) : undefined;
  if (!file || file.record.size > MAX_INCLUDED_BYTES || file.record.names.count === 0) return [];
  const source = texts.readOnce(file);
  const lexer = new Lexer(source.length);
  lexer.read(source, 0, source.length);
  const { code } = lexer;
  const pieces: PpToken[][] = [];
  for (let index = 1, depth = 0; index < code.count; index++) {
    const offset = code.start[index];
    if (conditions.isInactive(file, file.places.layout?.toSpliced(offset) ?? offset)) continue;
    const token = ppTokenAt(code, index);
    if (
      pieces.length === 0 ||
      (depth === 0 && token.text !== "(" && code.followsLineBreak(index))
    ) {
      pieces.push([]);
    }
    depth += Number(token.text === "(") - Number(token.text === ")");
    // It is spelled in another file, so in this one it stands at the `#include`.
    pieces.at(-1)!.push(withMarks(token, Mark.Made));
  }
  return pieces;
}
