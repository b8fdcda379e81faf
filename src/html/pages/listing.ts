import type { Annotations } from "../../graph/answers";
import { Byte } from "../../syntax/tokens/spans";
import { ENTITIES } from "./escape";

/** What stands for each byte that HTML would not keep. A lone carriage return would start a line. */
const REPLACEMENTS = new Map([
  [0, "&#xfffd;"],
  [Byte.Return, "&#13;"],
  ...[..."&<>"].map((sign) => [sign.charCodeAt(0), ENTITIES[sign]] as const),
]);
const IS_SPECIAL = Uint8Array.from({ length: 256 }, (_, byte) =>
  Number(REPLACEMENTS.has(byte) || byte === Byte.LineFeed),
);

/** Page after page is written here: fresh memory costs more than filling it does. */
let spare = Buffer.allocUnsafe(1 << 16);

/** Writes source text as HTML, with one element a line, straight into bytes. */
export class Listing {
  lines = 0;
  private bytes = spare;
  private length = 0;
  private isLineOpen = false;

  /** By line. */
  private readonly isInactive: Uint8Array;

  constructor(
    private readonly source: Buffer,
    inactive: Annotations["inactive"],
    /** Markup for the ends of some lines. */
    private readonly trailers?: Map<number, string>,
  ) {
    this.isInactive = new Uint8Array(
      inactive.reduce((end, [, last]) => Math.max(end, last + 1), 0),
    );
    for (const [first, last] of inactive) this.isInactive.fill(1, first, last + 1);
  }

  /** An element that spans lines is closed and opened again at each. */
  wrap(start: number, end: number, open: string, close: string): void {
    let at = start;
    do {
      if (!this.isLineOpen) this.openLine();
      this.markup(open);
      at = this.copyLine(at, end);
      this.markup(close);
      if (at++ < end) this.closeLine();
    } while (at < end);
  }

  text(start: number, end: number): void {
    for (let at = start; at < end;) {
      if (!this.isLineOpen) this.openLine();
      at = this.copyLine(at, end);
      if (at++ < end) this.closeLine();
    }
  }

  /** Good until the next listing is written. */
  finish(): Buffer {
    if (this.lines === 0) this.openLine();
    if (this.isLineOpen) this.closeLine("</span>");
    return this.bytes.subarray(0, this.length);
  }

  private openLine(): void {
    this.markup('<span id="');
    this.markup(`${++this.lines}`);
    this.markup(this.isInactive[this.lines] ? '" class="ct-off">' : '">');
    this.isLineOpen = true;
  }

  private closeLine(end = "\n</span>"): void {
    const trailer = this.trailers?.get(this.lines);
    if (trailer) this.markup(trailer);
    this.markup(end);
    this.isLineOpen = false;
  }

  /** The hot loop. Copies up to a line feed or `end`, and returns where it stopped. */
  private copyLine(start: number, end: number): number {
    const { source } = this;
    this.reserve(end - start);
    let { bytes, length } = this;
    let at = start;
    for (; at < end; at++) {
      const byte = source[at];
      if (!IS_SPECIAL[byte]) {
        bytes[length++] = byte;
        continue;
      }
      if (byte === Byte.LineFeed) break;
      if (byte === Byte.Return && source[at + 1] === Byte.LineFeed) continue;
      this.length = length;
      this.markup(REPLACEMENTS.get(byte)!);
      this.reserve(end - at);
      ({ bytes, length } = this);
    }
    this.length = length;
    return at;
  }

  private markup(text: string): void {
    this.reserve(text.length * 3);
    const { bytes, length } = this;
    for (let at = 0; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code >= 0x80) {
        this.length += bytes.write(text, length);
        return;
      }
      bytes[length + at] = code;
    }
    this.length += text.length;
  }

  private reserve(count: number): void {
    if (this.length + count <= this.bytes.length) return;
    const larger = Buffer.allocUnsafe((this.length + count) * 2);
    this.bytes.copy(larger, 0, 0, this.length);
    this.bytes = spare = larger;
  }
}
