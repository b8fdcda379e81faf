import { grow, growBuffer } from "../../base/grow";
import type { Names } from "../facts";
import { hashBytes, hashName } from "../name-hash";
import { KEYWORDS } from "./keywords";
import { Tok } from "./kinds";
import { newBuffer, newBytes, newIntegers } from "./slab";

const LINE_FEED = 10;
/** Enough for most functions. A table that serves whole files grows once, and stays so. */
const FIRST_NAMES = 64;
const FIRST_SLOTS = 4 * FIRST_NAMES;
const BYTES_PER_SLOT = 24;

// 30 bits fit a small integer, which a Map finds without boxing it.
const KEYWORD_BY_HASH = new Map(KEYWORDS.map((keyword) => [hashName(keyword.text) >>> 2, keyword]));
/** By a hash's top 12 bits. It spares most new names the lookup in that map. */
const MAY_BE_KEYWORD = new Uint8Array(1 << 12);
for (const { text } of KEYWORDS) MAY_BE_KEYWORD[hashName(text) >>> 20] = 1;

/** Numbers the distinct words of a file, straight from its bytes: most never become strings. */
export class NameTable {
  count = 0;
  /** What each name is in C and in C++. */
  kindInC = newBytes(FIRST_NAMES);
  kindInCpp = newBytes(FIRST_NAMES);
  private hashes = newIntegers(FIRST_NAMES);
  private starts = newIntegers(FIRST_NAMES + 1);
  private bytes = newBuffer(12 * FIRST_NAMES).fill(LINE_FEED, 0, 1);
  /** Open addressing: a name's number plus one. */
  private slots = newIntegers(FIRST_SLOTS);
  private mask = FIRST_SLOTS - 1;
  private texts: (string | undefined)[] = [];

  /** For a text of this many bytes. */
  reset(size: number): void {
    this.count = 0;
    this.starts[0] = 1;
    // Slots that an earlier text has made spare this one most of its rehashing.
    const wanted = Math.max(FIRST_SLOTS, 2 ** (32 - Math.clz32(size / BYTES_PER_SLOT)));
    this.mask = Math.min(wanted, this.slots.length) - 1;
    this.slots.fill(0, 0, this.mask + 1);
    this.texts = [];
  }

  intern(source: Uint8Array, start: number, end: number, hash: number): number {
    const { slots, hashes, starts, bytes, mask } = this;
    const length = end - start;
    for (let slot = hash & mask; ; slot = (slot + 1) & mask) {
      const name = slots[slot] - 1;
      if (name < 0) return this.add(source, start, end, hash, slot);
      const at = starts[name];
      if (hashes[name] !== hash || starts[name + 1] - at - 1 !== length) continue;
      let same = 0;
      while (same < length && bytes[at + same] === source[start + same]) same++;
      if (same === length) return name;
    }
  }

  /** For names that no one token spells: `~Cache`, `operator==`. */
  internText(text: string): number {
    const bytes = Buffer.from(text);
    return this.intern(bytes, 0, bytes.length, hashBytes(bytes));
  }

  text(name: number): string {
    return (this.texts[name] ??= this.bytes.toString(
      "utf8",
      this.starts[name],
      this.starts[name + 1] - 1,
    ));
  }

  byteLength(name: number): number {
    return this.starts[name + 1] - this.starts[name] - 1;
  }

  /** Whether the name is written as macros are: `LIB_API`, `__init`, `_In_`. */
  looksLikeMacro(name: number): boolean {
    const { bytes } = this;
    const start = this.starts[name];
    const end = this.starts[name + 1] - 1;
    if (bytes[start] === 0x5f && (bytes[start + 1] === 0x5f || bytes[end - 1] === 0x5f)) {
      return true;
    }
    for (let at = start; at < end; at++) if (bytes[at] >= 0x61) return false;
    return end - start > 1;
  }

  /** Views into the table, good until it is reset. */
  view(): Names {
    return {
      count: this.count,
      bytes: this.bytes.subarray(0, this.starts[this.count]),
      hashes: new Uint32Array(this.hashes.buffer, this.hashes.byteOffset, this.count),
      text: (name) => this.text(name),
    };
  }

  private add(source: Uint8Array, start: number, end: number, hash: number, slot: number): number {
    const name = this.count++;
    let at = this.starts[name];
    this.reserve(at + end - start + 1);
    const { bytes } = this;
    for (let from = start; from < end; from++) bytes[at++] = source[from];
    bytes[at] = LINE_FEED;
    this.starts[name + 1] = at + 1;
    this.hashes[name] = hash;
    this.slots[slot] = name + 1;
    this.texts.push(undefined);

    const keyword = MAY_BE_KEYWORD[hash >>> 20] ? KEYWORD_BY_HASH.get(hash >>> 2) : undefined;
    const isKeyword = keyword !== undefined && keyword.text === this.text(name);
    this.kindInCpp[name] = isKeyword ? keyword.kind : Tok.Identifier;
    this.kindInC[name] = isKeyword && !keyword.cppOnly ? keyword.kind : Tok.Identifier;
    if (this.count * 2 > this.mask) this.rehash();
    return name;
  }

  private reserve(byteCount: number): void {
    if (byteCount > this.bytes.length) this.bytes = growBuffer(this.bytes, byteCount);
    if (this.count < this.hashes.length) return;
    this.hashes = grow(this.hashes);
    this.starts = grow(this.starts);
    this.kindInC = grow(this.kindInC);
    this.kindInCpp = grow(this.kindInCpp);
  }

  private rehash(): void {
    const size = (this.mask + 1) * 4;
    if (size > this.slots.length) this.slots = new Int32Array(size);
    else this.slots.fill(0, 0, size);
    this.mask = size - 1;
    for (let name = 0; name < this.count; name++) {
      let slot = this.hashes[name] & this.mask;
      while (this.slots[slot] !== 0) slot = (slot + 1) & this.mask;
      this.slots[slot] = name + 1;
    }
  }
}
