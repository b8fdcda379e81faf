/** The `calltree` program. */
import { Command, CommanderError } from "commander";
import { packageVersion } from "../base/package";
import { UserError } from "../base/user-error";
import { addExplainCommand } from "./commands/explain";
import { addFilesCommand } from "./commands/files";
import { addFindCommand } from "./commands/find";
import { addGraphCommand } from "./commands/graph";
import { addHtmlCommand } from "./commands/html";
import { addIndexCommand } from "./commands/index";
import { addLspCommand } from "./commands/lsp";
import { addPathCommand } from "./commands/path";
import { addStatusCommand } from "./commands/status";
import { addTagsCommand } from "./commands/tags";
import { addTreeCommands } from "./commands/trees";
import { EXIT, report } from "./messages";
import { ClosedPipe } from "./output";

const COMMANDS = [
  addIndexCommand,
  addTreeCommands,
  addPathCommand,
  addFindCommand,
  addExplainCommand,
  addGraphCommand,
  addFilesCommand,
  addTagsCommand,
  addHtmlCommand,
  addLspCommand,
  addStatusCommand,
];

const EXAMPLES = `
Examples:
  calltree callers uv_run                   who calls it, three levels up
  calltree callees DBImpl::Get --depth 1    what it calls
  calltree path main malloc                 how one reaches the other
  calltree find definition 'uv_fs_.*'       one of cscope's queries

The first query builds the index. "calltree help COMMAND" lists a command's options.`;

export async function main(args: string[]): Promise<void> {
  // Writers learn of a closed pipe through their callbacks; the event would end the process.
  for (const stream of [process.stdout, process.stderr]) stream.on("error", () => {});
  try {
    await makeProgram().parseAsync(args, { from: "user" });
  } catch (error) {
    if (error instanceof CommanderError) process.exitCode = error.exitCode && EXIT.error;
    else if (error instanceof UserError) report(error.message, EXIT.error);
    else if (!(error instanceof ClosedPipe)) throw error;
  }
}

function makeProgram(): Command {
  const program = new Command("calltree")
    .description("Call trees and cscope's queries for C and C++.")
    .version(packageVersion())
    .option("--root <dir>", "the project's folder (default: found from the current one)")
    .option("--index <dir>", "where the index lives (default: ROOT/.calltree)")
    .addHelpText("after", EXAMPLES)
    .configureHelp({ showGlobalOptions: true })
    .configureOutput({ outputError: (text, write) => write(text.replace(/^error/, "calltree")) })
    .exitOverride();
  for (const addCommand of COMMANDS) addCommand(program);
  return program;
}
