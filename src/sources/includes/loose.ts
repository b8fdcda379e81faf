/** Follows the includes of the files that no compiler command reaches. */
import { encodeDefines, extraForcedIncludes } from "../build/commands";
import type { Context } from "../context";
import type { Directive, FileNode, IncludeGraph, Target } from "./graph";
import { Guesser } from "./guesser";
import { PathEnds } from "./path-ends";
import type { SearchPath } from "./search-path";

/** `scanTree` lists the whole project. It is called only if the chosen files are not enough. */
export async function followLooseFiles(
  context: Context,
  graph: IncludeGraph,
  searchPath: SearchPath,
  scanTree: () => Promise<string[]>,
): Promise<void> {
  const { disk, pacer, extraFlags } = context;
  const chosen = graph.joinedFiles();
  let wave = chosen.filter((node) => !node.directives);
  if (wave.length === 0) return;
  const paths = chosen.map((node) => node.path);
  const guesser = new Guesser(context, await PathEnds.of(paths, pacer));
  const defines = extraFlags.defines.size > 0 ? encodeDefines(extraFlags) : undefined;

  let next: FileNode[] = [];
  const bringIn = (node: FileNode | undefined): void => {
    if (!node || node.joined) return;
    graph.join(node);
    next.push(node);
  };
  const link = (directive: Directive, targets: Target[]): void => {
    directive.targets = targets.map((target) => target.node);
    for (const target of targets) if (target.joins) bringIn(target.node);
  };

  for (const forced of extraForcedIncludes(context)) {
    for (const node of wave) {
      if (node.language !== "header") bringIn(graph.force(node, forced, searchPath));
    }
  }
  wave = wave.concat(next);

  for (; wave.length > 0; wave = next) {
    next = [];
    await graph.readWave();
    for (const node of wave) {
      node.defines = defines;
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
