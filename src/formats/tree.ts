import type { Direction, TreeRow } from "../graph/answers";
import { diagramOf } from "./diagram";
import { dot } from "./dot";
import { mermaid } from "./mermaid";
import { PLAIN } from "./style";
import { treesJson } from "./tree-json";
import { treeText } from "./tree-text";

export type Format = "text" | "json" | "dot" | "mermaid";

/** One tree as a whole document, in the form that `calltree` prints. */
export function formatTree(rows: TreeRow[], direction: Direction, format: Format): string {
  return [...piecesOf(rows, direction, format)].join("");
}

function piecesOf(rows: TreeRow[], direction: Direction, format: Format): Iterable<string> {
  switch (format) {
    case "text":
      return treeText(rows, PLAIN);
    case "json":
      if (rows.length === 0) return ["[]\n"];
      return [treesJson(rows[0].qualified, [rows]), "\n"];
    case "dot":
      return dot(diagramOf([rows], direction));
    case "mermaid":
      return mermaid(diagramOf([rows], direction));
  }
}
