/** The FILE column: a path as the user listed it, in a form that clients can take. */
import path from "node:path";
import { OwnFolder } from "../base/writing";
import { toAbsolutePath } from "../sources/paths";
import type { Database } from "./database-file";
import { plainFolderFor, shortHash } from "./plain-folder";

/**
 * Every client splits a result at white space, and none knows a way to quote it. On a tag jump, Vim
 * also expands `$NAME`, and hands a path with a backtick or a quote to the shell.
 */
const AWKWARD = /[ \t-\r`$']/;

export function spellPath({ root, spelling }: Database, projectPath: string): string {
  if (spelling === "absolute") return toAbsolutePath(root, projectPath);
  const outside = spelling === "relative" && path.isAbsolute(projectPath);
  return outside ? path.relative(root, projectPath) : projectPath;
}

/**
 * Replaces a path, up to its last awkward part, with a symbolic link to that part. Undefined if no
 * link can be made.
 */
export function plainPath(database: Database, spelled: string): string | undefined {
  const parts = spelled.split("/");
  const length = parts.findLastIndex((part) => AWKWARD.test(part)) + 1;
  if (length === 0) return spelled;
  const linked = parts.slice(0, length).join("/");
  const target = path.resolve(database.root, linked);
  const name = path.basename(target).replace(/[^\p{L}\p{N}.+-]/gu, "_");

  const inIndex = (): OwnFolder =>
    new OwnFolder(database.index).folder(path.join("links", shortHash(linked))).make();
  for (const folderOf of [inIndex, () => plainFolderFor(target)]) {
    try {
      const folder = folderOf();
      // A relative path must stay relative, for the clients that put a prefix before every result.
      const isRelative = folderOf === inIndex && !path.isAbsolute(spelled);
      const link = path.join(
        isRelative ? path.relative(database.root, folder.path) : folder.path,
        name,
      );
      if (AWKWARD.test(link)) continue;
      folder.link(name, target);
      return path.join(link, ...parts.slice(length));
    } catch {
      // The index may be read-only, or on a file system without links.
    }
  }
  return undefined;
}
