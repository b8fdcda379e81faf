/** How `files` and `tags` spell paths. Their readers start from the folder that the list is in. */
import path from "node:path";
import { toAbsolutePath, toProjectPath } from "../sources/paths";
import type { CommonOptions } from "./options";
import type { Session } from "./session";

export interface ListOptions extends CommonOptions {
  absolute?: boolean;
}

export const ABSOLUTE_HELP = "write absolute paths (the default if -o is not in the root folder)";

export function pathSpeller(
  { project, output }: Session,
  options: ListOptions,
): (projectPath: string) => string {
  const { root } = project.location;
  const elsewhere = output.file && toProjectPath(root, path.dirname(output.file)) !== ".";
  const absolute = options.absolute || (elsewhere && !options.json);
  return (file) => (absolute ? toAbsolutePath(root, file) : file);
}
