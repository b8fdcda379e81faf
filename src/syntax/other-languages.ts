/** Files that are only partly C. The reader of C gets that part, and the rest is added to its facts. */
import { isGenerator, type SourceLanguage } from "../sources/languages";
import { addAssembly } from "./assembly/assembly-facts";
import { directivesOf } from "./assembly/lexer";
import type { FileFacts } from "./facts";
import { joinGeneratedFunction } from "./generators/copied-code";
import { nameGeneratedFunction } from "./generators/generated-function";
import { cOfLex } from "./generators/lex";
import { cOfYacc } from "./generators/yacc";
import { isOtherLanguageOfM } from "./objc/recognition";
import type { Allocate } from "../base/reused-buffer";
import type { Expansions } from "./macros/expansions";
import type { Layout } from "./macros/layout";
import type { NameTable } from "./tokens/name-table";

/** A text of the same length, in which all that is not C is blank. */
export function cPartOf(source: Buffer, language: SourceLanguage | undefined): Buffer {
  if (language === "assembly") return directivesOf(source);
  if (language === "objc" && isOtherLanguageOfM(source)) return Buffer.alloc(source.length, " ");
  if (language === "yacc") return cOfYacc(source);
  return language === "lex" ? cOfLex(source) : source;
}

/** `cPartOf` a file, with the expansions of its macros. Those in assembly are no C. */
export function splicedCPart(
  cPart: Buffer,
  language: SourceLanguage,
  layout: Layout,
  allocate?: Allocate,
): Buffer {
  const spliced = layout.apply(cPart, allocate);
  for (const { start, length, isExpansion } of language === "assembly" ? layout.stretches : []) {
    if (isExpansion) spliced.fill(" ", start, start + length);
  }
  return spliced;
}

/** `facts` are those of `cPartOf(source)`, and `names` is their table. */
export function withOtherPart(
  facts: FileFacts,
  source: Buffer,
  language: SourceLanguage,
  names: NameTable,
  expansions?: Expansions,
  layout?: Layout,
): FileFacts {
  if (language === "assembly") {
    return addAssembly(facts, source, names, layout, expansions?.expandedMacros);
  }
  if (layout) joinGeneratedFunction(facts, layout);
  return isGenerator(language)
    ? nameGeneratedFunction(facts, source, language, names, expansions?.renamed)
    : facts;
}
