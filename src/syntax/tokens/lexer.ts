import { isCpp, type Language } from "../../sources/languages";
import { HASH_SEED, hashFinish, hashStep } from "../name-hash";
import { Tok } from "./kinds";
import { NameTable } from "./name-table";
import { nextDirective } from "./skimming";
import {
  blockCommentEnd,
  Byte,
  isContinued,
  lineCommentEnd,
  numberEnd,
  PAIR_KIND,
  quotedEnd,
  rawStringEnd,
  STRING_PREFIX,
  tripleKind,
  WORD_BYTE,
} from "./spans";
import { NO_SOURCE, Tokens } from "./tokens";

export interface Directive {
  /** `define`, `ifdef` and so on. */
  word: string;
  start: number;
  end: number;
  /** Its tokens after that word, in `Lexer.directiveTokens`. A `Tok.End` stands at `to`. */
  from: number;
  to: number;
  /** The index of the next token of code. */
  codeIndex: number;
}

/** Less than most code has. */
const BYTES_PER_TOKEN = 3;

const enum Start {
  Blank,
  LineFeed,
  Letter,
  Digit,
  /** Punctuation that is a token whatever follows it. */
  Single,
  Other,
}

/** What a byte between two tokens starts. */
const START_OF = Uint8Array.from(WORD_BYTE, (isWord, byte) => {
  if (isWord) return byte >= Byte.Zero && byte <= Byte.Nine ? Start.Digit : Start.Letter;
  if (byte === Byte.LineFeed) return Start.LineFeed;
  if (byte <= Byte.Space || byte === Byte.Backslash) return Start.Blank;
  return "()[]{},;".includes(String.fromCharCode(byte)) ? Start.Single : Start.Other;
});
/** V8 compiles a module's own constant into the loop, but looks up an imported one for each byte. */
const IS_WORD_BYTE = WORD_BYTE;

/**
 * Splits text into tokens without running the preprocessor: the tokens of every `#if` branch go to
 * `code`, and those of directives to a list of their own. One lexer serves file after file.
 */
export class Lexer {
  readonly names = new NameTable();
  readonly code: Tokens;
  readonly directiveTokens = new Tokens(this.names);
  directives: Directive[] = [];
  private source: Buffer = NO_SOURCE;
  private end = 0;

  constructor(expectedBytes = 0) {
    this.code = new Tokens(this.names, Math.ceil(expectedBytes / BYTES_PER_TOKEN));
  }

  /** Reads `source` from `start` to `end`, with C's keywords. */
  read(source: Buffer, start: number, end: number, skipsCode = false): void {
    this.start(source, end - start, end);
    const toDirective = (from: number): number =>
      skipsCode ? nextDirective(source, from, end) : this.scan(this.code, from, false);
    for (let at = toDirective(start); at < end;) at = toDirective(this.readDirective(at));
    this.code.seal(end);
    this.directiveTokens.seal(end);
  }

  /** Reads the text of a macro, in which a `#` starts no directive. */
  readLine(source: Buffer): Tokens {
    this.start(source, source.length, source.length);
    this.scan(this.code, 0, true);
    this.code.seal(source.length);
    return this.code;
  }

  private start(source: Buffer, size: number, end: number): void {
    this.source = source;
    this.end = end;
    this.names.reset(size);
    this.code.reset(source);
    this.directiveTokens.reset(source);
    this.code.language = this.directiveTokens.language = "c";
    this.directives = [];
  }

  /** Turns the language's keywords, read as names so far, into keywords. */
  setLanguage(language: Language): void {
    this.code.language = this.directiveTokens.language = language;
    if (!isCpp(language)) return;
    const { kindInCpp } = this.names;
    for (const tokens of [this.code, this.directiveTokens]) {
      const { kind, value, count } = tokens;
      for (let index = 1; index < count; index++) {
        if (kind[index] === Tok.Identifier) kind[index] = kindInCpp[value[index]];
      }
    }
  }

  private readDirective(start: number): number {
    const tokens = this.directiveTokens;
    const first = tokens.count;
    const end = this.scan(tokens, start + 1, true);
    const to = tokens.count;
    tokens.push(Tok.End, end, end);
    if (to > first) {
      const word = tokens.text(first);
      tokens.kind[first] = Tok.End;
      this.directives.push({ word, start, end, from: first + 1, to, codeIndex: this.code.count });
    }
    return end;
  }

  /** The hot loop. Stops at the end of a directive if it is in one, else at the start of one. */
  private scan(tokens: Tokens, from: number, inDirective: boolean): number {
    const { source, end, names } = this;
    let atLineStart = from === 0;
    let at = from;
    while (at < end) {
      let byte = source[at];
      const start = at;
      const what: Start = START_OF[byte];
      if (what === Start.Blank) {
        at++;
        continue;
      }
      if (what === Start.Letter) {
        let hash = HASH_SEED;
        do {
          hash = hashStep(hash, byte);
          byte = ++at < end ? source[at] : 0;
        } while (IS_WORD_BYTE[byte] === 1);
        const isQuote = byte === Byte.Quote || byte === Byte.Apostrophe;
        if (isQuote && STRING_PREFIX.test(source.toString("latin1", start, at))) {
          at = this.readQuoted(tokens, start, at);
        } else {
          const name = names.intern(source, start, at, hashFinish(hash));
          tokens.push(names.kindInC[name], start, name);
        }
      } else if (what === Start.Single) {
        tokens.push(byte, start, ++at);
      } else if (what === Start.LineFeed) {
        if (!isContinued(source, at)) {
          if (inDirective) return at;
          atLineStart = true;
        }
        at++;
        continue;
      } else if (what === Start.Digit) {
        at = numberEnd(source, at, end);
        tokens.push(Tok.Number, start, at);
      } else {
        const next = at + 1 < end ? source[at + 1] : 0;
        if (byte === Byte.Slash && (next === Byte.Star || next === Byte.Slash)) {
          at = (next === Byte.Star ? blockCommentEnd : lineCommentEnd)(source, at, end);
          continue;
        }
        if (byte === Byte.Hash && atLineStart && !inDirective) return at;
        at = this.readPunctuation(tokens, at, byte, next);
      }
      atLineStart = false;
    }
    return end;
  }

  private readPunctuation(tokens: Tokens, start: number, byte: number, next: number): number {
    if (byte === Byte.Quote || byte === Byte.Apostrophe) {
      return this.readQuoted(tokens, start, start);
    }
    let kind: Tok = byte === next ? tripleKind(this.source, start) : Tok.End;
    let end = start + 3;
    if (kind === Tok.End) {
      kind = PAIR_KIND[(byte << 8) | next];
      end = start + 2;
    }
    if (kind === Tok.End) {
      kind = byte;
      end = start + 1;
    }
    tokens.push(kind, start, end);
    return end;
  }

  /** A prefix such as `L` or `u8R` stands between `start` and `quote`. */
  private readQuoted(tokens: Tokens, start: number, quote: number): number {
    const { source } = this;
    const isString = source[quote] === Byte.Quote;
    const isRaw = isString && quote > start && source[quote - 1] === 0x52;
    const end = (isRaw ? rawStringEnd : quotedEnd)(source, quote, this.end);
    tokens.push(isString ? Tok.String : Tok.Character, start, end);
    return end;
  }
}
