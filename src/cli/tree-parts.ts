import type { Project, TreeRequest, TreeRow } from "../project/api";
import { showingTime } from "./progress";

/** Hands a tree's rows to `print` in order, a wide tree's while it grows. Each row comes once. */
export async function printInParts(
  project: Project,
  request: TreeRequest,
  print: (rows: TreeRow[], isLast: boolean) => Promise<void>,
): Promise<void> {
  // A reader that has seen enough, as `head` does, ends the search.
  const stop = new AbortController();
  let printing = Promise.resolve();
  let taken = 0;
  const take = (rows: TreeRow[], start: number, isLast = false): void => {
    const fresh = rows.slice(taken - start);
    if (fresh.length === 0) return;
    taken = start + rows.length;
    printing = printing.then(() => print(fresh, isLast));
    printing.catch((error) => stop.abort(error));
  };
  try {
    const tree = project.tree(request, { signal: stop.signal, onPart: take });
    take(await showingTime("Searching", tree), 0, true);
  } finally {
    await printing;
  }
}
