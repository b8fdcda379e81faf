/** The loaded part of a tree. */
import { createHash } from "node:crypto";
import type { TreeRow } from "../../project/api";

export interface TreeNode {
  /** A digest of the path from the root, so that it outlasts a refresh and a restart. */
  key: string;
  row: TreeRow;
  depth: number;
  parent?: TreeNode;
  children: TreeNode[];
  /** How many children are on pages that are not loaded. */
  remaining: number;
  /** The index of the call site that is shown. */
  site: number;
}

/** Hangs rows, in the order shown, under `parent` or else in `roots`. Equal paths are merged. */
export function graft(rows: TreeRow[], roots: TreeNode[], parent?: TreeNode): void {
  const path = [parent];
  const known = new Map([...walk(parent?.children ?? roots)].map((node) => [node.key, node]));
  for (const row of rows) {
    path.length = row.depth - rows[0].depth + 1;
    const above = path.at(-1);
    const fresh = createNode(row, above);
    if (!known.has(fresh.key)) {
      known.set(fresh.key, fresh);
      (above?.children ?? roots).push(fresh);
    }
    path.push(known.get(fresh.key));
  }
}

/** In the order shown. Nothing below a node that `enter` refuses is visited. */
export function* walk(
  roots: TreeNode[],
  enter: (node: TreeNode) => boolean = () => true,
): Generator<TreeNode> {
  const pending = roots.toReversed();
  for (let node = pending.pop(); node; node = pending.pop()) {
    yield node;
    if (!enter(node)) continue;
    for (let at = node.children.length - 1; at >= 0; at--) pending.push(node.children[at]);
  }
}

/** The root first. */
export function ancestorsOf(node: TreeNode): TreeNode[] {
  const ancestors: TreeNode[] = [];
  for (let above = node.parent; above; above = above.parent) ancestors.push(above);
  return ancestors.reverse();
}

/** It has children, and none of them is here. */
export function isUnloaded({ row, children }: TreeNode): boolean {
  return children.length === 0 && Boolean(row.more ?? row.repeated) && !row.recursive;
}

/** The key of the row that stands for a node's next page. The next such row has another. */
export function pageKey(node: TreeNode): string {
  return `${node.key}+${node.children.length}`;
}

function createNode(row: TreeRow, parent?: TreeNode): TreeNode {
  const path = [parent?.key, row.id, row.edge, row.through].join("\n");
  const firstActive = row.sites.findIndex((site) => !site.inactive);
  return {
    key: createHash("sha1").update(path).digest("base64url").slice(0, 11),
    row,
    depth: parent ? parent.depth + 1 : 0,
    parent,
    children: [],
    remaining: row.remaining ?? 0,
    site: Math.max(firstActive, 0),
  };
}
