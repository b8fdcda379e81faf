/** What `:CallTree explain` says. */
import { UserError } from "../../base/user-error";
import { remarksText } from "../../formats/remarks-text";
import { PLAIN } from "../../formats/style";
import type { Place } from "../../project/api";
import { placeOf, sourceOf, wordAt } from "../cursor";
import type { LiveProject } from "../projects/live-project";
import type { Context } from "../protocol";
import type { TreeNode } from "../tree/nodes";

/** A kernel's macro expands to pages. The shell's command prints it all. */
const MAX_LINE_LENGTH = 400;

/** `node` is that of the cursor's row, in a tree's window. */
export async function describeMeaning(
  project: LiveProject,
  context: Context,
  node: TreeNode | undefined,
): Promise<string> {
  const place = node ? placeOfRow(node) : placeOfName(context);
  await project.freshen(sourceOf(context));
  const remarks = place ? await project.api.explain(place) : [];
  if (remarks.length === 0) throw new UserError("There is no name here to explain.");
  return [...remarksText(remarks, PLAIN)]
    .map((line) =>
      line.length > MAX_LINE_LENGTH ? `${line.slice(0, MAX_LINE_LENGTH)}...` : line.trimEnd(),
    )
    .join("\n");
}

/** The call that the row shows; for a root, its definition. */
function placeOfRow({ row: { sites, file, line, column }, site }: TreeNode): Place | undefined {
  return sites[site] ?? (file === null ? undefined : { file, line: line!, column: column! });
}

function placeOfName({ cursor }: Context): Place | undefined {
  const word = wordAt(cursor);
  return word && placeOf({ ...cursor, column: word.column });
}
