import { isAscii } from "node:buffer";
import { blockCommentEnd, lineCommentEnd } from "../tokens/spans";
import { type Dialect, dialectOf } from "./dialect";

export interface Token {
  /** `directive` is a whole line for the C preprocessor, and `break` ends a statement. */
  kind: "word" | "number" | "string" | "mark" | "comment" | "directive" | "break";
  /** One character a byte. */
  text: string;
  start: number;
  end: number;
  /** A register or a keyword of the file's assembler, and so no symbol. */
  reserved?: "register" | "keyword";
}

/** A word with a backslash has a macro's parameter in it. */
const GNU_WORD = /(?:[a-z_.\x80-\xff]|%\w|\\[\w@])(?:[\w.$\x80-\xff]|\\\(\)|\\[\w@])*/iy;
const BARE_WORD = /(?:[a-z_.$@?\x80-\xff]|%+[\w$])(?:[\w.$@?\x80-\xff]|%\d)*/iy;
/** Keil's `|name|`. */
const BARRED_WORD = /\|[^|\s]+\|/y;
const NUMBER = /\d[\w.$]*/y;
/** GNU's `'a` has no second quote. */
const GNU_STRING = /"(?:\\.|[^"\n])*"?|'\\?[ -~]'?/y;
const BARE_STRING = /"[^"\n]*"?|'[^'\n]*'?|`[^`\n]*`?/y;
const BLANKS = /(?:[^\S\n\xa0]|\\[ \t\r]*\n)+/y;
/** These two spare most tokens the patterns. */
const STARTS_TOKEN = Array.from(
  { length: 128 },
  (_, code) => code === 10 || (code > 32 && code !== 92),
);
const PLAIN_MARKS = ",()[]:+-=";
const REST_OF_LINE = /[^\n]*/y;
const DIRECTIVE =
  /#([ \t]*)(?:define|undef|include(?:_next)?|if(?:n?def)?|elif(?:n?def)?|else|endif|error|warning|pragma)\b/y;
const SURE_DIRECTIVE = /^[ \t]*#(?:define|include|[ \t]*endif|[ \t]*include[ \t]*[<"])/m;
/** On other processors than these, the same marks start a comment. */
const ARM_IMMEDIATE = /#[\d(:-]|(?<=,[ \t]{0,40})#\S/y;
const ELF_SUFFIX = /(?<=[\w)\\])@\w|@(?:function|object|notype|progbits|nobits)\b/y;

export class AssemblyLexer {
  readonly dialect: Dialect;
  private readonly text: string;
  private readonly isAscii: boolean;
  /** With no preprocessor, `# if it fails` is a comment. */
  private readonly isPreprocessed: boolean;

  /** A piece of a file, or what its macros make, is read in the file's `dialect`. */
  constructor(
    private readonly source: Buffer,
    dialect?: Dialect,
  ) {
    this.text = source.toString("latin1");
    this.dialect = dialect ?? dialectOf(this.text);
    this.isAscii = isAscii(source);
    this.isPreprocessed = SURE_DIRECTIVE.test(this.text);
  }

  *tokens(): Generator<Token> {
    const { text } = this;
    let startsLine = true;
    for (let start = this.endOf(BLANKS, 0); start < text.length;) {
      const [kind, end] = this.read(start, startsLine);
      const bars = Number(kind === "word" && text[start] === "|");
      yield {
        kind,
        text: text.slice(start + bars, end - bars),
        start: start + bars,
        end: end - bars,
      };
      if (kind !== "comment") startsLine = text[start] === "\n";
      start = STARTS_TOKEN[text.charCodeAt(end)] ? end : this.endOf(BLANKS, end);
    }
  }

  /** Unlike a token's `text`, it is decoded. */
  spell(start: number, end: number): string {
    return this.isAscii ? this.text.slice(start, end) : this.source.toString("utf8", start, end);
  }

  startsInFirstColumn({ start }: Token): boolean {
    const before = start - Number(this.text[start - 1] === "|") - 1;
    return before < 0 || this.text[before] === "\n";
  }

  private read(start: number, startsLine: boolean): [Token["kind"], end: number] {
    const { text, source } = this;
    const { isBare, hasLabelColumn, hasSemicolonComments, syntax } = this.dialect;
    const first = text[start];
    if (first === "\n" || (first === ";" && !hasSemicolonComments)) return ["break", start + 1];
    if (PLAIN_MARKS.includes(first)) return ["mark", start + 1];
    let end = this.endOf(isBare ? BARE_WORD : GNU_WORD, start);
    if (end === start && hasLabelColumn) end = this.endOf(BARRED_WORD, start);
    if (end > start) return ["word", end];
    if ((end = this.endOf(NUMBER, start)) > start) return ["number", end];
    if ((end = this.endOf(isBare ? BARE_STRING : GNU_STRING, start)) > start) {
      return ["string", end];
    }
    if (text.startsWith("/*", start)) {
      return ["comment", blockCommentEnd(source, start, text.length)];
    }
    if (first === "#" && startsLine && this.isDirective(start)) {
      return ["directive", this.directiveEnd(start)];
    }
    const isComment =
      first === ";" ||
      text.startsWith("//", start) ||
      (first === "#" && (startsLine || this.endOf(ARM_IMMEDIATE, start) === start)) ||
      (first === "@" && (syntax === "arm" || this.endOf(ELF_SUFFIX, start) === start));
    return isComment ? ["comment", this.endOf(REST_OF_LINE, start)] : ["mark", start + 1];
  }

  private isDirective(start: number): boolean {
    DIRECTIVE.lastIndex = start;
    const blanks = DIRECTIVE.exec(this.text)?.[1];
    return blanks === "" || (blanks !== undefined && this.isPreprocessed);
  }

  /** A comment may carry it over a line's end. */
  private directiveEnd(start: number): number {
    const { source, text } = this;
    for (let at = start; ;) {
      const end = lineCommentEnd(source, at, text.length);
      const line = text.slice(at, end);
      const open = line.lastIndexOf("/*");
      if (open < 0 || line.includes("*/", open + 2) || /"|\/\//.test(line)) return end;
      at = blockCommentEnd(source, at + open, text.length);
    }
  }

  /** `start` if the sticky pattern does not match there. */
  private endOf(pattern: RegExp, start: number): number {
    pattern.lastIndex = start;
    return pattern.test(this.text) ? pattern.lastIndex : start;
  }
}

/** A text of the same length with only the lines for the C preprocessor. */
export function directivesOf(source: Buffer): Buffer {
  const kept = Buffer.alloc(source.length, " ");
  for (const { kind, start, end } of new AssemblyLexer(source).tokens()) {
    if (kind !== "directive") continue;
    source.copy(kept, start, start, end + 1);
  }
  return kept;
}
