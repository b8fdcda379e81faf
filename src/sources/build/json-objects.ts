/**
 * Cuts a stream of JSON into its outermost objects, for `JSON.parse` to read one at a time. That is
 * quick, needs little memory, and takes what a strict parser refuses: the bare `{...},` fragments of
 * `clang -MJ`, a last comma, and several arrays joined by `cat`.
 */

export class JsonFault extends Error {
  constructor(
    readonly line: number,
    message: string,
  ) {
    super(message);
  }
}

const [QUOTE, BACKSLASH, LINE_FEED, OPEN, CLOSE, OPEN_LIST, CLOSE_LIST] = Buffer.from('"\\\n{}[]');

/** White space, commas, and the byte-order and end-of-file marks that joined files keep. */
const FILLER = new Set([...Buffer.from(" \t\r,\ufeff\x1a")]);

/** Each object's text, and the line on which it starts. Throws a `JsonFault`. */
export function* splitObjects(chunks: Iterable<Buffer>): Generator<{ text: string; line: number }> {
  const cutter = new Cutter();
  for (const chunk of chunks) {
    for (let at = 0; at < chunk.length;) {
      if (cutter.depth === 0) at = cutter.skipToObject(chunk, at);
      if (at === chunk.length) break;
      at = cutter.takeObject(chunk, at);
      if (cutter.depth === 0) yield cutter.finishObject();
    }
  }
  if (cutter.depth > 0 || cutter.openLists > 0) {
    throw new JsonFault(cutter.line, "it ends too early, as if cut short");
  }
}

class Cutter {
  line = 1;
  depth = 0;
  openLists = 0;

  private startLine = 1;
  private inString = false;
  private escaped = false;
  private pieces: Buffer[] = [];

  skipToObject(chunk: Buffer, at: number): number {
    for (; at < chunk.length && chunk[at] !== OPEN; at++) {
      const byte = chunk[at];
      if (byte === LINE_FEED) this.line++;
      else if (byte === OPEN_LIST) this.openLists++;
      else if (byte === CLOSE_LIST && this.openLists > 0) this.openLists--;
      else if (!FILLER.has(byte)) throw new JsonFault(this.line, "an entry should start with {");
    }
    this.startLine = this.line;
    return at;
  }

  /** Goes to the end of the object or of the chunk. */
  takeObject(chunk: Buffer, start: number): number {
    let { depth, inString, escaped } = this;
    let at = start;
    do {
      const byte = chunk[at++];
      if (byte === LINE_FEED) {
        if (inString) throw new JsonFault(this.line, "a string is not closed");
        this.line++;
      } else if (escaped) escaped = false;
      else if (byte === QUOTE) inString = !inString;
      else if (inString) escaped = byte === BACKSLASH;
      else if (byte === OPEN) depth++;
      else if (byte === CLOSE) depth--;
    } while (depth > 0 && at < chunk.length);
    Object.assign(this, { depth, inString, escaped });
    this.pieces.push(chunk.subarray(start, at));
    return at;
  }

  finishObject(): { text: string; line: number } {
    const text = (this.pieces.length > 1 ? Buffer.concat(this.pieces) : this.pieces[0]).toString();
    this.pieces = [];
    return { text, line: this.startLine };
  }
}
