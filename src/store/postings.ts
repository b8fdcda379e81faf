/**
 * The lists from a name to the files that mention it. They are written in *segments*, one for each
 * commit and never changed, so saving a file rewrites no list. A list may name a file that no
 * longer has the name, or that has another name with the same hash: the file's record decides.
 */
import { grow } from "../base/grow";
import { lastAtOrBefore } from "../base/sorted";
import { MENTION_BITS } from "./mentions";
import { VarintReader, VarintWriter } from "./varint";

export interface Segment {
  id: number;
  /** It has `2 ** bucketBits` buckets, chosen by the top bits of the hash. */
  bucketBits: number;
  postings: number;
  files: number;
}

/** About one block of LevelDB's to a bucket. */
const POSTINGS_PER_BUCKET = 1000;
const MENTION_MASK = (1 << MENTION_BITS) - 1;

/** Postings in no order, as pairs: a name's hash, then a file's number with the `Mention` bits. */
export class PostingBuffer {
  private pairs = new Uint32Array(4096);
  private length = 0;

  get count(): number {
    return this.length / 2;
  }

  add(hash: number, file: number, mention: number): void {
    if (this.length === this.pairs.length) this.pairs = grow(this.pairs);
    this.pairs[this.length++] = hash;
    this.pairs[this.length++] = (file << MENTION_BITS) | mention;
  }

  append(pairs: Uint32Array): void {
    const needed = this.length + pairs.length;
    if (needed > this.pairs.length) this.pairs = grow(this.pairs, needed);
    this.pairs.set(pairs, this.length);
    this.length += pairs.length;
  }

  /** The pairs, good until the next one is added. The buffer is then empty. */
  take(): Uint32Array {
    const pairs = this.pairs.subarray(0, this.length);
    this.length = 0;
    return pairs;
  }
}

export function bucketOf(hash: number, bucketBits: number): number {
  return bucketBits === 0 ? 0 : hash >>> (32 - bucketBits);
}

export function bitsFor(postings: number): number {
  return Math.max(0, Math.ceil(Math.log2(postings / POSTINGS_PER_BUCKET)));
}

/**
 * The buckets from `first` up to `end`, which all the pairs belong in. Each holds its hashes in
 * order: the step from the last hash, a count, and that many files.
 */
export function encodeBuckets(
  unsorted: Uint32Array,
  bucketBits: number,
  first = 0,
  end = 2 ** bucketBits,
): Buffer[] {
  const pairs = sortByHash(unsorted);
  const writer = new VarintWriter();
  const buckets: Buffer[] = [];
  for (
    let at = 0, bucket = first;
    bucket < end;
    bucket++, buckets.push(Buffer.from(writer.take()))
  ) {
    for (let previous = 0; at < pairs.length && bucketOf(pairs[at], bucketBits) === bucket;) {
      const hash = pairs[at];
      let next = at + 2;
      while (next < pairs.length && pairs[next] === hash) next += 2;
      writer.write(hash - previous);
      writer.write((next - at) / 2);
      for (let last = 0; at < next; at += 2) {
        writer.writeSigned(pairs[at + 1] - last);
        last = pairs[at + 1];
      }
      previous = hash;
    }
  }
  return buckets;
}

/** Visits all of a bucket's postings. */
export function readBucket(
  bucket: Uint8Array,
  visit: (file: number, mention: number, hash: number) => void,
): void {
  const reader = new VarintReader(bucket);
  for (let hash = 0; !reader.done;) {
    hash = (hash + reader.read()) >>> 0;
    for (let left = reader.read(), code = 0; left > 0; left--) {
      code += reader.readSigned();
      visit(code >>> MENTION_BITS, code & MENTION_MASK, hash);
    }
  }
}

/** A bucket that knows where each hash's list starts, for the many lookups of a long query. */
export class Bucket {
  private readonly hashes: Uint32Array;
  private readonly starts: Uint32Array;

  constructor(private readonly bytes: Uint8Array) {
    const hashes: number[] = [];
    const starts: number[] = [];
    const reader = new VarintReader(bytes);
    for (let hash = 0; !reader.done; reader.skip(reader.read())) {
      hashes.push((hash = (hash + reader.read()) >>> 0));
      starts.push(reader.at);
    }
    this.hashes = Uint32Array.from(hashes);
    this.starts = Uint32Array.from(starts);
  }

  get size(): number {
    return 500 + this.bytes.length + this.hashes.length * 8;
  }

  /** Adds the files that mention a hash in one of some ways; with 0, in any. */
  addFiles(hash: number, mentions: number, files: number[]): void {
    const index = lastAtOrBefore(this.hashes, this.hashes.length, hash);
    if (index < 0 || this.hashes[index] !== hash) return;
    const reader = new VarintReader(this.bytes, this.starts[index]);
    for (let left = reader.read(), code = 0; left > 0; left--) {
      code += reader.readSigned();
      if (mentions === 0 || code & MENTION_MASK & mentions) files.push(code >>> MENTION_BITS);
    }
  }
}

/** A radix sort, 11 bits a pass. It may write over its input. */
function sortByHash(pairs: Uint32Array): Uint32Array {
  const DIGITS = 1 << 11;
  let from = pairs;
  let to: Uint32Array = new Uint32Array(pairs.length);
  for (let shift = 0; shift < 32; shift += 11) {
    const next = new Uint32Array(DIGITS + 1);
    for (let at = 0; at < from.length; at += 2) {
      next[((from[at] >>> shift) & (DIGITS - 1)) + 1] += 2;
    }
    for (let digit = 1; digit < DIGITS; digit++) next[digit] += next[digit - 1];
    for (let at = 0; at < from.length; at += 2) {
      const digit = (from[at] >>> shift) & (DIGITS - 1);
      to[next[digit]++] = from[at];
      to[next[digit]++] = from[at + 1];
    }
    [from, to] = [to, from];
  }
  return from;
}
