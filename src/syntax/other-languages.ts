/** Files that are only partly C. The reader of C gets that part, and the rest is added to its facts. */
import { isGenerator, type SourceLanguage } from "../sources/languages";
import { addAssembly } from "./assembly/assembly-facts";
import { directivesOf } from "./assembly/lexer";
import type { FileFacts } from "./facts";
import { nameGeneratedFunction } from "./generators/generated-function";
import { cOfLex } from "./generators/lex";
import { cOfYacc } from "./generators/yacc";
import { isOtherLanguageOfM } from "./objc/recognition";
import type { NameTable } from "./tokens/name-table";

/** A text of the same length, in which all that is not C is blank. */
export function cPartOf(source: Buffer, language: SourceLanguage | undefined): Buffer {
  if (language === "assembly") return directivesOf(source);
  if (language === "objc" && isOtherLanguageOfM(source)) return Buffer.alloc(source.length, " ");
  if (language === "yacc") return cOfYacc(source);
  return language === "lex" ? cOfLex(source) : source;
}

/** `facts` are those of `cPartOf(source)`, and `names` is their table. */
export function withOtherPart(
  facts: FileFacts,
  source: Buffer,
  language: SourceLanguage,
  names: NameTable,
): FileFacts {
  if (language === "assembly") return addAssembly(facts, source, names);
  return isGenerator(language) ? nameGeneratedFunction(facts, source, language, names) : facts;
}
