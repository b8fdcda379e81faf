/** Groups the indexes from 0 up to `count` by a small number, with no array for each group. */
export class Chains {
  /** Both hold an index plus one, or 0 at the end of a chain. */
  private readonly first: Int32Array;
  private readonly next: Int32Array;

  constructor(groups: number, count: number, groupOf: (index: number) => number) {
    this.first = new Int32Array(groups);
    this.next = new Int32Array(count);
    for (let index = count - 1; index >= 0; index--) {
      const group = groupOf(index);
      this.next[index] = this.first[group];
      this.first[group] = index + 1;
    }
  }

  /** In ascending order. */
  of(group: number): number[] {
    const indexes: number[] = [];
    for (let link = this.first[group]; link > 0; link = this.next[link - 1]) indexes.push(link - 1);
    return indexes;
  }
}
