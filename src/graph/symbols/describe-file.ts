import type { SymbolInfo } from "../answers";

export function describeFile(path: string): SymbolInfo {
  const name = path.slice(path.lastIndexOf("/") + 1);
  return {
    id: `file ${path}`,
    name,
    qualified: path,
    kind: "file",
    file: path,
    line: 1,
    column: 1,
  };
}
