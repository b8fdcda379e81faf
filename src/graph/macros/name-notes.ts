import { MacroHint } from "../../store/macro-directory";
import { Trait } from "../../syntax/facts";
import { isSpelledAtUse, madeToken } from "../../syntax/macros/pp-token";
import { isWord, Tok } from "../../syntax/tokens/kinds";
import { newBytes } from "../../syntax/tokens/slab";
import type { Tokens } from "../../syntax/tokens/tokens";
import type { Declared } from "../files/declared";
import type { FileReading } from "./file-reading";
import { Macro } from "./macro";
import { definitionsIn } from "./macro-names";
import type { Choice } from "./macro-table";
import { madeNamesIn } from "./made-names";

const enum Verdict {
  None,
  Suspect,
  Quiet,
}

const OPEN_PAREN = madeToken("(");

/** Notes the names that only the expansions in a file's code have. That code is not spliced. */
export class NameNotes {
  /** By the number of a name. */
  private readonly verdicts: Uint8Array;
  private readonly isDefinedHere: Uint8Array;
  private readonly ownMakers: Set<string>;
  /** Its macros may come from an includer, and so not from any header. */
  private readonly isTemplate: boolean;
  /** The token after the last `#include`. */
  private readonly lastInclude: number;

  constructor(private readonly reading: FileReading) {
    const { parts, file, lexer } = reading;
    this.verdicts = newBytes(lexer.names.count);
    this.isDefinedHere = newBytes(lexer.names.count);
    const { kind, value } = lexer.directiveTokens;
    for (const { word, from } of lexer.directives) {
      if (word === "define" && isWord(kind[from])) this.isDefinedHere[value[from]] = 1;
    }
    this.ownMakers = this.findOwnMakers();
    this.isTemplate = parts.includes.isIncluded(file.number) && !file.branches.isIncludeGuard(0);
    this.lastInclude = lexer.directives.findLast(({ word }) => word === "include")?.codeIndex ?? 0;
  }

  /** Expands the uses in code that may make names, and notes those names so that searches find them. */
  noteMadeNames(from: number, to: number): void {
    const { code } = this.reading.lexer;
    let next = this.nextThatMatters(from, to);
    for (let index = from; next < to; index++) {
      if (index > next) next = this.nextThatMatters(index, to);
      if (!this.reading.expander.mayBeUse(index)) continue;
      const reach = code.kind[index + 1] === Tok.OpenParen ? code.partner[index + 1] : index;
      let use = next <= reach ? this.reading.expand(index, 0) : undefined;
      const end = use?.end;
      const noted = new Set<string>();
      for (
        let variant = 1;
        use;
        use = this.reading.hasTellingVariant(use)
          ? this.reading.expand(index, variant++)
          : undefined
      ) {
        this.reading.noteNeeds(use);
        // `NS(init)()`: what follows the use may be what calls its last name.
        if (code.kind[use.end] === Tok.OpenParen) use.tokens.push(OPEN_PAREN);
        for (const { token, usage } of madeNamesIn(use)) {
          const offset = isSpelledAtUse(token) ? token.offset : code.start[index];
          if (noted.size < noted.add(`${token.text} ${usage} ${offset}`).size) {
            this.reading.instance.extras.push({ offset, name: token.text, usage });
          }
        }
      }
      if (end) index = end - 1;
    }
  }

  private nextThatMatters(from: number, to: number): number {
    const { kind, value } = this.reading.lexer.code;
    for (let index = from; index < to; index++) {
      if (kind[index] !== Tok.Identifier || !this.mayMatter(this.reading.lexer.code, index)) {
        continue;
      }
      const matters = ({ macro }: Choice): boolean =>
        this.reading.parts.summaries.matters(macro) || this.usesOwnMacro(macro);
      if (this.reading.expander.variantsAt(index).some(matters)) return index;
      if (
        index > this.lastInclude &&
        !this.reading.parts.macroNames.isHomeOf(
          this.reading.lexer.code.text(index),
          this.reading.file,
        )
      ) {
        this.verdicts[value[index]] = Verdict.Quiet;
      }
    }
    return to;
  }

