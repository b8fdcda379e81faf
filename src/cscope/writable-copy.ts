/**
 * Teams share a database that only its builder may write, and LevelDB writes even to read. So a
 * reader without that right works on a copy of the index, made once for each build.
 */
import fs from "node:fs";
import path from "node:path";
import { UserError } from "../base/user-error";
import type { OwnFolder } from "../base/writing";
import { describeFailure } from "../sources/text/failure";
import { plainFolderFor } from "./plain-folder";

/** `file` is the database file, which every build writes anew. Returns the copy's folder. */
export function writableCopy(index: string, file: string): string {
  const copies = plainFolderFor(`copies of ${index}`);
  const build = `build-${fs.statSync(file).mtimeMs}`;
  const copy = copies.reach(build);
  if (fs.existsSync(copy)) return copy;

  for (const older of fs.readdirSync(copies.path)) {
    if (older.startsWith("build-") && older !== build) copies.remove(older);
  }
  const draft = copies.makeUnique("draft-");
  try {
    copyFolder(index, draft);
    copies.rename(path.basename(draft.path), build);
  } catch (error) {
    copies.remove(path.basename(draft.path));
    // Another reader may have been quicker.
    if (!fs.existsSync(copy)) {
      throw new UserError(
        `Cannot copy the read-only index ${index}: ${describeFailure(error)}. Build your own with -f.`,
      );
    }
  }
  return copy;
}

/** `fs.cpSync` would keep the read-only modes. */
function copyFolder(from: string, to: OwnFolder): void {
  for (const entry of fs.readdirSync(from, { withFileTypes: true })) {
    const source = path.join(from, entry.name);
    if (entry.isDirectory()) copyFolder(source, to.folder(entry.name).make());
    if (entry.isFile()) to.copyIn(source, entry.name);
  }
}
