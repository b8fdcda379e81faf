import { type TextRow, treeText } from "../formats/tree-text";
import { nounOf, suggestsUsers } from "../graph/directions";
import type { Project, TreeRequest, TreeRow } from "../project/api";
import type { Output } from "./output";
import { PointerTargets } from "./pointer-targets";
import { showingTime } from "./progress";

/** Prints trees as text. A wide one is printed while it grows. */
export class TreePrinter {
  private separator = "";
  private readonly targets: PointerTargets;

  constructor(
    private readonly project: Project,
    private readonly output: Output,
    private readonly request: Omit<TreeRequest, "root">,
  ) {
    this.targets = new PointerTargets(project, request);
  }

  async print(id: string): Promise<void> {
    // A reader that has seen enough, as `head` does, ends the search.
    const stop = new AbortController();
    let printing = Promise.resolve();
    let [root, taken]: [TreeRow?, number?] = [];
    const take = (rows: TreeRow[], start: number, isLast = false): void => {
      const fresh = rows.slice((taken ?? 0) - start);
      if (fresh.length === 0) return;
      const [part, isFirst] = root ? [[root, ...fresh], false] : [fresh, true];
      [root, taken] = [part[0], start + rows.length];
      printing = printing.then(() => this.printPart(part, isFirst, isLast));
      printing.catch((error) => stop.abort(error));
    };
    try {
      const options = { signal: stop.signal, onPart: take };
      const tree = this.project.tree({ ...this.request, root: id }, options);
      take(await showingTime("Searching", tree), 0, true);
    } finally {
      await printing;
    }
  }

  private async printPart(part: TreeRow[], isFirst: boolean, isLast: boolean): Promise<void> {
    const { output, request } = this;
    const { direction, foldPointers } = request;
    const rows: TextRow[] = foldPointers
      ? await showingTime("Searching", this.targets.fillIn(part))
      : part;
    if (rows.length === 1) {
      const hint = suggestsUsers(direction, rows[0]) ? '; "calltree users" shows who uses it' : "";
      rows[0] = { ...rows[0], remark: `no ${nounOf(direction)}${hint}` };
    }
    if (isFirst) await output.write([this.separator]);
    this.separator = "\n";
    await output.write(treeText(rows, output.style, { isFirst, isLast }));
  }
}
