/**
 * A text with expansions spliced into it. Each expansion stands where its use does, and blanks for
 * the use follow it, so that the names of both have offsets of their own. All that reads code reads
 * this *spliced* text; only places that are shown to the user go back to the *real* one.
 */
import { memo } from "../../base/memo";
import type { Allocate } from "../../base/reused-buffer";
import { lastAtOrBefore } from "../../base/sorted";

export interface Splice {
  /** The use, in the real text. */
  start: number;
  end: number;
  /** What is used there. For a directive, whose line is not blanked, "". */
  macro: string;
  text: string;
  /** For each name that an argument has put in `text`: its offset there, then its real one. */
  copies: number[];
  /** Those among the use's arguments. They are not blanked, so that the file keeps all its branches. */
  directives?: [start: number, end: number][];
}

/** One reading of a file. A file that is included under several definitions has one for each. */
export interface Instance<S extends Splice = Splice> {
  splices: S[];
  /** The file that includes it, and which of its `#include`s does. */
  includer?: [path: string, directive: number];
  /** Which of the builds of a file that is compiled with different macros. */
  build?: number;
}

/** A stretch of the spliced text: an expansion, or real text. */
export interface Stretch<S extends Splice = Splice> {
  start: number;
  length: number;
  realStart: number;
  /** The splice that it is the expansion, or the blanked use, of. */
  splice: S | undefined;
  isExpansion: boolean;
  instance: Instance<S>;
}

export class Layout<S extends Splice = Splice> {
  readonly stretches: Stretch<S>[] = [];
  private readonly starts: number[] = [];
  readonly size: number;
  /** Where the first instance ends. */
  readonly firstSize: number;
  private readonly realStretches = new Map<
    Instance,
    { stretches: Stretch<S>[]; starts: number[] }
  >();

  /** Of the real text from `from` up to `to`. */
  constructor(
    from: number,
    to: number,
    readonly instances: Instance<S>[],
  ) {
    let size = 0;
    for (const instance of instances) {
      const add = (realStart: number, length: number, splice?: S, isExpansion = false): void => {
        if (length === 0) return;
        this.stretches.push({ start: size, length, realStart, splice, isExpansion, instance });
        this.starts.push(size);
        size += length;
      };
      let at = from;
      for (const splice of instance.splices) {
        const before = splice.macro ? splice.start : splice.end;
        add(at, before - at);
        // With a blank, which keeps it apart from what follows.
        add(splice.start, Buffer.byteLength(splice.text) + 1, splice, true);
        add(before, splice.end - before, splice);
        at = splice.end;
      }
      // With a line feed, which ends whatever the last line has begun.
      add(at, to - at + 1);
    }
    this.size = size;
    this.firstSize =
      this.stretches.find(({ instance }) => instance !== instances[0])?.start ?? size;
  }

  apply(real: Buffer, allocate: Allocate = Buffer.allocUnsafe): Buffer {
    const spliced = allocate(this.size).fill(" ");
    for (const [index, stretch] of this.stretches.entries()) {
      const { start, length, realStart, splice, isExpansion, instance } = stretch;
      if (isExpansion) spliced.write(splice!.text, start);
      else if (!splice) real.copy(spliced, start, realStart, realStart + length);
      else {
        for (const [from, to] of splice.directives ?? []) {
          const at = start + from - realStart;
          spliced[at - 1] = spliced[at + real.copy(spliced, at, from, to)] = LINE_FEED;
        }
      }
      if (this.stretches[index + 1]?.instance !== instance) spliced[start + length - 1] = LINE_FEED;
    }
    return spliced;
  }

  stretchAt(offset: number): Stretch<S> {
    return this.stretches[Math.max(0, lastAtOrBefore(this.starts, this.starts.length, offset))];
  }

  /** Where the real text spells the name at an offset. Undefined if a macro has made it. */
  spelledAt(offset: number): number | undefined {
    const { start, realStart, splice, isExpansion } = this.stretchAt(offset);
    if (!isExpansion) return realStart + offset - start;
    const { copies } = splice!;
    let [low, high] = [0, copies.length / 2];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (copies[2 * middle] < offset - start) low = middle + 1;
      else high = middle;
    }
    return copies[2 * low] === offset - start ? copies[2 * low + 1] : undefined;
  }

  /** What a macro has made stands at the macro's use. */
  toReal(offset: number): number {
    return this.spelledAt(offset) ?? this.stretchAt(offset).realStart;
  }

  /** For a macro's use, it gives the blanks that stand for it. */
  toSpliced(real: number, instance: Instance = this.instances[0]): number {
    const { stretches, starts } = memo(this.realStretches, instance, () => {
      const own = this.stretches.filter((each) => each.instance === instance && !each.isExpansion);
      return { stretches: own, starts: own.map(({ realStart }) => realStart) };
    });
    const { start, realStart } =
      stretches[Math.max(0, lastAtOrBefore(starts, starts.length, real))];
    return start + real - realStart;
  }

  /** For each instance, the range that holds all that stands between two real offsets. */
  rangesOf(from: number, to: number): [start: number, end: number][] {
    const ranges = new Map<Instance<S>, [number, number]>();
    for (const { start, length, realStart, splice, isExpansion, instance } of this.stretches) {
      const realEnd = isExpansion ? splice!.end : realStart + length;
      if (realEnd <= from || realStart >= to) continue;
      const first = isExpansion ? start : start + Math.max(0, from - realStart);
      const last = isExpansion ? start + length : start + Math.min(length, to - realStart);
      ranges.set(instance, [ranges.get(instance)?.[0] ?? first, last]);
    }
    return [...ranges.values()];
  }
}

const LINE_FEED = 10;
