/**
 * Whether `Foo.h` also opens `foo.h` is up to the file system, and on some up to each folder. Linux
 * has such folders too (WSL's drives, SMB, FAT, ext4's `casefold`), and macOS has others.
 */
import fs from "node:fs";
import path from "node:path";

/** `name` is one that the folder has. A wrong yes, as for a name with no letters, only costs time. */
export function mayFoldCase(folder: string, name: string): boolean {
  const swapped = name.replace(/[a-z]/gi, (letter) =>
    letter < "a" ? letter.toLowerCase() : letter.toUpperCase(),
  );
  try {
    return fs.lstatSync(path.join(folder, swapped), { throwIfNoEntry: false }) !== undefined;
  } catch {
    return false;
  }
}

/** The names of one folder, to be found by any spelling. */
export class Spellings {
  private readonly exact: Set<string>;
  private readonly byFolded: Map<string, string>;

  constructor(folder: string) {
    const names = namesIn(folder);
    this.exact = new Set(names);
    this.byFolded = new Map(names.map((name) => [fold(name), name]));
  }

  onDisk(name: string): string | undefined {
    return this.exact.has(name) ? name : this.byFolded.get(fold(name));
  }
}

/** A path that exists, as the disk spells it, from its end up to a folder that tells cases apart. */
export function spelledAsOnDisk(file: string): string {
  const [folder, name] = [path.dirname(file), path.basename(file)];
  if (folder === file || !mayFoldCase(folder, name)) return file;
  return path.join(spelledAsOnDisk(folder), new Spellings(folder).onDisk(name) ?? name);
}

function fold(name: string): string {
  return name.normalize().toLowerCase();
}

function namesIn(folder: string): string[] {
  try {
    return fs.readdirSync(folder);
  } catch {
    return [];
  }
}
