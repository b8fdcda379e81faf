/** What the keys of a tree do, where the editor cannot do it alone. keys.ts names them. */
import { UserError } from "../../base/user-error";
import { TREES } from "../../graph/directions";
import type { Messenger } from "../messenger";
import type { ListItem, RowAddress } from "../protocol";
import type { Quickfix } from "../search/quickfix";
import type { Change } from "./canvas";
import { isUnloaded, pageKey, type TreeNode, walk } from "./nodes";
import type { Pane } from "./pane";
import { ROWS_PER_STEP, type Tree } from "./tree";
import { subjectOf, type View } from "./view";

export interface KeyPress {
  pane: Pane;
  tree: Tree;
  row: RowAddress;
  /** For `choose_site`: the index of the call. */
  site?: number;
  messenger: Messenger;
  quickfix: Quickfix;
}

type Action = (press: KeyPress) => Promise<unknown> | unknown;

export const ACTIONS = new Map<string, Action>([
  ["load", load],
  ["choose_site", chooseSite],
  ["deeper", deeper],
  ["shallower", shallower],
  ["root", makeRoot],
  ["flip", flip],
  ["hide", hide],
  ["back", ({ pane }) => pane.back()],
  ["refresh", refresh],
  ["quickfix", ({ tree, quickfix }) => quickfix.fill(tree.title, listItemsOf(tree))],
  ["keep", keep],
  ["cancel", ({ pane }) => pane.cancel()],
]);

function load({ pane, row }: KeyPress): Promise<void> {
  return pane.run(async (signal) => {
    const tree = pane.tree!;
    const node = [...walk(tree.roots)].find((node) =>
      node.key === row.key ? isUnloaded(node) : pageKey(node) === row.key,
    );
    if (!node) return;
    await tree.loadPage(node, signal);
    tree.markRepeats();
    pane.draw({});
  });
}

function chooseSite(press: KeyPress): void {
  nodeOf(press).site = press.site ?? 0;
  press.pane.draw({});
}

/** Opens each closed branch that is in sight by one level. */
function deeper({ pane, row, messenger }: KeyPress): Promise<void> {
  return pane.run(async (signal) => {
    const tree = pane.tree!;
    const inSight = nodesInSight(tree, row);
    const closed = new Set(row.closed);
    const folded = inSight.filter(({ key }) => closed.has(key));
    const loaded = new Set<string>();
    let added = 0;
    for (const node of inSight) {
      if (added >= ROWS_PER_STEP) break;
      if (!isUnloaded(node) || node.row.repeated || loaded.has(node.row.id)) continue;
      loaded.add(node.row.id);
      await tree.loadPage(node, signal);
      added += node.children.length;
    }
    tree.markRepeats();
    const close = folded.flatMap(({ children }) => keysOf(children));
    pane.draw({ open: keysOf(folded), close });
    if (added >= ROWS_PER_STEP) messenger.info(`Added ${added} rows. + goes on.`);
  });
}

/** Closes the deepest level that is in sight. */
function shallower({ pane, row }: KeyPress): Promise<void> {
  return pane.run(() => {
    const nodes = nodesInSight(pane.tree!, row);
    const deepest = nodes.reduce((depth, node) => Math.max(depth, node.depth), 0);
    pane.draw({ close: keysOf(nodes.filter(({ depth }) => depth === deepest - 1)) });
  });
}

function makeRoot(press: KeyPress): Promise<void> {
  const subject = subjectOf([nodeOf(press).row]);
  return turnTo(press, { reset: true }, () => ({ subject, goal: undefined, loaded: {} }));
}

function flip(press: KeyPress): Promise<void> {
  return turnTo(press, { reset: true }, ({ direction }) => {
    const { opposite } = TREES[direction];
    if (!opposite) throw new UserError(`A tree of ${direction} has no opposite.`);
    return { direction: opposite, goal: undefined, loaded: {} };
  });
}

function hide(press: KeyPress): Promise<void> {
  const { row, parent } = nodeOf(press);
  if (!parent) throw new UserError("The root cannot be hidden.");
  return turnTo(press, {}, ({ filter, loaded }) => {
    const hideIds = [...(filter.hideIds ?? []), row.id];
    return { filter: { ...filter, hideIds }, loaded: { ...loaded } };
  });
}

/** `alter` gets the view when its turn comes, so that keys typed in a row add up. */
function turnTo(
  { pane, row }: KeyPress,
  change: Change,
  alter: (view: View) => Partial<View>,
): Promise<void> {
  return pane.run((signal) => {
    const { project, view } = pane.tree!;
    return pane.visit(project, { ...view, ...alter(view) }, change, signal, row);
  });
}

async function refresh({ pane, tree }: KeyPress): Promise<void> {
  await Promise.all([tree.project.scan(), pane.refresh()]);
}

function keep({ pane, messenger }: KeyPress): void {
  pane.kept = true;
  pane.draw({});
  messenger.info("This tree stays. The next one opens in another window.");
}

/** Every call in the loaded rows, each once. */
function listItemsOf({ roots, view, project }: Tree): ListItem[] {
  const upwards = TREES[view.direction].isUpwards;
  const items = new Map<string, ListItem>();
  for (const { row, parent } of walk(roots)) {
    if (!parent) continue;
    const [from, to] = upwards ? [row, parent.row] : [parent.row, row];
    for (const { file, line, column, access } of row.sites) {
      const marks = [access, row.edge !== "direct" && row.edge].map((mark) =>
        mark ? ` [${mark}]` : "",
      );
      const text = `${from.qualified} -> ${to.qualified}${marks.join("")}`;
      const item = { filename: project.absolute(file), lnum: line, col: column, text };
      items.set(JSON.stringify(item), item);
    }
  }
  if (items.size === 0) throw new UserError("This tree has no calls to list.");
  return [...items.values()];
}

function nodeOf({ tree, row }: KeyPress): TreeNode {
  const node = tree.find(row.key);
  if (!node) throw new UserError("There is no function in this row.");
  return node;
}

function nodesInSight({ roots }: Tree, row: RowAddress): TreeNode[] {
  const closed = new Set(row.closed);
  return [...walk(roots, ({ key }) => !closed.has(key))];
}

function keysOf(nodes: TreeNode[]): string[] {
  return nodes.map(({ key }) => key);
}
