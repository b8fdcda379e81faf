import { memo } from "../../base/memo";
import { Folder } from "../disk/folder";

/** Fewer headers of the same name may be chance. */
const MIN_COPIES = 5;

/**
 * A folder with its own versions of the headers above it, as `tools/include/linux/` has beside
 * `include/linux/`, is built apart. Nothing outside it means a header in it without saying so.
 */
export class Subprojects {
  private readonly known = new Map<Folder, boolean>();

  /** Whether a file is in one that `from` is not in. */
  hides(file: string, from: Folder): boolean {
    let shared = from;
    while (!file.startsWith(shared.pathOf("")) && shared.parent !== shared) shared = shared.parent;
    const folder = shared.child(file.slice(shared.pathOf("").length).split("/")[0]);
    return folder instanceof Folder && memo(this.known, folder, () => repeatsParent(folder));
  }
}

function repeatsParent(folder: Folder): boolean {
  const [own, outer] = [folder, folder.parent].map((each) => each.child("include"));
  if (!(own instanceof Folder && outer instanceof Folder)) return false;
  return own.names().some((name) => {
    const [copy, original] = [own.child(name), outer.child(name)];
    if (!(copy instanceof Folder && original instanceof Folder)) return false;
    const originals = new Set(original.names());
    return (
      copy.names().filter((each) => each.includes(".") && originals.has(each)).length >= MIN_COPIES
    );
  });
}
