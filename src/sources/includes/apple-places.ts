/** Where Apple's builds keep headers, other than in plain folders. */
import fs from "node:fs";
import path from "node:path";
import { groupBy } from "../../base/group-by";
import type { Disk } from "../disk/disk";
import { Folder, type Found } from "../disk/folder";
import { isHeaderPath } from "../languages";
import { statIfAny } from "../paths";

/** An entry of a search path. A `Folder` is the usual one. */
export interface HeaderPlace {
  /** Tells it from all others. */
  readonly path: string;
  walk(parts: string[]): Found;
}

/** `-F folder`: `<Kit/View.h>` is `folder/Kit.framework/Headers/View.h`. */
export class FrameworkFolder implements HeaderPlace {
  readonly path: string;

  constructor(private readonly folder: Folder) {
    this.path = folder.pathOf("*.framework");
  }

  walk([name, ...rest]: string[]): Found {
    const framework = rest.length > 0 && this.folder.child(`${name}.framework`);
    if (!(framework instanceof Folder)) return undefined;
    return framework.walk(["Headers", ...rest]) ?? framework.walk(["PrivateHeaders", ...rest]);
  }
}

export function isHeaderMapName(name: string): boolean {
  return name.endsWith(".hmap");
}

/** Xcode's table from the name in an `#include` to a path, or to another name to look for. */
export class HeaderMap implements HeaderPlace {
  private constructor(
    readonly path: string,
    private readonly entries: Map<string, string>,
    private readonly find: (spelled: string) => Found,
  ) {}

  /** Undefined if it is missing or damaged. `locate` gives the path that an entry stands for. */
  static read(
    disk: Disk,
    spelled: string,
    locate: (name: string) => string,
  ): HeaderMap | undefined {
    const file = disk.findFile(spelled);
    if (file === undefined) return undefined;
    const stats = statIfAny(disk.dependOn(file));
    if (!stats?.isFile() || stats.size > MAX_MAP_BYTES) return undefined;
    try {
      const entries = entriesOf(fs.readFileSync(disk.absolute(file)));
      return entries && new HeaderMap(file, entries, (name) => disk.find(locate(name)));
    } catch {
      // It cannot be read, or it ends before its table does.
      return undefined;
    }
  }

  walk(parts: string[]): Found {
    const target = this.entries.get(parts.join("/").toLowerCase());
    return target === undefined ? undefined : this.find(target);
  }

  /** `View.h` is often mapped to `Kit/View.h`, for a later place to find. */
  renamed(parts: string[]): string[] | undefined {
    const target = this.entries.get(parts.join("/").toLowerCase());
    return target === undefined || target.startsWith("/") ? undefined : target.split("/");
  }
}

const MAX_MAP_BYTES = 64 << 20;
const [HEAD_BYTES, BUCKET_BYTES] = [24, 12];

/**
 * The head is "pamh" and then 32-bit numbers, with the offset of the strings at 8 and the count of
 * buckets at 16. A bucket has three offsets among the strings: a name, a folder and a file.
 */
function entriesOf(bytes: Buffer): Map<string, string> | undefined {
  if (bytes.toString("latin1", 0, 4) !== "pamh") return undefined;
  const stringAt = (field: number): string => {
    const start = bytes.readUInt32LE(8) + bytes.readUInt32LE(field);
    const text = bytes.subarray(start, start + 4096);
    return text.toString("utf8", 0, Math.max(0, text.indexOf(0)));
  };
  const entries = new Map<string, string>();
  const end = HEAD_BYTES + bytes.readUInt32LE(16) * BUCKET_BYTES;
  for (let at = HEAD_BYTES; at < end; at += BUCKET_BYTES) {
    if (bytes.readUInt32LE(at) === 0) continue;
    entries.set(stringAt(at).toLowerCase(), stringAt(at + 4) + stringAt(at + 8));
  }
  return entries;
}

/** Stands in for the header maps of a build that is gone. They name a project's headers, wherever those are. */
export class HeadersByName implements HeaderPlace {
  readonly path = "*.hmap";
  private readonly byName: Map<string, string[]>;

  constructor(tree: string[]) {
    this.byName = groupBy(tree.filter(isHeaderPath), (file) => path.posix.basename(file));
  }

  /** `Kit/View.h` is a `View.h` anywhere below a `Kit`. A name that fits several files finds none. */
  walk(parts: string[]): Found {
    const fits = (this.byName.get(parts.at(-1)!) ?? []).filter(
      (file) => parts.length === 1 || `/${file}`.includes(`/${parts[0]}/`),
    );
    return fits.length === 1 && parts.length <= 2 ? fits[0] : undefined;
  }
}
