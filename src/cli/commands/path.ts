import type { Command } from "commander";
import { diagramOf } from "../../formats/diagram";
import { dot } from "../../formats/dot";
import { mermaid } from "../../formats/mermaid";
import type { Style } from "../../formats/style";
import { chainsJson } from "../../formats/tree-json";
import { treeText } from "../../formats/tree-text";
import type { CallChains, EdgeFilter, Project, TreeRow } from "../../project/api";
import { EXIT, report } from "../messages";
import { type CommonOptions, filterOf, formatOf, wholeNumber, withGraphOptions } from "../options";
import { showingTime } from "../progress";
import { runQuery } from "../session";
import { lookUp } from "../targets";

interface PathOptions extends CommonOptions, EdgeFilter {
  limit: number;
  seconds?: number;
  exhaustive?: boolean;
}

export function addPathCommand(program: Command): void {
  const command = program
    .command("path")
    .description("the shortest call chains from one function to another")
    .argument("<from>", "name, Class::name, or name@FILE:LINE")
    .argument("<to>", "likewise")
    .option("--limit <n>", "the most chains to show", wholeNumber(1), 10)
    .option("--seconds <n>", "wait no longer than this for files to be resolved", wholeNumber(1))
    .option("--exhaustive", "wait for all that it needs, whatever --seconds says");
  withGraphOptions(command).action((from: string, to: string) =>
    printChains(from, to, command.optsWithGlobals()),
  );
}

function printChains(from: string, to: string, options: PathOptions): Promise<void> {
  return runQuery(options, async ({ project, output }) => {
    const answer = await findChains(project, from, to, options);
    const { chains, truncated, exhaustive } = answer;
    const format = formatOf(options);
    if (format === "json") return output.write([chainsJson(from, to, answer), "\n"]);
    if (format === "text") await output.write(chainsText(chains, output.style));
    else await output.write({ dot, mermaid }[format](diagramOf(chains, "callees")));
    if (truncated) report("There are more chains of this length. Raise --limit to see them.");
    if (!exhaustive && chains.length > 0) {
      report(
        'Some files are not resolved yet, and may have shorter chains. "calltree index --resolve" resolves them.',
      );
    }
  });
}

async function findChains(
  project: Project,
  from: string,
  to: string,
  options: PathOptions,
): Promise<CallChains> {
  const idsOf = async (target: string): Promise<string[]> =>
    (await lookUp(project, target, "symbol")).symbols.map(({ id }) => id);
  const ends = { from: await idsOf(from), to: await idsOf(to) };
  if (ends.from.length === 0 || ends.to.length === 0) {
    return { chains: [], truncated: false, exhaustive: true };
  }
  const request = {
    ...filterOf(options),
    ...ends,
    limit: options.limit,
    patience:
      options.seconds && !options.exhaustive ? { milliseconds: 1000 * options.seconds } : undefined,
  };
  const answer = await showingTime("Searching", project.path(request));
  if (answer.chains.length === 0) {
    const message = answer.exhaustive
      ? `No chain of calls leads from ${from} to ${to}.`
      : `The search reached its limit with no chain from ${from} to ${to}. Give it more --seconds.`;
    report(message, EXIT.notFound);
  }
  return answer;
}

function* chainsText(chains: TreeRow[][], style: Style): Generator<string> {
  for (const [at, rows] of chains.entries()) {
    if (at > 0) yield "\n";
    yield* treeText(rows, style);
  }
}
