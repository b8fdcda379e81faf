import { keyOfFile } from "../../src/html/browser/symbol-store";
import { type Direction, type Row, TreeRows } from "../../src/html/browser/tree-rows";
import { keyOf } from "../../src/html/shared/key";
import type { AnnotatedSymbol, Project, TreeRow } from "../../src/project/api";
import type { Site } from "./site";

const DIRECTIONS: Direction[] = ["callers", "callees", "users", "derived", "bases"];
const ROOT_KINDS: Partial<Record<Direction, string[]>> = {
  users: ["variable", "field", "class", "enum", "enumerator", "typedef", "macro"],
  derived: ["class", "function"],
  bases: ["class", "function"],
};

/**
 * Compares every tree of every symbol, with its sites and marks, in the site and in the editor. For
 * calls their order counts too.
 */
export async function compareTrees(project: Project, site: Site, depth = 1) {
  const symbols = new Map<string, AnnotatedSymbol>();
  for (const file of await project.files({})) {
    for (const symbol of (await project.annotate({ file })).symbols) symbols.set(symbol.id, symbol);
  }
  const differences: object[] = [];
  const kinds = new Set<string>();

  const compareTree = async (direction: Direction, root: string) => {
    const tree = await project.tree({ root, direction, depth, foldPointers: true });
    const rows = new TreeRows(site.store, direction);
    const hasSites = direction !== "derived" && direction !== "bases";
    const textOf = ({ key, edge, sites, access, through }: Row) =>
      `${key} ${edge} ${hasSites ? sites.map(siteText) : ""} ${access} ${through}`;

    const compareBranch = async (at: number, way: Row[]) => {
      const children = childrenOf(tree, at);
      for (const child of children) kinds.add(tree[child].edge!);
      const editor = children.map((child) => textOf(asSiteRow(tree[child])));
      const ours = await rows.below(way);
      const browser = ours.map(textOf);
      // The rows that share their first site may stand in any order.
      const order = (list: string[]) => list.map((row) => row.split(/[ ,!]/)[2]).join();
      const missing = editor.filter((row) => !browser.includes(row));
      const extra = browser.filter((row) => !editor.includes(row));
      const isMixed = direction.startsWith("call") && order(editor) !== order(browser);
      const isMarkWrong = (await rows.hasRows(way)) !== ours.length > 0;
      if (missing.length + extra.length > 0 || isMixed || isMarkWrong) {
        differences.push({ root, below: tree[at].id, direction, missing, extra });
      }
      for (const [index, child] of children.entries()) {
        const { more, recursive, repeated } = tree[child];
        const row = ours[browser.indexOf(editor[index])];
        const isOpened = tree[child].depth < depth && !more && !recursive && !repeated;
        if (row && isOpened) await compareBranch(child, [...way, row]);
      }
    };
    if (tree.length === 0) differences.push({ root, direction, isUnknownToEditor: true });
    else await compareBranch(0, [{ key: keyOf(root), sites: [] }]);
  };
  for (const { id, kind } of symbols.values()) {
    for (const direction of DIRECTIONS) {
      if (!(ROOT_KINDS[direction]?.includes(kind) ?? true)) continue;
      await compareTree(direction, id);
    }
  }
  return { symbols: symbols.size, kinds: [...kinds].sort(), differences };
}

function childrenOf(tree: TreeRow[], parent: number) {
  const children: number[] = [];
  for (let at = parent + 1; at < tree.length && tree[at].depth > tree[parent].depth; at++) {
    if (tree[at].depth === tree[parent].depth + 1) children.push(at);
  }
  return children;
}

function asSiteRow({ id, kind, file, sites, ...row }: TreeRow): Row {
  return {
    ...row,
    key: kind === "file" ? keyOfFile(`p/${file}`) : keyOf(id),
    sites: sites.map((site) => ({ ...site, file: `p/${site.file}` })),
  };
}

function siteText({ file, line, column, implicit, inactive, macro }: Row["sites"][number]) {
  const marks = [implicit && "!implicit", inactive && "!inactive", macro && "!macro"];
  return `${file}:${line}:${column}${marks.filter(Boolean).join("")}`;
}
