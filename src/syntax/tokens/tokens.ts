import { isCpp, isObjc, type Language } from "../../sources/languages";
import { isOpener, isWord, Tok } from "./kinds";
import type { NameTable } from "./name-table";
import { newBytes, newIntegers } from "./slab";

/** Room after the last token, so that looking a few tokens ahead always finds `Tok.End`. */
const PADDING = 4;

export const NO_SOURCE: Buffer = Buffer.alloc(0);

/** A list of tokens as parallel arrays. Token 0 is a `Tok.End`, so that every token has one before it. */
export class Tokens {
  count = 0;
  kind!: Uint8Array;
  start!: Int32Array;
  /** For a word its number in `names`; for any other token the offset of its end. */
  value!: Int32Array;
  /** For a bracket, the index of the other one. */
  partner!: Int32Array;
  /** For a name, its `Role` and `Access`. */
  usage!: Uint8Array;
  source = NO_SOURCE;
  language: Language = "c";
  /** What `matchBrackets` has found. */
  bracesBalance = true;

  /** It grows past the `expected` count if it must. */
  constructor(
    readonly names: NameTable,
    expected = 0,
  ) {
    this.allocate(expected + 4 * PADDING);
  }

  get isCpp(): boolean {
    return isCpp(this.language);
  }

  get isObjc(): boolean {
    return isObjc(this.language);
  }

  reset(source: Buffer): void {
    this.source = source;
    this.count = 0;
    this.push(Tok.End, 0, 0);
  }

  push(kind: Tok, start: number, value: number): void {
    const index = this.count++;
    if (index + PADDING >= this.kind.length) this.enlarge();
    this.kind[index] = kind;
    this.start[index] = start;
    this.value[index] = value;
  }

  /** Ends the list. Its arrays are not replaced from here on. */
  seal(end: number): void {
    this.kind.fill(Tok.End, this.count, this.count + PADDING);
    this.start.fill(end, this.count, this.count + PADDING);
    this.value.fill(end, this.count, this.count + PADDING);
    this.partner.fill(0, 0, this.count + PADDING);
    this.usage.fill(0, 0, this.count + PADDING);
  }

  /** The index after this token, or after its partner if it opens a bracket. Always ahead. */
  skip(index: number): number {
    const kind = this.kind[index];
    const opens = isOpener(kind) || kind === Tok.OpenAngle;
    return (opens && this.partner[index] > index ? this.partner[index] : index) + 1;
  }

  /** The index after a keyword and its parentheses, if it has them. */
  skipWithArguments(index: number): number {
    return this.kind[index + 1] === Tok.OpenParen ? this.skip(index + 1) : index + 1;
  }

  /** The first token from `from` that is outside brackets and is of one of two kinds, else `to`. */
  seek(from: number, to: number, kind: Tok, otherKind: Tok = kind): number {
    let index = from;
    while (index < to && this.kind[index] !== kind && this.kind[index] !== otherKind) {
      if (this.kind[index] === Tok.End) return to;
      index = this.skip(index);
    }
    return Math.min(index, to);
  }

  endOffset(index: number): number {
    if (!isWord(this.kind[index])) return this.value[index];
    return this.start[index] + this.names.byteLength(this.value[index]);
  }

  text(index: number): string {
    if (isWord(this.kind[index])) return this.names.text(this.value[index]);
    const [start, end] = [this.start[index], this.value[index]];
    if (end === start + 1) return String.fromCharCode(this.source[start]);
    // `->`, `##`, `16`: a call of the decoder would cost several times as much.
    if (end === start + 2 && this.source[start + 1] < 0x80) {
      return String.fromCharCode(this.source[start], this.source[start + 1]);
    }
    return this.source.toString("utf8", start, end);
  }

  /** Tokens as text, with a space only between two words. */
  spell(from: number, to: number): string {
    let text = "";
    for (let index = from; index < to; index++) {
      const next = this.text(index);
      const wouldJoin = /[\w$'\u0080-\uffff]{2}|\+\+|--/.test(text.slice(-1) + next.slice(0, 1));
      text += wouldJoin ? ` ${next}` : next;
    }
    return text;
  }

  looksLikeMacro(index: number): boolean {
    return this.kind[index] === Tok.Identifier && this.names.looksLikeMacro(this.value[index]);
  }

  /** The blanks before a token that is the first on its line, else -1. */
  indentation(index: number): number {
    let at = this.start[index];
    while (at > 0 && (this.source[at - 1] === 0x20 || this.source[at - 1] === 0x09)) at--;
    return at === 0 || this.source[at - 1] === 0x0a ? this.start[index] - at : -1;
  }

  /** Whether a line ends between this token and the one before it. */
  followsLineBreak(index: number): boolean {
    for (let at = this.start[index] - 1; at > this.start[index - 1]; at--) {
      if (this.source[at] === 0x0a) return true;
    }
    return false;
  }

  /** Partners and usages are filled in only once the list is sealed. */
  private enlarge(): void {
    const { kind, start, value } = this;
    this.allocate(2 * kind.length);
    this.kind.set(kind);
    this.start.set(start);
    this.value.set(value);
  }

  private allocate(room: number): void {
    this.kind = newBytes(room);
    this.start = newIntegers(room);
    this.value = newIntegers(room);
    this.partner = newIntegers(room);
    this.usage = newBytes(room);
  }
}