  /** A quick test, once for each name. */
  private mayMatter(tokens: Tokens, index: number): boolean {
    const name = tokens.value[index];
    const hint: MacroHint = this.reading.expander.hints[name];
    if (hint === MacroHint.None) return false;
    if (this.verdicts[name] === Verdict.None) {
      const isBusy = hint === MacroHint.Busy || tokens.kind[index + 1] === Tok.OpenParen;
      const { parts, file } = this.reading;
      const matters =
        (isBusy && (this.isTemplate || this.hasDefinitionThatMatters(name))) ||
        parts.macroNames.flagFor(file, tokens.text(index)) !== undefined;
      this.verdicts[name] = matters ? Verdict.Suspect : Verdict.Quiet;
    }
    return this.verdicts[name] === Verdict.Suspect;
  }

  private hasDefinitionThatMatters(name: number): boolean {
    const { parts, file, lexer } = this.reading;
    const { summaries, macroNames } = parts;
    const text = lexer.names.text(name);
    return (
      summaries.mayMatter(text) ||
      (this.isDefinedHere[name] === 1 &&
        macroNames.onlyIn(file, text).some((macro) => summaries.matters(macro))) ||
      (this.ownMakers.size > 0 &&
        macroNames.inHeaders(text).some((macro) => this.usesOwnMacro(macro)))
    );
  }

  /** A header's list `X(a) X(b)` makes names only by the `X` that this file defines. */
  private usesOwnMacro({ parsed }: Macro): boolean {
    return this.ownMakers.size > 0 && parsed.body.some(({ text }) => this.ownMakers.has(text));
  }

  /** The macros that this file has for one use of a list, and that make names. */
  private findOwnMakers(): Set<string> {
    const { file, parts } = this.reading;
    const isMaker = (declared: Declared): boolean =>
      declared.has(Trait.FunctionLike) && parts.summaries.matters(Macro.of(declared));
    const { directives, directiveTokens: tokens } = this.reading.lexer;
    const busy = directives
      .filter(
        ({ word, from, to }) =>
          word === "define" &&
          tokens.kind[from + 1] === Tok.OpenParen &&
          tokens.kind.subarray(from, to).includes(Tok.Paste),
      )
      .map(({ from }) => tokens.text(from));
    const undone = file.record.undefinitions.map(({ name }) => name);
    return new Set([...busy, ...undone].filter((name) => definitionsIn(file, name).some(isMaker)));
  }

  /** What a macro pastes together for every use is noted once, in the macro. */
  noteFixedNames(): void {
    const { file, lexer } = this.reading;
    const { summaries } = this.reading.parts;
    const tokens = lexer.directiveTokens;
    for (const { word, from, to } of lexer.directives) {
      let isSuspect = false;
      for (let index = from + 1; index < to && word === "define" && !isSuspect; index++) {
        isSuspect =
          (tokens.kind[index] === Tok.Paste && !pastesParameter(tokens, from, index)) ||
          (tokens.kind[index] === Tok.Identifier && this.mayMatter(tokens, index));
      }
      if (!isSuspect) continue;
      const offset = tokens.start[from + 1];
      const declared = file.macroAt(file.places.layout?.toSpliced(offset) ?? offset);
      const names = declared ? summaries.fixedNamesOf(Macro.of(declared)) : [];
      for (const [name, { usage }] of new Map(names.map((each) => [each.token.text, each]))) {
        this.reading.instance.extras.push({ offset, name, usage });
      }
    }
  }
}

/** `name` is the token of the macro's name. What is pasted to a parameter hangs on the use. */
function pastesParameter({ kind, value }: Tokens, name: number, paste: number): boolean {
  const isOperand = (at: number, operand: number): boolean =>
    kind[operand] === Tok.Identifier && value[operand] === value[at];
  for (let at = name + 2; at < paste && kind[at] !== Tok.CloseParen; at++) {
    if (kind[at] === Tok.Identifier && (isOperand(at, paste - 1) || isOperand(at, paste + 1))) {
      return kind[name + 1] === Tok.OpenParen;
    }
  }
  return false;
}
