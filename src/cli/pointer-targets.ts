/** Fills in the rows that stand for calls through pointers in a callee tree's text. */
import { counted } from "../formats/style";
import type { TextRow } from "../formats/tree-text";
import type { EdgeFilter, Project, TreeRow } from "../project/api";

/** More targets than this would drown the rest of the tree. */
const FEW_TARGETS = 5;

export async function withPointerTargets(
  project: Project,
  rows: TreeRow[],
  filter: EdgeFilter,
): Promise<TextRow[]> {
  const targetsBySlot = new Map<string, TreeRow[]>();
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
    const targets = targetsBySlot.get(row.id) ?? (await project.tree(request)).slice(1);
    if (!isParameter) targetsBySlot.set(row.id, targets);
    shown.push(...slotRows(row, targets));
  }
  return shown;
}

function slotRows(row: TreeRow, targets: TreeRow[]): TextRow[] {
  const slot = { ...row, more: undefined };
  if (targets.length === 0) return [{ ...slot, remark: "no known target" }];
  if (targets.length > FEW_TARGETS) {
    const command = `calltree callees ${shellWord(row.qualified)} --depth 1`;
    return [{ ...slot, remark: `${counted(targets.length, "target")}: ${command}` }];
  }
  const depth = row.depth + 1;
  return [slot, ...targets.map((target) => ({ ...target, depth, through: undefined }))];
}

function shellWord(text: string): string {
  return /^[\w:./@]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}
