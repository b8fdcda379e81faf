import { expect } from "vitest";
import type { Project } from "../../src/project/api";
import { edgesOf } from "../support/project";

/** The project has exactly these edges, and each is also among its callee's callers. */
export async function expectEdges(project: Project, expected: string[]) {
  expect(await edgesOf(project)).toEqual([...expected].sort());
  const { fromCallees, fromCallers } = await bothWays(project);
  expect(fromCallers).toEqual(fromCallees);
}

/** Every call with its site, as found from the callers' side and from the callees'. */
export async function bothWays(project: Project) {
  const { nodes, edges } = await project.graph({});
  const line = (from, to, edge, sites) => `${from} → ${to} ${edge} ${JSON.stringify(sites)}`;
  const fromCallees = edges.map(({ from, to, edge, sites }) =>
    line(nodes[from].id, nodes[to].id, edge, sites),
  );
  const fromCallers: string[] = [];
  for (const { id, kind } of nodes) {
    if (kind !== "function" && kind !== "macro") continue;
    const [root, ...callers] = await project.tree({ root: id, direction: "callers", depth: 1 });
    expect(root?.id).toBe(id);
    fromCallers.push(...callers.map((row) => line(row.id, id, row.edge, row.sites)));
  }
  return { fromCallees: fromCallees.sort(), fromCallers: fromCallers.sort() };
}
