import { type TextRow, treeText } from "../formats/tree-text";
import { nounOf, suggestsUsers } from "../graph/directions";
import type { Project, TreeRequest, TreeRow } from "../project/api";
import type { Output } from "./output";
import { PointerTargets } from "./pointer-targets";
import { showingTime } from "./progress";
import { printInParts } from "./tree-parts";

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

  print(id: string): Promise<void> {
    let root: TreeRow | undefined;
    return printInParts(this.project, { ...this.request, root: id }, (rows, isLast) => {
      const [part, isFirst] = root ? [[root, ...rows], false] : [rows, true];
      root = part[0];
      return this.printPart(part, isFirst, isLast);
    });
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
