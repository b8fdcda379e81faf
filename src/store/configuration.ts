/** What the build's commands make of each file's `#if`s. */

/** What has been seen of one branch. In a file that no command enters, nothing has. */
export const enum Seen {
  On = 1,
  Off = 2,
  Unknown = 4,
  /** Beside `Unknown`: it would be on if all that is unknown were as it most often is. */
  Likely = 8,
}

export interface FileConfiguration {
  /** `FileRecord.directiveDigest` of the text that this is about. */
  digest: number;
  /** `Seen` bits: whether a command surely gets here, or only may. */
  entered: number;
  /** `Seen` bits, for each branch. */
  branches: Uint8Array;
  /** One for each different way in which `#include SOME_MACRO` reads the file again. */
  rereadings: MacroSetting[][];
  /** Empty, unless several commands compile the file and give it different macros. */
  builds: Build[];
}

/** A macro's definition in a file (-1 for none), or the `-D` flag that defines it. */
export type MacroSetting =
  [name: string, file: number, which: number] | [name: string, flag: string];

/** What one of several commands makes of a file. */
export interface Build {
  /** Those that another command defines differently. */
  macros: MacroSetting[];
  /** `Seen` bits, for each branch. */
  branches: Uint8Array;
}

/** By file number. It has the files that the commands' includes could reach. */
export type Configuration = Map<number, FileConfiguration>;
