/** A diagram as a Mermaid flowchart. */
import type { EdgeKind } from "../graph/answers";
import { captionLines, type Diagram } from "./diagram";
import { printable } from "./style";

export function* mermaid({ nodes, edges, roots }: Diagram): Generator<string> {
  yield "flowchart LR\n";
  for (const [at, node] of nodes.entries()) {
    yield `  n${at}["${captionLines(node).map(escape).join("<br>")}"]\n`;
  }
  for (const { from, to, edge } of edges) yield `  n${from} ${arrowOf(edge)} n${to}\n`;
  for (const root of roots ?? []) yield `  style n${root} stroke-width:3px\n`;
}

function arrowOf(edge: EdgeKind): string {
  if (edge === "direct") return "-->";
  return `${edge === "macro" ? "-->" : "-.->"}|${edge}|`;
}

/** A label is read as HTML and as Markdown, where `__init__` would be bold. */
function escape(text: string): string {
  const markup = /[^\p{L}\p{N} _:./,+=()-]|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])/gu;
  return printable(text).replace(markup, (character) => `#${character.codePointAt(0)};`);
}
