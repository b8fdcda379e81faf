import path from "node:path";
import { onTestFinished } from "vitest";
import { TREES } from "../../src/graph/directions";
import type {
  Direction,
  FindRequest,
  Project,
  TreeRequest,
  UpdateRequest,
} from "../../src/project/api";
import { openIndex } from "../../src/project/local-project";
import { type Files, makeFolder } from "./folder";

/** Opens a root's index in this process, until the test ends. */
export async function openAt(root: string, index = path.join(root, ".calltree")) {
  const project = await openIndex({ root, index });
  onTestFinished(() => project.close());
  return project;
}

/** A new folder with these files, indexed. */
export async function indexed(files: Files, request: UpdateRequest = {}) {
  const project = await openAt(makeFolder(files));
  await project.update(request);
  return project;
}

/** The rows of every tree of a target, one tree after another. */
export async function treesOf(
  project: Project,
  direction: Direction,
  target: string,
  options: Partial<TreeRequest> = {},
) {
  const { symbols } = await project.lookup({
    target,
    of: TREES[direction].of,
  });
  return Promise.all(
    symbols.map(({ id }) => project.tree({ root: id, direction, depth: 1, ...options })),
  );
}

/** The children of a target's trees, sorted, as `name` or `name (edge)`. */
export async function neighbours(project: Project, direction: Direction, target: string) {
  const rows = (await treesOf(project, direction, target)).flatMap((tree) => tree.slice(1));
  return rows
    .map(({ qualified, edge }) => (edge === "direct" ? qualified : `${qualified} (${edge})`))
    .sort();
}

/** Every edge of the project, sorted, as `f → g` or `f → g (edge)`. */
export async function edgesOf(project: Project) {
  const { nodes, edges } = await project.graph({});
  return edges
    .map(
      ({ from, to, edge }) =>
        `${nodes[from].qualified} → ${nodes[to].qualified}${edge === "direct" ? "" : ` (${edge})`}`,
    )
    .sort();
}

/** Hits as `file:line scope`. */
export async function hitsOf(
  project: Project,
  kind: FindRequest["kind"],
  pattern: string,
  more: Partial<FindRequest> = {},
) {
  const hits = await project.find({ kind, pattern, ...more });
  return hits.map(({ file, line, scope }) => `${file}:${line}${scope ? ` ${scope}` : ""}`);
}
