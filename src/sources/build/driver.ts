/** Tells from a command's words which compiler it runs, and so how its options are spelled. */

/** `gnu` also covers the embedded compilers, whose own options collide with none of GCC's. */
export type Dialect = "gnu" | "msvc" | "nvcc";

export interface Driver {
  dialect: Dialect;
  /** It compiles `.c` files as C++. */
  cpp: boolean;
  /** `arm-none-eabi-gcc-12` has the prefix `arm-none-eabi`, the program `gcc` and the major version 12. */
  prefix?: string;
  program?: string;
  major?: number;
  /** The name of the folder that the command has the compiler in. */
  folder: string;
}

const COMPILERS = [
  /g?cc|[gc]\+\+|cxx|clang(\+\+|-cl)?|cl/,
  /(nv|t|em|mpi|hip|sd)cc|(em|mpic|nvc)\+\+|mpicxx|nvc/,
  /ic[clx]|icp[cx]|dpcpp/, // Intel
  /armcc|(ti)?armclang|icc[a-z\d]{2,6}/, // Arm, IAR
  /armcl|cl(2000|430|470|55|[67]x|pru)/, // Texas Instruments
  /as|[ny]asm|ml(64)?|armasm(64)?|iasm[a-z\d]{2,6}/, // Assemblers
];

const COMPILER = new RegExp(
  `^(?:(?<prefix>.*?)-)??(?<program>${COMPILERS.map(({ source }) => source).join("|")})` +
    "(?:-?(?<major>\\d+)[\\d.]*)?(?:-posix|-win32)?$",
);

/** Words by which any compiler shows that it takes MSVC's options. */
const MSVC_SIGNS = new Set(["--driver-mode=cl", "/nologo", "/c"]);

export function programName(word: string): string {
  const name = word.slice(Math.max(word.lastIndexOf("/"), word.lastIndexOf("\\")) + 1);
  return /\.exe$/i.test(name) ? name.slice(0, -4).toLowerCase() : name;
}

/** Where the compiler stands among the words, past wrappers such as `ccache`; else -1. */
export function findCompiler(words: string[]): number {
  // A later `as` is a word of prose.
  const isProgram = (word: string, at: number): boolean =>
    !/^-|=/.test(word) && (word !== "as" || at === 0);
  return words.findIndex((word, at) => isProgram(word, at) && COMPILER.test(programName(word)));
}

export function identifyDriver(words: string[]): Driver {
  const flagless = words.findIndex((word) => word.startsWith("-"));
  const at = findCompiler(words.slice(0, flagless < 0 ? 8 : flagless));
  const name = programName(words[at] ?? "");
  // A `/c` before the compiler is the shell's.
  const isMsvc =
    /(^|-)i?cl(-\d+)?$/.test(name) || words.some((word, n) => n > at && MSVC_SIGNS.has(word));
  const { prefix, program, major } = COMPILER.exec(name)?.groups ?? {};
  return {
    dialect: name === "nvcc" ? "nvcc" : isMsvc ? "msvc" : "gnu",
    cpp: /\+\+|cxx|icp[cx]|dpcpp/.test(name) || words.includes("--driver-mode=g++"),
    prefix,
    program,
    major: major ? Number(major) : undefined,
    folder: words[at]?.split(/[/\\]/).at(-2) ?? "",
  };
}
