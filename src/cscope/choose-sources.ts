/** From cscope's ways of naming sources to the index's settings. */
import fs from "node:fs";
import path from "node:path";
import { buffer } from "node:stream/consumers";
import { UserError } from "../base/user-error";
import { OwnFolder } from "../base/writing";
import { findDatabase, NAME_FILE_NAME } from "../sources/landmarks";
import { languageOfName } from "../sources/languages";
import type { SourceSettings } from "../sources/model";
import { statIfAny, toProjectPath } from "../sources/paths";
import { readTextFile } from "../sources/read-text";
import type { Database, Spelling } from "./database-file";
import type { Options } from "./options";
import { warn } from "./streams";

export interface Choice extends Pick<Database, "spelling" | "sources"> {
  settings: SourceSettings;
}

export function namesSources({ nameFile, files, recursive, sourceFolders }: Options): boolean {
  return nameFile !== undefined || recursive || files.length + sourceFolders.length > 0;
}

/** In cscope's order: `-i`, file arguments, cscope.files, and then what the folder holds. */
export async function chooseSources(database: Database, options: Options): Promise<Choice> {
  const { root } = database;
  const choice = await chooseFiles(database, options);
  const folders = [...options.includeFolders, ...foldersIn("INCLUDEDIRS", "VPATH", "INCDIR")];
  // A query that updates first must not lose the folders that the build was given.
  if (folders.length > 0 || options.mode === "build") {
    choice.settings.extraArguments = folders.map((folder) => `-I${toProjectPath(root, folder)}`);
  }
  return choice;
}

async function chooseFiles(database: Database, options: Options): Promise<Choice> {
  const { root, index } = database;
  if (options.nameFile !== undefined) {
    const nameFile = options.nameFile === "-" ? await saveStdin(index) : options.nameFile;
    return { sources: "list", ...fromNameFile(root, nameFile) };
  }
  if (options.files.length > 0) {
    const files = existing(root, options.files);
    if (files.length === 0) {
      throw new UserError("None of the source files exists. Check their paths.");
    }
    return { sources: "list", ...fromPaths(root, files) };
  }

  // -R is remembered: leaving it out once must not drop every subfolder.
  const sources = options.recursive || database.sources === "tree" ? "tree" : "folder";
  if (statIfAny(path.join(root, NAME_FILE_NAME))) {
    return { sources, ...fromNameFile(root, NAME_FILE_NAME) };
  }
  const others = existing(root, [
    ...options.sourceFolders,
    ...foldersIn("SOURCEDIRS", "VPATH"),
  ]).filter((folder) => statIfAny(path.resolve(root, folder))?.isDirectory());
  if (others.length === 0 && findDatabase(root)) return { sources, ...fromPaths(root, []) };
  const folders = [".", ...others];
  const files = sources === "tree" ? [] : folders.flatMap((folder) => sourcesIn(root, folder));
  if (files.length > 0) return { sources, ...fromPaths(root, files) };
  return { sources, ...fromPaths(root, others.length > 0 ? folders : []) };
}

function fromPaths(root: string, names: string[]): Omit<Choice, "sources"> {
  const paths = names.map((name) => toProjectPath(root, name));
  return { settings: { paths }, spelling: spellingOf(names) };
}

function fromNameFile(root: string, file: string): Omit<Choice, "sources"> {
  const names = readTextFile(path.resolve(root, file), "name file")
    .split("\n")
    .map((line) => line.trim().replace(/^"/, ""))
    .filter((line) => line !== "" && !line.startsWith("-"));
  return { settings: { nameFile: toProjectPath(root, file) }, spelling: spellingOf(names) };
}

/** People list absolute paths so that the results open from any folder. */
function spellingOf(names: string[]): Spelling {
  const absolute = names.filter((name) => path.isAbsolute(name)).length;
  if (absolute > names.length / 2) return "absolute";
  return absolute === 0 && names.some((name) => name.startsWith("..")) ? "relative" : "project";
}

/** As in cscope, a missing source among others is only a warning. */
function existing(root: string, names: string[]): string[] {
  const missing = new Set(names.filter((name) => !statIfAny(path.resolve(root, name))));
  for (const name of missing) warn(`Cannot find ${name}.`);
  return names.filter((name) => !missing.has(name));
}

function sourcesIn(root: string, folder: string): string[] {
  return fs
    .readdirSync(path.resolve(root, folder), { withFileTypes: true })
    .filter((entry) => !entry.isDirectory() && languageOfName(entry.name))
    .map((entry) => path.join(folder, entry.name));
}

function foldersIn(...variables: string[]): string[] {
  return variables
    .flatMap((name) => process.env[name]?.split(path.delimiter) ?? [])
    .filter(Boolean);
}

/** The index remembers where its list is, so the list must last. */
async function saveStdin(index: string): Promise<string> {
  const folder = new OwnFolder(index);
  folder.replace("stdin.files", await buffer(process.stdin));
  return folder.reach("stdin.files");
}
