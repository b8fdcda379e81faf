/** Names on disk that are not UTF-8. Node lists them with U+FFFD, and no editor could be told of them. */
import path from "node:path";
import type { Disk } from "../disk/disk";
import type { Folder } from "../disk/folder";
import { kindAt } from "../disk/observations";

export const UNDECODABLE_NAME = "its path is not valid UTF-8; rename it, for example with convmv";

/** `name` is one that the folder lists. */
export function isUndecodable(folder: Folder, name: string): boolean {
  return name.includes("\ufffd") && kindAt(path.join(folder.absolute, name)) === "-";
}

/** Whether a path from a list, which leads nowhere, fails at such a name. */
export function meetsUndecodable(disk: Disk, spelled: string): boolean {
  if (asciiOf(spelled) === spelled) return false;
  const [parent, name] = [path.posix.dirname(spelled), path.posix.basename(spelled)];
  const folder = disk.findFolder(parent);
  if (!folder) return meetsUndecodable(disk, parent);
  return folder.names().some((one) => isUndecodable(folder, one) && asciiOf(one) === asciiOf(name));
}

/** What a name is in any encoding. The byte after a foreign one may be half of its character. */
function asciiOf(name: string): string {
  return name.replace(/[^\0-\x7f][^./]*/g, "?");
}
