/** From a macro's name among a file's tokens to the splice that has its expansion. */
import { lastAtOrBefore } from "../../base/sorted";
import { Tok } from "../tokens/kinds";
import type { Lexer } from "../tokens/lexer";
import type { Tokens } from "../tokens/tokens";
import type { TokenSource } from "./expander";
import {
  closingParen,
  isSpelledAtUse,
  Mark,
  needsBlank,
  type PpToken,
  ppTokenAt,
} from "./pp-token";

/** Reads code from one token on. A use cannot reach across a directive, or past `to`. */
export class CodeSource implements TokenSource {
  /** The token after the next directive. */
  readonly limit: number;

  constructor(
    private readonly tokens: Tokens,
    /** The next token to read; in the end, the one after the use. */
    public at: number,
    /** See `directivePositions`. */
    directives: number[],
  ) {
    this.limit = directives[lastAtOrBefore(directives, directives.length, at) + 1] ?? tokens.count;
  }

  next(): PpToken | undefined {
    return this.at < this.limit ? ppTokenAt(this.tokens, this.at++) : undefined;
  }

  nextIsOpenParen(): boolean {
    return this.at < this.limit && this.tokens.source[this.tokens.start[this.at]] === Tok.OpenParen;
  }
}

/** For each directive, the token of code that follows it. */
export function directivePositions({ code, directives }: Lexer): number[] {
  return directives.map(({ start }) => lastAtOrBefore(code.start, code.count, start - 1) + 1 || 1);
}

export interface SplicedText {
  text: string;
  /** See `Splice`. */
  copies: number[];
  /** The words of `text`, by their offsets in it. */
  words: Map<number, PpToken>;
}

export function spliceText(tokens: readonly PpToken[], keepsWords = false): SplicedText {
  const spliced: SplicedText = { text: "", copies: [], words: new Map() };
  let offset = 0;
  tokens.forEach((token, index) => {
    if (index > 0 && needsBlank(tokens[index - 1], token)) {
      spliced.text += " ";
      offset++;
    }
    // What a string says is of no use to us, but for an alias's target.
    const isLong = token.text.length > MAX_KEPT_STRING && token.text.endsWith('"');
    const text = isLong ? '""' : token.text;
    if (token.marks & Mark.Word) {
      if (isSpelledAtUse(token)) spliced.copies.push(offset, token.offset);
      if (keepsWords) spliced.words.set(offset, token);
    }
    spliced.text += text;
    offset += text.length === 1 && text < "\x80" ? 1 : Buffer.byteLength(text);
  });
  return spliced;
}

const MAX_KEPT_STRING = 100;
const ANNOTATIONS = new Set(["__attribute__", "__attribute", "__declspec", "_Pragma", "__pragma"]);
const TELLING_ATTRIBUTES = /^_*(?:weak|alias|cleanup|constructor|destructor)_*$/;

/** Without the attributes that change nothing that we record. They are half of a kernel's expansions. */
export function withoutAnnotations(tokens: readonly PpToken[]): PpToken[] {
  const kept: PpToken[] = [];
  for (let at = 0; at < tokens.length; at++) {
    const token = tokens[at];
    if (token.marks & Mark.Word && ANNOTATIONS.has(token.text) && tokens[at + 1]?.text === "(") {
      const close = closingParen(tokens, at + 1);
      if (!tokens.slice(at, close).some(({ text }) => TELLING_ATTRIBUTES.test(text))) {
        at = close;
        continue;
      }
    }
    kept.push(token);
  }
  return kept;
}

/** Whether it has only words that the outliner passes over anyway. */
export function isIdleText(tokens: readonly PpToken[]): boolean {
  return tokens.every(({ text }) => /^_*(?:inline|volatile|restrict|extension)_*$/.test(text));
}
