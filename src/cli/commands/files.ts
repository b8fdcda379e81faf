import type { Command } from "commander";
import { jsonArray } from "../../formats/json-array";
import { nameFileLine } from "../../formats/name-file";
import { ABSOLUTE_HELP, type ListOptions, pathSpeller } from "../listed-paths";
import { withQueryOptions } from "../options";
import { runQuery } from "../session";

export function addFilesCommand(program: Command): void {
  const command = program
    .command("files")
    .description("the indexed files, as a cscope.files")
    .option("--absolute", ABSOLUTE_HELP);
  withQueryOptions(command).action(() => printFiles(command.optsWithGlobals()));
}

function printFiles(options: ListOptions): Promise<void> {
  return runQuery(options, async (session) => {
    const files = (await session.project.files({})).map(pathSpeller(session, options));
    await session.output.write(
      options.json ? [...jsonArray(files), "\n"] : files.map(nameFileLine),
    );
  });
}
