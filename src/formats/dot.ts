/** A diagram in Graphviz's language. */
import type { EdgeKind } from "../graph/answers";
import { type Arrow, arrowLabel, captionLines, type Diagram } from "./diagram";
import { printable } from "./style";

/** Each kind has a label too, so that it can be told without colour. */
const EDGE_LOOKS: Record<Exclude<EdgeKind, "direct">, { style: string; colour: string }> = {
  virtual: { style: "dashed", colour: "#1f6feb" },
  pointer: { style: "dashed", colour: "#8250df" },
  address: { style: "dotted", colour: "#1a7f37" },
  macro: { style: "solid", colour: "#6e7781" },
  guess: { style: "dotted", colour: "#bc4c00" },
};

export function* dot({ nodes, edges, roots }: Diagram): Generator<string> {
  yield "digraph calltree {\n";
  yield "  rankdir=LR;\n";
  yield '  node [shape=box, style=rounded, fontname="Helvetica", fontsize=11];\n';
  yield '  edge [fontname="Helvetica", fontsize=9];\n';
  for (const [at, node] of nodes.entries()) {
    const label = captionLines(node).map(escape).join("\\n");
    yield `  n${at} [label="${label}"${roots?.has(at) ? ", penwidth=2" : ""}];\n`;
  }
  for (const arrow of edges) yield `  n${arrow.from} -> n${arrow.to}${attributesOf(arrow)};\n`;
  yield "}\n";
}

function attributesOf(arrow: Arrow): string {
  const { edge } = arrow;
  const label = arrowLabel(arrow);
  if (edge === "direct") return label && ` [label="${label}"]`;
  const { style, colour } = EDGE_LOOKS[edge];
  return ` [label="${label}", style=${style}, color="${colour}", fontcolor="${colour}"]`;
}

/** Graphviz reads both backslash escapes and HTML entities in a label. */
function escape(text: string): string {
  return printable(text).replace(/["\\]/g, "\\$&").replaceAll("&", "&amp;");
}
