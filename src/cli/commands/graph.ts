import path from "node:path";
import type { Command } from "commander";
import { dot } from "../../formats/dot";
import { graphJson, graphText } from "../../formats/graph";
import { mermaid } from "../../formats/mermaid";
import type { EdgeFilter, Project } from "../../project/api";
import { statIfAny, toProjectPath } from "../../sources/paths";
import { EXIT, report } from "../messages";
import { type CommonOptions, filterOf, formatOf, withGraphOptions } from "../options";
import { runQuery } from "../session";
import { lookUp } from "../targets";

export function addGraphCommand(program: Command): void {
  const command = program
    .command("graph")
    .description("the whole call graph, of the project or of some files")
    .argument("[file...]", "only the calls made in these files or folders");
  withGraphOptions(command).action((names: string[]) =>
    printGraph(names, command.optsWithGlobals()),
  );
}

function printGraph(names: string[], options: CommonOptions & EdgeFilter): Promise<void> {
  return runQuery(options, async ({ project, output }) => {
    const found = await Promise.all(names.map((name) => indexedFiles(project, name)));
    const files = names.length > 0 ? [...new Set(found.flat())] : undefined;
    const graph = await project.graph({ ...filterOf(options), files });
    const write = { text: graphText, json: graphJson, dot, mermaid }[formatOf(options)];
    await output.write(write(graph, output.style));
  });
}

async function indexedFiles(project: Project, name: string): Promise<string[]> {
  if (!statIfAny(name)?.isDirectory()) {
    return (await lookUp(project, name, "file")).symbols.flatMap(({ file }) => file ?? []);
  }
  const folder = toProjectPath(project.location.root, path.resolve(name));
  const isInside = (file: string): boolean =>
    folder === "." ? !path.isAbsolute(file) : file.startsWith(`${folder}/`);
  const files = (await project.files({})).filter(isInside);
  if (files.length === 0) report(`No file in ${name} is indexed.`, EXIT.notFound);
  return files;
}
