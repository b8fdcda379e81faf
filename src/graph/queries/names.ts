/** Queries over the names of all functions: completion, and suggestions for a name that is wrong. */
import type { Pacer } from "../../base/pacer";
import { compareText } from "../../base/sorted";
import { Mention } from "../../store/mentions";
import { DeclarationKind as Kind, Trait } from "../../syntax/facts";
import type { Declared } from "../files/declared";
import type { Graph } from "../graph";

const LINE_FEED = 10;
const MAX_SUGGESTIONS = 5;

export async function complete(
  graph: Graph,
  { prefix, limit }: { prefix: string; limit: number },
  pacer: Pacer,
): Promise<string[]> {
  const cut = prefix.lastIndexOf("::") + 1;
  const [qualifier, start] =
    cut > 0 ? [prefix.slice(0, cut + 1), prefix.slice(cut + 1)] : ["", prefix];
  const candidates = qualifier
    ? namesBeside(graph, qualifier, start)
    : await namesStarting(graph, start, pacer);
  const names: string[] = [];
  for (const name of [...candidates].sort(compareText)) {
    if (names.length === limit) break;
    if (pacer.due) await pacer.pause();
    const fits = (declared: Declared): boolean =>
      !qualifier || `::${graph.symbols.scopeOf(declared).qualified}::`.endsWith(`::${qualifier}`);
    if (isCallable(graph, name, fits)) names.push(qualifier + name);
  }
  return names;
}

/** The names of functions that are spelled most like `name`. */
export async function nearestNames(graph: Graph, name: string, pacer: Pacer): Promise<string[]> {
  const { distance } = await import("fastest-levenshtein");
  const wanted = name.toLowerCase();
  const tolerance = Math.max(2, Math.floor(wanted.length / 4));
  const scores = new Map<string, number>();
  for (const { id } of graph.snapshot.manifest.segments) {
    if (pacer.due) await pacer.pause();
    for (const other of graph.snapshot.listedNames(id).toString().split("\n")) {
      const isClose = Math.abs(other.length - wanted.length) <= tolerance;
      const score = isClose ? distance(wanted, other.toLowerCase()) : Infinity;
      if (score <= tolerance && score < wanted.length) scores.set(other, score);
      else if (other.includes(`(${name})`)) scores.set(other, 0);
      else if (name.length > 3 && other.includes(name)) scores.set(other, tolerance + other.length);
    }
  }
  const ranked = [...scores].sort(([a, first], [b, second]) => first - second || compareText(a, b));
  return ranked
    .slice(0, MAX_SUGGESTIONS * 4)
    .map(([other]) => other)
    .filter((other) => isCallable(graph, other))
    .slice(0, MAX_SUGGESTIONS);
}

async function namesStarting(
  { snapshot }: Graph,
  start: string,
  pacer: Pacer,
): Promise<Set<string>> {
  const names = new Set<string>();
  const needle = Buffer.from(`\n${start}`);
  for (const { id } of snapshot.manifest.segments) {
    if (pacer.due) await pacer.pause();
    const list = snapshot.listedNames(id);
    for (
      let at = list.indexOf(needle);
      at >= 0 && at + 1 < list.length;
      at = list.indexOf(needle, at + 1)
    ) {
      names.add(list.toString("utf8", at + 1, list.indexOf(LINE_FEED, at + 1)));
    }
  }
  return names;
}

/** The names in the files that declare the class or namespace before a `::`. */
export function namesBeside({ files }: Graph, qualifier: string, start: string): Set<string> {
  const owner = qualifier.split("::").at(-2)!;
  const declaring = [...files.with(owner, Mention.DeclaresType | Mention.DeclaresOther)];
  return new Set(
    declaring.flatMap((file) => file.record.names.all().filter((name) => name.startsWith(start))),
  );
}

/** The lists of names keep those that are gone, so each is checked. */
function isCallable(
  { files }: Graph,
  name: string,
  fits: (declared: Declared) => boolean = () => true,
): boolean {
  for (const file of files.with(name, Mention.DeclaresValue)) {
    if (
      file
        .named(name)
        .some((each) => (each.kind === Kind.Function || each.has(Trait.FunctionLike)) && fits(each))
    ) {
      return true;
    }
  }
  return false;
}
