/** Tells a path that stays where it seems to from one that a project's links take elsewhere. */
import fs from "node:fs";
import path from "node:path";

/** From the spelling alone. A folder is within itself. */
export function isWithin(folder: string, file: string): boolean {
  const relative = path.relative(folder, file);
  return relative.split(path.sep)[0] !== ".." && !path.isAbsolute(relative);
}

/** Junctions count too. */
export function isLink(file: string): boolean {
  try {
    return fs.lstatSync(file, { throwIfNoEntry: false })?.isSymbolicLink() ?? false;
  } catch {
    return false;
  }
}

/**
 * The link on the way to `file`, if any, that lies in the project and leads out of its own folder,
 * into git's files, or to nothing. The user chose the name, but a stranger may have made the link.
 */
export function strayLink(file: string, project: string): string | undefined {
  const real = fs.realpathSync.native;
  const strays = (link: string): boolean => {
    const home = real(path.dirname(link));
    if (!fs.existsSync(project) || !isWithin(real(project), home)) return false;
    if (!fs.existsSync(link) || !isWithin(home, real(link))) return true;
    return /(^|[/\\])\.git([/\\]|$)/i.test(path.relative(home, real(link)));
  };
  for (let at = path.resolve(file); at !== path.dirname(at); at = path.dirname(at)) {
    if (isLink(at) && strays(at)) return at;
  }
  return undefined;
}
