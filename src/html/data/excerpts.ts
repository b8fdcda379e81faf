/** What a pop-up quotes of a declaration: its heading, and the comment that belongs to it. */
import { lastAtOrBefore } from "../../base/sorted";

const MAX_HEADING_BYTES = 500;
const MAX_COMMENT_BYTES = 1500;
/** More code than this between a comment and a heading, and they are not of one declaration. */
const MAX_GAP_BYTES = 200;

/** What may stand between a comment and the heading below it: a `template`, or an annotation's macro. */
const GAP_ABOVE = /^[ \t\r]*\n?([ \t]*(template\b[^\n;{]*|[A-Z][A-Z\d_]*\r?)\n){0,3}[^\n;{},]*$/;
const GAP_BESIDE = /^[ \t;,]*$/;

export class Excerpts {
  /** `comments` has the start and the end of each, in order. */
  constructor(
    private readonly source: Buffer,
    private readonly comments: number[],
  ) {}

  heading(start: number, end: number, isMacro: boolean): string {
    const text = this.clipped(start, end, MAX_HEADING_BYTES).trim();
    if (isMacro) return text.replace(/[ \t]*\\\r?\n/g, " \\\n").replace(/(?<=\S)[ \t]+/g, " ");
    const code = text.includes("/") ? text.replace(/\/\/.*|\/\*[^]*?\*\//g, " ") : text;
    return code.replace(/\s+/g, " ").replace(/ ?[=;]? ?$/, "");
  }

  /** The comment beside the heading's end, else those right above its start. */
  comment(start: number, end: number): string {
    const { comments } = this;
    const next = (lastAtOrBefore(comments, comments.length, end - 1) + 2) & ~1;
    if (next < comments.length && this.isGap(end, comments[next], GAP_BESIDE)) {
      const beside = this.prose(comments[next], comments[next + 1]);
      if (beside) return beside;
    }
    const last = ((lastAtOrBefore(comments, comments.length, start) + 1) & ~1) - 2;
    if (last < 0 || !this.isGap(comments[last + 1], start, GAP_ABOVE)) return "";
    if (!this.startsLine(comments[last])) return "";
    let first = last;
    while (
      first > 0 &&
      this.isGap(comments[first - 1], comments[first], /^[ \t\r]*\n[ \t]*$/) &&
      this.startsLine(comments[first - 2])
    ) {
      first -= 2;
    }
    return this.prose(comments[first], comments[last + 1]);
  }

  private isGap(start: number, end: number, shape: RegExp): boolean {
    return end - start <= MAX_GAP_BYTES && shape.test(this.source.toString("latin1", start, end));
  }

  private startsLine(offset: number): boolean {
    return /(^|\n)[ \t]*$/.test(this.source.toString("latin1", offset - MAX_GAP_BYTES, offset));
  }

  private prose(start: number, end: number): string {
    const text = this.clipped(start, end, MAX_COMMENT_BYTES).replace(/[ \t]*\*+\/[ \t]*|\r/g, "");
    const bare = text.match(/^[ \t]*(?=[^\s/*])/gm) ?? [];
    const indent = Math.min(...bare.map(({ length }) => length));
    return text
      .replace(/^[ \t]*(\/\/+!?<?|\/\*+!?<?|\*+(?=\s|$))? ?/gm, (margin, marker) =>
        marker ? "" : margin.slice(indent),
      )
      .trim();
  }

  private clipped(start: number, end: number, most: number): string {
    if (end - start <= most) return this.source.toString("utf8", start, end);
    // The cut may fall inside a character.
    return `${this.source.toString("utf8", start, start + most).replace(/\ufffd$/, "")}…`;
  }
}
