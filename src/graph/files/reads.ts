/**
 * Records what the resolution of a file looks up elsewhere, lookups that fail included. An edit then
 * makes stale only the files that looked up something that it changed.
 */
import { hashName } from "../../syntax/name-hash";

/** One of `READS`, or a `sightQuestion`. Two may be the same number, which only makes more stale. */
export type Read = number;

/** So few bits that V8 needs no object for the number. */
const HASH_MASK = 2 ** 30 - 1;

function readOf(kind: number, hash: number): Read {
  return (hash + Math.imul(kind, 0x9e3779b1)) & HASH_MASK;
}

export const READS = {
  /** The functions, variables, types and namespaces of this name. For a class, its members too. */
  name: (name: string): Read => readOf(0, hashName(name)),
  macro: (name: string): Read => readOf(1, hashName(name)),
  /** The fields of this name, in any class. */
  fields: (name: string): Read => readOf(2, hashName(name)),
  /** Who spells the name: as a base class, in a typedef, or as a use of a macro. */
  mentions: (name: string): Read => readOf(3, hashName(name)),
  /** A file's source text, as for a default argument. */
  text: (file: number): Read => readOf(4, file),
  /** Which files include a header. */
  includers: (file: number): Read => readOf(5, file),
  /** What a file includes, in which order and under which conditions. */
  includes: (file: number): Read => readOf(6, file),
  /** An includer's own definitions of a macro, which a header borrows. */
  lent: (file: number, name: string): Read => readOf(7 + file, hashName(name)),
};

/** A source was no longer the text that had been indexed. */
export const CHANGED_TEXT: Read = -1;
/** Stands in the log where the work for a cache starts. */
const START: Read = -2;

const FILE_LIMIT = 2 ** 20;

/** Whether some third file includes both, with the answer. Any file's `#include`s may change that. */
export function sightQuestion(from: number, file: number, isSeen: boolean): Read {
  return HASH_MASK + 1 + (file * FILE_LIMIT + from) * 2 + Number(isSeen);
}

export function isSightQuestion(read: Read): boolean {
  return read > HASH_MASK;
}

export function readSightQuestion(question: Read): { from: number; file: number; isSeen: boolean } {
  const pair = Math.floor((question - HASH_MASK - 1) / 2);
  return {
    from: pair % FILE_LIMIT,
    file: Math.floor(pair / FILE_LIMIT),
    isSeen: question % 2 === 1,
  };
}

/** A cached value, with what was read to work it out. */
interface Entry<V = unknown> {
  value: V;
  reads: (Read | Entry)[];
  /** The last `ReadSet` that took these reads. */
  takenBy: ReadSet | undefined;
}

/** Set only within `ReadSet.record`, which is synchronous. So a thread needs just one. */
let log: (Read | Entry)[] | undefined;

export function noteRead(read: Read): void {
  if (log !== undefined && log[log.length - 1] !== read) log.push(read);
}

/** All that was read for one file. */
export class ReadSet {
  readonly reads = new Set<Read>();

  record<T>(work: () => T): T {
    const own: (Read | Entry)[] = (log = []);
    try {
      return work();
    } finally {
      log = undefined;
      for (let read; (read = own.pop()) !== undefined;) {
        if (typeof read !== "object") this.reads.add(read);
        else if (read.takenBy !== this) {
          read.takenBy = this;
          for (const inner of read.reads) own.push(inner);
        }
      }
    }
  }
}

interface Entries<K, V> {
  get(key: K): Entry<V> | undefined;
  set(key: K, entry: Entry<V>): unknown;
}

const NO_READS: Entry["reads"] = [];

/**
 * A cache that hides no reads: a hit counts as reading all that the miss did. Any cache that
 * outlasts one file, and whose values depend on lookups, must be one of these.
 */
export class TrackedCache<K, V> {
  constructor(private readonly entries: Entries<K, V> = new Map()) {}

  /** It lets go of a value when nothing else holds the key. */
  static weak<K extends object, V>(): TrackedCache<K, V> {
    return new TrackedCache<K, V>(new WeakMap());
  }

  /** The value for a key. One that had to be made is stored, unless `isKept` then says no. */
  of(key: K, make: () => V, isKept?: () => boolean): V {
    let entry = this.entries.get(key);
    if (!entry) {
      const start = log?.length ?? 0;
      // So that `noteRead` does not take the first read for a repeat of the caller's last.
      log?.push(START);
      const value = make();
      if (isKept?.() === false) return value;
      const reads = log?.splice(start).slice(1) ?? NO_READS;
      entry = { value, reads: reads.length > 4 ? [...new Set(reads)] : reads, takenBy: undefined };
      this.entries.set(key, entry);
    }
    if (entry.reads.length > 0) log?.push(entry);
    return entry.value;
  }
}
