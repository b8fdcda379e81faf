/** Colours source text with Pygments' class names, around the links that the index gives. */
import { isCpp, isObjc, type Language } from "../../sources/languages";
import { AssemblyLexer, type Token } from "../../syntax/assembly/lexer";
import { KEYWORDS } from "../../syntax/tokens/keywords";
import { Tok } from "../../syntax/tokens/kinds";
import {
  blockCommentEnd,
  Byte,
  isContinued,
  lineCommentEnd,
  numberEnd,
  quotedEnd,
  rawStringEnd,
  STRING_PREFIX,
  WORD_BYTE,
} from "../../syntax/tokens/spans";
import type { AnnotatedFile } from "../annotated-file";
import { Listing } from "./listing";

/** An `<a>` around a piece of the source. */
export interface Link {
  offset: number;
  length: number;
  tag: string;
}

export interface Highlighted {
  /** Good until the next file is highlighted. */
  html: Buffer;
  lines: number;
  /** The start and the end of each comment, in order. */
  comments: number[];
}

/** May give a tag for a name that the index does not know. */
export type NameLinker = (start: number, end: number) => string | undefined;

const TAGS = Object.fromEntries(
  "k kt kc c1 cm cp cpf s sc mi mf mh".split(" ").map((name) => [name, `<span class="${name}">`]),
);

/** `bool`, `true` and `nullptr` came to C late, but no C program means anything else by them. */
const [C_KEYWORDS, CPP_KEYWORDS] = [false, true].map((cpp) => {
  const tags = new Map<string, string>();
  for (const { text, kind, cppOnly } of KEYWORDS) {
    if (kind === Tok.BuiltinType) tags.set(text, TAGS.kt);
    else if (kind === Tok.Boolean || kind === Tok.Nullptr) tags.set(text, TAGS.kc);
    else if (cpp || !cppOnly) tags.set(text, TAGS.k);
  }
  for (const text of cpp ? ["override", "final"] : []) tags.set(text, TAGS.k);
  return tags.set("NULL", TAGS.kc);
});

const OBJC_WORDS = Object.entries({
  k: "self super",
  kt: "id instancetype SEL BOOL",
  kc: "nil Nil YES NO",
}).flatMap(([tag, words]) => words.split(" ").map((word) => [word, TAGS[tag]] as const));

function keywordsOf(language: Language): Map<string, string> {
  const keywords = isCpp(language) ? CPP_KEYWORDS : C_KEYWORDS;
  return isObjc(language) ? new Map([...keywords, ...OBJC_WORDS]) : keywords;
}

/** `links` are in order. Each is written, whatever stands at its place. */
export function highlight(
  { source, language, inactive }: Pick<AnnotatedFile, "source" | "language" | "inactive">,
  links: Link[],
  linkName?: NameLinker,
  trailers?: Map<number, string>,
): Highlighted {
  const listing = new Listing(source, inactive, trailers);
  const highlighter =
    language === "assembly"
      ? new AssemblyHighlighter(source, listing)
      : new Highlighter(source, listing, keywordsOf(language), linkName);
  const { comments } = highlighter;
  let at = 0;
  for (const { offset, length, tag } of links) {
    const start = Math.max(at, offset);
    highlighter.scan(at, start);
    at = Math.max(start, offset + length);
    listing.wrap(start, at, tag, "</a>");
  }
  highlighter.scan(at, source.length);
  return { html: listing.finish(), lines: listing.lines, comments };
}

class Highlighter {
  readonly comments: number[] = [];
  /** One character a byte, so that offsets hold. */
  private readonly text: string;
  protected written = 0;

  constructor(
    private readonly source: Buffer,
    protected readonly listing: Listing,
    private readonly keywords: Map<string, string>,
    private readonly linkName?: NameLinker,
  ) {
    this.text = source.toString("latin1");
  }

  scan(start: number, end: number): void {
    const { source } = this;
    this.written = start;
    for (let at = start; at < end;) {
      const byte = source[at];
      if (WORD_BYTE[byte]) {
        at = byte >= Byte.Zero && byte <= Byte.Nine ? this.number(at, end) : this.word(at, end);
      } else if (byte === Byte.Slash) at = this.comment(at, end);
      else if (byte === Byte.Quote) at = this.emit(at, quotedEnd(source, at, end), TAGS.s);
      else if (byte === Byte.Apostrophe) at = this.emit(at, quotedEnd(source, at, end), TAGS.sc);
      else if (byte === Byte.Hash) at = this.directive(at, end);
      else at++;
    }
    this.listing.text(this.written, end);
  }

