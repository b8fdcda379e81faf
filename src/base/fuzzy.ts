/** Finds the names that have the letters of a query in order, in either case, and ranks them. */
import { compareText } from "./sorted";

const LINE_FEED = 10;
/** What one flaw adds to a rank. Among names with the same flaws, the shortest is first. */
const FLAW = 1000;

/** ASCII letters in lower case. */
const FOLDED = Uint8Array.from({ length: 256 }, (_, byte) =>
  byte >= 65 && byte <= 90 ? byte + 32 : byte,
);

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

  /** Takes in names, each of which ends with a line feed. */
  addLines(list: Buffer): void {
    const { query } = this;
    let [start, matched] = [0, 0];
    for (let at = 0; at < list.length; at++) {
      const byte = list[at];
      if (byte === LINE_FEED) {
        if (matched === query.length && at > start) this.consider(list, start, at);
        start = at + 1;
        matched = 0;
      } else if (matched < query.length && FOLDED[byte] === query[matched]) {
        matched++;
      }
    }
  }

  add(names: string[]): this {
    this.addLines(Buffer.from(`${names.join("\n")}\n`));
    return this;
  }

  best(): string[] {
    return this.sorted().map(([name]) => name);
  }

  private consider(list: Buffer, start: number, end: number): void {
    const length = Math.min(end - start, FLAW - 1);
    if (length > this.worst) return;
    const rank = this.flawsOf(list, start, end) * FLAW + length;
    if (rank > this.worst) return;
    this.ranks.set(list.toString("utf8", start, end), rank);
    if (this.ranks.size < 2 * this.limit) return;
    const kept = this.sorted();
    this.ranks = new Map(kept);
    this.worst = kept.at(-1)![1];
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
