/**
 * Asks for the edges of every function of some projects. No query may meet an internal error, and in
 * all but a very large project each function's callers must be those that have it as a callee.
 */
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { fail } from "../../../scripts/setup/run.mjs";
import { duration } from "../speed/parts.mjs";

const { openIndex } = createRequire(import.meta.url)("../../../dist/project/local-project.js");
const FILES_AT_ONCE = 200;
/** A kernel has too many calls through pointers to list each with each of its targets. */
const MAX_COMPARED_FILES = 5000;

export async function sweep(roots, scratch) {
  const rows = [];
  const faults = [];
  for (const root of roots) {
    const index = fs.mkdtempSync(path.join(scratch, "sweep-"));
    const project = await openIndex({ root, index });
    const before = faults.length;
    project.subscribe(({ type, message }) => type === "warning" && faults.push(message));
    await project.update({});
    const start = performance.now();
    await project.resolve({});
    const all = await project.files({});
    let edges = 0;
    for (let from = 0; from < all.length; from += FILES_AT_ONCE) {
      // Folded, as a tree has them: one call through a pointer may have thousands of targets.
      const request = { files: all.slice(from, from + FILES_AT_ONCE), foldPointers: true };
      edges += (await project.graph(request)).edges.length;
    }
    if (all.length <= MAX_COMPARED_FILES) faults.push(...(await disagreements(project)));
    await project.close();
    fs.rmSync(index, { recursive: true });
    const time = duration(performance.now() - start);
    rows.push([path.basename(root), all.length, edges, faults.length - before, time].map(String));
    console.error(rows.at(-1).join(" "));
  }
  if (faults.length > 0) fail(faults.join("\n"));
  return [["Project", "Files", "Edges", "Faults", "Time"], ...rows];
}

async function disagreements(project) {
  const { nodes, edges } = await project.graph({});
  const line = (from, to, edge, sites) => `${from} → ${to} ${edge} ${JSON.stringify(sites)}`;
  const unmatched = new Set(
    edges.map(({ from, to, edge, sites }) => line(nodes[from].id, nodes[to].id, edge, sites)),
  );
  const extra = [];
  for (const { id, kind } of nodes) {
    if (kind !== "function" && kind !== "macro") continue;
    const [, ...callers] = await project.tree({ root: id, direction: "callers", depth: 1 });
    for (const row of callers) {
      const found = line(row.id, id, row.edge, row.sites);
      if (!unmatched.delete(found)) extra.push(`Only among callers: ${found}`);
    }
  }
  return [...extra, ...[...unmatched].map((each) => `Only among callees: ${each}`)];
}
