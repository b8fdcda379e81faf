/** The commands that print trees, which differ only in their direction. */
import type { Command } from "commander";
import { UserError } from "../../base/user-error";
import { diagramOf } from "../../formats/diagram";
import { dot } from "../../formats/dot";
import { mermaid } from "../../formats/mermaid";
import { targetJson, type TargetTrees } from "../../formats/tree-json";
import { type TextRow, treeText } from "../../formats/tree-text";
import { DIRECTIONS, nounOf, suggestsUsers, TREES } from "../../graph/directions";
import type { Direction, EdgeFilter, Project, TreeRow } from "../../project/api";
import { EXIT, report } from "../messages";
import {
  append,
  type CommonOptions,
  filterOf,
  formatOf,
  wholeNumber,
  withGraphOptions,
} from "../options";
import type { Output } from "../output";
import { withPointerTargets } from "../pointer-targets";
import { showingTime } from "../progress";
import { runQuery } from "../session";
import { lookUp, readTargets } from "../targets";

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
    const answers = answersFor(project, targets, direction, options);
    const format = formatOf(options);
    if (format === "text") return printText(answers, output, direction);
    if (format === "json") return printJson(answers, output);
    const trees: TreeRow[][] = [];
    for await (const answer of answers) trees.push(...answer.trees);
    return output.write({ dot, mermaid }[format](diagramOf(trees, direction)));
  });
}

/** One target at a time, so that a long list needs no more memory than its largest tree. */
async function* answersFor(
  project: Project,
  targets: string[],
  direction: Direction,
  options: TreeOptions,
): AsyncGenerator<TargetTrees> {
  const filter = filterOf(options);
  const foldPointers = !TREES[direction].isUpwards && formatOf(options) === "text";
  const request = { ...filter, direction, depth: options.depth, foldPointers };
  for (const target of targets) {
    const { symbols, suggestions } = await lookUp(project, target, TREES[direction].of);
    const trees: TreeRow[][] = [];
    try {
      for (const { id } of symbols) {
        const tree = project
          .tree({ ...request, root: id })
          .then((rows) => (foldPointers ? withPointerTargets(project, rows, filter) : rows));
        const rows = await showingTime("Searching", tree);
        if (rows.length > 0) trees.push(rows);
      }
    } catch (error) {
      // A tree past the size limit must not cost the user the other targets.
      if (!(error instanceof UserError)) throw error;
      report(`${target}: ${error.message}`, EXIT.error);
    }
    yield { target, trees, suggestions: symbols.length === 0 ? suggestions : undefined };
  }
}

async function printText(
  answers: AsyncIterable<TargetTrees>,
  output: Output,
  direction: Direction,
): Promise<void> {
  let separator = "";
  for await (const { trees } of answers) {
    for (const rows of trees) {
      const hint = suggestsUsers(direction, rows[0]) ? '; "calltree users" shows who uses it' : "";
      const shown: TextRow[] =
        rows.length > 1 ? rows : [{ ...rows[0], remark: `no ${nounOf(direction)}${hint}` }];
      await output.write([separator]);
      await output.write(treeText(shown, output.style));
      separator = "\n";
    }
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
