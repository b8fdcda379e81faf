import { TREES } from "../../../src/graph/directions";
import type { Direction, Project, TreeRow, UpdateRequest } from "../../../src/project/api";
import { openProject } from "../../../src/project/open";
import { makeFolder } from "../../support/folder";

/** Every name of a small project has its trees compared, and this many of a large one. */
const MAX_NAMES = 40;
const MAX_NAMESAKES = 6;
const DIRECTIONS: Direction[] = ["callers", "callees", "users", "derived"];

/** By direction and root. Two levels, since the second depends on the way to it. */
async function treesOf(project: Project, names: string[]) {
  const step = Math.ceil(names.length / MAX_NAMES);
  const trees: Record<string, TreeRow[]> = {};
  for (const target of names.filter((_, index) => index % step === 0)) {
    for (const direction of DIRECTIONS) {
      const { symbols } = await project.lookup({ target, of: TREES[direction].of });
      for (const { id } of symbols.slice(0, MAX_NAMESAKES)) {
        trees[`${direction} ${id}`] = await project.tree({ root: id, direction, depth: 2 });
      }
    }
  }
  return trees;
}

/** All that a project can be asked, with nothing in it that depends on the process or the place. */
export async function everyAnswer(project: Project) {
  const files = await project.files({});
  const { state, origin, definitions, references, skipped } = await project.status({});
  const includes = [];
  for (const target of files.slice(0, 30)) {
    for (const { id } of (await project.lookup({ target, of: "file" })).symbols) {
      includes.push(await project.tree({ root: id, direction: "includes", depth: 1 }));
    }
  }
  const [graph, tags] = [await project.graph({}), await project.tags({ files })];
  // The graph also has what is only declared, and the tags what is never called.
  const symbols = new Set([...graph.nodes, ...tags].map(({ name }) => name));
  return {
    status: { state, origin, definitions, references, skipped },
    files,
    includes,
    graph,
    tags,
    trees: await treesOf(project, [...symbols].sort()),
    names: await project.complete({ prefix: "", limit: 100_000 }),
    definitions: await project.find({ kind: "definition", pattern: ".*" }),
    callers: await project.find({ kind: "callers", pattern: ".*" }),
  };
}

/** What the index in a folder answers, after an update if one is given. */
export async function answersOf(root: string, index: string, update?: UpdateRequest) {
  const project = await openProject({ root, index });
  try {
    if (update) await project.update(update);
    return await everyAnswer(project);
  } finally {
    await project.close();
  }
}

/** What a new index of the same sources answers. */
export function cleanAnswers(root: string, settings: UpdateRequest["settings"] = {}) {
  return answersOf(root, makeFolder(), { settings });
}
