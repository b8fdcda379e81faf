import type { Context } from "../context";
import { statIfAny } from "../paths";
import { readTextFile } from "../read-text";
import type { OptionsReader } from "./flags";
import { type Quoting, splitCommand } from "./words";

/** The comment lines of armcc's, IAR's, TI's and Clang's files. */
const COMMENT = /^[ \t]*(#|;|\/\/ |\/\*.*\*\/[ \t]*$).*/gm;

/** Reads the files in which commands keep their options: `@file`, `--via file` and the like. */
export class ResponseFiles {
  /** Each that a command names but that is not there. */
  readonly missing = new Set<string>();
  /** How often one of those has been asked for. */
  losses = 0;

  /** A target's commands stand together and share a file, so only the last few are kept. */
  private readonly recent = new Map<string, string[]>();

  constructor(private readonly context: Context) {}

  /** `locate` gives the path that a name in the command stands for. */
  reader(quoting: Quoting, locate: (name: string) => string): OptionsReader {
    return (name) => this.read(locate(name), quoting);
  }

  private read(spelled: string, quoting: Quoting): string[] {
    const { disk } = this.context;
    let words = this.recent.get(spelled);
    if (words) return words;

    const file = disk.findFile(spelled);
    if (file === undefined || !statIfAny(disk.dependOn(file))?.isFile()) {
      // CMake names a module map for every C++20 file, and writes it only during the build.
      if (spelled.endsWith(".modmap")) return [];
      this.missing.add(spelled);
      this.losses++;
      return [];
    }
    const text = readTextFile(disk.absolute(file), "response file", this.context.encoding);
    words = splitCommand(text.replace(COMMENT, ""), quoting);
    if (this.recent.size > 16) this.recent.clear();
    this.recent.set(spelled, words);
    return words;
  }
}
