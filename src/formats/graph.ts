/** A whole call graph as text or JSON. It is a `Diagram` as it stands. */
import type { CallGraph, TreeRow } from "../graph/answers";
import { jsonArray } from "./json-array";
import type { Style } from "./style";
import { siteFields } from "./tree-json";
import { treeText } from "./tree-text";

/** Each caller, with its callees below it. */
export function* graphText({ nodes, edges }: CallGraph, style: Style): Generator<string> {
  const trees = new Map<number, TreeRow[]>();
  for (const { from, to, ...call } of edges) {
    const rows = trees.get(from) ?? [{ ...nodes[from], depth: 0, sites: [] }];
    rows.push({ ...nodes[to], ...call, depth: 1 });
    trees.set(from, rows);
  }
  let separator = "";
  for (const rows of trees.values()) {
    yield separator;
    yield* treeText(rows, style);
    separator = "\n";
  }
}

export function* graphJson({ nodes, edges }: CallGraph): Generator<string> {
  yield '{"nodes":';
  yield* jsonArray(nodes, ({ name, qualified, kind, file, line, inactive, macro }, id) => {
    return { id, name, qualified, kind, file, line, inactive, macro };
  });
  yield ',"edges":';
  yield* jsonArray(edges, ({ from, to, edge, through, sites }) => {
    return { from, to, edge, through, sites: sites.map(siteFields) };
  });
  yield "}\n";
}
