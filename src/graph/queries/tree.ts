import type { Pacer } from "../../base/pacer";
import { UserError } from "../../base/user-error";
import type { TreeRequest, TreeRow } from "../answers";
import { TREES } from "../directions";
import { Slot } from "../edges/slots";
import type { Graph } from "../graph";
import { CallWalk } from "./call-walk";
import { ContextWalk } from "./context-walk";
import { IncludeWalk } from "./include-walk";
import { nodeById } from "./nodes";
import type { Neighbour, Walk } from "./walk";

/** The Linux kernel's largest tree has about a third as many. */
const MAX_TREE_ROWS = 5_000_000;

/** In a larger tree, the marks on the last rows would cost more than the rows do. */
const MAX_EXACT_MARKS = 2000;

interface Branch<N> {
  node: N;
  row: TreeRow;
  parent: Branch<N> | undefined;
  children: Branch<N>[];
}

export async function buildTree(
  graph: Graph,
  request: TreeRequest,
  pacer: Pacer,
): Promise<TreeRow[]> {
  const { direction, root } = request;
  const { of, isUpwards } = TREES[direction];
  if (of === "file") {
    const file = root.startsWith("file ")
      ? graph.files.find(root.slice("file ".length))
      : undefined;
    return file
      ? grow(new IncludeWalk(graph, isUpwards, request), file.number, request, pacer)
      : [];
  }
  const node = nodeById(graph, root);
  if (!node) return [];
  if (of === "symbol") {
    const walk = new ContextWalk(
      graph,
      new CallWalk(graph, isUpwards, request, pacer),
      isUpwards,
      pacer,
    );
    const above = (request.ancestors ?? []).flatMap((id) => nodeById(graph, id) ?? []);
    const way = await walk.along([...above, node]);
    return grow(
      walk,
      way.pop()!,
      request,
      pacer,
      (visit) => way.includes(visit) || !(visit.caller ?? visit.given),
    );
  }
  if (of === "data") {
    const { UserWalk } = await import("./user-walk");
    const walk = new UserWalk(graph, node, request, pacer);
    return grow(walk, walk.root, request, pacer);
  }
  const { HierarchyWalk } = await import("./hierarchy-walk");
  return node instanceof Slot
    ? []
    : grow(new HierarchyWalk(graph, isUpwards, request, pacer), node, request, pacer);
}

export function rowFor<N>(
  walk: Walk<N>,
  { node, edge, sites, through, access }: Neighbour<N>,
  depth: number,
): TreeRow {
  const row: TreeRow = { ...walk.describe(node), depth, edge, sites: sites() };
  if (through) row.through = through;
  if (access) row.access = access;
  return row;
}

/** Breadth first, so that a node is opened once, where it is nearest to the root. */
async function grow<N>(
  walk: Walk<N>,
  root: N,
  request: TreeRequest,
  pacer: Pacer,
  /** Whether a node that has the id of a row above the root has that row's children too. */
  isLikeAncestor: (node: N) => boolean = () => true,
): Promise<TreeRow[]> {
  const { depth, pageSize = Infinity, rowBudget = Infinity, maxRows = MAX_TREE_ROWS } = request;
  const outerAncestors = new Set(request.ancestors);
  const branches: Branch<N>[] = [
    {
      node: root,
      row: { ...walk.describe(root), depth: 0, sites: [] },
      parent: undefined,
      children: [],
    },
  ];
  const opened = new Map<N, Branch<N>>();

  for (const branch of branches) {
    if (pacer.due) await pacer.pause();
    const { node, row, parent } = branch;
    const earlier = opened.get(node);
    if (
      parent &&
      ((outerAncestors.has(row.id) && isLikeAncestor(node)) ||
        (earlier && descendsFrom(branch, earlier)))
    ) {
      row.recursive = true;
    } else if (earlier) {
      if (earlier.children.length > 0) row.repeated = true;
      else markEnding(walk, branch);
    } else if (parent && walk.isFolded(node)) {
      row.more = true;
    } else if (parent && ((depth > 0 && row.depth >= depth) || branches.length >= rowBudget)) {
      if (await walk.hasNeighbours(node, branches.length > MAX_EXACT_MARKS)) row.more = true;
      else markEnding(walk, branch);
    } else {
      opened.set(node, branch);
      const first = parent ? 0 : (request.offset ?? 0);
      const end = first + pageSize;
      const { list, estimate } = await walk.neighbours(node, end);
      if (list.length === 0) markEnding(walk, branch);
      if (list.length > end) row.remaining = (estimate ?? list.length) - end;
      if (estimate !== undefined) row.estimated = true;
      for (const neighbour of list.slice(first, end)) {
        if (pacer.due) await pacer.pause();
        const child = {
          node: neighbour.node,
          row: rowFor(walk, neighbour, row.depth + 1),
          parent: branch,
          children: [],
        };
        branch.children.push(child);
        branches.push(child);
      }
      if (branches.length > maxRows) {
        throw new UserError(
          `the tree has over ${maxRows} rows; cut it with --depth, --edges or --hide`,
        );
      }
    }
  }
  return inShownOrder(branches[0]);
}

function markEnding<N>(walk: Walk<N>, { node, row }: Branch<N>): void {
  const ending = walk.endingOf?.(node);
  if (ending) row.ending = ending;
}

function descendsFrom<N>(branch: Branch<N>, ancestor: Branch<N>): boolean {
  let above = branch.parent;
  while (above && above.row.depth > ancestor.row.depth) above = above.parent;
  return above === ancestor;
}

function inShownOrder<N>(root: Branch<N>): TreeRow[] {
  const rows: TreeRow[] = [];
  for (const pending = [root]; pending.length > 0;) {
    const { row, children } = pending.pop()!;
    rows.push(row);
    for (let index = children.length - 1; index >= 0; index--) pending.push(children[index]);
  }
  return rows;
}
