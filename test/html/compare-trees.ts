import { keyOfFile } from "../../src/html/browser/symbol-store";
import { type Direction, type Row, TreeRows } from "../../src/html/browser/tree-rows";
import { keyOf } from "../../src/html/shared/key";
import type { AnnotatedSymbol, Project, TreeRow } from "../../src/project/api";
import type { Site } from "./site";

const ROOT_KINDS: Partial<Record<Direction, string[]>> = {
  users: ["variable", "field", "class", "enum", "enumerator", "typedef", "macro"],
  derived: ["class", "function"],
  bases: ["class", "function"],
};

/**
 * Compares each symbol's trees, with their sites and marks, in the site and in the editor. For calls
 * their order counts too.
 */
export async function compareTrees(
  project: Project,
  site: Site,
  { directions = ["callers", "callees", "derived", "bases"] as Direction[], depth = 1 } = {},
) {
  const symbols = new Map<string, AnnotatedSymbol>();
  for (const file of await project.files({})) {
    for (const symbol of (await project.annotate({ file })).symbols) symbols.set(symbol.id, symbol);
  }
  const differences: object[] = [];
  const kinds = new Set<string>();

  const compare = async (direction: Direction, ids: string[], way: Row[]) => {
    const request = { root: ids.at(-1)!, ancestors: ids.slice(0, -1), direction, depth: 1 };
    const theirs = (await project.tree({ ...request, foldPointers: true })).slice(1);
    const ours = await new TreeRows(site.store, direction).below(way);
    const hasSites = direction !== "derived" && direction !== "bases";
    const listed = (sites: string[]) => (direction === "users" ? sites.sort() : sites);
    const editor = theirs.map((row) => {
      kinds.add(row.edge!);
      const sites = row.sites.map((at) => siteText({ ...at, page: `p/${at.file}` }));
      return `${keyOfRow(row)} ${row.edge} ${hasSites ? listed(sites) : ""} ${row.access}`;
    });
    const browser = ours.map(
      ({ key, edge, sites, access }) => `${key} ${edge} ${listed(sites.map(siteText))} ${access}`,
    );
    // The rows that share their first site may stand in any order.
    const order = (list: string[]) => list.map((row) => row.split(/[ ,!]/)[2]).join();
    const missing = editor.filter((row) => !browser.includes(row));
    const extra = browser.filter((row) => !editor.includes(row));
    const isMixed = direction.startsWith("call") && order(editor) !== order(browser);
    if (missing.length + extra.length > 0 || isMixed) {
      differences.push({ way: ids, direction, missing, extra });
    }
    for (const [index, { id }] of ids.length < depth ? theirs.entries() : []) {
      const row = ours[browser.indexOf(editor[index])];
      if (row && !ids.includes(id)) await compare(direction, [...ids, id], [...way, row]);
    }
  };
  for (const { id, kind, unwritten } of symbols.values()) {
    for (const direction of directions) {
      if (!(ROOT_KINDS[direction]?.includes(kind) ?? true)) continue;
      // No declaration of it says what it overrides.
      if (direction === "bases" && unwritten) continue;
      await compare(direction, [id], [{ key: keyOf(id), sites: [] }]);
    }
  }
  return { symbols: symbols.size, kinds: [...kinds].sort(), differences };
}

function keyOfRow({ id, kind, file }: TreeRow) {
  return kind === "file" ? keyOfFile(`p/${file}`) : keyOf(id);
}

function siteText(at: {
  page: string;
  line: number;
  column: number;
  implicit?: boolean;
  inactive?: boolean;
}) {
  return `${at.page}:${at.line}:${at.column}${at.implicit ? "!implicit" : ""}${at.inactive ? "!inactive" : ""}`;
}
