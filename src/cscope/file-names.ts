/** The FILE column: a path as the user listed it, and never with white space. */
import fs from "node:fs";
import path from "node:path";
import { toAbsolutePath } from "../sources/paths";
import type { Database } from "./database-file";
import { plainFolderFor, shortHash } from "./plain-folder";

export function spellPath({ root, spelling }: Database, projectPath: string): string {
  if (spelling === "absolute") return toAbsolutePath(root, projectPath);
  const outside = spelling === "relative" && path.isAbsolute(projectPath);
  return outside ? path.relative(root, projectPath) : projectPath;
}

/**
 * Every client splits a result at white space, and none knows a way to quote it. So the part of a
 * path up to its last space is replaced by a symbolic link to it. Undefined if none can be made.
 */
export function withoutSpaces(database: Database, spelled: string): string | undefined {
  const [, spaced, rest] = /^(.*[ \t-\r][^/]*)(.*)$/s.exec(spelled) ?? [];
  if (spaced === undefined) return spelled;
  const target = path.resolve(database.root, spaced);
  const name = path.basename(target).replace(/\s/g, "_");

  // A relative path must stay relative, for the clients that put a prefix before every result.
  const inIndex = (): string => {
    const folder = path.join(database.index, "links", shortHash(spaced));
    return path.isAbsolute(spelled) ? folder : path.relative(database.root, folder);
  };
  for (const folderOf of [inIndex, () => plainFolderFor(target)]) {
    try {
      const link = path.join(folderOf(), name);
      if (/\s/.test(link)) continue;
      makeLink(path.resolve(database.root, link), target);
      return link + rest;
    } catch {
      // The index may be read-only, or on a file system without links.
    }
  }
  return undefined;
}

function makeLink(link: string, target: string): void {
  if (fs.lstatSync(link, { throwIfNoEntry: false })) {
    if (fs.readlinkSync(link) === target) return;
    fs.unlinkSync(link);
  }
  fs.mkdirSync(path.dirname(link), { recursive: true });
  fs.symlinkSync(target, link);
}
