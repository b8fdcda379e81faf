import type { Command } from "commander";
import { UserError } from "../../base/user-error";
import { remarksText } from "../../formats/remarks-text";
import type { ExplainRequest } from "../../project/api";
import { EXIT, report } from "../messages";
import { type CommonOptions, withUpdateOption } from "../options";
import { runQuery } from "../session";
import { lookUp } from "../targets";

interface ExplainOptions extends CommonOptions {
  facts?: boolean;
}

export function addExplainCommand(program: Command): void {
  const command = program
    .command("explain")
    .description("what the name at a place means, and why that is sure or a guess")
    .argument("<place>", "FILE:LINE:COLUMN, or FILE:LINE for each name on the line")
    .option("--facts", "print what the index holds of the file, given as FILE")
    .option("-o, --output <file>", "write to this file");
  withUpdateOption(command).action((place: string) =>
    printExplanation(place, command.optsWithGlobals()),
  );
}

function parsePlace(text: string): ExplainRequest {
  // With a colon at its end, as a compiler or grep prints it.
  const [, file, line, column] = /^(.+?):([1-9]\d*)(?::([1-9]\d*))?:?$/s.exec(text) ?? [];
  if (!file) {
    throw new UserError(
      `"${text}" is no place. Give FILE:LINE or FILE:LINE:COLUMN, or --facts FILE.`,
    );
  }
  return { file, line: Number(line), column: column === undefined ? undefined : Number(column) };
}

function printExplanation(place: string, options: ExplainOptions): Promise<void> {
  const request = options.facts ? { file: place } : parsePlace(place);
  return runQuery(options, async ({ project, output }) => {
    for (const { file } of (await lookUp(project, request.file, "file")).symbols) {
      const remarks = await project.explain({ ...request, file: file! });
      if (remarks.length === 0) {
        report(
          `The index has no name to explain at ${file}${place.slice(request.file.length)}.`,
          EXIT.notFound,
        );
      }
      await output.write(remarksText(remarks, output.style));
    }
  });
}
