/** The stage's entry: from the user's settings to every file to index. */
import type { Pacer } from "../base/pacer";
import { UserError } from "../base/user-error";
import { parseExtraArguments, parseFlags } from "./build/flags";
import { chooseSources, explainNoSources } from "./choose";
import type { Context } from "./context";
import { Disk } from "./disk/disk";
import { compileExclusion } from "./exclude";
import { followCommands } from "./includes/compiled";
import { IncludeGraph } from "./includes/graph";
import { followLooseFiles } from "./includes/loose";
import { SearchPaths } from "./includes/search-path";
import { languageOfName } from "./languages";
import { scanFolder } from "./lists/scan";
import { watchCheckouts } from "./lists/work-tree";
import type { IncludeReader, SourceSet, SourceSettings } from "./model";

/**
 * Chooses the files and follows their includes. The result depends on the disk and the settings
 * alone. Throws a `UserError` if there are no sources or their list is broken, and does so before
 * the first call of `readIncludes`.
 */
export async function collectSources(
  root: string,
  settings: SourceSettings,
  readIncludes: IncludeReader,
  pacer: Pacer,
): Promise<SourceSet> {
  const context: Context = {
    disk: new Disk(root),
    pacer,
    isExcluded: compileExclusion(settings.exclude ?? []),
    extraFlags: parseExtraArguments(settings.extraArguments ?? []),
    skipped: new Map(),
    notes: new Set(),
  };
  const { disk, extraFlags } = context;
  const searchPaths = new SearchPaths(context, settings.system ?? false);
  const choice = await chooseSources(context, settings, searchPaths);
  const { origin, commands = [], files = [], includeFolders = [] } = choice;
  watchCheckouts(disk);

  let tree = origin.kind === "scan" ? files : undefined;
  const scanTree = async (): Promise<string[]> => (tree ??= await scanFolder(context, disk.root));
  const opened = (settings.opened ?? []).flatMap((file) => disk.findFile(file) ?? []).sort();
  const isWanted = (file: string): boolean => !context.isExcluded(file);
  const listed = files.concat(settings.all ? await scanTree() : []).filter(isWanted);
  const loose = listed.concat(opened.filter(isWanted));
  // An open file must not hide that a list has stopped working.
  if (commands.length + (origin.kind === "scan" ? loose : listed).length === 0) {
    throw new UserError(explainNoSources(context, settings, origin));
  }

  const graph = new IncludeGraph(context, readIncludes, settings.system ?? false);
  await followCommands(graph, commands, searchPaths.count, pacer);

  const stated = extraFlags.language === "other" ? undefined : extraFlags.language;
  for (const file of loose) {
    graph.choose(file, languageOfName(file) === "header" ? undefined : stated);
    if (pacer.due) await pacer.pause();
  }
  const listedFlags = { ...parseFlags([], false), includeFolders };
  await followLooseFiles(context, graph, searchPaths.forFlags(listedFlags, String, true), scanTree);

  await pacer.pause();
  const linked = await graph.finish();
  for (const { path } of linked.files) context.skipped.delete(path);
  const skipped = [...context.skipped]
    .filter(([path]) => !context.isExcluded(path))
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([path, reason]) => ({ path, reason }));
  const evidence = await disk.observations(pacer);
  return { origin, ...linked, skipped, notes: [...context.notes], evidence };
}