  private word(start: number, limit: number): number {
    const { source } = this;
    const end = this.wordEnd(start, limit);
    const word = this.text.slice(start, end);
    if (end < limit && source[end] === Byte.Quote && STRING_PREFIX.test(word)) {
      const findEnd = word.endsWith("R") ? rawStringEnd : quotedEnd;
      return this.emit(start, findEnd(source, end, limit), TAGS.s);
    }
    // Objective-C's keywords: no other language has an `@` in its code.
    if (start > this.written && source[start - 1] === Tok.At) {
      return this.emit(start - 1, end, TAGS.k);
    }
    const keyword = this.keywords.get(word);
    if (keyword) return this.emit(start, end, keyword);
    const link = this.linkName?.(start, end);
    return link ? this.emit(start, end, link, "</a>") : end;
  }

  private number(first: number, limit: number): number {
    const start = first > this.written && this.source[first - 1] === Byte.Dot ? first - 1 : first;
    const end = numberEnd(this.source, start, limit);
    const text = end - start > 1 ? this.text.slice(start, end) : "";
    return this.emit(
      start,
      end,
      /^0x/i.test(text) ? TAGS.mh : /[.e]/i.test(text) ? TAGS.mf : TAGS.mi,
    );
  }

  private comment(start: number, limit: number): number {
    const second = start + 1 < limit ? this.source[start + 1] : 0;
    if (second !== Byte.Slash && second !== Byte.Star) return start + 1;
    const isBlock = second === Byte.Star;
    const end = (isBlock ? blockCommentEnd : lineCommentEnd)(this.source, start, limit);
    this.comments.push(start, end);
    return this.emit(start, end, isBlock ? TAGS.cm : TAGS.c1);
  }

  /** The `#`, the directive's name, and the operand of an `#include` that leads nowhere. */
  private directive(start: number, limit: number): number {
    const { source, text } = this;
    let before = start - 1;
    while (isBlank(source[before])) before--;
    if (before >= 0 && (source[before] !== Byte.LineFeed || isContinued(source, before))) {
      return start + 1;
    }
    const name = this.blanksEnd(start + 1, limit);
    const end = this.emit(start, this.wordEnd(name, limit), TAGS.cp);
    if (!/^(include|import)/.test(text.slice(name, end))) return end;
    const operand = this.blanksEnd(end, limit);
    const spelling = /^(<[^>\n]*>|"[^"\n]*")/.exec(text.slice(operand, limit));
    return spelling ? this.emit(operand, operand + spelling[0].length, TAGS.cpf) : end;
  }

  private wordEnd(start: number, limit: number): number {
    let end = start;
    while (end < limit && WORD_BYTE[this.source[end]]) end++;
    return end;
  }

  private blanksEnd(start: number, limit: number): number {
    let end = start;
    while (end < limit && isBlank(this.source[end])) end++;
    return end;
  }

  protected emit(start: number, end: number, open: string, close = "</span>"): number {
    this.listing.text(this.written, start);
    this.listing.wrap(start, end, open, close);
    return (this.written = end);
  }
}

const ASSEMBLY_TAGS: Partial<Record<Token["kind"], string>> = {
  comment: TAGS.c1,
  string: TAGS.s,
  number: TAGS.mi,
};

class AssemblyHighlighter extends Highlighter {
  private readonly tokens: Generator<Token, void>;
  private token: Token | void;
  private startsStatement = true;

  constructor(source: Buffer, listing: Listing) {
    super(source, listing, C_KEYWORDS);
    this.tokens = new AssemblyLexer(source).tokens();
    this.token = this.tokens.next().value;
  }

  override scan(start: number, end: number): void {
    this.written = start;
    for (; this.token && this.token.start < end; this.token = this.tokens.next().value) {
      const { token } = this;
      const [from, to] = [Math.max(start, token.start), Math.min(end, token.end)];
      const tag =
        this.startsStatement && token.kind === "word" ? TAGS.k : ASSEMBLY_TAGS[token.kind];
      if (from < to && token.kind === "directive") {
        this.listing.text(this.written, from);
        super.scan(from, to);
        this.written = to;
      } else if (from < to && tag) this.emit(from, to, tag);
      // A link parts it.
      if (token.end > end) break;
      if (token.kind === "comment") this.comments.push(token.start, token.end);
      else this.startsStatement = token.kind === "break" || token.text === ":";
    }
    this.listing.text(this.written, end);
  }
}

function isBlank(byte: number): boolean {
  return byte === Byte.Space || byte === Byte.Tab;
}
