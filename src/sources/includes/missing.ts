import { compareText } from "../../base/sorted";
import type { MissingIncludes } from "../model";
import type { FileNode } from "./graph";
import type { SearchPaths } from "./search-path";
import { isSystemFile } from "./system-folders";

const LISTED = 5;

/** A quoted name is the project's own, so one that leads nowhere is the sign of a lost folder. */
export function findMissingIncludes(nodes: FileNode[], searchPaths: SearchPaths): MissingIncludes {
  const missing: MissingIncludes["first"] = [];
  for (const { path, directives = [] } of nodes) {
    for (const { operand, targets } of directives) {
      if (targets.length > 0 || !operand.quoted || isSystemFile(path)) continue;
      if (!searchPaths.isStandard(operand)) missing.push({ file: path, name: operand.name });
    }
  }
  missing.sort((a, b) => compareText(a.file, b.file));
  const first = new Map<string, MissingIncludes["first"][number]>();
  for (const one of missing) {
    if (first.size < LISTED && !first.has(one.name)) first.set(one.name, one);
  }
  return { count: missing.length, first: [...first.values()] };
}
