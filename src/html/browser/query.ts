/** Matches names against what a reader types, which may leave out separators and whole stretches. */

/** The ranks from this one on are of matches with gaps. */
export const GAPPED = 10;

/** What a gap costs before the start of a word, and inside one. */
const [GAP, GAP_IN_WORD] = [1, 3];
const SEPARATORS = /[\s_:/]/g;

export class Query {
  private readonly lower: string;
  /** What follows its last `::` or `/`. */
  private readonly last: string;
  private readonly letters: string;

  constructor(text: string) {
    this.lower = text.toLowerCase();
    this.last = text.split(/::|\//).at(-1)!;
    this.letters = this.lower.replace(SEPARATORS, "") || this.lower.trim();
  }

  fits(whole: string): boolean {
    return this.rankOf(whole, whole) !== undefined;
  }

  /**
   * The lower, the better: the whole name, its start, any part of it, a part of its scope, and then
   * its letters in order, by how few the gaps are.
   */
  rankOf(name: string, whole: string): number | undefined {
    const lowerWhole = whole.toLowerCase();
    if (!this.isSpreadOver(lowerWhole)) return undefined;
    const [lowerName, lowerLast] = [name.toLowerCase(), this.last.toLowerCase()];
    const squeezed = lowerName.replace(SEPARATORS, "");
    const isPart = lowerWhole.includes(this.lower);
    const rank = [
      isPart && name === this.last,
      isPart && lowerName === lowerLast,
      squeezed === this.letters,
      isPart && lowerName.startsWith(lowerLast),
      isPart && lowerName.includes(lowerLast),
      squeezed.includes(this.letters),
      isPart,
    ].indexOf(true);
    if (rank >= 0) return rank;
    const cost = Math.min(this.costOfGaps(name), this.costOfGaps(whole) + GAP);
    // Letters that are strewn all over a name are there by chance.
    return cost <= Math.max(GAP_IN_WORD, this.letters.length) ? GAPPED + cost : undefined;
  }

  private isSpreadOver(text: string): boolean {
    let at = 0;
    for (const letter of this.letters) if ((at = text.indexOf(letter, at) + 1) === 0) return false;
    return true;
  }

  private costOfGaps(text: string): number {
    const lower = text.toLowerCase();
    const jumps = Array.from(lower, (_, at) =>
      at === 0 || /^(?:[\W_].|[a-z\d][A-Z])/.test(text.slice(at - 1, at + 1)) ? GAP : GAP_IN_WORD,
    );
    /** The least cost of the letters so far, by where the last one ends. */
    let costs = [0];
    for (const letter of this.letters) {
      const next = [Infinity];
      for (let at = 0, least = Infinity; at < lower.length; at++) {
        const adjoining = costs[at] ?? Infinity;
        next.push(lower[at] === letter ? Math.min(adjoining, least + jumps[at]) : Infinity);
        least = Math.min(least, adjoining);
      }
      costs = next;
    }
    return Math.min(...costs);
  }
}
