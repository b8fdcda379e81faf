import { lastAtOrBefore } from "../../base/sorted";
import type { Branch } from "../../syntax/facts";

/** How the `#if` branches of one file nest. A branch is known by its index. */
export class Branches {
  private readonly starts: number[];
  /** For each, the branch around its `#if`, or -1; and the first branch of its `#if`. */
  private readonly outer: number[] = [];
  private readonly first: number[] = [];

  /** The first branch is a guard's, and has all that the file declares in it. */
  private readonly isGuarded: boolean;

  /** `first` and `last` are where the file's outermost declarations stand. */
  constructor(
    readonly all: Branch[],
    first: number,
    last: number,
    opensWithGuard: boolean,
  ) {
    this.isGuarded =
      opensWithGuard && all[0].start <= first && Math.max(last, all.at(-1)!.end) <= all[0].end;
    this.starts = all.map(({ start }) => start);
    all.forEach(({ start, previous }, index) => {
      let outer = index - 1;
      while (outer >= 0 && all[outer].end <= start) outer = this.outer[outer];
      this.outer.push(outer);
      this.first.push(previous < 0 ? index : this.first[previous]);
    });
  }

  /** Innermost first. */
  around(offset: number): number[] {
    const found: number[] = [];
    let index = lastAtOrBefore(this.starts, this.starts.length, offset);
    for (; index >= 0; index = this.outer[index]) {
      if (offset < this.all[index].end) found.push(index);
    }
    return found;
  }

  /** Whether two places are in different branches of one `#if`. */
  excludeEachOther(offset: number, otherOffset: number): boolean {
    const others = this.all.length > 1 ? this.around(otherOffset) : [];
    return (
      others.length > 0 &&
      this.around(offset).some((branch) =>
        others.some((other) => other !== branch && this.first[other] === this.first[branch]),
      )
    );
  }

  /** The tests of a branch and of those before it in its `#if`. */
  testsUpTo(branch: number): string {
    const tests: string[] = [];
    for (let at = branch; at >= 0; at = this.all[at].previous) tests.push(this.all[at].test);
    return tests.join(", else ");
  }

  isIncludeGuard(branch: number): boolean {
    return branch === 0 && this.isGuarded;
  }
}
