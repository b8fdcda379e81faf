import { Byte } from "../../syntax/tokens/spans";
import type { AnnotatedFile } from "../annotated-file";
import type { Quotes } from "../shared/facts";

const MAX_LINE_BYTES = 200;

/** Each line is stored once, and not with each of the symbols that it names. */
export function quotesOf({ source, uses, expansions }: AnnotatedFile): Quotes {
  const lines: string[] = [];
  for (const { offset, line, column } of uses) {
    if (line <= lines.length) continue;
    while (lines.length < line - 1) lines.push("");
    let start = offset - column + 1;
    while (start < offset && source[start] <= Byte.Space) start++;
    let end = start;
    while (end < source.length && end - start < MAX_LINE_BYTES && source[end] !== Byte.LineFeed) {
      end++;
    }
    lines.push(source.toString("utf8", start, end));
  }
  return { lines, expansions: [...expansions.keys()] };
}
