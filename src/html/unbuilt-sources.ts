import { Pacer } from "../base/pacer";
import type { Status } from "../project/api";
import { parseTypedFlags } from "../sources/build/flags";
import type { Context } from "../sources/context";
import { Disk } from "../sources/disk/disk";
import { compileExclusion } from "../sources/exclude";
import { scanFolder } from "../sources/lists/scan";

/** The files that `--all` would add to an index that a build has chosen. */
export async function findUnbuiltSources(
  { root, origin, settings, skipped }: Status,
  indexed: string[],
): Promise<string[]> {
  if (settings.all || (origin?.kind !== "database" && origin?.kind !== "build-log")) return [];
  const context: Context = {
    disk: new Disk(root),
    pacer: new Pacer(),
    isExcluded: compileExclusion(settings.exclude ?? []),
    extraFlags: parseTypedFlags([]),
    encoding: () => settings.encoding,
    skipped: new Map(),
    notes: new Set(),
  };
  const known = new Set([...indexed, ...skipped.map(({ path }) => path)]);
  return (await scanFolder(context, context.disk.root)).filter((file) => !known.has(file));
}
