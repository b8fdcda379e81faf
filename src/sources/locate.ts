/** Finds a project's root and the place of its index. */
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { isLink, strayLink } from "../base/links";
import { UserError } from "../base/user-error";
import { foreignIndex, isIndexOf, SETTINGS_NAME, storedRoot } from "./index-link";
import {
  CLANGD_NAME,
  databasePlaces,
  findDatabase,
  FLAGS_FILE_NAME,
  hasAny,
  isBuildFolder,
  NAME_FILE_NAME,
  PROJECT_FILES,
} from "./landmarks";
import { isWritable, realPath, statIfAny } from "./paths";

const INDEX_NAME = ".calltree";

export interface LocateRequest {
  root?: string;
  index?: string;
  /** The folder to search upwards from. A relative `root` or `index` starts here too. */
  from: string;
}

/** Both paths are absolute. Nothing is created. */
export function locateProject(request: LocateRequest): { root: string; index: string } {
  const from = path.resolve(request.from);
  const index = request.index === undefined ? undefined : path.resolve(from, request.index);
  const root =
    request.root === undefined
      ? ((index && rememberedRoot(index)) ?? findMarkedRoot(from) ?? from)
      : path.resolve(from, request.root);
  if (!statIfAny(root)?.isDirectory()) {
    throw new UserError(`The root ${root} is not a folder. Name the project's folder with --root.`);
  }
  const link = index && strayLink(index, root);
  if (link && !isIndexOf(index, root)) throw foreignIndex(link, index, root);
  return { root, index: index ?? defaultIndex(root) };
}

function rememberedRoot(index: string): string | undefined {
  const stored = storedRoot(index);
  const root = stored === undefined ? undefined : path.resolve(index, stored);
  return root && statIfAny(root)?.isDirectory() ? root : undefined;
}

/** The nearest folder upwards from an absolute one that has an index, else a landmark. */
export function findMarkedRoot(from: string): string | undefined {
  const folders = [from];
  for (let up = path.dirname(from); up !== folders.at(-1); up = path.dirname(up)) folders.push(up);
  return folders.find(hasIndex) ?? folders.find(hasLandmark) ?? folders.find(hasFlags);
}

function hasIndex(folder: string): boolean {
  return isIndex(path.join(folder, INDEX_NAME)) || isIndex(cachedIndex(folder));
}

function isIndex(folder: string): boolean {
  return fs.existsSync(path.join(folder, SETTINGS_NAME));
}

function hasLandmark(folder: string): boolean {
  if (hasAny(folder, [".git", NAME_FILE_NAME])) return true;
  const database = findDatabase(folder);
  if (database === undefined || isConfigurationOfProject(folder, database)) return false;
  return database.includes("/") || !buildsItsParent(folder);
}

/** Subfolders have these too, so they count only where nothing else marks a root. */
function hasFlags(folder: string): boolean {
  const isFile = (name: string): boolean => !!statIfAny(path.join(folder, name))?.isFile();
  return folder !== os.homedir() && [FLAGS_FILE_NAME, CLANGD_NAME].some(isFile);
}

/** The database in `build/Debug/` or `out/build/x64/` marks the project above those. */
function isConfigurationOfProject(folder: string, database: string): boolean {
  const file = path.join(folder, database);
  const isGenerated = hasAny(path.dirname(file), ["CMakeCache.txt", "meson-info"]);
  return ["../../..", "../../../.."].some((up) => {
    const top = path.join(file, up);
    if (top.length >= folder.length || !(isGenerated || isProject(top))) return false;
    return [...databasePlaces(top)].some((place) => path.join(top, place) === file);
  });
}

/** The database in `build-arm/` marks the project above it. One in `buildroot/` may not. */
function buildsItsParent(folder: string): boolean {
  const name = path.basename(folder);
  if (!isBuildFolder(name) || hasAny(folder, PROJECT_FILES)) return false;
  return name === "build" || isProject(path.dirname(folder));
}

function isProject(folder: string): boolean {
  return hasAny(folder, [...PROJECT_FILES, "Makefile", ".git"]);
}

function defaultIndex(root: string): string {
  const local = path.join(root, INDEX_NAME);
  const cached = cachedIndex(root);
  if (!isIndex(local) && isIndex(cached)) return cached;
  if (isLink(local) && !isIndexOf(local, root)) throw foreignIndex(local, local, root);
  return isWritable(fs.existsSync(local) ? local : root) ? local : cached;
}

/** The cache mirrors the root's path, so that a user can tell whose index each one is. */
function cachedIndex(root: string): string {
  const real = realPath(root);
  const volume = path.parse(real).root;
  const mirrored = path.join(volume.replaceAll(":", ""), real.slice(volume.length));
  return path.join(cacheFolder(), "calltree", mirrored, INDEX_NAME);
}

function cacheFolder(): string {
  const { XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  if (XDG_CACHE_HOME) return XDG_CACHE_HOME;
  if (process.platform === "win32" && LOCALAPPDATA) return LOCALAPPDATA;
  return path.join(os.homedir(), process.platform === "darwin" ? "Library/Caches" : ".cache");
}
