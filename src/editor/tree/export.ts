import os from "node:os";
import path from "node:path";
import { finished } from "node:stream/promises";
import { UserError } from "../../base/user-error";
import { NamedFile } from "../../base/writing";
import { type Format, formatTree } from "../../formats/tree";
import { describeFailure } from "../../sources/text/failure";
import type { Tree } from "./tree";

const FORMAT_BY_SUFFIX = new Map<string, Format>([
  [".json", "json"],
  [".dot", "dot"],
  [".gv", "dot"],
  [".mmd", "mermaid"],
  [".mermaid", "mermaid"],
]);

/** Writes the loaded rows, in the format that the file's suffix names, or else as text. */
export async function exportTree(
  tree: Tree,
  name: string,
  { cwd, overwrite }: { cwd: string; overwrite: boolean },
): Promise<void> {
  const file = /^~[/\\]/.test(name)
    ? path.join(os.homedir(), name.slice(1))
    : path.resolve(cwd, name);
  const format = FORMAT_BY_SUFFIX.get(path.extname(file).toLowerCase()) ?? "text";
  const text = formatTree(tree.rows(), tree.view.direction, format);
  try {
    const target = new NamedFile(file, tree.project.api.location.root);
    await finished(target.open(overwrite ? "w" : "wx").end(text));
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "EEXIST") {
      throw new UserError(`${name} exists. :CallTree! export overwrites it.`);
    }
    throw new UserError(`Cannot write ${name}: ${describeFailure(error)}.`);
  }
}
