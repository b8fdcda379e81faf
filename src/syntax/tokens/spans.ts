/** Where the lexemes of more than one byte end. Each function takes the offset of the first byte. */
import { Tok } from "./kinds";

export const enum Byte {
  Tab = 9,
  LineFeed = 10,
  Return = 13,
  Space = 32,
  Quote = 34,
  Hash = 35,
  Apostrophe = 39,
  OpenParen = 40,
  Star = 42,
  Plus = 43,
  Minus = 45,
  Dot = 46,
  Slash = 47,
  Zero = 48,
  Nine = 57,
  Less = 60,
  Equals = 61,
  Greater = 62,
  Backslash = 92,
}

/** 1 for the bytes of names and numbers: letters, digits, `_`, `$` and all beyond ASCII. */
export const WORD_BYTE = Uint8Array.from({ length: 256 }, (_, byte) =>
  byte >= 0x80 || /[\w$]/.test(String.fromCharCode(byte)) ? 1 : 0,
);

const MAX_RAW_DELIMITER = 16;

/** A word that is part of the string literal right after it. */
export const STRING_PREFIX = /^(?:u8|[uUL])?R?$/;

/** Whether a backslash continues the line that ends at this line feed. Blanks may stand between. */
export function isContinued(source: Buffer, lineFeed: number): boolean {
  let at = lineFeed - 1;
  while (source[at] === Byte.Return || source[at] === Byte.Space || source[at] === Byte.Tab) at--;
  return source[at] === Byte.Backslash;
}

export function lineCommentEnd(source: Buffer, start: number, end: number): number {
  let at = start;
  while (at < end && (source[at] !== Byte.LineFeed || isContinued(source, at))) at++;
  return at;
}

export function blockCommentEnd(source: Buffer, start: number, end: number): number {
  for (let at = start + 3; at < end; at++) {
    if (source[at] === Byte.Slash && source[at - 1] === Byte.Star) return at + 1;
  }
  return end;
}

/** A string or character that is never closed ends with its line, as prose under `#if 0` needs. */
export function quotedEnd(source: Buffer, start: number, end: number): number {
  const quote = source[start];
  for (let at = start + 1; at < end; at++) {
    const byte = source[at];
    if (byte === quote) return at + 1;
    if (byte === Byte.LineFeed) return at;
    if (byte === Byte.Backslash) at += source[at + 1] === Byte.Return ? 2 : 1;
  }
  return end;
}

/** `start` is the quote of `R"x(…)x"`. */
export function rawStringEnd(source: Buffer, start: number, end: number): number {
  const delimiter = source.subarray(start + 1, start + 2 + MAX_RAW_DELIMITER);
  const length = delimiter.indexOf(Byte.OpenParen);
  if (length < 0) return quotedEnd(source, start, end);
  const closing = `)${delimiter.toString("latin1", 0, length)}"`;
  const at = source.indexOf(closing, start + length + 2, "latin1");
  return at < 0 ? end : Math.min(end, at + closing.length);
}

export function numberEnd(source: Buffer, start: number, end: number): number {
  let at = start + 1;
  for (; at < end; at++) {
    const byte = source[at];
    if (WORD_BYTE[byte] || byte === Byte.Dot) continue;
    if (byte === Byte.Apostrophe && WORD_BYTE[source[at + 1]]) continue;
    const isSign = byte === Byte.Plus || byte === Byte.Minus;
    const letter = source[at - 1] | 0x20;
    if (!isSign || (letter !== 0x65 && letter !== 0x70)) break;
  }
  return at;
}

const PAIRS: [Tok, string][] = [
  [Tok.Arrow, "->"],
  [Tok.Scope, "::"],
  [Tok.CompoundAssign, "+= -= *= /= %= &= |= ^="],
  [Tok.Comparison, "== != <= >="],
  [Tok.AndAnd, "&&"],
  [Tok.OrOr, "||"],
  [Tok.ShiftLeft, "<<"],
  [Tok.Increment, "++ --"],
  [Tok.Paste, "##"],
];

/** The kind of a two-byte punctuator, at `first << 8 | second`; else 0. */
export const PAIR_KIND = new Uint8Array(128 << 8);
for (const [kind, spellings] of PAIRS) {
  for (const pair of spellings.split(" ")) {
    PAIR_KIND[(pair.charCodeAt(0) << 8) | pair.charCodeAt(1)] = kind;
  }
}

/** The kind of a three-byte punctuator, else 0. */
export function tripleKind(source: Buffer, start: number): Tok {
  const byte = source[start];
  if (byte === Byte.Dot) return source[start + 2] === Byte.Dot ? Tok.Ellipsis : Tok.End;
  const isShift = byte === Byte.Less || byte === Byte.Greater;
  return isShift && source[start + 2] === Byte.Equals ? Tok.CompoundAssign : Tok.End;
}
