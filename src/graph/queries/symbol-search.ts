/** Finds symbols by some of the letters of their names. It resolves nothing, so it stays quick. */
import { FuzzyMatcher, NameList } from "../../base/fuzzy";
import type { Pacer } from "../../base/pacer";
import { Mention } from "../../store/mentions";
import { DeclarationKind as Kind } from "../../syntax/facts";
import type { Graph } from "../graph";
import type { FoundSymbol, SymbolSearch } from "../navigation";
import { qualifiedName } from "./hits";
import { namesBeside } from "./names";
import { SYMBOL_KINDS } from "../symbols/describe";

const UNLISTED = [Kind.UsingName, Kind.UsingNamespace, Kind.Namespace, Kind.Expansion];
/** A name such as `init` has hundreds of definitions, which would leave no room for other names. */
const MAX_NAMESAKES = 20;
/** The lists keep names that are gone. */
const SPARE_NAMES = 50;

export async function searchSymbols(
  graph: Graph,
  { query, limit }: SymbolSearch,
  pacer: Pacer,
): Promise<FoundSymbol[]> {
  const [, scope = "", letters] = /^(?:::)?(.+::)?(.*)$/s.exec(query.replace(/\s+/g, ""))!;
  const matcher = new FuzzyMatcher(letters, scope ? Infinity : limit + SPARE_NAMES);
  if (scope) matcher.add(NameList.of([...namesBeside(graph, scope, "")]));
  for (const { id } of scope ? [] : graph.snapshot.manifest.segments) {
    if (pacer.due) await pacer.pause();
    matcher.add(graph.snapshot.nameList(id));
  }

  const found: FoundSymbol[] = [];
  // Constants, enumerators and fields are too many to list, and are found by their whole names.
  for (const name of new Set([letters, ...matcher.best()].filter(Boolean))) {
    if (found.length >= limit) break;
    const most = name === letters ? limit : MAX_NAMESAKES;
    found.push(...(await symbolsCalled(graph, name, scope, most, pacer)));
  }
  return found.slice(0, limit);
}

/** The definitions, and one declaration of what has none. */
async function symbolsCalled(
  graph: Graph,
  name: string,
  scope: string,
  most: number,
  pacer: Pacer,
): Promise<FoundSymbol[]> {
  const [defined, declared] = [[] as FoundSymbol[], new Map<string, FoundSymbol>()];
  // A common name has so many fields that they would crowd out the rest.
  const mentions = [Mention.DeclaresValue | Mention.DeclaresType, Mention.DeclaresOther];
  const numbers = new Set(mentions.flatMap((each) => graph.snapshot.filesWith(name, each)));
  for (const file of graph.files.each([...numbers])) {
    if (defined.length >= most) break;
    if (pacer.due) await pacer.pause();
    for (const each of file.named(name).filter(({ kind }) => !UNLISTED.includes(kind))) {
      const owner = each.kind === Kind.Field ? graph.symbols.scopeOf(each).qualified : "";
      const qualified = owner ? `${owner}::${name}` : qualifiedName(graph, each);
      if (scope && !`::${qualified}`.endsWith(`::${scope}${name}`)) continue;
      const symbol = {
        name,
        qualified,
        kind: SYMBOL_KINDS[each.kind],
        ...file.place(each.nameOffset),
      };
      if (each.defines) defined.push(symbol);
      else if (!declared.has(qualified)) declared.set(qualified, symbol);
    }
  }
  for (const { qualified } of defined) declared.delete(qualified);
  const rank = ({ kind }: FoundSymbol): number => Number(kind === "field");
  return [...defined, ...declared.values()].sort((a, b) => rank(a) - rank(b)).slice(0, most);
}
