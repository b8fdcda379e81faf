/** What a file's name says about its language. */
import type { SourceLanguage } from "./model";

const CPP = "cc cpp cxx c++ cp cppm ixx cu ino hh hpp hxx h++ cuh ipp tcc tpp txx";

const LANGUAGES = new Map<string, SourceLanguage>([
  ["c", "c"],
  ["C", "cpp"],
  ["h", "header"],
  ["inl", "header"],
  ...CPP.split(" ").map((extension): [string, SourceLanguage] => [extension, "cpp"]),
]);

/** Undefined for a name that is not C or C++. */
export function languageOfName(name: string): SourceLanguage | undefined {
  const dot = name.lastIndexOf(".");
  if (dot < 0) return undefined;
  const extension = name.slice(dot + 1);
  return LANGUAGES.get(extension) ?? LANGUAGES.get(extension.toLowerCase());
}

export function isAssembly(name: string): boolean {
  return /\.(s|sx|asm|nasm)$/i.test(name);
}
