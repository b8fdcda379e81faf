/**
 * Teams share a database that only its builder may write, and LevelDB writes even to read. So a
 * reader without that right works on a copy of the index, made once for each build.
 */
import fs from "node:fs";
import path from "node:path";
import { UserError } from "../base/user-error";
import { describeFailure } from "../sources/text/failure";
import { plainFolderFor } from "./plain-folder";

/** `file` is the database file, which every build writes anew. Returns the copy's folder. */
export function writableCopy(index: string, file: string): string {
  const copies = plainFolderFor(`copies of ${index}`);
  const build = `build-${fs.statSync(file).mtimeMs}`;
  const copy = path.join(copies, build);
  if (fs.existsSync(copy)) return copy;

  for (const older of fs.readdirSync(copies)) {
    if (older.startsWith("build-") && older !== build) remove(path.join(copies, older));
  }
  const draft = fs.mkdtempSync(path.join(copies, "draft-"));
  try {
    copyFolder(index, draft);
    fs.renameSync(draft, copy);
  } catch (error) {
    remove(draft);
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
function copyFolder(from: string, to: string): void {
  fs.mkdirSync(to, { recursive: true });
  for (const entry of fs.readdirSync(from, { withFileTypes: true })) {
    const [source, target] = [path.join(from, entry.name), path.join(to, entry.name)];
    if (entry.isDirectory()) copyFolder(source, target);
    if (!entry.isFile()) continue;
    fs.copyFileSync(source, target, fs.constants.COPYFILE_FICLONE);
    fs.chmodSync(target, 0o600);
  }
}

function remove(folder: string): void {
  fs.rmSync(folder, { recursive: true, force: true });
}
