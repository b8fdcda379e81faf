/** The commands that print trees, which differ only in their direction. */
import type { Command } from "commander";
import { UserError } from "../../base/user-error";
import { diagramOf } from "../../formats/diagram";
import { dot } from "../../formats/dot";
import { mermaid } from "../../formats/mermaid";
import { targetJson, type TargetTrees } from "../../formats/tree-json";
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
    if (format === "text") {
      const printer = new TreePrinter(project, output, request);
      for (const target of targets) {
        await forEachRoot(project, target, direction, (id) => printer.print(id));
      }
      return;
    }
    const answers = answersFor(project, targets, request);
    if (format === "json") return printJson(answers, output);
    const trees: TreeRow[][] = [];
    for await (const answer of answers) trees.push(...answer.trees);
    return output.write({ dot, mermaid }[format](diagramOf(trees, direction)));
  });
}

async function forEachRoot(
  project: Project,
  target: string,
  direction: Direction,
  work: (id: string) => Promise<void>,
): Promise<LookupAnswer> {
  const answer = await lookUp(project, target, TREES[direction].of);
  try {
    for (const { id } of answer.symbols) await work(id);
  } catch (error) {
    // A tree past the size limit must not cost the user the other targets.
    if (!(error instanceof UserError) || error instanceof OutputError) throw error;
    report(`${target}: ${error.message}`, EXIT.error);
  }
  return answer;
}

/** One target at a time, so that a long list needs no more memory than its largest tree. */
async function* answersFor(
  project: Project,
  targets: string[],
  request: Omit<TreeRequest, "root">,
): AsyncGenerator<TargetTrees> {
  for (const target of targets) {
    const trees: TreeRow[][] = [];
    const { symbols, suggestions } = await forEachRoot(
      project,
      target,
      request.direction,
      async (root) => {
        const rows = await showingTime("Searching", project.tree({ ...request, root }));
        if (rows.length > 0) trees.push(rows);
      },
    );
    yield { target, trees, suggestions: symbols.length === 0 ? suggestions : undefined };
  }
}

async function printJson(answers: AsyncIterable<TargetTrees>, output: Output): Promise<void> {
  let separator = "";
  await output.write(["["]);
  for await (const answer of answers) {
    await output.write([separator]);
    await output.write(targetJson(answer));
    separator = ",\n";
  }
  await output.write(["]\n"]);
}
