import type { Splice } from "../protocol";

/**
 * The splices that turn one list into another. The items of each list are distinct. It is greedy:
 * a tree's rows come and go but seldom change places, and if they do the splices are just larger.
 */
export function splicesBetween(before: string[], after: string[]): Splice<string>[] {
  const oldIndexes = new Map(before.map((item, index) => [item, index]));
  const splices: Splice<string>[] = [];
  /** In each list, the first item that is not accounted for. */
  let [oldStart, newStart] = [0, 0];

  for (let newIndex = 0; newIndex <= after.length; newIndex++) {
    // The ends of the lists match too.
    const oldIndex = newIndex === after.length ? before.length : oldIndexes.get(after[newIndex]);
    if (oldIndex === undefined || oldIndex < oldStart) continue;
    if (oldIndex > oldStart || newIndex > newStart) {
      splices.push({
        at: newStart,
        removed: oldIndex - oldStart,
        rows: after.slice(newStart, newIndex),
      });
    }
    [oldStart, newStart] = [oldIndex + 1, newIndex + 1];
  }
  return splices;
}
