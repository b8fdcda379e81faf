/** Unsigned 32-bit numbers in as few bytes as they need, seven bits to a byte. */
import { growBuffer } from "../base/grow";

export class VarintWriter {
  private bytes = Buffer.allocUnsafeSlow(4096);
  length = 0;

  write(value: number): void {
    this.reserve(5);
    const { bytes } = this;
    let at = this.length;
    for (; value > 0x7f; value >>>= 7) bytes[at++] = value | 0x80;
    bytes[at] = value;
    this.length = at + 1;
  }

  /** After their count. */
  writeBytes(bytes: Uint8Array): void {
    this.write(bytes.length);
    this.allocate(bytes.length).set(bytes);
  }

  /** The next bytes, for the caller to fill. */
  allocate(size: number): Buffer {
    this.reserve(size);
    return this.bytes.subarray(this.length, (this.length += size));
  }

  /** Like `writeBytes`. */
  writeText(text: string): void {
    const size = Buffer.byteLength(text);
    this.write(size);
    this.reserve(size);
    this.length += this.bytes.write(text, this.length);
  }

  writeSigned(value: number): void {
    this.write(((value << 1) ^ (value >> 31)) >>> 0);
  }

  /** What was written, good until the next `write`, which starts anew. */
  take(): Buffer {
    const written = this.bytes.subarray(0, this.length);
    this.length = 0;
    return written;
  }

  private reserve(count: number): void {
    const needed = this.length + count;
    if (needed > this.bytes.length) this.bytes = growBuffer(this.bytes, needed);
  }
}

export class VarintReader {
  constructor(
    private readonly bytes: Uint8Array,
    public at = 0,
    private readonly end = bytes.length,
  ) {}

  get done(): boolean {
    return this.at >= this.end;
  }

  /** The bytes that are still to be read. */
  get left(): number {
    return this.end - this.at;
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
