/** Follows the includes of the files that no compiler command reaches. */
import type { FolderFlags } from "../build/folder-flags";
import type { Context } from "../context";
import type { ArchitectureHeaders } from "./architecture-headers";
import type { Directive, FileNode, IncludeGraph, Target } from "./graph";
import { Guesser } from "./guesser";
import { PathEnds } from "./path-ends";

/** `scanTree` lists the whole project. It is called only if the chosen files are not enough. */
export async function followLooseFiles(
  context: Context,
  graph: IncludeGraph,
  flags: FolderFlags,
  scanTree: () => Promise<string[]>,
  headers: ArchitectureHeaders | undefined,
): Promise<void> {
  const { disk, pacer } = context;
  const chosen = graph.joinedFiles();
  let wave = chosen.filter((node) => !node.directives);
  if (wave.length === 0) return;
  const paths = chosen.map((node) => node.path);
  const guesser = new Guesser(context, await PathEnds.of(paths, pacer), headers);

  let next: FileNode[] = [];
  const bringIn = (node: FileNode): void => {
    if (node.joined) return;
    graph.join(node);
    next.push(node);
  };
  const link = (directive: Directive, targets: Target[]): void => {
    directive.targets = targets.map((target) => target.node);
    for (const target of targets) {
      graph.settleLanguage(target, directive);
      if (target.joins) bringIn(target.node);
    }
  };

  // A header is not compiled, so it has the context of its folder's sources but forces nothing.
  const start = (node: FileNode): void => {
    const compilation = flags.of(node.path);
    if (compilation.macros === "[]" && compilation.forcedIncludes.length === 0) return;
    const { forced, context } = graph.start(node, compilation, node.language !== "header");
    node.contexts = [context];
    forced.forEach(bringIn);
  };

  for (; wave.length > 0; wave = next) {
    next = [];
    await graph.readWave();
    for (const node of wave) {
      start(node);
      if (node.grammar) bringIn(node.grammar);
      const { searchPath } = flags.of(node.path);
      const folder = disk.folderOf(node.path);
      for (const directive of node.directives ?? []) {
        const { operand, fixed } = directive;
        if (fixed) link(directive, [fixed]);
        if (fixed || operand.absolute) continue;

        const hit = searchPath.find(operand, node.path);
        let guess;
        if (!hit || hit.system) {
          while (!(guess = guesser.guess(operand, node.path, folder))) {
            guesser.widen(await PathEnds.of(await scanTree(), pacer));
          }
        }
        // The project's own header hides the system's, if it is surely the one that is meant.
        const found = guess?.certain && guess.files.length > 0 ? undefined : graph.targetOfHit(hit);
        if (found) link(directive, [found]);
        else if (guess) {
          directive.certain = guess.certain;
          link(
            directive,
            guess.files.map((file) => graph.target(file)),
          );
        }
      }
      if (pacer.due) await pacer.pause();
    }
  }
}
