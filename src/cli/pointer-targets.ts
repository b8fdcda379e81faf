/** Fills in the rows that stand for calls through pointers in a callee tree's text. */
import { counted } from "../formats/style";
import type { TextRow } from "../formats/tree-text";
import type { EdgeFilter, Project, TreeRow } from "../project/api";

/** More targets than this would drown the rest of the tree. */
const FEW_TARGETS = 5;
/** While files are unresolved: so much source may be resolved for one slot, until one needs more. */
const MAX_BYTES_TO_COUNT = 500_000;

export class PointerTargets {
  /** Null where too much is unresolved. */
  private readonly treesBySlot = new Map<string, TreeRow[] | null>();
  private bytes = MAX_BYTES_TO_COUNT;

  constructor(
    private readonly project: Project,
    private readonly filter: EdgeFilter,
  ) {}

  async fillIn(rows: TreeRow[]): Promise<TextRow[]> {
    const shown: TextRow[] = [];
    const above: TreeRow[] = [];
    for (const row of rows) {
      above.length = row.depth;
      above.push(row);
      if (row.kind !== "slot" || row.depth === 0) {
        shown.push(row);
        continue;
      }
      // What a parameter holds hangs on the callers above it.
      const isParameter = row.qualified === `${above.at(-2)!.qualified}::${row.name}`;
      const ancestors = isParameter ? above.slice(0, -1).map(({ id }) => id) : [];
      let tree = isParameter ? undefined : this.treesBySlot.get(row.id);
      if (tree === undefined) tree = await this.search(row.id, ancestors);
      if (!isParameter) this.treesBySlot.set(row.id, tree);
      shown.push(...slotRows(row, tree));
    }
    return shown;
  }

  private async search(root: string, ancestors: string[]): Promise<TreeRow[] | null> {
    const { project, filter } = this;
    const request = { ...filter, root, ancestors, direction: "callees", depth: 1 } as const;
    const tree = await project.tree({
      ...request,
      pageSize: FEW_TARGETS,
      patience: { bytes: this.bytes },
    });
    if (!tree[0]?.incomplete) return tree;
    this.bytes = 0;
    return null;
  }
}

function slotRows(row: TreeRow, tree: TreeRow[] | null): TextRow[] {
  const slot = { ...row, more: undefined };
  const command = `calltree callees ${shellWord(row.qualified)} --depth 1`;
  if (!tree) return [{ ...slot, remark: `targets not counted: ${command}` }];
  const [root, ...targets] = tree;
  if (targets.length === 0) return [{ ...slot, remark: "no known target" }];
  if (root.remaining) {
    const count = counted(targets.length + root.remaining, "target");
    return [{ ...slot, remark: `${count}: ${command}` }];
  }
  const depth = row.depth + 1;
  return [slot, ...targets.map((target) => ({ ...target, depth, through: undefined }))];
}

function shellWord(text: string): string {
  return /^[\w:./@]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}
