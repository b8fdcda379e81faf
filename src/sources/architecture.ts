/**
 * Kernels, boot loaders and C libraries keep a folder for each architecture side by side, as in
 * `arch/x86` and `arch/arm64`. Each defines the same names, and a build uses one.
 */
import path from "node:path";
import { memo } from "../base/memo";
import { UserError } from "../base/user-error";
import type { Context } from "./context";
import { Folder } from "./disk/folder";

/** A *group* is a folder that holds architectures. */
const USUAL_GROUP = "arch";

/** Folders in a group that serve every architecture. */
const SHARED = /^(common|generic|shared|include|\..*)$/;

/** From this many, a group is worth a note. */
const MANY = 3;

export class Architecture {
  /** The chosen ones' folders, in every group that has them. */
  readonly folders: Folder[];
  private readonly rivals: Set<string>;

  private constructor(
    private readonly groupName: string,
    readonly names: string[],
    groups: Folder[],
  ) {
    this.folders = groups.flatMap((group) => this.foldersIn(group));
    const others = this.folders.flatMap((folder) => architecturesIn(folder.parent));
    this.rivals = new Set(others.filter((name) => !names.includes(name)));
  }

  /** Each of `chosen` is a name in an `arch` folder, or a path such as `ports/stm32`. */
  static named(context: Context, chosen: string[], files: string[]): Architecture {
    const paths = chosen.map((one) => path.posix.normalize(one.replaceAll("\\", "/")));
    const group =
      paths.map((one) => path.posix.dirname(one)).find((folder) => folder !== ".") ?? USUAL_GROUP;
    const groupName = path.posix.basename(group);
    const groups = [...new Set([group, ...groupsAmong(files, groupName).keys()])].flatMap(
      (place) => context.disk.findFolder(place) ?? [],
    );
    const names = paths.map((one) => path.posix.basename(one));
    const known = groups.map(architecturesIn);
    const unknown = names.find((name) => !known.flat().includes(name));
    if (unknown === undefined) return new Architecture(groupName, names, groups);
    const remedy = known[0]?.length
      ? `Give --arch one of ${known[0].join(", ")}`
      : "Give --arch the folder's path, such as ports/stm32";
    throw new UserError(
      `No "${groupName}" folder holds "${unknown}". ${remedy}, or use --no-arch.`,
    );
  }

  /** The architecture that a list of files is for, if it has only one. Else a note may say so. */
  static impliedBy({ disk, notes }: Context, files: string[]): Architecture | undefined {
    const groups = groupsAmong(files, USUAL_GROUP);
    const [largest] = [...groups].sort(([, a], [, b]) => b.length - a.length);
    const names = [...new Set(largest?.[1])];
    if (names.length >= MANY) {
      notes.add(
        `${largest[0]}/ has ${names.length} architectures, so many calls have a guess for each. ` +
          'Pick one with "calltree index --arch NAME".',
      );
    }
    if (names.length !== 1) return undefined;
    const folders = [...groups.keys()].flatMap((place) => disk.findFolder(place) ?? []);
    return new Architecture(USUAL_GROUP, names, folders);
  }

  /** The chosen ones' folders in the group that lies directly in `folder`. */
  foldersBelow(folder: Folder): Folder[] {
    const group = folder.child(this.groupName);
    return group instanceof Folder ? this.foldersIn(group) : [];
  }

  /** Whether a file is another architecture's. `arch/x86/um/` is the part of `um` that x86 needs. */
  isForeign(file: string): boolean {
    if (!file.includes(`${this.groupName}/`)) return false;
    const folders = file.split("/").slice(0, -1);
    return folders.some((name, at) => {
      if (name !== this.groupName) return false;
      return this.rivals.has(folders[at + (this.names.includes(folders[at + 1]) ? 2 : 1)]);
    });
  }

  private foldersIn(group: Folder): Folder[] {
    return this.names.map((name) => group.child(name)).filter((found) => found instanceof Folder);
  }
}

function architecturesIn(group: Folder): string[] {
  return group.names().filter((name) => !SHARED.test(name) && group.child(name) instanceof Folder);
}

/** The paths of the groups that files lie in, each with the architecture of each of those files. */
function groupsAmong(files: string[], groupName: string): Map<string, string[]> {
  const groups = new Map<string, string[]>();
  for (const file of files) {
    if (!file.includes(`${groupName}/`)) continue;
    const parts = file.split("/");
    const at = parts.lastIndexOf(groupName, -3);
    if (at < 0 || SHARED.test(parts[at + 1])) continue;
    memo(groups, parts.slice(0, at + 1).join("/"), () => []).push(parts[at + 1]);
  }
  return groups;
}
