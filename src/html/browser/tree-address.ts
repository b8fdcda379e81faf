/** An open tree as the query of an address: `?callers=ROOT&open=PATH.PATH`. The fragment stays free for a line. */
import type { TreeState } from "./call-tree";
import { type Direction, TREE_KINDS } from "./tree-kinds";

export function addressOfTree(
  direction: Direction,
  { root, open = [], current }: TreeState,
): string {
  const query = new URLSearchParams({ [direction]: root, open: open.join(".") });
  if (current) query.set("row", current);
  return new URL(`?${query}${location.hash}`, location.href).href;
}

export function treeInAddress(): [Direction, TreeState] | undefined {
  const query = new URLSearchParams(location.search);
  const direction = (Object.keys(TREE_KINDS) as Direction[]).find((each) =>
    /^\w+$/.test(query.get(each) ?? ""),
  );
  const [open, current] = [query.get("open")?.split("."), query.get("row") ?? undefined];
  return direction && [direction, { root: query.get(direction)!, open, current }];
}

export function dropTreeFromAddress(): void {
  if (treeInAddress()) history.replaceState(null, "", location.pathname + location.hash);
}
