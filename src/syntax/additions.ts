import type { Occurrences } from "./facts";

/** An occurrence that the reader of C cannot find. */
export interface Addition {
  offset: number;
  name: number;
  usage: number;
}

/** Both in the file's order. An addition replaces what stood at its offset. */
export function withAdditions(found: Occurrences, additions: Addition[]): Occurrences {
  const all = new Map<number, Addition>();
  for (let index = 0; index < found.count; index++) {
    const offset = found.offset[index];
    all.set(offset, { offset, name: found.name[index], usage: found.usage[index] });
  }
  for (const addition of additions) all.set(addition.offset, addition);
  const sorted = [...all.values()].sort((a, b) => a.offset - b.offset);
  return {
    count: sorted.length,
    offset: Int32Array.from(sorted, ({ offset }) => offset),
    name: Int32Array.from(sorted, ({ name }) => name),
    usage: Uint8Array.from(sorted, ({ usage }) => usage),
  };
}
