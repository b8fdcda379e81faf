/** The commands that print trees, which differ only in their direction. */
import type { Command } from "commander";
import { UserError } from "../../base/user-error";
import { diagramOf } from "../../formats/diagram";
import { dot } from "../../formats/dot";
import { mermaid } from "../../formats/mermaid";
import { TargetJson } from "../../formats/tree-json";
import { DIRECTIONS, TREES } from "../../graph/directions";
import type {
  Direction,
  EdgeFilter,
  LookupAnswer,
  Project,
  TreeRequest,
  TreeRow,
} from "../../project/api";
import { EXIT, report } from "../messages";
import {
  append,
  type CommonOptions,
  filterOf,
  formatOf,
  wholeNumber,
  withGraphOptions,
} from "../options";
import { type Output, OutputError } from "../output";
import { showingTime } from "../progress";
import { runQuery } from "../session";
import { lookUp, readTargets } from "../targets";
import { printInParts } from "../tree-parts";
import { TreePrinter } from "../tree-printer";

interface TreeOptions extends CommonOptions, EdgeFilter {
  from?: string[];
  depth: number;
}

const OPERANDS = {
  symbol: ["[target...]", "name, Class::name, or name@FILE:LINE", "main"],
  file: ["[file...]", "a path, or the end of one", "main.h"],
  data: ["[target...]", "name, Struct::field, or name@FILE:LINE", "counter"],
  class: ["[target...]", "Class, Class::method, or name@FILE:LINE", "Shape"],
} as const;

export function addTreeCommands(program: Command): void {
  for (const direction of DIRECTIONS) {
    const [operand, help] = OPERANDS[TREES[direction].of];
    const command = program
      .command(direction)
      .description(TREES[direction].summary)
      .argument(operand, help)
      .option("--from <file>", "read more of them from a file, one a line; - is stdin", append)
      .option("--depth <n>", "levels below the root; 0 is no limit", wholeNumber(0), 3);
    if (TREES[direction].of === "data") {
      command.option("--writes", "keep only the users that write");
    }
    withGraphOptions(command).action((targets: string[]) =>
      printTrees(direction, targets, command.optsWithGlobals()),
    );
  }
}

async function printTrees(
  direction: Direction,
  named: string[],
  options: TreeOptions,
): Promise<void> {
  if (named.length === 0 && !options.from) {
    const [, , example] = OPERANDS[TREES[direction].of];
    throw new UserError(`Name a target, as in "calltree ${direction} ${example}", or give --from.`);
  }
  const targets = named.concat(...(await Promise.all((options.from ?? []).map(readTargets))));
  await runQuery(options, async ({ project, output }) => {
    const format = formatOf(options);
    const foldPointers = !TREES[direction].isUpwards && format === "text";
    const request = { ...filterOf(options), direction, depth: options.depth, foldPointers };
    if (format === "json") return printJson(project, targets, request, output);
    const printer = new TreePrinter(project, output, request);
    const trees: TreeRow[][] = [];
    for (const target of targets) {
      const answer = await lookUp(project, target, TREES[direction].of);
      await forEachRoot(target, answer, async (root) => {
        if (format === "text") return printer.print(root);
        const rows = await showingTime("Searching", project.tree({ ...request, root }));
        if (rows.length > 0) trees.push(rows);
      });
    }
    if (format === "text") return;
    return output.write({ dot, mermaid }[format](diagramOf(trees, direction)));
  });
}

async function forEachRoot(
  target: string,
  { symbols }: LookupAnswer,
  work: (id: string) => Promise<void>,
): Promise<void> {
  try {
    for (const { id } of symbols) await work(id);
  } catch (error) {
    // A tree past the size limit must not cost the user the other targets.
    if (!(error instanceof UserError) || error instanceof OutputError) throw error;
    report(`${target}: ${error.message}`, EXIT.error);
  }
}

/** One tree at a time, so that a long list needs no more memory than its largest tree. */
async function printJson(
  project: Project,
  targets: string[],
  request: Omit<TreeRequest, "root">,
  output: Output,
): Promise<void> {
  await output.write(["["]);
  for (const [at, target] of targets.entries()) {
    const answer = await lookUp(project, target, TREES[request.direction].of);
    const suggestions = answer.symbols.length === 0 ? answer.suggestions : undefined;
    const json = new TargetJson();
    await output.write([at > 0 ? ",\n" : "", json.start(target, suggestions)]);
    await forEachRoot(target, answer, (root) =>
      printInParts(project, { ...request, root }, (rows) => output.write(json.rows(rows))),
    );
    await output.write([json.end()]);
  }
  await output.write(["]\n"]);
}
