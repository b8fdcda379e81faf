/** A query's hits as `FILE:LINE:COLUMN: TEXT`, which editors read as they read grep's output. */
import type { Hit, QueryKind } from "../graph/answers";
import { printable, type Style } from "./style";

export function* hitsText(hits: Hit[], kind: QueryKind, { paint }: Style): Generator<string> {
  for (const { file, line, column, scope, text, edge, inactive } of hits) {
    if (kind === "file") {
      yield `${printable(file)}\n`;
      continue;
    }
    const parts = [paint("place", printable(`${file}:${line}:${column}:`))];
    if (scope !== null) parts.push(paint("name", `${printable(scope)}:`));
    if (edge && edge !== "direct") {
      parts.push(paint(edge === "guess" ? "doubt" : "edge", `[${edge}]`));
    }
    if (inactive) parts.push(paint("doubt", "[inactive]"));
    yield `${parts.join(" ")} ${printable(text)}\n`;
  }
}
