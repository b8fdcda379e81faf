/** A link in the place of an index may be the user's own, or may have come with the project. */
import fs from "node:fs";
import path from "node:path";
import { UserError } from "../base/user-error";
import { DATABASE_NAME, NAME_FILE_NAME } from "./landmarks";
import { languageOfName } from "./languages";
import { realPath, statIfAny } from "./paths";

export const SETTINGS_NAME = "settings.json";
/** A folder with more entries than this is not searched to its end, and may hold anything. */
const MAX_ENTRIES = 20_000;

/** The root as an index's settings spell it. A new or damaged index remembers none. */
export function storedRoot(index: string): string | undefined {
  const file = path.join(index, SETTINGS_NAME);
  try {
    if (!statIfAny(file)?.isFile()) return undefined;
    const { root } = JSON.parse(fs.readFileSync(file, "utf8"));
    return typeof root === "string" ? root : undefined;
  } catch {
    return undefined;
  }
}

/** Whether the folder that `index` leads to is already this root's index. */
export function isIndexOf(index: string, root: string): boolean {
  const stored = storedRoot(index);
  if (stored === undefined) return false;
  const [named, realRoot] = [realPath(path.resolve(realPath(index), stored)), realPath(root)];
  // An index that was moved out of its root still says "..". So does another project's, in place.
  return named === realRoot || (stored === ".." && !mayBeProject(named, realRoot));
}

export function foreignIndex(link: string, index: string, root: string): UserError {
  const target = fs.existsSync(index) ? realPath(index) : "DIR";
  return new UserError(
    `${link} is a link to ${fs.readlinkSync(link)}, which is not known as this project's index. ` +
      `Remove the link, or if it is yours, run "calltree index --root ${root} --index ${target}" once.`,
  );
}

/** Whether a folder holds a source, or a list of sources, anywhere but in `except`. */
function mayBeProject(top: string, except: string): boolean {
  const folders = [top];
  let entries = 0;
  try {
    for (const folder of folders) {
      for (const entry of fs.readdirSync(folder, { withFileTypes: true })) {
        const { name } = entry;
        if (++entries > MAX_ENTRIES || languageOfName(name)) return true;
        if ([DATABASE_NAME, NAME_FILE_NAME, ".git"].includes(name)) return true;
        const file = path.join(folder, name);
        if (entry.isDirectory() && file !== except && name !== "lost+found") folders.push(file);
      }
    }
    return false;
  } catch {
    return true;
  }
}
