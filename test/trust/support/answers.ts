import type { Project, UpdateRequest } from "../../../src/project/api";
import { openProject } from "../../../src/project/open";
import { makeFolder } from "../../support/folder";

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
  return {
    status: { state, origin, definitions, references, skipped },
    files,
    includes,
    graph: await project.graph({}),
    tags: await project.tags({ files }),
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
