import { isAbsoluteAnywhere } from "../disk/disk";
import type { Quoting } from "./words";

/** One source file's compiler command, as a database or a log gives it. */
export interface Invocation {
  /** Absolute, perhaps on another machine, with `/` between its parts. */
  directory: string;
  /** Where else it may have run. A log often leaves that open, and the first with `file` counts. */
  otherDirectories?: string[];
  /** Nothing said where the file is, so its path is no sign that the build was made here. */
  assumed?: boolean;
  file: string;
  /** The words, or the line that is yet to be split. */
  command: string[] | string;
  quoting: Quoting;
  /** The headers that the build precompiles, by the names that `-include` has for them. */
  prefixHeaders?: ReadonlyMap<string, string>;
}

/**
 * Where a path from a command leads, with `/` between its parts. Any `..` stays, because only the
 * disk knows what it means after a link.
 */
export function spelledFrom(directory: string, spelled: string): string {
  const slashed = spelled.replaceAll("\\", "/");
  return isAbsoluteAnywhere(slashed) ? slashed : `${directory.replaceAll("\\", "/")}/${slashed}`;
}
