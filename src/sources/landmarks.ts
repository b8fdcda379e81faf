/** The files that mark a project's root and list its sources, and where they are looked for. */
import fs from "node:fs";
import path from "node:path";
import { statIfAny } from "./paths";

export const DATABASE_NAME = "compile_commands.json";
export const NAME_FILE_NAME = "cscope.files";
export const FLAGS_FILE_NAME = "compile_flags.txt";
export const CLANGD_NAME = ".clangd";

/** A folder with one of these is a project, whatever its name. */
export const PROJECT_FILES = ["CMakeLists.txt", "meson.build", "configure"];

const BUILD_FOLDER = /^(build.*|out|_build|cmake-build-.*)$/;

/** Those that may hold a build for each configuration. `buildroot` and `builder` are not meant. */
const BUILD_GROUP = /^(_?build(dir|[-_.].*)?|out|out\/build)$/;

export function isBuildFolder(name: string): boolean {
  return BUILD_FOLDER.test(name);
}

/** The names of the folders in which a project may have been built, the likeliest first. */
export function buildFolders(folder: string): string[] {
  return [...new Set(["build", ...foldersIn(folder).filter(isBuildFolder), "out"])];
}

/** Where a folder's compilation database may be, relative to it, the best place first. */
export function* databasePlaces(folder: string): Generator<string> {
  yield DATABASE_NAME;
  const builds = buildFolders(folder);
  for (const build of builds) yield `${build}/${DATABASE_NAME}`;
  for (const group of [...builds, "out/build"].filter((name) => BUILD_GROUP.test(name))) {
    for (const place of configurationPlaces(path.join(folder, group))) yield `${group}/${place}`;
  }
}

/** The databases just below a folder, as in `Debug/` and `Release/`. */
export function configurationPlaces(folder: string): string[] {
  return foldersIn(folder)
    .filter((name) => hasAny(path.join(folder, name), [DATABASE_NAME]))
    .filter((name) => !hasAny(path.join(folder, name), [...PROJECT_FILES, ".git"]))
    .map((name) => `${name}/${DATABASE_NAME}`);
}

/** The first of `databasePlaces` that holds a file. */
export function findDatabase(folder: string): string | undefined {
  for (const place of databasePlaces(folder)) {
    if (statIfAny(path.join(folder, place))?.isFile()) return place;
  }
  return undefined;
}

export function hasAny(folder: string, names: string[]): boolean {
  return names.some((name) => fs.existsSync(path.join(folder, name)));
}

/** Sorted. A link may be one. */
function foldersIn(folder: string): string[] {
  try {
    const entries = fs.readdirSync(folder, { withFileTypes: true });
    return entries.flatMap((entry) => (entry.isFile() ? [] : entry.name)).sort();
  } catch {
    return [];
  }
}
