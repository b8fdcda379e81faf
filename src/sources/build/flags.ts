/** Reads what matters to an index from a compiler's arguments. */
import { languageOfName } from "../languages";
import type { Dialect } from "./driver";
import {
  CHANGES_MACROS,
  type Effect,
  type FlagLanguage,
  languageNamed,
  OPTIONS,
  type Switch,
} from "./options";

/** Paths are as the command spells them. */
export interface Flags {
  quoteFolders: string[];
  includeFolders: string[];
  systemFolders: string[];
  /** Searched after the compiler's own folders. */
  lateFolders: string[];
  /** `-F` */
  frameworkFolders: string[];
  /** `-include` and `-imacros`, in order. */
  forcedIncludes: { name: string; macrosOnly: boolean }[];
  sysroot?: string;
  /** False after `-nostdinc`. */
  standardIncludes: boolean;
  /** See `CompileContext.macros`. */
  macros: string[];
  /** `--target`, and each `-arch` of Apple's compilers. */
  target?: string;
  processors: string[];
  /** See `CHANGES_MACROS`. */
  macroOptions: string[];
  /** The last language that a flag set. */
  language?: FlagLanguage;
  inputs: { path: string; language?: FlagLanguage }[];
}

/** Gives the words in a file of options, such as `@flags.rsp`. */
export type OptionsReader = (name: string) => string[];

/** Words that are no option, such as the compiler's own name, come back among `inputs`. */
export function parseFlags(words: string[], dialect: Dialect, read?: OptionsReader): Flags {
  return new FlagParser(read).parse(words, dialect);
}

/** Arguments that a person wrote, one an item. `-I inc` is taken as the two words that were meant. */
export function parseTypedFlags(items: string[], read?: OptionsReader): Flags {
  const words = items.flatMap((item) => {
    const [, option = "", value] = /^(\S+)\s+(.+)$/.exec(item) ?? [];
    const match = OPTIONS.gnu.match(option);
    return match && match.value === undefined ? [option, value] : item;
  });
  return parseFlags(words, words.includes("--driver-mode=cl") ? "msvc" : "gnu", read);
}

class FlagParser {
  private readonly flags: Flags = {
    quoteFolders: [],
    includeFolders: [],
    systemFolders: [],
    lateFolders: [],
    frameworkFolders: [],
    forcedIncludes: [],
    standardIncludes: true,
    macros: [],
    processors: [],
    macroOptions: [],
    inputs: [],
  };
  /** The words still to be read, the next one last. */
  private pending: string[] = [];
  /** What the driver hands to a later phase. It comes after the driver's own options. */
  private passed: string[] = [];
  private readonly opened = new Set<string>();
  private prefix = "";

  constructor(private readonly read: OptionsReader = () => []) {}

  parse(words: string[], dialect: Dialect): Flags {
    this.readWords(words, dialect);
    // nvcc's host compiler may be MSVC, and then gets words such as `/Iinc`.
    const isForMsvc = dialect === "nvcc" && this.passed.some((word) => /^\/[ID]/.test(word));
    this.readWords(this.passed.splice(0), isForMsvc ? "msvc" : "gnu");
    while (this.passed.length > 0) this.readWords(this.passed.splice(0), "gnu");
    return this.flags;
  }

  private readWords(words: string[], dialect: Dialect): void {
    const table = OPTIONS[dialect];
    this.pending = words.toReversed();
    let hasOptions = true;
    for (let word; (word = this.nextWord()) !== undefined;) {
      if (hasOptions && dialect === "msvc" && isSlashOption(word)) word = `-${word.slice(1)}`;
      if (word === "--" && dialect === "msvc") hasOptions = false;
      else if (!word.startsWith("-")) this.addInput(word, this.flags.language);
      else if (table.switches.has(word)) this.turn(table.switches.get(word)!);
      else {
        const option = table.match(word);
        if (!option) {
          const usual = word.replace(/^--std=/, "-std=");
          if (CHANGES_MACROS.test(usual)) this.flags.macroOptions.push(usual);
          continue;
        }
        const value = option.value ?? this.nextWord() ?? "";
        for (const one of valuesIn(value, option.effect, dialect)) this.apply(option.effect, one);
      }
    }
  }

  private nextWord(): string | undefined {
    let word = this.pending.pop();
    for (; word?.startsWith("@"); word = this.pending.pop()) this.open(word.slice(1));
    return word;
  }

  private open(name: string): void {
    if (this.opened.has(name)) return;
    this.opened.add(name);
    this.pending = this.pending.concat(this.read(name).toReversed());
  }

  private addInput(path: string, language: FlagLanguage | undefined): void {
    this.flags.inputs.push({ path, language });
  }

  private turn(meaning: Switch): void {
    const { flags } = this;
    if (meaning === "noStandardIncludes") flags.standardIncludes = false;
    else if (meaning === "splitIncludes") {
      flags.quoteFolders.push(...flags.includeFolders.splice(0));
    } else {
      // Unlike `-x`, these govern the files before them too.
      flags.language = meaning === "allC" ? "c" : "cpp";
      for (const input of flags.inputs) input.language ??= flags.language;
    }
  }

  private apply(effect: Effect, value: string): unknown {
    const { flags } = this;
    switch (effect) {
      case "quoteFolder":
      case "includeFolder":
      case "systemFolder":
      case "lateFolder":
      case "frameworkFolder":
        return flags[`${effect}s`].push(value);
      case "sysrootFolder":
        return flags.systemFolders.push(`=${value}`);
      case "prefix":
        return (this.prefix = value);
      case "prefixedIncludeFolder":
        return flags.includeFolders.push(this.prefix + value);
      case "prefixedSystemFolder":
        return flags.systemFolders.push(this.prefix + value);
      case "sysroot":
        return (flags.sysroot = value);
      case "include":
      case "imacros":
        return flags.forcedIncludes.push({ name: value, macrosOnly: effect === "imacros" });
      case "define":
        return flags.macros.push(value.includes("=") ? value : `${value}=1`);
      case "undefine":
        return flags.macros.push(value.split("=", 1)[0]);
      case "language":
        if (value === "none") return (flags.language = undefined);
        return (flags.language = languageNamed(value) ?? flags.language);
      case "target":
        return (flags.target = value);
      case "processor":
        return flags.processors.push(value);
      case "cInput":
      case "cppInput":
        return this.addInput(value, effect === "cInput" ? "c" : "cpp");
      case "optionsFile":
        return this.open(value);
      case "pass":
      case "passList":
        return this.passed.push(value);
      case "ignore":
        return undefined;
    }
  }
}

/** The values that one argument stands for. */
function valuesIn(value: string, effect: Effect, dialect: Dialect): string[] {
  if (dialect === "nvcc") {
    // Any option may have a `=` before its value, and a list as its value.
    const list = value.replace(/^=/, "").split(effect === "passList" ? /[, ]/ : /(?<!\\),/);
    return list.map((item) => item.replaceAll("\\,", ","));
  }
  if (effect === "passList") return value.split(",");
  return [dialect === "msvc" && effect === "define" ? value.replace(/^(\w+)#/, "$1=") : value];
}

/** `/Ithird/llama.cpp` is an option. `/Users/me/a.c` is a file, since no macro has such a name. */
function isSlashOption(word: string): boolean {
  if (!word.startsWith("/") || /^\/[DU][^=#]*\//.test(word)) return false;
  if (OPTIONS.msvc.match(`-${word.slice(1)}`) || /^\/(Y[cu]|F[odp])|=/.test(word)) return true;
  return languageOfName(word) === undefined;
}
