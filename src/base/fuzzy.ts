/** Finds the names that have the letters of a query in order, in either case, and ranks them. */
import { grow } from "./grow";
import { compareText } from "./sorted";

const LINE_FEED = 10;
/** What one flaw adds to a rank. Among names with the same flaws, the shortest is first. */
const FLAW = 1000;

/** ASCII letters in lower case. */
const FOLDED = Uint8Array.from({ length: 256 }, (_, byte) =>
  byte >= 65 && byte <= 90 ? byte + 32 : byte,
);

/** A bit for each letter, and a few that the other bytes share. */
const BITS = Int32Array.from(FOLDED, (byte) =>
  byte >= 97 && byte <= 122 ? 1 << (byte - 97) : 1 << (26 + (byte % 6)),
);

/** Names that are ready to be searched again and again. */
export class NameList {
  /** Where each name's line feed is. */
  readonly ends: Int32Array;
  /** For each name, the `BITS` of its bytes: most names lack some letter of a query. */
  readonly letters: Int32Array;

  /** Each name ends with a line feed. */
  constructor(readonly bytes: Buffer) {
    let count = 0;
    let ends = new Int32Array(1 + (bytes.length >> 4));
    let letters = new Int32Array(ends.length);
    for (let at = 0, bits = 0; at < bytes.length; at++) {
      if (bytes[at] !== LINE_FEED) {
        bits |= BITS[bytes[at]];
        continue;
      }
      if (count === ends.length) [ends, letters] = [grow(ends), grow(letters)];
      ends[count] = at;
      letters[count++] = bits;
      bits = 0;
    }
    [this.ends, this.letters] = [ends.subarray(0, count), letters.subarray(0, count)];
  }

  static of(names: string[]): NameList {
    return new NameList(Buffer.from(`${names.join("\n")}\n`));
  }

  get size(): number {
    return this.bytes.length + 2 * this.ends.buffer.byteLength;
  }
}

/** It works on bytes, because a large project has a million names and most are never shown. */
export class FuzzyMatcher {
  private readonly query: Uint8Array;
  private ranks = new Map<string, number>();
  /** A name of a higher rank can no longer be among the best. */
  private worst = Infinity;

  constructor(
    query: string,
    private readonly limit: number,
  ) {
    this.query = Buffer.from(query).map((byte) => FOLDED[byte]);
  }

  add({ bytes, ends, letters }: NameList): this {
    const needed = this.query.reduce((bits, byte) => bits | BITS[byte], 0);
    for (let index = 0, start = 0; index < ends.length; start = ends[index++] + 1) {
      if ((letters[index] & needed) === needed) this.consider(bytes, start, ends[index]);
    }
    return this;
  }

  best(): string[] {
    return this.sorted().map(([name]) => name);
  }

  private consider(list: Buffer, start: number, end: number): void {
    const length = Math.min(end - start, FLAW - 1);
    if (length === 0 || length > this.worst || !this.fits(list, start, end)) return;
    const rank = this.flawsOf(list, start, end) * FLAW + length;
    if (rank > this.worst) return;
    this.ranks.set(list.toString("utf8", start, end), rank);
    if (this.ranks.size < 2 * this.limit) return;
    const kept = this.sorted();
    this.ranks = new Map(kept);
    this.worst = kept.at(-1)![1];
  }

  private fits(list: Buffer, start: number, end: number): boolean {
    const { query } = this;
    let matched = 0;
    for (let at = start; at < end && matched < query.length; at++) {
      if (FOLDED[list[at]] === query[matched]) matched++;
    }
    return matched === query.length;
  }

  /** 0 if the query starts the name, 1 if it is a part of it, and more for each gap. */
  private flawsOf(list: Buffer, start: number, end: number): number {
    const { query } = this;
    for (let from = start; from + query.length <= end; from++) {
      let matched = 0;
      while (matched < query.length && FOLDED[list[from + matched]] === query[matched]) matched++;
      if (matched === query.length) return from === start ? 0 : 1;
    }
    let flaws = 1;
    for (let matched = 0, at = start; matched < query.length; matched++, at++) {
      const expected = at;
      while (FOLDED[list[at]] !== query[matched]) at++;
      if (at > expected) flaws += startsWord(list, at) ? 1 : 2;
    }
    return flaws;
  }

  private sorted(): [name: string, rank: number][] {
    return [...this.ranks]
      .sort(([a, first], [b, second]) => first - second || compareText(a, b))
      .slice(0, this.limit);
  }
}

/** As `read` does in `vfs_read`, `fs/read.c` and `doRead`. */
function startsWord(list: Buffer, at: number): boolean {
  const before = FOLDED[list[at - 1]];
  return FOLDED[list[at]] !== list[at] || before < 97 || before > 122;
}
