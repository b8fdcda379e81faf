/** Finds symbols by some of the letters of their names. */
import { FuzzyMatcher } from "../../base/fuzzy";
import type { Pacer } from "../../base/pacer";
import { Mention } from "../../store/mentions";
import { DeclarationKind as Kind } from "../../syntax/facts";
import type { SymbolInfo } from "../answers";
import type { Graph } from "../graph";
import type { Entity } from "../names/entity";
import type { SymbolSearch } from "../navigation";
import { namesBeside } from "./names";
import { describe } from "./nodes";

const DECLARES = Mention.DeclaresValue | Mention.DeclaresType | Mention.DeclaresOther;
/** A name such as `init` has hundreds of definitions, which would leave no room for other names. */
const MAX_NAMESAKES = 20;
/** The lists keep names that are gone. */
const SPARE_NAMES = 50;

export async function searchSymbols(
  graph: Graph,
  { query, limit }: SymbolSearch,
  pacer: Pacer,
): Promise<SymbolInfo[]> {
  const [, qualifier = "", letters] = /^(.*::)?(.*)$/s.exec(query.replace(/\s+/g, ""))!;
  const isScoped = qualifier.length > "::".length;
  const matcher = new FuzzyMatcher(letters, isScoped ? Infinity : limit + SPARE_NAMES);
  if (isScoped) matcher.add([...namesBeside(graph, qualifier, "")]);
  for (const { id } of isScoped ? [] : graph.snapshot.manifest.segments) {
    if (pacer.due) await pacer.pause();
    matcher.addLines(graph.snapshot.callables(id));
  }

  const found: SymbolInfo[] = [];
  // Constants, enumerators and fields are too many to list, and are found by their whole names.
  for (const name of new Set([letters, ...matcher.best()])) {
    if (found.length >= limit) break;
    if (name === "") continue;
    const most = name === letters ? limit : MAX_NAMESAKES;
    const entities = await entitiesCalled(graph, name, qualifier, most, pacer);
    found.push(...entities.map((entity) => describe(graph, entity)));
  }
  return found.slice(0, limit);
}

async function entitiesCalled(
  { files, symbols }: Graph,
  name: string,
  qualifier: string,
  most: number,
  pacer: Pacer,
): Promise<Entity[]> {
  const [defined, declared] = [new Set<Entity>(), new Set<Entity>()];
  for (const file of files.with(name, DECLARES)) {
    if (pacer.due) await pacer.pause();
    for (const each of file.named(name)) {
      if (each.kind === Kind.UsingName || each.kind === Kind.UsingNamespace) continue;
      if (each.kind === Kind.Namespace || each.kind === Kind.Expansion) continue;
      if (
        qualifier &&
        !`::${symbols.scopeOf(each).qualified}::`.endsWith(`::${qualifier.replace(/^::/, "")}`)
      ) {
        continue;
      }
      for (const entity of symbols.entitiesOf(each)) {
        (entity.isDefined ? defined : declared).add(entity);
      }
    }
    if (defined.size + declared.size >= most) break;
  }
  return [...defined, ...declared].slice(0, most);
}
