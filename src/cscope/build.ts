/** Builds and updates a database. A run with `-d` never loads this. */
import fs from "node:fs";
import path from "node:path";
import { UserError } from "../base/user-error";
import { counted } from "../formats/style";
import type { Project } from "../project/api";
import { statIfAny } from "../sources/paths";
import { chooseSources, namesSources } from "./choose-sources";
import {
  checkIndex,
  type Database,
  indexBeside,
  readEarlierDatabase,
  refuseBorrowed,
  writeDatabase,
} from "./database-file";
import type { Options } from "./options";
import { print, warn } from "./streams";

const MAX_WARNINGS = 10;

/** As in cscope, paths are relative to the folder in which the sources were named. */
export function databaseToBuild(options: Options): Database {
  const file = options.database;
  if (!statIfAny(path.dirname(file))?.isDirectory()) {
    throw new UserError(`Cannot write the database ${file}: no such folder.`);
  }
  const earlier = readEarlierDatabase(file);
  const root = process.cwd();
  if (earlier && fs.existsSync(earlier.index)) {
    const keepsRoot = keepsChoice(earlier, options) || !choosesAnew(options);
    return checkIndex(file, keepsRoot ? earlier : { ...earlier, root });
  }
  return checkIndex(file, {
    root,
    index: indexBeside(file),
    spelling: "project",
    sources: "folder",
  });
}

/** Returns the database as it now is. */
export async function build(
  project: Project,
  database: Database,
  options: Options,
): Promise<Database> {
  refuseBorrowed(options.database);
  if (options.verbose) await print("Building cross-reference...\n");
  const { settings, ...chosen } = keepsChoice(database, options)
    ? { settings: undefined }
    : await chooseSources(database, options);
  const { parsed, skipped, notes } = await project.update({
    settings,
    rebuild: options.rebuild,
    thorough: true,
  });
  const built = { ...database, ...chosen };
  // Written last, so that a first build that fails leaves nothing that looks like a database.
  writeDatabase(options.database, built);

  if (options.mode === "build" || parsed > 0) {
    for (const note of notes) warn(note);
    for (const { path, reason } of skipped.slice(0, MAX_WARNINGS)) {
      warn(`Skipped ${path}: ${reason}`);
    }
    const untold = skipped.length - MAX_WARNINGS;
    if (untold > 0) warn(`Skipped ${counted(untold, "more file")}.`);
  }
  return built;
}

function choosesAnew(options: Options): boolean {
  return options.mode === "build" || namesSources(options);
}

/** A query that names no sources updates the files that the build was given, and drops none. */
function keepsChoice({ sources }: Database, options: Options): boolean {
  return sources === "project" || (sources === "list" && !choosesAnew(options));
}
