/** The languages of the index, and what a file's name says of its own. */

/** What a file is read as. */
export type Language = "c" | "cpp";

/** `header` is a file that any language may include: its content decides. */
export type SourceLanguage = Language | "header";

/** Whether it has classes, namespaces and overloads. */
export function isCpp(language: SourceLanguage): boolean {
  return language === "cpp";
}

const EXTENSIONS: { language: SourceLanguage; compiled?: string; included?: string }[] = [
  { language: "c", compiled: "c" },
  {
    language: "cpp",
    compiled: "C cc cpp cxx c++ cp cppm ixx cu ino",
    included: "hh hpp hxx h++ cuh ipp tcc tpp txx",
  },
  { language: "header", included: "h inl" },
];

const BY_EXTENSION = new Map<string, { language: SourceLanguage; isUnit: boolean }>();
for (const { language, compiled, included } of EXTENSIONS) {
  for (const each of compiled?.split(" ") ?? []) BY_EXTENSION.set(each, { language, isUnit: true });
  for (const each of included?.split(" ") ?? [])
    BY_EXTENSION.set(each, { language, isUnit: false });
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

export function isAssembly(name: string): boolean {
  return /\.(s|sx|asm|nasm)$/i.test(name);
}
