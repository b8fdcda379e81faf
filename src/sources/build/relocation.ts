/** Maps the paths of a list that was made elsewhere onto the root. */
import path from "node:path";
import type { Context } from "../context";
import { isAbsoluteAnywhere } from "../disk/disk";

/** Takes and gives a path with `/` between its parts. */
export type Relocation = (spelled: string) => string;

const SAMPLE_SIZE = 1000;

/**
 * A list belongs here if it names any file under the root. Otherwise its files vote for the folder
 * that stood where the root stands now: in a container, on Windows, or before a move or a copy.
 */
export async function findRelocation(
  { disk, pacer, notes }: Context,
  files: Iterable<string>,
  shown: string,
): Promise<Relocation> {
  const listed: string[] = [];
  let anyExists = false;
  for (const file of files) {
    const found = disk.findFile(file);
    if (found !== undefined && !isAbsoluteAnywhere(found)) return (spelled) => spelled;
    anyExists ||= found !== undefined;
    if (isAbsoluteAnywhere(file)) listed.push(file);
    if (pacer.due) await pacer.pause();
  }

  const step = Math.ceil(listed.length / SAMPLE_SIZE);
  const sample = listed.filter((_, at) => at % step === 0);
  const votes = new Map<string, number>();
  for (const file of sample) {
    const parts = path.posix.normalize(file).split("/");
    for (let cut = 1; cut < parts.length; cut++) {
      if (typeof disk.root.walk(parts.slice(cut)) !== "string") continue;
      const folder = parts.slice(0, cut).join("/");
      votes.set(folder, (votes.get(folder) ?? 0) + 1);
    }
    if (pacer.due) await pacer.pause();
  }
  const [best] = [...votes].sort((a, b) => b[1] - a[1] || a[0].length - b[0].length);
  // Files that do exist are only given up for a real copy, not for a few names in common.
  if (!best || (anyExists && best[1] * 2 <= sample.length)) return (spelled) => spelled;

  const [former] = best;

  notes.add(`${shown} was made for ${former || "/"}; its paths are mapped onto the root.`);
  return relocateFrom(former, disk.root.absolute.replaceAll(path.sep, "/"));
}

function relocateFrom(former: string, root: string): Relocation {
  // Windows tools do not agree on the case of a path, least of all its drive letter.
  const fold = /^[a-z]:/i.test(former) ? (text: string) => text.toLowerCase() : String;
  const prefix = fold(`${former}/`);
  return (spelled) => {
    const normal = `${path.posix.normalize(spelled)}/`;
    if (!fold(normal).startsWith(prefix)) return spelled;
    return root + normal.slice(former.length, -1);
  };
}
