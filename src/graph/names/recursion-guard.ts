/** Questions within questions: a typedef of a typedef, the receiver of a receiver. */
const MAX_DEPTH = 100;
/** All the questions that one question leads to. Typedefs may double in size at each step. */
const MAX_STEPS = 20_000;

/**
 * A type takes a lookup, and a lookup takes the types of bases. In broken code either may come back
 * to itself. Every such question goes through this one guard.
 */
export class RecursionGuard {
  private readonly open = new Set<object>();
  private depth = 0;
  private steps = 0;

  /** What `work` gives, or `fallback` past the limits or if `subject` is already being worked out. */
  ask<T>(subject: object | undefined, fallback: T, work: () => T): T {
    if (this.depth === 0) this.steps = 0;
    if (this.depth >= MAX_DEPTH || ++this.steps > MAX_STEPS) return fallback;
    if (subject && this.open.has(subject)) return fallback;
    if (subject) this.open.add(subject);
    this.depth++;
    try {
      return work();
    } finally {
      this.depth--;
      if (subject) this.open.delete(subject);
    }
  }

  /** Like `ask`, and keeps the answer unless a limit may have cut it short. */
  remember<K extends object, T>(known: WeakMap<K, T>, subject: K, fallback: T, work: () => T): T {
    return (
      known.get(subject) ??
      this.ask(subject, fallback, () => {
        const answer = work();
        if (this.steps <= MAX_STEPS) known.set(subject, answer);
        return answer;
      })
    );
  }
}
