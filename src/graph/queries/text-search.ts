/** The queries that match text: in the sources as they are now, in paths, and in `#include`s. */
import type { Pacer } from "../../base/pacer";
import type { FindRequest, Hit } from "../answers";
import { MAX_LINE_BYTES } from "../files/source-texts";
import type { Graph } from "../graph";
import { HitList } from "./hits";
import { compilePattern, escapeRegular, withinTimeLimit } from "./pattern";

const LINE_FEED = 10;
/** The time limit is set for this much text at once. */
const BATCH_BYTES = 2 << 20;

export async function searchText(
  graph: Graph,
  { kind, pattern, ignoreCase }: FindRequest,
  pacer: Pacer,
): Promise<Hit[]> {
  const isPlain = kind === "text" && !ignoreCase;
  const expression = isPlain
    ? undefined
    : compilePattern(kind === "text" ? escapeRegular(pattern) : pattern, ignoreCase ? "gmi" : "gm");
  const needle = Buffer.from(pattern);
  const hits: Hit[][] = [];
  let batch: { path: string; text: string }[] = [];
  let batchBytes = 0;
  const matchBatch = (): void => {
    hits.push(
      withinTimeLimit(pattern, () =>
        batch.flatMap(({ path, text }) => matchExpression(path, text, expression!)),
      ),
    );
    [batch, batchBytes] = [[], 0];
  };
  for (const { number, path } of graph.files.listing()) {
    if (pacer.due) await pacer.pause();
    const source = graph.texts.readOnce({ number, path });
    if (!expression) {
      hits.push(matchBytes(path, source, needle));
      continue;
    }
    batch.push({ path, text: source.toString() });
    if ((batchBytes += source.length) > BATCH_BYTES) matchBatch();
  }
  if (expression) matchBatch();
  return hits.flat();
}

export function searchPaths({ files }: Graph, { pattern, ignoreCase }: FindRequest): Hit[] {
  const paths = files.listing().map(({ path }) => path);
  return paths
    .filter(nameMatcher(pattern, ignoreCase, paths))
    .map((file) => ({ file, line: 1, column: 1, scope: null, text: "" }));
}

export async function searchIncludes(
  graph: Graph,
  { pattern, ignoreCase }: FindRequest,
  pacer: Pacer,
): Promise<Hit[]> {
  const nameIn = (operand: string): string => operand.slice(operand.startsWith("+") ? 2 : 1, -1);
  const listing = graph.files.listing().map(({ number }) => {
    const includes = graph.snapshot.includesOf(number);
    return { number, names: includes ? includes.split("\n").map(nameIn) : [] };
  });
  const matches = nameMatcher(pattern, ignoreCase, [
    ...new Set(listing.flatMap(({ names }) => names)),
  ]);
  const hits = new HitList(graph, false);
  for (const { number, names } of listing) {
    const file = names.some(matches) && graph.files.get(number);
    if (!file) continue;
    if (pacer.due) await pacer.pause();
    hits.add(
      file,
      file.record.includes
        .filter(({ operand }) => matches(nameIn(operand)))
        .map(({ offset }) => ({ offset })),
    );
  }
  return hits.sorted().map((hit) => ({ ...hit, scope: null }));
}

/** A file's name is taken as it is too: `c++/main.cc` is no sound expression. */
function nameMatcher(
  pattern: string,
  ignoreCase: boolean | undefined,
  names: string[],
): (name: string) => boolean {
  const found = new Set(names.filter((name) => name.includes(pattern)));
  try {
    const expression = compilePattern(pattern, ignoreCase ? "i" : "");
    withinTimeLimit(pattern, () =>
      names.forEach((name) => expression.test(name) && found.add(name)),
    );
  } catch (error) {
    if (found.size === 0) throw error;
  }
  return (name) => found.has(name);
}

function textHit(file: string, line: number, column: number, text: string): Hit {
  return {
    file,
    line,
    column,
    scope: null,
    text: text.slice(0, MAX_LINE_BYTES).replace(/\r$/, ""),
  };
}

function matchBytes(path: string, source: Buffer, needle: Buffer): Hit[] {
  const hits: Hit[] = [];
  let [line, lineStart] = [1, 0];
  for (let at = source.indexOf(needle); at >= 0 && at < source.length;) {
    for (let index = lineStart; index < at; index++) {
      if (source[index] === LINE_FEED) [line, lineStart] = [line + 1, index + 1];
    }
    const found = source.indexOf(LINE_FEED, at);
    const lineEnd = found < 0 ? source.length : found;
    hits.push(textHit(path, line, at - lineStart + 1, source.toString("utf8", lineStart, lineEnd)));
    at = source.indexOf(needle, lineEnd + 1);
  }
  return hits;
}

/** The whole text is searched for speed, and each find is checked within its line. */
function matchExpression(path: string, text: string, expression: RegExp): Hit[] {
  const hits: Hit[] = [];
  let [line, lineStart] = [1, 0];
  expression.lastIndex = 0;
  for (let match; lineStart < text.length && (match = expression.exec(text));) {
    let lineEnd = text.indexOf("\n", lineStart);
    for (; lineEnd >= 0 && lineEnd < match.index; lineEnd = text.indexOf("\n", lineStart)) {
      [line, lineStart] = [line + 1, lineEnd + 1];
    }
    if (lineEnd < 0) lineEnd = text.length;
    const lineText = text.slice(lineStart, lineEnd).replace(/\r$/, "");
    const at = lineStart < text.length ? lineText.search(expression) : -1;
    // A copy, since a slice would keep the whole file in memory.
    if (at >= 0) {
      hits.push(
        textHit(
          path,
          line,
          Buffer.byteLength(lineText.slice(0, at)) + 1,
          Buffer.from(lineText).toString(),
        ),
      );
    }
    [line, lineStart] = [line + 1, lineEnd + 1];
    expression.lastIndex = lineStart;
  }
  return hits;
}
