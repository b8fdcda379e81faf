import type { Pacer } from "../../base/pacer";
import { isHeaderPath } from "../../sources/languages";
import { DeclarationKind as Kind, Trait } from "../../syntax/facts";
import type { Tag } from "../answers";
import type { Graph } from "../graph";
import { requireFile } from "./call-graph";
import { SYMBOL_KINDS } from "../symbols/describe";

export async function tags(graph: Graph, paths: string[], pacer: Pacer): Promise<Tag[]> {
  const found: Tag[] = [];
  for (const path of paths) {
    if (pacer.due) await pacer.pause();
    const file = requireFile(graph, path);
    for (const declared of file.all()) {
      if (!declared.has(Trait.Definition)) continue;
      const { name, kind, nameOffset } = declared;
      const scope = graph.symbols.scopeOf(declared);
      const isLinked = kind === Kind.Function || kind === Kind.Variable;
      const internal =
        kind !== Kind.Namespace &&
        !isHeaderPath(file.path) &&
        (!isLinked || graph.symbols.own(declared).internal);
      found.push({
        name,
        kind: SYMBOL_KINDS[kind],
        scope: scope.qualified,
        internal,
        ...file.place(nameOffset),
      });
    }
  }
  return found;
}
