import path from "node:path";
import { buffer } from "node:stream/consumers";
import type { Command } from "commander";
import { UserError } from "../../base/user-error";
import { counted } from "../../formats/style";
import type { UpdateReport } from "../../project/api";
import type { PipedLog } from "../../sources/build/piped-log";
import type { SourceSettings } from "../../sources/model";
import { toProjectPath } from "../../sources/paths";
import { report } from "../messages";
import { append, type CommonOptions, wholeNumber, withOutputOptions } from "../options";
import { locate, runSession, updateWithProgress } from "../session";

interface IndexOptions extends CommonOptions {
  database?: string;
  buildLog?: string;
  nameFile?: string;
  auto?: boolean;
  system?: boolean;
  all?: boolean;
  exclude?: string[] | false;
  extraArg?: string[] | false;
  arch?: string[] | false;
  encoding?: string | false;
  forgetOpened?: boolean;
  jobs?: number;
  rebuild?: boolean;
  resolve?: boolean;
}

export function addIndexCommand(program: Command): void {
  const command = program
    .command("index")
    .description("build or update the index; it remembers the choice of files")
    .argument("[path...]", "index these files and folders")
    .option("-p, --database <path>", "use this compilation database, or the one in this folder")
    .option("--build-log <file>", "use the compiler commands in a build's output; - is stdin")
    .option("-i, --name-file <file>", "use this list of files, written as a cscope.files")
    .option("--auto", "forget the four above, and find the sources without help")
    .option("--system", "index system headers too")
    .option("--no-system", "forget --system")
    .option("--all", "index the files that the build does not use too")
    .option("--no-all", "forget --all")
    .option("--exclude <glob>", "leave out the paths that match; may be repeated", append)
    .option("--no-exclude", "forget --exclude")
    .option("-e, --extra-arg <arg>", "add a compiler argument; may be repeated", append)
    .option("--no-extra-arg", "forget -e")
    .option("--arch <name>", "use arch/NAME, and leave out the other architectures", append)
    .option("--no-arch", "forget --arch")
    .option("--encoding <name>", "read the files that are not Unicode in this encoding")
    .option("--no-encoding", "forget --encoding, and guess for each file")
    .option("--forget-opened", "drop the files that joined by being opened in an editor")
    .option("-j, --jobs <n>", "threads to work with (default: one a core)", wholeNumber(1))
    .option("--rebuild", "parse every file again")
    .option("--resolve", "also resolve every file, so that no query has to wait");
  withOutputOptions(command).action((paths: string[]) =>
    buildIndex(paths, command.optsWithGlobals()),
  );
}

async function buildIndex(paths: string[], options: IndexOptions): Promise<void> {
  const { root, index } = locate(options);
  const settings = changedSettings(paths, options, root);
  let piped: PipedLog | undefined;
  if (options.buildLog === "-") {
    const { PipedLog } = await import("../../sources/build/piped-log");
    piped = new PipedLog(await buffer(process.stdin), process.cwd(), index);
    settings.buildLog = toProjectPath(root, piped.path);
  }
  await runSession(options, async ({ project, output }) => {
    const { jobs, rebuild } = options;
    const update = (): Promise<UpdateReport> =>
      updateWithProgress(project, { settings, jobs, rebuild, thorough: true });
    const done = await (piped ? piped.keepFor(update) : update());
    const { files, parsed, removed, skipped, notes } = done;
    for (const note of notes) report(note);
    if (options.resolve) await project.resolve({ jobs });
    const json = JSON.stringify({ files, parsed, removed, skipped, notes });
    await output.write([options.json ? json : summaryOf(done), "\n"]);
  });
}

/** Only what the user named: the index remembers the rest. */
function changedSettings(paths: string[], options: IndexOptions, root: string): SourceSettings {
  const { database, buildLog, nameFile, auto, system, all, exclude, extraArg } = options;
  if ([database, buildLog, nameFile, auto, paths[0]].filter(Boolean).length > 1) {
    throw new UserError("Name the sources in one way: -p, --build-log, -i, --auto, or paths.");
  }
  const inProject = (file: string): string => toProjectPath(root, path.resolve(file));
  const settings: SourceSettings = {};
  if (database) settings.database = inProject(database);
  if (buildLog) settings.buildLog = inProject(buildLog);
  if (nameFile) settings.nameFile = inProject(nameFile);
  if (auto || paths.length > 0) settings.paths = paths.map(inProject);
  if (system !== undefined) settings.system = system;
  if (all !== undefined) settings.all = all;
  if (exclude !== undefined) settings.exclude = exclude || [];
  if (extraArg !== undefined) settings.extraArguments = extraArg || [];
  if (options.arch !== undefined) settings.architectures = options.arch || [];
  if (options.encoding !== undefined) settings.encoding = options.encoding || "";
  if (options.forgetOpened) settings.opened = [];
  return settings;
}

function summaryOf({ files, parsed, removed, skipped }: UpdateReport): string {
  const changes = [];
  if (parsed > 0) changes.push(`${counted(parsed, "file")} parsed`);
  if (removed > 0) changes.push(`${removed} removed`);
  const summary = `The index has ${counted(files, "file")}: ${changes.join(", ") || "up to date"}.`;
  if (skipped.length === 0) return summary;
  return `${summary} ${counted(skipped.length, "file")} skipped: "calltree status" says why.`;
}
