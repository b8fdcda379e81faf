/** The last index below `count` whose value is at most `target`, or -1. The values ascend. */
export function lastAtOrBefore(values: ArrayLike<number>, count: number, target: number): number {
  let [low, high] = [0, count];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (values[middle] <= target) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}

/** The same order in every locale. */
export function compareText(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}
