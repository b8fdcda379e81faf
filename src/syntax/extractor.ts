import { grow } from "../base/grow";
import { isUndecided, type SourceLanguage } from "../sources/languages";
import { usageInHead } from "./code/roles";
import type { FileFacts, Occurrences } from "./facts";
import { cPartOf, withOtherPart } from "./other-languages";
import { readDirectives } from "./outline/directives";
import { Outliner } from "./outline/outliner";
import { matchBrackets } from "./tokens/brackets";
import { readConditionals } from "./tokens/conditionals";
import { Tok } from "./tokens/kinds";
import { languageOfHeader } from "./tokens/language";
import { Lexer } from "./tokens/lexer";
import { Byte } from "./tokens/spans";

/** Turns files into facts. It reuses its buffers, so facts are good until the next `extract`. */
export class Extractor {
  private readonly lexer = new Lexer();
  private lineStarts = new Int32Array(1024);
  private readonly occurrences: Occurrences = {
    count: 0,
    offset: new Int32Array(1024),
    name: new Int32Array(1024),
    usage: new Uint8Array(1024),
  };

  /** Takes any bytes. Throws only a `UserError`, for a file beyond the limits. */
  extract(source: Buffer, language: SourceLanguage): FileFacts {
    const { lexer } = this;
    const { code } = lexer;
    lexer.read(cPartOf(source, language), 0, source.length);
    lexer.setLanguage(isUndecided(language) ? languageOfHeader(code) : language);
    const { branches, seams } = readConditionals(lexer);
    matchBrackets(code, 1, code.count);
    const declarations = new Outliner(code, seams, language !== "c").read();
    const { macros, includes } = readDirectives(lexer);
    const facts = {
      language: code.language,
      names: lexer.names.view(),
      occurrences: this.mergeOccurrences(),
      declarations: declarations.concat(macros),
      includes,
      branches,
      lineStarts: this.findLines(source),
    };
    return withOtherPart(facts, source, language, lexer.names);
  }

  /** The names of the code and of the directives, in the file's order. */
  private mergeOccurrences(): Occurrences {
    const { code, directiveTokens } = this.lexer;
    const merged = this.occurrences;
    const most = code.count + directiveTokens.count;
    if (most > merged.offset.length) {
      merged.offset = grow(merged.offset, most);
      merged.name = grow(merged.name, most);
      merged.usage = grow(merged.usage, most);
    }
    const { offset, name, usage } = merged;
    let count = 0;
    for (
      let inCode = 1, inDirectives = 1;
      inCode < code.count || inDirectives < directiveTokens.count;
    ) {
      const takesCode =
        inCode < code.count && code.start[inCode] <= directiveTokens.start[inDirectives];
      const tokens = takesCode ? code : directiveTokens;
      const index = takesCode ? inCode++ : inDirectives++;
      if (tokens.kind[index] !== Tok.Identifier) continue;
      offset[count] = tokens.start[index];
      name[count] = tokens.value[index];
      usage[count++] = tokens.usage[index] || usageInHead(tokens, index);
    }
    merged.count = count;
    return merged;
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
