/** How well one file's declarations are seen from another. */
export const enum Sight {
  None,
  /** Some third file includes both, as with a header that relies on its includer. */
  Beside,
  /** Through an include that is only one of those that fit. */
  Possible,
  Certain,
}

/** `Sight.Possible` in each of a word's places. */
const ALL_POSSIBLE = 0xaaaaaaaa | 0;

/** A `Sight` for each file, in two bits: thousands of these are kept. */
export class Sights {
  private readonly words: Int32Array;

  constructor(files: number) {
    this.words = new Int32Array((files >> 4) + 1);
  }

  get size(): number {
    return this.words.byteLength;
  }

  of(file: number): Sight {
    return (this.words[file >> 4] >> ((file & 15) << 1)) & 3;
  }

  /** For a file that has none yet, or to make a possible one certain. */
  set(file: number, sight: Sight): void {
    this.words[file >> 4] |= sight << ((file & 15) << 1);
  }

  /** Each at most as sure as `level`. Neither has a `Beside`. */
  addAll({ words: others }: Sights, level: Sight): void {
    const { words } = this;
    const mask = level === Sight.Certain ? -1 : ALL_POSSIBLE;
    for (let at = 0; at < words.length; at++) words[at] |= others[at] & mask;
  }
}
