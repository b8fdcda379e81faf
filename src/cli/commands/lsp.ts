import { type Command, Option } from "commander";
import { UserError } from "../../base/user-error";
import type { CommonOptions } from "../options";
import { locate } from "../session";

export function addLspCommand(program: Command): void {
  const command = program
    .command("lsp")
    .description("a language server on stdin and stdout")
    .option("--no-background", "resolve only the files that requests need")
    .option("--stdio", "changes nothing; some clients always pass it")
    .addOption(new Option("--clientProcessId <pid>").hideHelp());
  command.action(async () => {
    if (process.stdin.isTTY) {
      throw new UserError("An editor starts the language server, not a terminal: see doc/lsp.md.");
    }
    const options = command.optsWithGlobals<CommonOptions & { background: boolean }>();
    (await import("../../lsp/server")).serve(
      (options.root ?? options.index) ? locate(options) : {},
      options.background,
    );
  });
}
