/**
 * From a name's hash to the files that define a macro by it, constants aside. Every name of every
 * file is asked for, so unlike the other postings these are held in memory.
 */
import { grow } from "../base/grow";
import { Mention, MENTION_BITS } from "./mentions";

/** One segment's part: a hash, then a file's number with one more bit for `Mention.IsBusy`, and so on. */
export type MacroList = Uint32Array;

const FIRST_BITS = 12;

export function macroListOf(pairs: Uint32Array): MacroList {
  const list: number[] = [];
  for (let at = 0; at < pairs.length; at += 2) {
    const code = pairs[at + 1];
    if (code & Mention.Expands) {
      list.push(pairs[at], ((code >>> MENTION_BITS) << 1) | Number((code & Mention.IsBusy) !== 0));
    }
  }
  return Uint32Array.from(list);
}

/** Like all postings, it may say too much. So it passes from snapshot to snapshot, and only grows. */
export class MacroDirectory {
  private readonly covered = new Set<number>();
  /** The entries of all lists, from the second pair on, chained by the top bits of their hashes. */
  private entries = new Uint32Array(2);
  private count = 1;
  private next = new Int32Array(1);
  private first = new Int32Array(2 ** FIRST_BITS);
  private shift = 32 - FIRST_BITS;

  cover(segments: number[], read: (segment: number) => MacroList): this {
    const lists = segments.filter((each) => !this.covered.has(each)).map(read);
    for (const segment of segments) this.covered.add(segment);
    let from = this.count;
    const total = lists.reduce((sum, { length }) => sum + length / 2, from);
    if (total > this.next.length) {
      [this.entries, this.next] = [grow(this.entries, 2 * total), grow(this.next, total)];
    }
    for (const list of lists) {
      this.entries.set(list, 2 * this.count);
      this.count += list.length / 2;
    }
    if (total > this.first.length) {
      this.shift = Math.clz32(total) - 1;
      [this.first, from] = [new Int32Array(2 ** (32 - this.shift)), 1];
    }
    const { entries, first, next, shift } = this;
    for (let entry = from; entry < total; entry++) {
      next[entry] = first[entries[2 * entry] >>> shift];
      first[entries[2 * entry] >>> shift] = entry;
    }
    return this;
  }

  /** What is added to the copy does not show in this one. */
  copy(): MacroDirectory {
    return Object.assign(new MacroDirectory(), structuredClone({ ...this }));
  }

  mayHave(hash: number, onlyBusy = false): boolean {
    const { entries, next } = this;
    for (let entry = this.first[hash >>> this.shift]; entry > 0; entry = next[entry]) {
      if (entries[2 * entry] === hash && (!onlyBusy || entries[2 * entry + 1] & 1)) return true;
    }
    return false;
  }

  filesWith(hash: number): number[] {
    const { entries, next } = this;
    const found: number[] = [];
    for (let entry = this.first[hash >>> this.shift]; entry > 0; entry = next[entry]) {
      if (entries[2 * entry] === hash) found.push(entries[2 * entry + 1] >>> 1);
    }
    return found.length < 2 ? found : [...new Set(found)];
  }
}
