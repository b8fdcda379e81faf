import { keyOf } from "../../src/html/shared/key";
import type { Project } from "../../src/project/api";
import type { Site } from "./site";

/** Compares each symbol's callers and callees, with their sites and in their order, in the site and in the editor. */
export async function compareTrees(project: Project, site: Site) {
  const ids = new Set<string>();
  for (const file of await project.files({})) {
    for (const { id } of (await project.annotate({ file })).symbols) ids.add(id);
  }
  const differences: object[] = [];
  const kinds = new Set<string>();
  for (const root of ids) {
    for (const direction of ["callers", "callees"] as const) {
      const rows = (await project.tree({ root, direction, depth: 1, foldPointers: true })).slice(1);
      const editor = rows.map(({ id, edge, sites }) => {
        kinds.add(edge!);
        return `${keyOf(id)} ${edge} ${sites.map((at) => `p/${at.file}:${at.line}:${at.column}`)}`;
      });
      const browser = (await site.store.neighbours(keyOf(root), direction)).map(
        ({ key, edge, sites }) =>
          `${key} ${edge} ${sites.map((at) => `${at.page}:${at.line}:${at.column}`)}`,
      );
      // The rows that share their first site may stand in any order.
      const order = (list: string[]) => list.map((row) => row.split(/[ ,]/)[2]).join();
      const missing = editor.filter((row) => !browser.includes(row));
      const extra = browser.filter((row) => !editor.includes(row));
      if (missing.length + extra.length > 0 || order(editor) !== order(browser)) {
        differences.push({ root, direction, missing, extra });
      }
    }
  }
  return { symbols: ids.size, kinds: [...kinds].sort(), differences };
}
