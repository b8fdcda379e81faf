import type { TrackedCache } from "../files/reads";

/** Questions within questions: a typedef of a typedef, the receiver of a receiver. */
const MAX_DEPTH = 100;
/** All the questions that one question leads to. Typedefs may double in size at each step. */
const MAX_STEPS = 20_000;

/**
 * A type takes a lookup, and a lookup takes the types of bases. In broken code either may come back
 * to itself. Every such question goes through this one guard.
 */
export class RecursionGuard {
  /** The subjects that are being worked out, each with the depth at which it was asked. */
  private readonly open = new Map<object, number>();
  private depth = 0;
  private steps = 0;
  /** The least depth of an open subject that was asked for again, or -1 if a limit was reached. */
  private cutAt = Infinity;

  /** What `work` gives, or `fallback` past the limits or if `subject` is already being worked out. */
  ask<T>(subject: object | undefined, fallback: T, work: () => T): T {
    if (this.depth === 0) this.steps = 0;
    const isPastLimit = this.depth >= MAX_DEPTH || ++this.steps > MAX_STEPS;
    const cutAt = isPastLimit ? -1 : subject && this.open.get(subject);
    if (cutAt !== undefined) {
      this.cutAt = Math.min(this.cutAt, cutAt);
      return fallback;
    }
    if (subject) this.open.set(subject, this.depth);
    this.depth++;
    try {
      return work();
    } finally {
      this.depth--;
      if (subject) this.open.delete(subject);
    }
  }

  /**
   * Like `ask`, with a cache. An answer is not kept if a limit cut it short, or if it came back to
   * an outer question: it would then depend on which question was asked first.
   */
  remember<K extends object, T>(
    known: TrackedCache<K, T>,
    subject: K,
    fallback: T,
    work: () => T,
  ): T {
    return this.ifWhole(known, subject, () => this.ask(subject, fallback, work));
  }

  /** The caching of `remember` alone, for work that cannot come back to itself unguarded. */
  ifWhole<K, T>(known: TrackedCache<K, T>, key: K, work: () => T): T {
    const outer = this.cutAt;
    this.cutAt = Infinity;
    try {
      return known.of(key, work, () => this.cutAt >= this.depth);
    } finally {
      this.cutAt = Math.min(this.cutAt, outer);
    }
  }
}
