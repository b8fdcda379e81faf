/** Asks for the edges of every function of some projects. No query may meet an internal error. */
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { fail } from "../../../scripts/setup/run.mjs";
import { duration } from "../speed/parts.mjs";

const { openIndex } = createRequire(import.meta.url)("../../../dist/project/local-project.js");
const FILES_AT_ONCE = 200;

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
    const all = await project.files({});
    let edges = 0;
    for (let from = 0; from < all.length; from += FILES_AT_ONCE) {
      // Folded, as a tree has them: one call through a pointer may have thousands of targets.
      const request = { files: all.slice(from, from + FILES_AT_ONCE), foldPointers: true };
      edges += (await project.graph(request)).edges.length;
    }
    await project.close();
    fs.rmSync(index, { recursive: true });
    const time = duration(performance.now() - start);
    rows.push([path.basename(root), all.length, edges, faults.length - before, time].map(String));
    console.error(rows.at(-1).join(" "));
  }
  if (faults.length > 0) fail(faults.join("\n"));
  return [["Project", "Files", "Edges", "Internal errors", "Time"], ...rows];
}
