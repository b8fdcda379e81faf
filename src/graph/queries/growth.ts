/** Grows the tree of any walk: breadth first, so that a node is opened once, nearest to the root. */
import type { Pacer } from "../../base/pacer";
import { UserError } from "../../base/user-error";
import type { OnPart, TreeRequest, TreeRow } from "../answers";
import type { Neighbour, Walk } from "./walk";

/** The Linux kernel's largest tree has about a third as many. */
const MAX_TREE_ROWS = 5_000_000;
/** A root with more children than this is grown in parts, if somebody waits for them. */
const MAX_WHOLE = 500;
/** In children that are opened in turn. */
const MAX_PART = 16;

interface Branch<N> {
  node: N;
  row: TreeRow;
  parent: Branch<N> | undefined;
  children: Branch<N>[];
}

export class Growth<N> {
  private readonly opened = new Map<N, Branch<N>>();
  private readonly outerAncestors: Set<string>;
  private rowCount = 1;

  constructor(
    private readonly walk: Walk<N>,
    private readonly request: TreeRequest,
    private readonly pacer: Pacer,
    /** Whether a node that has the id of a row above the root has that row's children too. */
    private readonly isLikeAncestor: (node: N) => boolean = () => true,
  ) {
    this.outerAncestors = new Set(request.ancestors);
  }

  async from(node: N, onPart?: OnPart): Promise<TreeRow[]> {
    const row = { ...this.walk.describe(node)!, depth: 0, sites: [] };
    const root: Branch<N> = { node, row, parent: undefined, children: [] };
    if (onPart) return this.inParts(root, onPart);
    await this.growAll([root]);
    return inShownOrder([root]);
  }

  /** A node may then be opened once more, in a later part that has it nearer to the root. */
  private async inParts(root: Branch<N>, onPart: OnPart): Promise<TreeRow[]> {
    this.opened.set(root.node, root);
    const list = await this.walk.neighbours(root.node);
    if (list.length <= MAX_WHOLE) {
      if (list.length === 0) this.markEnding(root);
      await this.growAll(await this.addChildren(root, list));
      return inShownOrder([root]);
    }
    const rows = [root.row];
    const most = this.request.depth === 1 ? MAX_WHOLE : MAX_PART;
    for (let [at, handed] = [0, 0]; ; handed = rows.length) {
      // Each part is as long as all before it, so the first is out at once.
      const part = list.slice(at, (at += Math.min(most, at + 1)));
      const branches = await this.addChildren(root, part);
      await this.growAll(branches);
      for (const row of inShownOrder(branches)) rows.push(row);
      if (at >= list.length) return rows;
      onPart(rows.slice(handed), handed);
      await this.pacer.pause();
    }
  }

  private async growAll(first: Branch<N>[]): Promise<void> {
    const pending = [...first];
    for (const branch of pending) {
      if (this.pacer.due) await this.pacer.pause();
      for (const child of await this.grow(branch)) pending.push(child);
    }
  }

  /** Opens a branch, or marks why not. Gives its children. */
  private async grow(branch: Branch<N>): Promise<Branch<N>[]> {
    const { walk, request } = this;
    const { depth, rowBudget = Infinity } = request;
    const { node, row, parent } = branch;
    const earlier = this.opened.get(node);
    if (!parent) return this.open(branch, request.offset ?? 0);
    if (
      (this.outerAncestors.has(row.id) && this.isLikeAncestor(node)) ||
      (earlier && descendsFrom(branch, earlier))
    ) {
      row.recursive = true;
    } else if (earlier && (depth === 0 || earlier.row.depth <= row.depth)) {
      if (earlier.children.length > 0) row.repeated = true;
      else this.markEnding(branch);
    } else if (
      walk.isFolded(node) ||
      (depth > 0 && row.depth >= depth) ||
      this.rowCount >= rowBudget
    ) {
      if (await walk.hasNeighbours(node)) row.more = true;
      else this.markEnding(branch);
    } else return this.open(branch, 0);
    return [];
  }

  private async open(branch: Branch<N>, first: number): Promise<Branch<N>[]> {
    const { pageSize = Infinity } = this.request;
    const { node, row } = branch;
    const end = first + pageSize;
    this.opened.set(node, branch);
    const list = await this.walk.neighbours(node);
    if (list.length === 0) this.markEnding(branch);
    if (list.length > end) row.remaining = list.length - end;
    return this.addChildren(branch, list.slice(first, end));
  }

  private async addChildren(parent: Branch<N>, neighbours: Neighbour<N>[]): Promise<Branch<N>[]> {
    const { maxRows = MAX_TREE_ROWS } = this.request;
    const before = parent.children.length;
    for (const neighbour of neighbours) {
      if (this.pacer.due) await this.pacer.pause();
      const row = rowFor(this.walk, neighbour, parent.row.depth + 1);
      if (row) parent.children.push({ node: neighbour.node, row, parent, children: [] });
    }
    if ((this.rowCount += neighbours.length) > maxRows) {
      throw new UserError(
        `the tree has over ${maxRows} rows; cut it with --depth, --edges or --hide`,
      );
    }
    return parent.children.slice(before);
  }

  private markEnding({ node, row }: Branch<N>): void {
    const ending = this.walk.endingOf?.(node);
    if (ending) row.ending = ending;
  }
}

export function rowFor<N>(
  walk: Walk<N>,
  { node, edge, sites, through, access }: Neighbour<N>,
  depth: number,
): TreeRow | undefined {
  const row = walk.describe(node) as TreeRow | undefined;
  if (!row) return undefined;
  row.depth = depth;
  row.edge = edge;
  row.sites = sites();
  if (through) row.through = through;
  if (access) row.access = access;
  return row;
}

function descendsFrom<N>(branch: Branch<N>, ancestor: Branch<N>): boolean {
  let above = branch.parent;
  while (above && above.row.depth > ancestor.row.depth) above = above.parent;
  return above === ancestor;
}

function inShownOrder<N>(branches: Branch<N>[]): TreeRow[] {
  const rows: TreeRow[] = [];
  for (const pending = branches.toReversed(); pending.length > 0;) {
    const { row, children } = pending.pop()!;
    rows.push(row);
    for (let index = children.length - 1; index >= 0; index--) pending.push(children[index]);
  }
  return rows;
}
