import fs from "node:fs";
import type { Command } from "commander";
import { describeResolved } from "../../formats/resolved";
import { counted, printable } from "../../formats/style";
import { describeMissingIncludes } from "../../formats/missing-includes";
import type { Status } from "../../project/api";
import type { SourceOrigin, SourceSettings } from "../../sources/model";
import { type CommonOptions, withOutputOptions } from "../options";
import { Output } from "../output";
import { locate, runSession } from "../session";

/** With no index there is no owner. */
type ShownStatus = Omit<Status, "owner"> & { owner: number | null };

const STATES: Record<Status["state"], string> = {
  empty: 'not built: run "calltree index"',
  partial: 'incomplete: a first build is running, or "calltree index" will finish it',
  ready: "ready",
};

const ORIGINS: Record<SourceOrigin["kind"], string> = {
  database: "the compilation database",
  "build-log": "the build log",
  "name-file": "the name file",
  paths: "the paths",
  scan: "every C and C++ file under the root",
};

export function addStatusCommand(program: Command): void {
  const command = program
    .command("status")
    .description("what is indexed, and which files were skipped and why")
    // Scripts may pass it to every command. `status` never updates.
    .addOption(program.createOption("--no-update").hideHelp());
  withOutputOptions(command).action(() => printStatus(command.optsWithGlobals()));
}

async function printStatus(options: CommonOptions): Promise<void> {
  const print = (status: ShownStatus, output: Output): Promise<void> =>
    output.write(options.json ? [JSON.stringify(status), "\n"] : statusText(status, output));
  const location = locate(options);
  if (fs.existsSync(location.index)) {
    return runSession(options, async ({ project, output }) =>
      print(await project.status({}), output),
    );
  }
  // Asking must not create an index, which would make this folder a project's root.
  const output = new Output(options, location.root);
  const counts = {
    files: 0,
    definitions: 0,
    references: 0,
    resolved: { files: 0, of: 0 },
    bytes: 0,
  };
  const nothing = { origin: null, settings: {}, owner: null, skipped: [], notes: [] };
  const missingIncludes = { count: 0, first: [] };
  await print(
    { ...location, state: "empty", ...counts, ...nothing, missingIncludes, guessedEncodings: [] },
    output,
  );
  await output.finish();
}

function statusText(status: ShownStatus, { style }: Output): string[] {
  const { origin, settings, owner } = status;
  const fields: [title: string, values: string[]][] = [
    ["Root", [status.root]],
    ["Index", [status.index]],
    ["State", [STATES[status.state]]],
    ["Sources", origin ? [originText(origin, settings)] : []],
    ["Flags", origin?.flagFiles ?? []],
    ["Options", optionsText(settings)],
    ["Content", status.state === "empty" ? [] : [contentText(status)]],
    ["Graph", status.state === "ready" ? [describeResolved(status.resolved)] : []],
    ["Owner", owner ? [`process ${owner}${owner === process.pid ? " (this command)" : ""}`] : []],
    ["Notes", status.notes],
    ["Encoding", encodingsText(status)],
    ["Missing", describeMissingIncludes(status.missingIncludes)],
    ["Skipped", status.skipped.map(({ path, reason }) => `${path}: ${reason}`)],
  ];
  return fields.flatMap(([title, values]) =>
    values.map(
      (value, at) => `${style.paint("name", (at ? "" : title).padEnd(9))}${printable(value)}\n`,
    ),
  );
}

function originText({ kind, path }: SourceOrigin, settings: SourceSettings): string {
  const named = kind === "paths" ? settings.paths?.join(" ") : path;
  return named && kind !== "scan" ? `${ORIGINS[kind]} ${named}` : ORIGINS[kind];
}

function optionsText({
  system,
  all,
  architectures = [],
  encoding,
  exclude = [],
  extraArguments = [],
  opened = [],
}: SourceSettings): string[] {
  return [
    ...(system ? ["--system"] : []),
    ...(all ? ["--all"] : []),
    ...architectures.map((name) => `--arch ${name}`),
    ...(encoding ? [`--encoding ${encoding}`] : []),
    ...exclude.map((glob) => `--exclude ${glob}`),
    ...extraArguments.map((argument) => `-e ${argument}`),
    ...(opened.length > 0 ? [`${counted(opened.length, "file")} opened in an editor`] : []),
  ];
}

function encodingsText({ guessedEncodings }: ShownStatus): string[] {
  const guesses = guessedEncodings.map(
    ({ encoding, files, first }) =>
      `${encoding} is guessed for ${counted(files, "file")}, such as ${first}`,
  );
  return guesses.length > 0
    ? [...guesses, 'If that is wrong: "calltree index --encoding NAME"']
    : [];
}

function contentText({ files, definitions, references, bytes }: ShownStatus): string {
  const size = bytes < 1e6 ? `${Math.ceil(bytes / 1e3)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;
  const counts = [
    counted(files, "file"),
    counted(definitions, "definition"),
    counted(references, "reference"),
  ];
  return `${counts.join(", ")}; ${size} on disk`;
}
