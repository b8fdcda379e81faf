/** A diagram as a Mermaid flowchart. */
import { type Arrow, arrowLabel, captionLines, type Diagram } from "./diagram";
import { printable } from "./style";

export function* mermaid({ nodes, edges, roots }: Diagram): Generator<string> {
  yield "flowchart LR\n";
  for (const [at, node] of nodes.entries()) {
    yield `  n${at}["${captionLines(node).map(escape).join("<br>")}"]\n`;
  }
  for (const arrow of edges) yield `  n${arrow.from} ${arrowOf(arrow)} n${arrow.to}\n`;
  for (const root of roots ?? []) yield `  style n${root} stroke-width:3px\n`;
}

function arrowOf(arrow: Arrow): string {
  const line = arrow.edge === "direct" || arrow.edge === "macro" ? "-->" : "-.->";
  const label = arrowLabel(arrow);
  return label ? `${line}|${label}|` : line;
}

/** A label is read as HTML and as Markdown, where `__init__` would be bold. */
function escape(text: string): string {
  const markup = /[^\p{L}\p{N} _:./,+=()-]|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])/gu;
  return printable(text).replace(markup, (character) => `#${character.codePointAt(0)};`);
}
