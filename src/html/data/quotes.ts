import { Byte } from "../../syntax/tokens/spans";
import type { AnnotatedFile } from "../annotated-file";
import type { Quotes } from "../shared/facts";

const MAX_LINE_BYTES = 200;

/** Each line is stored once, and not with each of the symbols that it names. */
export function quotesOf({ source, mentions, expansions }: AnnotatedFile): Quotes {
  const quoted = new Set<number>();
  for (const { line } of mentions) quoted.add(line);
  const lines: string[] = [];
  for (let start = 0; quoted.size > 0 && start < source.length;) {
    let end = source.indexOf(Byte.LineFeed, start);
    if (end < 0) end = source.length;
    while (start < end && source[start] <= Byte.Space) start++;
    const isQuoted = quoted.delete(lines.length + 1);
    lines.push(
      isQuoted ? source.toString("utf8", start, Math.min(end, start + MAX_LINE_BYTES)) : "",
    );
    start = end + 1;
  }
  return { lines, expansions: [...expansions.keys()] };
}
