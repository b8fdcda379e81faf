/** The stage's entry: from the user's settings to every file to index. */
import type { Pacer } from "../base/pacer";
import { UserError } from "../base/user-error";
import { Architecture } from "./architecture";
import { readClangdFile } from "./build/clangd-file";
import { parseTypedFlags } from "./build/flags";
import { FolderFlags } from "./build/folder-flags";
import { chooseSources, explainNoSources } from "./choose";
import type { Context } from "./context";
import { Disk } from "./disk/disk";
import { compileExclusion } from "./exclude";
import { ArchitectureHeaders } from "./includes/architecture-headers";
import { followCommands } from "./includes/compiled";
import { IncludeGraph } from "./includes/graph";
import { HeaderMacros } from "./includes/header-macros";
import { followLooseFiles } from "./includes/loose";
import { findMissingIncludes } from "./includes/missing";
import { OutsideHeaders } from "./includes/outside-headers";
import { SearchPaths } from "./includes/search-path";
import { isOnlyPartlyC, languageOfName } from "./languages";
import { scanFolder } from "./lists/scan";
import { watchCheckouts } from "./lists/work-tree";
import type { IncludeReader, SourceSet, SourceSettings } from "./model";
import { checkCodePage } from "./text/code-pages";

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
  /** Files that only an editor has as yet. */
  unwritten: string[] = [],
): Promise<SourceSet> {
  if (settings.encoding !== undefined) checkCodePage(settings.encoding);
  const context: Context = {
    disk: new Disk(root),
    pacer,
    isExcluded: compileExclusion(settings.exclude ?? []),
    extraFlags: parseTypedFlags(settings.extraArguments ?? []),
    encoding: () => settings.encoding,
    skipped: new Map(),
    notes: new Set(),
  };
  const { disk } = context;
  const searchPaths = new SearchPaths(context, settings.system ?? false);
  const clangd = await readClangdFile(context);
  const choice = await chooseSources(context, settings, searchPaths, clangd);
  const { origin, commands = [], files = [], includeFolders = [] } = choice;
  watchCheckouts(disk);

  let tree = origin.kind === "scan" ? files : undefined;
  const scanTree = async (): Promise<string[]> => (tree ??= await scanFolder(context, disk.root));
  const opened = (settings.opened ?? []).flatMap((file) => disk.findFile(file) ?? []).sort();
  const isWanted = (file: string): boolean => !context.isExcluded(file);
  const chosen = [...commands.map(({ file }) => file.path), ...files.filter(isWanted)];
  const candidates = files.concat(settings.all ? await scanTree() : []).filter(isWanted);
  const named = settings.architectures?.length
    ? Architecture.named(context, settings.architectures, [...chosen, ...candidates])
    : undefined;
  const listed = candidates.filter((file) => !named?.isForeign(file));
  const loose = listed.concat([...opened, ...unwritten].filter(isWanted));
  // An open file must not hide that a list has stopped working.
  if (commands.length + (origin.kind === "scan" ? loose : listed).length === 0) {
    throw new UserError(explainNoSources(context, settings, origin));
  }

  const flags = new FolderFlags(context, searchPaths, clangd, includeFolders);
  const architecture =
    named ?? (loose.length > 0 ? Architecture.impliedBy(context, chosen) : undefined);
  const listFolder = origin.path === undefined ? disk.root : disk.folderOf(origin.path);
  const headerMacros = new HeaderMacros();
  let graph: IncludeGraph;
  let outsideHeaders: OutsideHeaders;
  do {
    headerMacros.startOver();
    graph = new IncludeGraph(context, readIncludes, settings.system ?? false, headerMacros);
    outsideHeaders = new OutsideHeaders(context);
    await followCommands(graph, commands, searchPaths.count, outsideHeaders, pacer);
    for (const file of loose) {
      const byName = languageOfName(file);
      graph.choose(
        file,
        byName === "header" || isOnlyPartlyC(byName) ? byName : flags.of(file).language,
      );
      if (pacer.due) await pacer.pause();
    }
    await followLooseFiles(
      context,
      graph,
      flags,
      async () => (await scanTree()).filter((file) => !architecture?.isForeign(file)),
      architecture && new ArchitectureHeaders(architecture, listFolder),
    );
  } while (headerMacros.isLate);
  const outside = await outsideHeaders.read();
  if (flags.used.size > 0) origin.flagFiles = [...flags.used].sort();

  await pacer.pause();
  const linked = await graph.finish();
  const missingIncludes = findMissingIncludes(graph.joinedFiles(), searchPaths);
  for (const { path } of linked.files) context.skipped.delete(path);
  const skipped = [...context.skipped]
    .filter(([path]) => !context.isExcluded(path))
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([path, reason]) => ({ path, reason }));
  const evidence = await disk.observations(pacer);
  return {
    origin,
    ...linked,
    outside,
    missingIncludes,
    skipped,
    notes: [...context.notes],
    evidence,
  };
}
