import { lastAtOrBefore } from "../base/sorted";
import { VarintReader } from "./varint";

/** Lines between two marks. */
const STRIDE = 32;

/**
 * Where a file's lines start, from their packed lengths. It reads only as far as it is asked, and
 * keeps a mark every few lines in place of a table of them all. Lines count from 1.
 */
export class Lines {
  /** For each mark: where its line starts in the text, and where its length is in the bytes. */
  private readonly starts = [0];
  private readonly positions = [0];

  /** The last line's length is not among them. */
  constructor(private readonly lengths: Uint8Array) {}

  at(offset: number): number {
    while (this.starts[this.starts.length - 1] <= offset && this.addMark());
    const mark = lastAtOrBefore(this.starts, this.starts.length, offset);
    const reader = new VarintReader(this.lengths, this.positions[mark]);
    let line = mark * STRIDE + 1;
    for (let start = this.starts[mark]; !reader.done && (start += reader.read()) <= offset;) line++;
    return line;
  }

  /** Undefined for a line that the file does not have. */
  start(line: number): number | undefined {
    const mark = Math.floor((line - 1) / STRIDE);
    while (mark >= this.starts.length && this.addMark());
    if (this.starts[mark] === undefined) return undefined;
    const reader = new VarintReader(this.lengths, this.positions[mark]);
    const length = reader.sum((line - 1) % STRIDE);
    return length === undefined ? undefined : this.starts[mark] + length;
  }

  /** False at the end of the file. */
  private addMark(): boolean {
    const last = this.starts.length - 1;
    const reader = new VarintReader(this.lengths, this.positions[last]);
    const length = reader.sum(STRIDE);
    if (length === undefined) return false;
    this.starts.push(this.starts[last] + length);
    this.positions.push(reader.at);
    return true;
  }
}
