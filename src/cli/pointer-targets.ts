/** Fills in the rows that stand for calls through pointers in a callee tree's text. */
import { counted } from "../formats/style";
import type { TextRow } from "../formats/tree-text";
import type { EdgeFilter, Project, TreeRow } from "../project/api";

/** More targets than this would drown the rest of the tree. */
const FEW_TARGETS = 5;
/** To count more would read much of a large project, for one figure. */
const COUNTED_TARGETS = 50;

export async function withPointerTargets(
  project: Project,
  rows: TreeRow[],
  filter: EdgeFilter,
): Promise<TextRow[]> {
  const treesBySlot = new Map<string, TreeRow[]>();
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
    const request = { ...filter, root: row.id, ancestors, direction: "callees", depth: 1 } as const;
    const limits = { pageSize: FEW_TARGETS, enough: isParameter ? undefined : COUNTED_TARGETS };
    const tree = treesBySlot.get(row.id) ?? (await project.tree({ ...request, ...limits }));
    if (!isParameter) treesBySlot.set(row.id, tree);
    shown.push(...slotRows(row, tree));
  }
  return shown;
}

function slotRows(row: TreeRow, [root, ...targets]: TreeRow[]): TextRow[] {
  const slot = { ...row, more: undefined };
  if (targets.length === 0) return [{ ...slot, remark: "no known target" }];
  if (root.remaining) {
    const count = root.estimated
      ? `over ${COUNTED_TARGETS} targets`
      : counted(targets.length + root.remaining, "target");
    const command = `calltree callees ${shellWord(row.qualified)} --depth 1`;
    return [{ ...slot, remark: `${count}: ${command}` }];
  }
  const depth = row.depth + 1;
  return [slot, ...targets.map((target) => ({ ...target, depth, through: undefined }))];
}

function shellWord(text: string): string {
  return /^[\w:./@]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}
