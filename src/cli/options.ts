/** The options that several commands share. */
import { type Command, InvalidArgumentError, Option } from "commander";
import type { Format } from "../formats/tree";
import { EDGE_KINDS, type EdgeFilter, type EdgeKind } from "../graph/answers";

export interface CommonOptions {
  root?: string;
  index?: string;
  /** False with `--no-update`. */
  update?: boolean;
  output?: string;
  ascii?: boolean;
  json?: boolean;
  dot?: boolean;
  mermaid?: boolean;
}

const FORMAT_HELP = {
  json: "print JSON",
  dot: "print a Graphviz graph",
  mermaid: "print a Mermaid flowchart",
};

export function withOutputOptions(command: Command): Command {
  return command
    .option("-o, --output <file>", "write to this file")
    .option("--json", FORMAT_HELP.json);
}

export function withUpdateOption(command: Command): Command {
  return command.option("--no-update", "use the index as it is");
}

export function withQueryOptions(command: Command): Command {
  return withUpdateOption(withOutputOptions(command));
}

/** For the commands that print edges. */
export function withGraphOptions(command: Command): Command {
  command
    .option("--edges <list>", `follow only these edges: ${EDGE_KINDS.join(",")}`, parseEdges)
    .option("--hide <pattern>", "leave out the names that match; may be repeated", append)
    .option("--no-implicit", "leave out the calls that the language implies");
  return withQueryOptions(command)
    .addOption(new Option("--dot", FORMAT_HELP.dot).conflicts(["json", "mermaid"]))
    .addOption(new Option("--mermaid", FORMAT_HELP.mermaid).conflicts("json"))
    .option("--ascii", "draw the guide lines in ASCII");
}

export function formatOf(options: CommonOptions): Format {
  return (["json", "dot", "mermaid"] as const).find((format) => options[format]) ?? "text";
}

export function filterOf({ edges, hide, writes, implicit }: EdgeFilter): EdgeFilter {
  return { edges, hide, writes, implicit };
}

/** Gathers a repeated option. Commander gives `false` after its `--no-` form. */
export function append(value: string, earlier: string[] | false | undefined): string[] {
  return [...(earlier || []), value];
}

export function wholeNumber(least: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least) return Number(text);
    throw new InvalidArgumentError(`Give a whole number, ${least} or more.`);
  };
}

function parseEdges(list: string, earlier: EdgeKind[] = []): EdgeKind[] {
  const kinds = list.split(",").map((word) => {
    const kind = EDGE_KINDS.find((known) => known === word.trim());
    if (kind) return kind;
    throw new InvalidArgumentError(`The kinds of edge are ${EDGE_KINDS.join(", ")}.`);
  });
  return [...earlier, ...kinds];
}
