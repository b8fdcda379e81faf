/** Compares the facts before and after an update, for the second pass and for the stored graph. */
import { isDeepStrictEqual } from "node:util";
import type { IndexedFile } from "../../graph/files/indexed-file";
import type { MacroGraph } from "../../graph/macro-graph";
import { definitionsIn } from "../../graph/macros/macro-names";
import { isHeaderPath } from "../../sources/languages";
import { Mention } from "../../store/mentions";
import { Trait } from "../../syntax/facts";

/** Where fewer files define a macro, a header that nobody includes may take the sole definition. */
const MANY_DEFINERS = 3;

export function fileIn({ files, snapshot }: MacroGraph, number: number): IndexedFile | undefined {
  return number < snapshot.manifest.fileLimit ? files.get(number) : undefined;
}

/** The headers that a file includes, in any of the versions. */
export function includedBy(graphs: MacroGraph[], number: number): number[] {
  return graphs.flatMap(({ includes }) => includes.includesOf(number).map(({ to }) => to));
}

/** A header's macros count for more or less by how it is included. */
export function inclusionOf(graph: MacroGraph, header: number): "none" | "optional" | "certain" {
  const file = fileIn(graph, header);
  if (!file || !graph.includes.isIncluded(header)) return "none";
  return graph.macros.isOptional(file) ? "optional" : "certain";
}

/**
 * Whether only the headers that a source includes can see its macro. Thousands of sources may each
 * define a prefix for their messages, and one more changes nothing for any other file.
 */
export function isPrivateMacro(graphs: MacroGraph[], name: string, source: number): boolean {
  const isConstantIn = (file: IndexedFile | undefined): boolean[] =>
    file ? definitionsIn(file, name).map((each) => each.has(Trait.Constant)) : [];
  const own = graphs.flatMap((graph) => isConstantIn(fileIn(graph, source)));
  return graphs.every(({ files, includes, snapshot }) => {
    const isSource = (file: number): boolean =>
      !snapshot.entry(file) || (!includes.isIncluded(file) && !isHeaderPath(snapshot.pathOf(file)));
    let count = 0;
    for (const file of isSource(source) ? files.with(name, Mention.DeclaresMacro, isSource) : []) {
      const others = isConstantIn(file);
      if (others.length > 0 && own.every((each) => others.includes(each))) count++;
      if (count === MANY_DEFINERS) return true;
    }
    return false;
  });
}

/** The files whose includes lead elsewhere, and those of which the build makes something else. */
export function compareStructure(
  before: MacroGraph,
  after: MacroGraph,
): { relinked: Set<number>; reconfigured: Set<number> } {
  const [relinked, reconfigured] = [new Set<number>(), new Set<number>()];
  const [old, now] = [before.snapshot, after.snapshot];
  if (old.links() === now.links() && old.configuration() === now.configuration()) {
    return { relinked, reconfigured };
  }
  now.catalog.forEach((entry, number) => {
    const [was, is] = [before, after].map(({ snapshot, includes }) => {
      const { entered, branches, rereadings, builds } = snapshot.configuration().get(number) ?? {};
      const links = includes
        .includesOf(number)
        .map(
          ({ to, directive, certain }) => `${snapshot.catalog[to]?.path} ${directive} ${certain}`,
        );
      return {
        links: links.join(),
        build: [
          entered,
          branches?.join(),
          rereadings,
          builds?.map((build) => [build.macros, build.branches.join()]),
          snapshot.contexts()[snapshot.links().contexts[number]]?.[0],
        ],
      };
    });
    if (was.links !== is.links) relinked.add(number);
    if (!isDeepStrictEqual(was.build, is.build) || entry?.path !== old.catalog[number]?.path) {
      reconfigured.add(number);
    }
  });
  return { relinked, reconfigured };
}
