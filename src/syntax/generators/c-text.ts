import { blockCommentEnd, Byte, lineCommentEnd, quotedEnd } from "../tokens/spans";

/** Stands for the name of the generated function, for which the text has no room. */
export const PLACEHOLDER = "$";

/** The C of a yacc or lex file, each piece at its own offset, with blanks for the rest. */
export class CText {
  /** The source, one character a byte. */
  readonly text: string;
  readonly bytes: Buffer;

  constructor(readonly source: Buffer) {
    this.text = source.toString("latin1");
    this.bytes = Buffer.from(this.text.replace(/[^\n]+/g, blanks), "latin1");
  }

  keep(start: number, end: number): number {
    if (start < end) this.source.copy(this.bytes, start, start, end);
    return end;
  }

  /** `%{ … %}` */
  keepBlock(start: number): number {
    const end = this.text.indexOf("%}", start + 2);
    return end < 0 ? this.keep(start + 2, this.text.length) : this.keep(start + 2, end) + 2;
  }

  /** Makes one function of the rules, and keeps what follows. `start` and `end` are their `%%`s. */
  encloseRules(start: number, end: number): void {
    const { bytes } = this;
    const head = `${PLACEHOLDER}(){`;
    const last = Math.min(end, bytes.length - 1);
    if (last >= start + head.length) {
      bytes.write(head, start);
      if (bytes[last] <= Byte.Space) bytes.write("}", last);
    }
    this.keep(end + 2, bytes.length);
  }

  /** The first `}` that closes the brace at `start`, or with `"\n"` the first line end outside braces. */
  codeEnd(start: number, stop: "}" | "\n"): number {
    const { text } = this;
    let depth = 0;
    for (let at = start; at < text.length; at = this.lexemeEnd(at)) {
      if (text[at] === "{") depth++;
      else if (text[at] === "}") depth--;
      // An action that is never closed must not take the functions after the rules.
      if ((text[at] === stop && depth <= 0) || this.isSeparator(at)) return at;
    }
    return text.length;
  }

  /** Past the comment, string or character at `start`, else past one byte. */
  lexemeEnd(start: number): number {
    const { source, text } = this;
    if (text[start] === '"' || text[start] === "'") return quotedEnd(source, start, text.length);
    if (text.startsWith("/*", start)) return blockCommentEnd(source, start, text.length);
    return text.startsWith("//", start) ? lineCommentEnd(source, start, text.length) : start + 1;
  }

  isSeparator(at: number): boolean {
    return this.text.startsWith("%%", at) && (at === 0 || this.text[at - 1] === "\n");
  }

  /** What a sticky pattern matches at an offset, else "". */
  match(pattern: RegExp, at: number): string {
    pattern.lastIndex = at;
    return pattern.exec(this.text)?.[0] ?? "";
  }
}

function blanks(text: string): string {
  return " ".repeat(text.length);
}
