import { isCallingRole, isValueRole, type Occurrence } from "../../syntax/facts";
import type { IndexedFile } from "./indexed-file";

/** A name at a place in a file. Whether the text spells it or not, it is resolved in the same way. */
export interface Use extends Occurrence {
  file: IndexedFile;
  made?: Made;
}

/** How a use comes to be at a place where the text has something else. */
export interface Made {
  /** It comes out of the macro that is used there, or the language implies it. */
  by: "macro" | "language";
  /** What stands for it in the body around it. */
  token: number;
}

export function spelledAs(file: IndexedFile, name: string): Use[] {
  return file.record.occurrencesOf(name).map((occurrence) => inFile(file, occurrence));
}

export function spelledBetween(file: IndexedFile, start: number, end: number): Use[] {
  return file.record.occurrencesIn(start, end).map((occurrence) => inFile(file, occurrence));
}

export function isCalling({ role }: Occurrence): boolean {
  return isCallingRole(role);
}

export function isValue({ role }: Occurrence): boolean {
  return isValueRole(role);
}

function inFile(file: IndexedFile, { offset, name, role, access }: Occurrence): Use {
  return { file, offset, name, role, access };
}
