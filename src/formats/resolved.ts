import type { Status } from "../project/api";
import { counted } from "./style";

export function describeResolved({ files, of }: Status["resolved"]): string {
  if (files === of) return "every file is resolved";
  return `${files.toLocaleString("en-US")} of ${counted(of, "file")} resolved`;
}
