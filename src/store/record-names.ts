import { HASH_SEED, hashFinish, hashName, hashStep } from "../syntax/name-hash";
import { Byte } from "../syntax/tokens/spans";
import { countLineFeeds } from "./record-scans";

/** Most records are asked for one name, and a scan is then quickest. After this many, a table is. */
const MAX_SCANS = 6;

/** A record's names, by number. A name becomes a string only when it is asked for. */
export class RecordNames {
  private scans = 0;
  /** The name that was last looked up or read is often asked for next. */
  private latestName: string | undefined = undefined;
  private latestNumber = -1;
  private knownStarts?: Int32Array;
  /** Open addressing: a name's number plus one. */
  private slots?: Int32Array;
  private texts?: (string | undefined)[];

  /** Each name stands between line feeds. */
  constructor(
    private readonly bytes: Buffer,
    readonly count: number,
  ) {}

  /** It has been asked for enough names that tables by name pay. */
  get isBusy(): boolean {
    return this.scans > MAX_SCANS;
  }

  all(): string[] {
    return this.bytes.toString().split("\n").slice(1, -1);
  }

  /** Those that have an ASCII word in them. Far quicker than `all`, as most records have none. */
  containing(word: string, ignoreCase: boolean): string[] {
    if (word === "") return this.all();
    const { bytes } = this;
    const text = ignoreCase ? bytes.toString("latin1").toLowerCase() : bytes;
    const wanted = ignoreCase ? word.toLowerCase() : word;
    const found: string[] = [];
    for (let at = text.indexOf(wanted); at >= 0; at = text.indexOf(wanted, at)) {
      const start = bytes.lastIndexOf(Byte.LineFeed, at) + 1;
      at = bytes.indexOf(Byte.LineFeed, at);
      found.push(bytes.toString("utf8", start, at));
    }
    return found;
  }

  /** -1 for a name that it does not have. */
  numberOf(name: string): number {
    if (name !== this.latestName) [this.latestName, this.latestNumber] = [name, this.search(name)];
    return this.latestNumber;
  }

  private search(name: string): number {
    if (++this.scans <= MAX_SCANS) {
      const position = this.bytes.indexOf(`\n${name}\n`);
      return position < 0 ? -1 : countLineFeeds(this.bytes, position);
    }
    const slots = (this.slots ??= this.fillSlots());
    const mask = slots.length - 1;
    for (let slot = hashName(name) & mask; slots[slot] > 0; slot = (slot + 1) & mask) {
      if (this.spells(slots[slot] - 1, name)) return slots[slot] - 1;
    }
    return -1;
  }

  textOf(number: number): string {
    const { starts } = this;
    this.texts ??= new Array<string | undefined>(this.count);
    this.latestNumber = number;
    return (this.latestName = this.texts[number] ??=
      this.bytes.toString("utf8", starts[number], starts[number + 1] - 1));
  }

  private spells(number: number, name: string): boolean {
    const { bytes, starts } = this;
    const start = starts[number];
    for (let at = 0; at < name.length; at++) {
      if (bytes[start + at] > 0x7f) return this.textOf(number) === name;
      if (bytes[start + at] !== name.charCodeAt(at)) return false;
    }
    return start + name.length + 1 === starts[number + 1];
  }

  private get starts(): Int32Array {
    if (this.knownStarts) return this.knownStarts;
    const { bytes } = this;
    const starts = new Int32Array(this.count + 1);
    for (let at = 0, number = 0; at < bytes.length; at++) {
      if (bytes[at] === Byte.LineFeed) starts[number++] = at + 1;
    }
    return (this.knownStarts = starts);
  }

  private fillSlots(): Int32Array {
    const { bytes, count, starts } = this;
    const slots = new Int32Array(2 ** (33 - Math.clz32(count)));
    const mask = slots.length - 1;
    for (let number = 0; number < count; number++) {
      let hash = HASH_SEED;
      for (let at = starts[number], end = starts[number + 1] - 1; at < end; at++) {
        hash = hashStep(hash, bytes[at]);
      }
      let slot = hashFinish(hash) & mask;
      while (slots[slot] > 0) slot = (slot + 1) & mask;
      slots[slot] = number + 1;
    }
    return slots;
  }
}
