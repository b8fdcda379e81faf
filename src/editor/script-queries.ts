/** Trees and searches for scripts, as the JSON that the `calltree` command prints. */
import { UserError } from "../base/user-error";
import { hitFields } from "../formats/hits-json";
import { chainsJson, treesJson } from "../formats/tree-json";
import type { TreeRow } from "../project/api";
import { parseCommand } from "./commands/parse";
import { sourceOf } from "./cursor";
import { describeFault } from "./messenger";
import type { Options } from "./options";
import type { LiveProject } from "./projects/live-project";
import type { Context, Emit } from "./protocol";
import { queryFor } from "./search/query";
import type { Panes } from "./tree/panes";
import { identify, type Subject, type View } from "./tree/view";

/** As for `calltree path`. */
const MAX_CHAINS = 10;

export interface ScriptQuery {
  id: number;
  args: string;
  context: Context;
}

export class ScriptQueries {
  private readonly running = new Map<number, AbortController>();

  constructor(
    private readonly emit: Emit,
    private readonly panes: Panes,
  ) {}

  /** Never rejects: the script is told of a fault, and the user is not. */
  async run(query: ScriptQuery, options: Options, opening: Promise<LiveProject>): Promise<void> {
    const { id } = query;
    const controller = new AbortController();
    this.running.set(id, controller);
    try {
      const project = await opening;
      const json = await this.answer(query, options, project, controller.signal);
      this.emit({ type: "answer", id, json, root: project.api.location.root });
    } catch (error) {
      this.emit({ type: "answer", id, error: describeFault(error as Error) });
    } finally {
      this.running.delete(id);
    }
  }

  cancel(id: number): void {
    this.running.get(id)?.abort();
  }

  private async answer(
    { args, context }: ScriptQuery,
    options: Options,
    project: LiveProject,
    signal: AbortSignal,
  ): Promise<string> {
    const command = parseCommand("CallTree", args);
    if (command.type !== "find" && command.type !== "tree" && command.type !== "path") {
      throw new UserError(`"${command.type}" is not a tree or a search.`);
    }
    await project.freshen(sourceOf(context));
    // The JSON has no way to say "so far".
    if (!project.complete) await project.settled(signal);
    if (!project.complete) {
      throw new UserError("The index is incomplete. :CallTree index finishes it.");
    }
    if (command.type !== "find") {
      return treeJson(project, this.panes.viewFor(command, context, options, project), signal);
    }
    const request = queryFor(command, context, this.panes.symbolAt(context));
    const hits = await project.untilFound(() => project.api.find(request, { signal }), signal);
    return JSON.stringify(hits.map(hitFields));
  }
}

async function treeJson(project: LiveProject, view: View, signal: AbortSignal): Promise<string> {
  const { direction, depth, filter } = view;
  const resolve = async (subject: Subject): Promise<{ ids: string[]; target: string }> => {
    const { ids, label } = await identify(project, subject, direction, signal);
    return { ids, target: subject.by === "name" ? subject.target : label };
  };
  const { ids, target } = await resolve(view.subject);
  if (view.goal) {
    const goal = await resolve(view.goal);
    const request = { ...filter, from: ids, to: goal.ids, limit: MAX_CHAINS };
    return chainsJson(target, goal.target, await project.api.path(request, { signal }));
  }
  const trees: TreeRow[][] = [];
  for (const root of ids) {
    const rows = await project.api.tree({ ...filter, root, direction, depth }, { signal });
    if (rows.length > 0) trees.push(rows);
  }
  return treesJson(target, trees);
}
