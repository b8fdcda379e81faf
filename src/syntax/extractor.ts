import { crc32 } from "node:zlib";
import { grow } from "../base/grow";
import { ReusedBuffer } from "../base/reused-buffer";
import { isUndecided, type Language, type SourceLanguage } from "../sources/languages";
import { type FileFacts, Trait } from "./facts";
import { type Expansions, extrasOf, useRows } from "./macros/expansions";
import { Layout } from "./macros/layout";
import { OccurrenceList } from "./occurrences";
import { cPartOf, splicedCPart, withOtherPart } from "./other-languages";
import { readDirectives } from "./outline/directives";
import { Outliner } from "./outline/outliner";
import { matchBrackets } from "./tokens/brackets";
import { type Conditionals, readConditionals } from "./tokens/conditionals";
import { languageOfHeader } from "./tokens/language";
import { Lexer } from "./tokens/lexer";
import { Byte } from "./tokens/spans";

/**
 * Turns files into facts. It reuses its buffers, so facts are good until the next call. Each method
 * takes any bytes, and throws only a `UserError`, for a file beyond the limits.
 */
export class Extractor {
  private readonly lexer = new Lexer();
  private readonly occurrences = new OccurrenceList();
  private readonly spliced = new ReusedBuffer();
  private lineStarts = new Int32Array(1024);

  /** From the text alone. */
  extract(source: Buffer, language: SourceLanguage): FileFacts {
    return this.outline(source, language, this.read(cPartOf(source, language), language));
  }

  /** The directives alone: all that the second pass needs of a file, found in a fraction of the time. */
  extractDirectives(source: Buffer, language: Language): FileFacts {
    return this.outline(source, language, this.read(source, language, true));
  }

  /** With what `plan` makes of its macros. Undefined if that is nothing, and `isNeeded` is false. */
  extractExpanded(
    source: Buffer,
    language: SourceLanguage,
    plan: (lexer: Lexer) => Expansions,
    isNeeded: boolean,
  ): FileFacts | undefined {
    const text = cPartOf(source, language);
    let conditionals = this.read(text, language);
    const expansions = plan(this.lexer);
    const { instances, needs, failures } = expansions;
    const isSpliced = instances.length > 1 || instances[0].splices.length > 0;
    const addsNothing =
      !isSpliced && instances[0].extras.length + needs.size + failures.length === 0;
    if (addsNothing && !isNeeded) return undefined;
    const digest = digestOfDirectives(this.lexer);
    const layout = isSpliced ? new Layout(0, text.length, instances) : undefined;
    if (layout) {
      const spliced = splicedCPart(text, language, layout, this.spliced.allocate);
      conditionals = this.read(spliced, this.lexer.code.language);
    }
    const facts = this.outline(source, language, conditionals, expansions, layout);
    const includes = facts.includes.slice(0, facts.includes.length / instances.length);
    return { ...facts, includes, directiveDigest: digest };
  }

  private read(text: Buffer, language: SourceLanguage, skipsCode = false): Conditionals {
    const { lexer } = this;
    lexer.read(text, 0, text.length, skipsCode);
    lexer.setLanguage(isUndecided(language) ? languageOfHeader(lexer) : language);
    const conditionals = readConditionals(lexer);
    matchBrackets(lexer.code, 1, lexer.code.count);
    return conditionals;
  }

  private outline(
    source: Buffer,
    language: SourceLanguage,
    { branches, seams }: Conditionals,
    expansions?: Expansions,
    layout?: Layout,
  ): FileFacts {
    const { lexer } = this;
    const directiveDigest = expansions ? 0 : digestOfDirectives(lexer);
    const keepsParameters = language !== "c" && language !== "objc";
    const declarations = new Outliner(lexer.code, seams, keepsParameters).read();
    const { macros, weakNames, ...directives } = readDirectives(lexer);
    for (const each of weakNames.size > 0 ? declarations : []) {
      if (weakNames.has(each.name)) each.traits |= Trait.Weak;
    }
    const asides = layout
      ? macros.concat(useRows(layout, lexer.names)).sort((a, b) => a.nameOffset - b.nameOffset)
      : macros;
    const occurrences = this.occurrences.gather(lexer, expansions && extrasOf(expansions, layout));
    const facts: FileFacts = {
      language: lexer.code.language,
      names: lexer.names.view(),
      occurrences,
      declarations: declarations.concat(asides),
      asideCount: asides.length,
      ...directives,
      branches,
      directiveDigest,
      lineStarts: this.findLines(source),
      hasCode: lexer.code.count > 1,
      instances: layout?.instances,
    };
    return withOtherPart(facts, source, language, lexer.names, expansions, layout);
  }

  private findLines(source: Buffer): Int32Array {
    let count = 1;
    for (
      let at = source.indexOf(Byte.LineFeed);
      at >= 0;
      at = source.indexOf(Byte.LineFeed, at + 1)
    ) {
      if (count === this.lineStarts.length) this.lineStarts = grow(this.lineStarts);
      this.lineStarts[count++] = at + 1;
    }
    return this.lineStarts.subarray(0, count);
  }
}

/** The same as long as the directives are, wherever they stand. */
function digestOfDirectives({ directives, code: { source } }: Lexer): number {
  let digest = 0;
  for (let first = 0, last = 0; first < directives.length; first = ++last) {
    // A map of registers has a hundred thousand in a row, which are summed in one go.
    while (directives[last + 1]?.start === directives[last].end + 1) last++;
    digest = crc32(source.subarray(directives[first].start, directives[last].end), digest);
  }
  return digest;
}
