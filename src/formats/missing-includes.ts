import type { MissingIncludes } from "../sources/model";
import { counted } from "./style";

/** The lines that a status has about the includes that lead nowhere. */
export function describeMissingIncludes({ count, first }: MissingIncludes): string[] {
  if (count === 0) return [];
  return [
    `${counted(count, "quoted include")} not found. Generate what the build makes, ` +
      'or name a folder with "calltree index -e -IDIR".',
    ...first.map(({ file, name }) => `${file}: "${name}"`),
  ];
}
