import {
  Access,
  isCallingRole,
  isHintRole,
  isValueRole,
  type Occurrence,
  Role,
} from "../../syntax/facts";
import type { Declared } from "./declared";
import type { IndexedFile } from "./indexed-file";

/** A name at a place in a file. Whether the text spells it or not, it is resolved in the same way. */
export interface Use extends Occurrence {
  file: IndexedFile;
  made?: Made;
}

/** How a use comes to be, where a macro's expansion or the language has a say in it. */
export interface Made {
  /** The macro that is used at this place, unless the use is just what the text shows. */
  macro?: string;
  /** Whether the name stands at this offset, as an argument's does. */
  isSpelled: boolean;
  /** What stands for it in the body around it, and in which variant of that. */
  token?: number;
  variant: number;
  inside?: Declared;
  /** Where the text of a macro spells the name. */
  source?: { macro: Declared; offset: number };
  /** It is the use of this macro within another's. Null for one that a flag defines. */
  invoked?: Declared | null;
  /** For a call with no identifier: the entity that makes it, and whether nothing at all spells it. */
  caller?: object;
  isImplied?: boolean;
  /** It hangs on a definition that may be the wrong one, or that the build turns off. */
  doubt?: "guess" | "inactive";
}

export function spelledAs(file: IndexedFile, name: string): Use[] {
  return inFile(file, file.record.occurrencesOf(name), false);
}

export function spelledBetween(file: IndexedFile, start: number, end: number): Use[] {
  return inFile(file, file.record.occurrencesIn(start, end), false);
}

/** The uses of macros whose expansions have the name. */
export function hintsOf(file: IndexedFile, name: string): Use[] {
  return inFile(file, file.record.occurrencesOf(name), true);
}

export function isCalling({ role }: Occurrence): boolean {
  return isCallingRole(role);
}

export function isValue({ role }: Occurrence): boolean {
  return isValueRole(role);
}

/** If it names a function, it takes its address. A value after `.` is a member's, or a getter's result. */
export function takesAddress(use: Occurrence): boolean {
  return use.access === Access.Member ? use.role === Role.Selector : isValue(use);
}

function inFile(file: IndexedFile, occurrences: readonly Occurrence[], areHints: boolean): Use[] {
  const uses: Use[] = [];
  for (const { offset, name, role, access, inArguments } of occurrences) {
    if (isHintRole(role) === areHints) {
      uses.push({ file, offset, name, role, access, inArguments, made: undefined });
    }
  }
  return uses;
}
