/** Reads what matters to an index from the arguments of GCC, Clang, MSVC and their likes. */
import { languageOfName } from "../languages";

export type FlagLanguage = "c" | "cpp" | "other";

/** Paths are as the command spells them. */
export interface Flags {
  quoteFolders: string[];
  includeFolders: string[];
  systemFolders: string[];
  /** Searched after the compiler's own folders. */
  lateFolders: string[];
  forcedIncludes: string[];
  sysroot?: string;
  /** False after `-nostdinc`. */
  standardIncludes: boolean;
  /** Each macro's `NAME=VALUE` by its name; null after `-U`. */
  defines: Map<string, string | null>;
  /** The last language that a flag set. */
  language?: FlagLanguage;
  inputs: { path: string; language?: FlagLanguage }[];
}

export interface Driver {
  msvc: boolean;
  /** It compiles `.c` files as C++. */
  cpp: boolean;
}

type Apply = (flags: Flags, value: string) => void;

const ignore: Apply = () => {};
const addInclude: Apply = (flags, value) => flags.includeFolders.push(value);
const addSystem: Apply = (flags, value) => flags.systemFolders.push(value);
const addForced: Apply = (flags, value) => flags.forcedIncludes.push(value);
const setSysroot: Apply = (flags, value) => (flags.sysroot = value);
const undefine: Apply = (flags, name) => flags.defines.set(name, null);
const define: Apply = (flags, value) =>
  flags.defines.set(value.split(/[=(]/, 1)[0], value.includes("=") ? value : `${value}=1`);

const setLanguage: Apply = (flags, name) => {
  if (name === "none") flags.language = undefined;
  else if (/^(c\+\+|cu|hip)/.test(name)) flags.language = "cpp";
  else flags.language = /^(c|c-header|cpp-output)$/.test(name) ? "c" : "other";
};

/** Options whose value is joined to them or follows them. */
const GNU_OPTIONS = optionTable({
  "-I": addInclude,
  "--include-directory": addInclude,
  "-iquote": (flags, value) => flags.quoteFolders.push(value),
  "-isystem": addSystem,
  "-cxx-isystem": addSystem,
  "-idirafter": (flags, value) => flags.lateFolders.push(value),
  "-include": addForced,
  "--include": addForced,
  "-imacros": addForced,
  "-include-pch": ignore,
  "--sysroot": setSysroot,
  "-isysroot": setSysroot,
  "-D": define,
  "-U": undefine,
  "-x": setLanguage,
  "-o": ignore,
  "-MF": ignore,
  "-MT": ignore,
  "-MQ": ignore,
  "-MJ": ignore,
  "-main-file-name": ignore,
  "-dumpbase": ignore,
});

const MSVC_OPTIONS = optionTable({
  "-I": addInclude,
  "-external:I": addSystem,
  "-imsvc": addSystem,
  "-FI": addForced,
  "-D": (flags, value) => define(flags, value.replace(/^(\w+)#/, "$1=")),
  "-U": undefine,
  "-Tc": (flags, path) => flags.inputs.push({ path, language: "c" }),
  "-Tp": (flags, path) => flags.inputs.push({ path, language: "cpp" }),
});

interface OptionTable {
  pattern: RegExp;
  options: Map<string, Apply>;
}

function optionTable(options: Record<string, Apply>): OptionTable {
  const longestFirst = Object.keys(options).sort((a, b) => b.length - a.length);
  return {
    pattern: new RegExp(`^(?:${longestFirst.join("|")})`),
    options: new Map(Object.entries(options)),
  };
}

const COMPILER =
  /(^|-)(g?cc|[gc]\+\+|cxx|clang(\+\+|-cl)?|cl|ic[cx]|icp[cx]|(nv|t|em|arm|mpi|hip|sd)cc|(em|mpic)\+\+|mpicxx|armclang)(-?[\d.]+|-posix|-win32)?$/;

export function programName(word: string): string {
  const name = word.slice(Math.max(word.lastIndexOf("/"), word.lastIndexOf("\\")) + 1);
  return /\.exe$/i.test(name) ? name.slice(0, -4).toLowerCase() : name;
}

/** Where the compiler stands among the words, past wrappers such as `ccache`; else -1. */
export function findCompiler(words: string[]): number {
  return words.findIndex((word) => !/^-|=/.test(word) && COMPILER.test(programName(word)));
}

export function identifyDriver(words: string[]): Driver {
  const flagless = words.findIndex((word) => word.startsWith("-"));
  const name = programName(words[findCompiler(words.slice(0, flagless < 0 ? 8 : flagless))] ?? "");
  return {
    msvc: /(^|-)cl(-\d+)?$/.test(name) || words.includes("--driver-mode=cl"),
    cpp: /\+\+|cxx|icp[cx]/.test(name) || words.includes("--driver-mode=g++"),
  };
}

/** Words that are no option, such as the compiler's own name, come back among `inputs`. */
export function parseFlags(commandWords: string[], msvc: boolean): Flags {
  const flags: Flags = {
    quoteFolders: [],
    includeFolders: [],
    systemFolders: [],
    lateFolders: [],
    forcedIncludes: [],
    standardIncludes: true,
    defines: new Map(),
    inputs: [],
  };
  const { pattern, options } = msvc ? MSVC_OPTIONS : GNU_OPTIONS;
  const words = unwrapPassedOptions(commandWords);
  for (let at = 0; at < words.length; at++) {
    const word = msvc && isSlashOption(words[at]) ? `-${words[at].slice(1)}` : words[at];
    if (!word.startsWith("-")) {
      flags.inputs.push({ path: word, language: flags.language });
      continue;
    }
    const name = pattern.exec(word)?.[0];
    if (name) {
      const joined = word.slice(name.length);
      const value = name.startsWith("--") ? joined.replace(/^=/, "") : joined;
      options.get(name)?.(flags, joined === "" ? (words[++at] ?? "") : value);
    } else if (word === "-nostdinc" || (msvc && word === "-X")) flags.standardIncludes = false;
    else if (word === "-TP" || word === "-TC") flags.language = word === "-TP" ? "cpp" : "c";
  }
  return flags;
}

/** The user's own arguments. `-e "-I inc"` is taken as the two words that were meant. */
export function parseExtraArguments(words: string[]): Flags {
  const split = words.flatMap((word) => {
    const [, option, value] = /^(\S+) +(.+)$/.exec(word) ?? [];
    return GNU_OPTIONS.options.has(option) ? [option, value] : word;
  });
  return parseFlags(split, false);
}

/** `/Users/me/a.c` is a file, though it starts like `/U`. */
function isSlashOption(word: string): boolean {
  if (!word.startsWith("/")) return false;
  return /^\/(FI|T[cp]|Y[cu]|F[odp])|=/.test(word) || languageOfName(word) === undefined;
}

/** `-Xclang -include -Xclang a.h` and `-Wp,-DX` hand ordinary options to a later phase. */
function unwrapPassedOptions(words: string[]): string[] {
  const plain: string[] = [];
  for (const word of words) {
    if (word.startsWith("-Wp,")) for (const part of word.split(",").slice(1)) plain.push(part);
    else if (word !== "-Xclang" && word !== "-Xpreprocessor") plain.push(word);
  }
  return plain;
}
