/** Finds the yacc or lex file that generated C names in its `#line`s. */
import { type Disk, isAbsoluteAnywhere } from "../disk/disk";

/**
 * The name starts at the folder in which the generator ran, and nothing records that. It may be any
 * folder above the generated file, or one of the sources that a build folder mirrors. A file
 * outside the project is not taken.
 */
export function findGrammar(disk: Disk, generated: string, name: string): string | undefined {
  const parts = isAbsoluteAnywhere(generated) ? [] : generated.split("/").slice(0, -1);
  const mirrored = parts.map((_, at) => parts.slice(at));
  const above = parts.map((_, at) => parts.slice(0, parts.length - 1 - at));
  const folders = [
    disk.folderOf(generated),
    ...[...mirrored, ...above, []].map((folder) => disk.findFolder(folder.join("/") || ".")),
  ];
  for (const folder of folders) {
    const found = folder && disk.findFile(name, folder);
    if (found !== undefined) return isAbsoluteAnywhere(found) ? undefined : found;
  }
  return undefined;
}
