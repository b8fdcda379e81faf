/**
 * From a name's hash to the files that define a macro by it, constants aside. Every name of every
 * file is asked for, so unlike the other postings these are held in memory.
 */
import { grow } from "../base/grow";
import { Mention, MENTION_BITS } from "./mentions";

/** One segment's part: a hash, then a file's number with one more bit for `Mention.IsBusy`, and so on. */
export type MacroList = Uint32Array;

export const enum MacroHint {
  None,
  Plain,
  /** See `Trait.Busy`. */
  Busy,
}

const FIRST_SLOTS = 1 << 10;
/** The filter has a byte for each slot. */
const FILTER_SHIFT = 3;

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
  /** Open addressing, in pairs: a hash, then its latest entry with one more bit if any is busy. */
  private slots = new Int32Array(2 * FIRST_SLOTS);
  /** Most names are no macros. These bits say so, and unlike the slots they fit the processor's cache. */
  private filter = new Uint8Array(FIRST_SLOTS);
  /** In pairs, from the second on: a file, and the entry before it with the same hash. */
  private entries = new Int32Array(2);
  private count = 1;
  /** A hash's top bits place it. A merged list is in their order, and so fills the tables in one sweep. */
  private shift = Math.clz32(FIRST_SLOTS) + 1;

  cover(segments: number[], read: (segment: number) => MacroList): this {
    const lists = segments.filter((each) => !this.covered.has(each)).map(read);
    for (const segment of segments) this.covered.add(segment);
    this.reserve(lists.reduce((sum, { length }) => sum + length / 2, this.count));
    const { slots, entries } = this;
    for (const list of lists) {
      for (let at = 0; at < list.length; at += 2) {
        const slot = this.claim(list[at] | 0);
        entries[2 * this.count] = list[at + 1] >>> 1;
        entries[2 * this.count + 1] = slots[slot + 1] >> 1;
        slots[slot + 1] = (this.count++ << 1) | ((slots[slot + 1] | list[at + 1]) & 1);
      }
    }
    return this;
  }

  /** What is added to the copy does not show in this one. */
  copy(): MacroDirectory {
    return Object.assign(new MacroDirectory(), structuredClone({ ...this }));
  }

  hintFor(hash: number): MacroHint {
    const bit = this.bitOf(hash);
    if (!(this.filter[bit >>> 3] & (1 << (bit & 7)))) return MacroHint.None;
    const code = this.slots[this.slotOf(hash | 0) + 1];
    return code === 0 ? MacroHint.None : code & 1 ? MacroHint.Busy : MacroHint.Plain;
  }

  filesWith(hash: number): number[] {
    const { entries } = this;
    const found: number[] = [];
    for (let at = this.slots[this.slotOf(hash | 0) + 1] >> 1; at > 0; at = entries[2 * at + 1]) {
      found.push(entries[2 * at]);
    }
    return found.length < 2 ? found : [...new Set(found)];
  }

  private bitOf(hash: number): number {
    return hash >>> (this.shift - FILTER_SHIFT);
  }

  /** Its own, or the free one where it would go. */
  private slotOf(hash: number): number {
    const { slots } = this;
    const mask = slots.length - 1;
    let slot = (hash >>> this.shift) << 1;
    while (slots[slot + 1] !== 0 && slots[slot] !== hash) slot = (slot + 2) & mask;
    return slot;
  }

  private claim(hash: number): number {
    const [slot, bit] = [this.slotOf(hash), this.bitOf(hash)];
    this.slots[slot] = hash;
    this.filter[bit >>> 3] |= 1 << (bit & 7);
    return slot;
  }

  private reserve(total: number): void {
    if (2 * total > this.entries.length) this.entries = grow(this.entries, 2 * total);
    const old = this.slots;
    const size = 2 ** Math.ceil(Math.log2(1.25 * total));
    if (2 * size <= old.length) return;
    [this.slots, this.filter] = [new Int32Array(2 * size), new Uint8Array(size)];
    this.shift = Math.clz32(size) + 1;
    for (let at = 0; at < old.length; at += 2) {
      if (old[at + 1] !== 0) this.slots[this.claim(old[at]) + 1] = old[at + 1];
    }
  }
}
