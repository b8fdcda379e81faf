/** What a command says of its compiler and its target. That decides which macros are predefined. */
import type { Driver } from "../build/driver";
import type { Flags } from "../build/flags";
import type { Compiler } from "../model";

/** Stands for a processor or a system that is not known. */
export const ANY = "*";
/** Any system but Windows. */
export const ANY_UNIX = "*unix";

const PROCESSORS: [RegExp, string][] = [
  [/^(?:x86_64|amd64|x64)$/, "x86_64"],
  [/^(?:i[3-6]86|ia32|x86)$/, "i386"],
  [/^(?:aarch64|arm64)$/, "aarch64"],
  [/^(?:arm|thumb)(?!.*eb$)(?:v.+)?$/, "arm"],
];

const SYSTEMS: [RegExp, string][] = [
  [/android/, "android"],
  [/linux/, "linux"],
  [/apple|darwin/, "darwin"],
  [/mingw|windows-gnu/, "mingw"],
  [/cygwin|cygnus/, "cygwin"],
  [/windows|win32|msvc/, "msvc"],
  [/-(?:none|elf|eabi(?:hf)?)$|-none-|^(?:avr|msp430)$/, "none"],
];

/** They change the sizes of types or the order of bytes, in ways that the table does not have. */
const OTHER_MODEL = /^-m(?:16|31|32|64|x32|int8)$|^-E[BL]$|^-mabi=|-endian$/;
const OWN_MODELS: [processor: RegExp, option: RegExp][] = [
  [/^(?:x86_64|i386)$/, /^-m(?:32|64)$/],
  [/^(?:arm|aarch64)$/, /-endian$|^-mabi=(?:aapcs|lp64)/],
  [/^riscv/, /^-mabi=/],
];

/** `directory` is where the command ran, if that was on another machine. */
export function identifyCompiler(driver: Driver, flags: Flags, directory?: string): Compiler {
  const { prefix, program, major, folder } = driver;
  const family = flags.macroOptions.includes("-undef") ? "other" : familyOf(program);
  if (driver.dialect === "msvc") {
    // MSVC has a folder of programs for each processor.
    const processor = listedProcessor(flags.target?.split("-")[0] ?? folder.toLowerCase());
    return { family, processor: processor ?? ANY, system: "msvc" };
  }
  const triple = flags.target ?? (prefix === "llvm" ? undefined : prefix);
  const target = triple ? readTriple(triple) : targetOfMachine(directory);
  const { system } = target;
  let { processor } = target;
  if (flags.processors.length > 0) {
    processor = flags.processors.length > 1 ? ANY : processorOf(flags.processors[0]);
  }
  // The table's rows for ARM have one version of the processor, and on Linux hardware floating point.
  const isSoftFloat = processor === "arm" && system === "linux" && !triple?.endsWith("hf");
  const namesVersion = processor === "arm" && /^(?:arm|thumb)v/.test(triple ?? "");
  const ignored = isSoftFloat ? /^-m(?:32|64)$|^-m(?:tune|fpu)=/ : /^-m(?:32|64)$|^-mtune=/;
  return {
    family,
    processor: withModel(processor, flags.macroOptions),
    system,
    options: flags.macroOptions.filter((option) => !ignored.test(option)),
    hasOtherDefaults: isSoftFloat || namesVersion,
    major,
  };
}

/** Whether it builds for this machine, and so sees the headers that are installed here. */
export function isNative({ processor, system }: Compiler): boolean {
  const here = targetOfMachine(undefined);
  return processor === here.processor && system === here.system;
}

function familyOf(program = ""): Compiler["family"] {
  if (program === "cl") return "msvc";
  if (program.startsWith("clang")) return "clang";
  if (program === "gcc" || program === "g++") return "gcc";
  // On macOS and the BSDs, `cc` is clang.
  return program === "cc" || program === "c++" ? "gcc or clang" : "other";
}

type Target = Pick<Compiler, "processor" | "system">;

function readTriple(triple: string): Target {
  const parts = triple.split("-");
  const system = SYSTEMS.find(([pattern]) => pattern.test(triple))?.[1];
  return {
    processor: processorOf(parts[0]),
    system: system ?? parts.at(-1)!.replace(/[\d.]+$/, ""),
  };
}

function listedProcessor(name: string): string | undefined {
  return PROCESSORS.find(([pattern]) => pattern.test(name))?.[1];
}

function processorOf(name: string): string {
  return listedProcessor(name) ?? name;
}

function targetOfMachine(directory: string | undefined): Target {
  if (directory !== undefined) {
    return { processor: ANY, system: directory.startsWith("/") ? ANY_UNIX : ANY };
  }
  // On Windows, a plain `gcc` or `clang` may build for MinGW, Cygwin or MSVC.
  const system = process.platform === "win32" ? ANY : process.platform;
  return { processor: processorOf(process.arch), system };
}

function withModel(processor: string, options: string[]): string {
  const own = OWN_MODELS.find(([pattern]) => pattern.test(processor))?.[1];
  if (options.some((option) => OTHER_MODEL.test(option) && !own?.test(option))) return ANY;
  const width = options.findLast((option) => /^-m(?:32|64)$/.test(option));
  return width === undefined ? processor : width === "-m32" ? "i386" : "x86_64";
}
