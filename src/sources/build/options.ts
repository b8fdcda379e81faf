/** How each family of compilers spells the options that matter to an index. */
import type { Language } from "../languages";
import type { Dialect } from "./driver";

export type FlagLanguage = Language | "other";

/** What an option with a value does. */
export type Effect =
  | "quoteFolder"
  | "includeFolder"
  | "systemFolder"
  | "lateFolder"
  | "frameworkFolder"
  | "sysrootFolder"
  | "prefix"
  | "prefixedIncludeFolder"
  | "prefixedSystemFolder"
  | "sysroot"
  | "include"
  | "imacros"
  | "define"
  | "undefine"
  | "language"
  | "target"
  | "processor"
  | "cInput"
  | "cppInput"
  | "optionsFile"
  /** The value is one word for a later phase, which reads GCC's options. */
  | "pass"
  /** The same, for several words. */
  | "passList"
  /** Listed so that the value is not taken for an option or a source. */
  | "ignore";

/** What an option with no value does. */
export type Switch = "noStandardIncludes" | "splitIncludes" | "allC" | "allCpp";

type Spellings<Meaning extends string> = Partial<Record<Meaning, string>>;

const GCC_AND_CLANG: Spellings<Effect> = {
  quoteFolder: "-iquote",
  includeFolder: "-I --include-directory",
  systemFolder: "-isystem -cxx-isystem -stdlib++-isystem -internal-isystem",
  lateFolder: "-idirafter -isystem-after --include-directory-after",
  frameworkFolder: "-F",
  sysrootFolder: "-iwithsysroot",
  prefix: "-iprefix --include-prefix",
  prefixedIncludeFolder: "-iwithprefixbefore --include-with-prefix-before",
  prefixedSystemFolder: "-iwithprefix --include-with-prefix --include-with-prefix-after",
  sysroot: "--sysroot -isysroot",
  include: "-include --include",
  imacros: "-imacros --imacros",
  define: "-D --define-macro",
  undefine: "-U --undefine-macro",
  language: "-x --language",
  target: "-target --target",
  processor: "-arch",
  optionsFile: "--config",
  pass: "-Xclang -Xclang= -Xpreprocessor",
  passList: "-Wp,",
  ignore:
    "-o -MF -MT -MQ -MJ -include-pch -main-file-name -dumpbase -mllvm -Xlinker -Xassembler " +
    "-Xanalyzer -Xcuda-ptxas -index-unit-output-path",
};

const TEXAS_INSTRUMENTS: Spellings<Effect> = {
  includeFolder: "--include_path",
  define: "--define",
  undefine: "--undefine",
  cInput: "--c_file",
  cppInput: "--cpp_file",
  optionsFile: "--cmd_file -@",
};

const ARM_AND_IAR: Spellings<Effect> = {
  systemFolder: "-J --system_include_dir",
  include: "--preinclude",
  optionsFile: "--via -f --f",
};

const NVCC: Spellings<Effect> = {
  includeFolder: "--include-path",
  systemFolder: "--system-include",
  include: "--pre-include",
  language: "--x",
  optionsFile: "--options-file -optf",
  passList: "-Xcompiler --compiler-options",
  ignore: "-Xptxas -Xcudafe -Xnvlink -Xfatbin -ccbin",
};

/** Each may start with `/` as well. */
const MSVC: Spellings<Effect> = {
  includeFolder: "-I",
  systemFolder: "-external:I -imsvc",
  include: "-FI",
  define: "-D",
  undefine: "-U",
  cInput: "-Tc",
  cppInput: "-Tp",
  target: "--target",
  pass: "-clang: -Xclang -Xclang=",
  ignore: "-mllvm",
};

const GNU_SWITCHES: Spellings<Switch> = {
  noStandardIncludes: "-nostdinc --no-standard-includes --no_system_include",
  splitIncludes: "-I-",
  allCpp: "--cpp --cpp11 --c++ --ec++ --eec++ --cpp_default",
};

const MSVC_SWITCHES: Spellings<Switch> = { noStandardIncludes: "-X", allC: "-TC", allCpp: "-TP" };

/** The options of GCC and clang that may change what they predefine. */
export const CHANGES_MACROS =
  /^-(?:m|O|std=|(?:ansi|pthread|undef|E[BL])$|f(?:no-)?(?:pi[ce]$|PI[CE]$|(?:un)?signed-char|short-|exceptions|rtti|openmp|freestanding|blocks|fast-math|sanitize=))/;

/** The names after `-x`. Any other is no language: Intel's `-xHost` names a processor. */
const LANGUAGES: [RegExp, FlagLanguage][] = [
  [/^(c|c-header|cpp-output)$/, "c"],
  [/^(c\+\+(-.+)?|cu|cuda(-.+)?|hip(-.+)?)$/, "cpp"],
  [/^assembler/, "assembly"],
  [/^obj(ective-)?c\+\+/, "objcpp"],
  [/^obj(ective-)?c/, "objc"],
  [/^(f77.*|f95.*|ada|d|go|cl|clcpp|ir|lto)$/, "other"],
];

export function languageNamed(name: string): FlagLanguage | undefined {
  return LANGUAGES.find(([pattern]) => pattern.test(name))?.[1];
}

export class OptionTable {
  readonly switches: Map<string, Switch>;
  private readonly effects: Map<string, Effect>;
  private readonly pattern: RegExp;

  constructor(switches: Spellings<Switch>, ...options: Spellings<Effect>[]) {
    this.switches = new Map(bySpelling(switches));
    this.effects = new Map(options.flatMap(bySpelling));
    const longestFirst = [...this.effects.keys()].sort((a, b) => b.length - a.length);
    // `--include` is not the start of `--include_path`, nor IAR's `-f` that of `-fPIC`.
    const forms = longestFirst.map(
      (name) => name.replaceAll("+", "\\+") + (/^--|^-f$/.test(name) ? "(?==|$)" : ""),
    );
    this.pattern = new RegExp(`^(?:${forms.join("|")})`);
  }

  /** The option that a word starts with. With no `value`, the next word is that. */
  match(word: string): { effect: Effect; value?: string } | undefined {
    const name = this.pattern.exec(word)?.[0];
    if (name === undefined) return undefined;
    const effect = this.effects.get(name)!;
    if (name === word) return { effect };
    return { effect, value: word.slice(name.length + (name.startsWith("--") ? 1 : 0)) };
  }
}

function bySpelling<Meaning extends string>(table: Spellings<Meaning>): [string, Meaning][] {
  return (Object.entries(table) as [Meaning, string][]).flatMap(([meaning, names]) =>
    names.split(" ").map((name): [string, Meaning] => [name, meaning]),
  );
}

const GNU = new OptionTable(GNU_SWITCHES, GCC_AND_CLANG, TEXAS_INSTRUMENTS, ARM_AND_IAR, NVCC);

export const OPTIONS: Record<Dialect, OptionTable> = {
  gnu: GNU,
  nvcc: GNU,
  msvc: new OptionTable(MSVC_SWITCHES, MSVC),
};
