/** The languages of the index, and what a file's name says of its own. */

/** What a file is read as. */
export type Language = "c" | "cpp" | "objc" | "objcpp" | "assembly";

/** The input of a program that generates C or C++. */
export type GeneratorLanguage = "yacc" | "lex";

/** `header` is a file that any language may include. */
export type SourceLanguage = Language | GeneratorLanguage | "header";

export function isGenerator(language: SourceLanguage | undefined): language is GeneratorLanguage {
  return language === "yacc" || language === "lex";
}

/** Whether only its content tells C from C++. */
export function isUndecided(language: SourceLanguage): language is GeneratorLanguage | "header" {
  return language === "header" || isGenerator(language);
}

/** Whether it has classes, namespaces and overloads. */
export function isCpp(language: SourceLanguage): boolean {
  return language === "cpp" || language === "objcpp";
}

/** Whether it has messages and `@interface`. */
export function isObjc(language: SourceLanguage): boolean {
  return language === "objc" || language === "objcpp";
}

const EXTENSIONS: { language: SourceLanguage; compiled?: string; included?: string }[] = [
  { language: "c", compiled: "c" },
  {
    language: "cpp",
    compiled: "C cc cpp cxx c++ cp cppm ixx cu ino",
    included: "hh hpp hxx h++ cuh ipp tcc tpp txx",
  },
  { language: "objc", compiled: "m" },
  { language: "objcpp", compiled: "mm M" },
  { language: "assembly", compiled: "s sx asm nasm" },
  // Not `.ll`, which is more often LLVM's.
  { language: "lex", compiled: "l lex lpp lxx" },
  { language: "yacc", compiled: "y yy ypp yxx" },
  { language: "header", included: "h inl" },
];

const BY_EXTENSION = new Map<string, { language: SourceLanguage; isUnit: boolean }>();
for (const { language, compiled, included } of EXTENSIONS) {
  for (const each of compiled?.split(" ") ?? []) BY_EXTENSION.set(each, { language, isUnit: true });
  for (const each of included?.split(" ") ?? []) {
    BY_EXTENSION.set(each, { language, isUnit: false });
  }
}

function entryOf(name: string): { language: SourceLanguage; isUnit: boolean } | undefined {
  const dot = name.lastIndexOf(".");
  const extension = name.slice(dot + 1);
  if (dot < 0) return undefined;
  return BY_EXTENSION.get(extension) ?? BY_EXTENSION.get(extension.toLowerCase());
}

/** Undefined for a name that is of none of our languages. */
export function languageOfName(name: string): SourceLanguage | undefined {
  return entryOf(name)?.language;
}

/** Whether a file is one to include, rather than one to compile. */
export function isHeaderPath(path: string): boolean {
  return !entryOf(path)?.isUnit;
}

/** Whether no flag of a compiler makes it C or C++. */
export function isOnlyPartlyC(language: SourceLanguage | undefined): boolean {
  return language === "assembly" || isGenerator(language);
}

/** What it exports is seen by `import`, and not by `#include`. */
export function isModulePath(path: string): boolean {
  return /\.(?:cppm|ixx)$/.test(path);
}
