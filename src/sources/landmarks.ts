/** The files that mark a project's root and list its sources, and where they are looked for. */
import fs from "node:fs";
import path from "node:path";
import { statIfAny } from "./paths";

export const DATABASE_NAME = "compile_commands.json";
export const NAME_FILE_NAME = "cscope.files";

const BUILD_FOLDER = /^(build.*|out|_build|cmake-build-.*)$/;

export function isBuildFolder(name: string): boolean {
  return BUILD_FOLDER.test(name);
}

/** Where a folder's compilation database may be, relative to it, the best place first. */
export function databasePlaces(folder: string): string[] {
  const builds = new Set(["build", ...namesIn(folder).filter(isBuildFolder).sort(), "out"]);
  return [DATABASE_NAME, ...[...builds].map((build) => `${build}/${DATABASE_NAME}`)];
}

/** The first of `databasePlaces` that holds a file. */
export function findDatabase(folder: string): string | undefined {
  return databasePlaces(folder).find((place) => statIfAny(path.join(folder, place))?.isFile());
}

function namesIn(folder: string): string[] {
  try {
    return fs.readdirSync(folder);
  } catch {
    return [];
  }
}
