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
  const copies: number[] = [];
  const words = new Map<number, PpToken>();
  let spliced = "";
  let offset = 0;
  for (let index = 0; index < tokens.length; index++) {
    const token = tokens[index];
    // Only MSVC compiles `f(a, )`: it drops the comma before an empty `__VA_ARGS__`.
    if (token.text === "," && token.macro && tokens[index + 1]?.text === ")") continue;
    if (index > 0 && needsBlank(tokens[index - 1], token)) {
      spliced += " ";
      offset++;
    }
    // What a string says is of no use to us, but for an alias's target.
    const isLong = token.text.length > MAX_KEPT_STRING && token.text.endsWith('"');
    const text = isLong ? '""' : token.text;
    if (token.marks & Mark.Word) {
      if (isSpelledAtUse(token)) copies.push(offset, token.offset);
      if (keepsWords) words.set(offset, token);
    }
    spliced += text;
    offset += byteLengthOf(text);
  }
  return { text: spliced, copies, words };
}

/** For a short text this loop is quicker than a call of `Buffer.byteLength`. */
function byteLengthOf(text: string): number {
  for (let at = 0; at < text.length; at++) {
    if (text.charCodeAt(at) > 0x7f) return Buffer.byteLength(text);
  }
  return text.length;
}

const MAX_KEPT_STRING = 100;
const ANNOTATIONS = new Set(["__attribute__", "__attribute", "__declspec", "_Pragma", "__pragma"]);
const TELLING_ATTRIBUTES = /^_*(?:weak|alias|cleanup|constructor|destructor)_*$/;

const isTelling = ({ marks, text }: PpToken): boolean =>
  (marks & Mark.Word) !== 0 && TELLING_ATTRIBUTES.test(text);

/** Without the attributes that change nothing that we record. They are half of a kernel's expansions. */
export function withoutAnnotations(tokens: readonly PpToken[]): PpToken[] {
  const kept: PpToken[] = [];
  for (let at = 0; at < tokens.length; at++) {
    const token = tokens[at];
    if (token.marks & Mark.Word && tokens[at + 1]?.text === "(" && ANNOTATIONS.has(token.text)) {
      const close = closingParen(tokens, at + 1);
      if (!tokens.slice(at + 1, close).some(isTelling)) {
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
