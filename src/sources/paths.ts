/** Conversions between the system's paths and project paths (see model.ts). */
import fs from "node:fs";
import path from "node:path";
import { spelledAsOnDisk } from "./letter-case";

/**
 * The one project path of a file, however it was reached: symbolic links are resolved, in the root
 * too. `file` is absolute or relative to the root, and need not exist. The root itself is `.`.
 */
export function toProjectPath(root: string, file: string): string {
  return relativeIfInside(realPath(root), realPath(path.resolve(root, file)));
}

/** Where a project path lies, under the root as the user reached it. */
export function toAbsolutePath(root: string, projectPath: string): string {
  return path.resolve(root, projectPath);
}

/** Like `toProjectPath`, from the spelling alone. Both paths are absolute and normalised. */
export function relativeIfInside(root: string, file: string): string {
  if (file === root) return ".";
  const prefix = root.endsWith(path.sep) ? root : root + path.sep;
  const shown = file.startsWith(prefix) ? file.slice(prefix.length) : file;
  return path.sep === "/" ? shown : shown.replaceAll(path.sep, "/");
}

/** The `realpath` of the others leaves the case as it was asked for. */
const REALPATH_MENDS_CASE = process.platform === "win32" || process.platform === "darwin";

/** The one name of a file, with no links and in the disk's own case. Throws if there is none. */
export function existingRealPath(file: string): string {
  const real = fs.realpathSync.native(file);
  return REALPATH_MENDS_CASE ? real : spelledAsOnDisk(real);
}

/** Resolves the links in as much of a path as exists. */
export function realPath(file: string): string {
  try {
    return existingRealPath(file);
  } catch {
    const parent = path.dirname(file);
    return parent === file ? file : path.join(realPath(parent), path.basename(file));
  }
}

/** What is at a path, links followed. A link cycle or a closed folder counts as nothing. */
export function statIfAny(file: string): fs.Stats | undefined {
  try {
    return fs.statSync(file, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

export function isWritable(file: string): boolean {
  try {
    fs.accessSync(file, fs.constants.W_OK);
    return true;
  } catch {
    return false;
  }
}
