import type { Occurrence } from "../../store/file-record";
import { Role } from "../../syntax/facts";
import type { Declared } from "./declared";
import type { IndexedFile } from "./indexed-file";

/** A name where it stands in a file. */
export interface Use extends Occurrence {
  file: IndexedFile;
}

export function usesOf(file: IndexedFile, name: string): Use[] {
  return file.record.occurrencesOf(name).map((occurrence) => inFile(file, occurrence));
}

export function usesBetween(file: IndexedFile, start: number, end: number): Use[] {
  return file.record.occurrencesIn(start, end).map((occurrence) => inFile(file, occurrence));
}

export function useStartingAt(file: IndexedFile, offset: number): Use | undefined {
  return usesBetween(file, offset, offset + 1)[0];
}

/** Those that a declaration makes itself, without those of the macros and methods inside it. */
export function usesIn(declared: Declared, wanted: (use: Use) => boolean): Use[] {
  const { file, nameOffset, end } = declared;
  return usesBetween(file, nameOffset, end).filter(
    (use) => wanted(use) && file.containersAt(use.offset).includes(declared),
  );
}

/** It calls what it names, or may. */
export function isCalling({ role }: Occurrence): boolean {
  return role >= Role.Call && role <= Role.Construction;
}

/** It hands on what it names. */
export function isValue({ role }: Occurrence): boolean {
  return role === Role.Value || role === Role.Element || role === Role.CopiedForCall;
}

function inFile(file: IndexedFile, { offset, name, role, access }: Occurrence): Use {
  return { file, offset, name, role, access };
}
