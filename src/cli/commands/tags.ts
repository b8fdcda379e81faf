import type { Command } from "commander";
import { tagLines, TAGS_HEADER } from "../../formats/tags";
import type { Project, Tag } from "../../project/api";
import { ABSOLUTE_HELP, type ListOptions, pathSpeller } from "../listed-paths";
import { withQueryOptions } from "../options";
import type { Output } from "../output";
import { runQuery } from "../session";

/** Keeps each answer small enough to pass between processes. */
const FILES_PER_REQUEST = 200;

export function addTagsCommand(program: Command): void {
  const command = program
    .command("tags")
    .description("the definitions, as a sorted tags file for Vim")
    .option("--absolute", ABSOLUTE_HELP);
  withQueryOptions(command).action(() => {
    const options = command.optsWithGlobals<ListOptions>();
    return runQuery(options, (session) => {
      const batches = tagBatches(session.project, pathSpeller(session, options));
      return (options.json ? printJson : printTagsFile)(batches, session.output);
    });
  });
}

async function* tagBatches(
  project: Project,
  spell: (file: string) => string,
): AsyncGenerator<Tag[]> {
  const files = await project.files({});
  for (let start = 0; start < files.length; start += FILES_PER_REQUEST) {
    const tags = await project.tags({ files: files.slice(start, start + FILES_PER_REQUEST) });
    yield tags.map((tag) => ({ ...tag, file: spell(tag.file) }));
  }
}

async function printTagsFile(batches: AsyncIterable<Tag[]>, output: Output): Promise<void> {
  const lines: string[] = [];
  for await (const tags of batches) for (const tag of tags) lines.push(...tagLines(tag));
  await output.write(TAGS_HEADER);
  // Vim's binary search compares bytes, so the order must not follow a locale.
  await output.write(lines.sort());
}

async function printJson(batches: AsyncIterable<Tag[]>, output: Output): Promise<void> {
  let written = 0;
  const entryOf = ({ name, kind, scope, file, line, column }: Tag): string =>
    (written++ > 0 ? ",\n" : "") + JSON.stringify({ name, kind, scope, file, line, column });
  await output.write(["["]);
  for await (const tags of batches) await output.write(tags.map(entryOf));
  await output.write(["]\n"]);
}
