import type { Context } from "../context";
import { statIfAny } from "../paths";
import { readTextFile } from "../read-text";
import { type Quoting, splitCommand } from "./words";

/** Replaces each `@file` among a command's words by the words in that file. */
export class ResponseFiles {
  /** Each that a command names but that is not there. */
  readonly missing = new Set<string>();

  /** A target's commands stand together and share a file, so only the last few are kept. */
  private readonly recent = new Map<string, string[]>();

  constructor(private readonly context: Context) {}

  /** `locate` gives the path that a name in the command stands for. */
  expand(words: string[], quoting: Quoting, locate: (name: string) => string): string[] {
    const expanded: string[] = [];
    const opened = new Set<string>();
    const add = (word: string): void => {
      if (!word.startsWith("@")) return void expanded.push(word);
      const file = locate(word.slice(1));
      if (opened.has(file)) return;
      opened.add(file);
      this.read(file, quoting).forEach(add);
    };
    words.forEach(add);
    return expanded;
  }

  private read(spelled: string, quoting: Quoting): string[] {
    const { disk } = this.context;
    let words = this.recent.get(spelled);
    if (words) return words;

    const file = disk.findFile(spelled);
    if (file === undefined || !statIfAny(disk.dependOn(file))?.isFile()) {
      // CMake names a module map for every C++20 file, and writes it only during the build.
      if (!spelled.endsWith(".modmap")) this.missing.add(spelled);
      return [];
    }
    words = splitCommand(readTextFile(disk.absolute(file), "response file"), quoting);
    if (this.recent.size > 16) this.recent.clear();
    this.recent.set(spelled, words);
    return words;
  }
}
