/** What git says about the work tree that a folder is in. Only git itself knows all its rules. */
import os from "node:os";
import path from "node:path";
import type { Disk } from "../disk/disk";
import type { Folder } from "../disk/folder";
import { askGit, digestTrackedNames } from "../disk/git";
import { trustedStamp } from "../disk/observations";
import { readTextFile } from "../read-text";
import { statIfAny } from "../paths";

/** The nearest folder upwards that has a `.git`. */
export function findWorkTree(start: Folder): Folder | undefined {
  for (let folder = start; ; folder = folder.parent) {
    if (folder.child(".git")) return folder;
    if (folder.parent === folder) return undefined;
  }
}

/** Where git keeps a work tree's HEAD and index. In a submodule or a linked tree, `.git` says. */
function gitFolder(top: Folder): string {
  const marker = path.join(top.absolute, ".git");
  if (!statIfAny(marker)?.isFile()) return marker;
  const named = /^gitdir: (.+)/.exec(readTextFile(marker, "git file"));
  return named ? path.resolve(top.absolute, named[1]) : marker;
}

/** A checkout changes these two, whatever else it changes. */
export function watchCheckouts(disk: Disk): void {
  const top = findWorkTree(disk.root);
  if (top) for (const name of ["HEAD", "index"]) disk.watch(path.join(gitFolder(top), name));
}

/** The project paths that git ignores below a folder, or undefined if git does not answer. */
export async function readIgnored(
  disk: Disk,
  folder: Folder,
  top: Folder,
): Promise<Set<string> | undefined> {
  await dependOnRules(disk, folder, top);
  const index = path.join(gitFolder(top), "index");
  const stamp = trustedStamp(index);
  const [tracked, listed] = await Promise.all([
    digestTrackedNames(folder.absolute),
    askGit(folder.absolute, ["ls-files", "-zoi", "--exclude-standard", "--directory"]),
  ]);
  disk.repositories.push({ folder: folder.path, index: disk.shorten(index), stamp, tracked });
  if (listed === undefined) {
    // Some releases of git fail to list from deep inside an ignored folder, all of which counts.
    const isIgnored = await askGit(folder.absolute, ["check-ignore", "."]);
    return isIgnored ? new Set() : undefined;
  }

  const names = listed.split("\0").filter((name) => name !== "");
  // Git also lists a folder that merely holds nothing but ignored files, and then lists those.
  // A new file there would count, so the scan has to go in.
  const entered = new Set(names.map((name) => `${path.posix.dirname(name)}/`));
  const ignored = names.filter((name) => !entered.has(name));
  return new Set(ignored.map((name) => folder.pathOf(name.replace(/\/$/, ""))));
}

/** The rules that lie above the folder or outside the tree. The scan sees to those below. */
async function dependOnRules(disk: Disk, folder: Folder, top: Folder): Promise<void> {
  for (let above = folder; above !== top;) {
    above = above.parent;
    disk.dependOn(above.pathOf(".gitignore"));
  }
  const [shared, personal] = await Promise.all([
    askGit(top.absolute, ["rev-parse", "--git-common-dir"]),
    askGit(top.absolute, ["config", "--path", "core.excludesFile"]),
  ]);
  const common = shared?.trim() || gitFolder(top);
  const configuration = process.env.XDG_CONFIG_HOME || path.join(os.homedir(), ".config");
  const files = [
    path.join(common, "info/exclude"),
    path.join(common, "config"),
    path.join(os.homedir(), ".gitconfig"),
    path.join(configuration, "git/config"),
    personal?.trim() || path.join(configuration, "git/ignore"),
  ];
  for (const file of files) disk.dependOn(path.resolve(top.absolute, file));
}
