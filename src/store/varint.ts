/** Unsigned 32-bit numbers in as few bytes as they need, seven bits to a byte. */
import { grow } from "../base/grow";

export class VarintWriter {
  private bytes = new Uint8Array(4096);
  private length = 0;

  write(value: number): void {
    if (this.length + 5 > this.bytes.length) this.bytes = grow(this.bytes);
    const { bytes } = this;
    let at = this.length;
    for (; value > 0x7f; value >>>= 7) bytes[at++] = value | 0x80;
    bytes[at] = value;
    this.length = at + 1;
  }

  writeSigned(value: number): void {
    this.write(((value << 1) ^ (value >> 31)) >>> 0);
  }

  /** What was written, good until the next `write`, which starts anew. */
  take(): Uint8Array {
    const written = this.bytes.subarray(0, this.length);
    this.length = 0;
    return written;
  }
}

export class VarintReader {
  constructor(
    private readonly bytes: Uint8Array,
    public at = 0,
  ) {}

  get done(): boolean {
    return this.at >= this.bytes.length;
  }

  read(): number {
    let byte = this.bytes[this.at++];
    let value = byte & 0x7f;
    for (let shift = 7; byte > 0x7f; shift += 7) {
      byte = this.bytes[this.at++];
      value |= (byte & 0x7f) << shift;
    }
    return value;
  }

  /** Of the next `count` numbers; undefined if there are fewer. */
  sum(count: number): number | undefined {
    let sum = 0;
    for (let left = count; left > 0; left--) {
      if (this.done) return undefined;
      sum += this.read();
    }
    return sum;
  }

  /** Passes over `count` numbers. */
  skip(count: number): void {
    const { bytes } = this;
    for (let left = count; left > 0;) if (!(bytes[this.at++] > 0x7f)) left--;
  }

  readSigned(): number {
    const value = this.read();
    return (value >>> 1) ^ -(value & 1);
  }
}
