/** What a symbol query is about: some spellings in some files, and perhaps only certain symbols. */
import type { Pacer } from "../../base/pacer";
import { Mention } from "../../store/mentions";
import { Access } from "../../syntax/facts";
import type { FindRequest } from "../answers";
import type { IndexedFile } from "../files/indexed-file";
import type { Use } from "../files/use";
import type { Graph } from "../graph";
import type { Entity } from "../names/entity";
import { parseMethodTitle } from "../names/method-names";
import { entitiesAt, useAt } from "./at-place";
import { compilePattern, isRegular, requiredWord, withinTimeLimit } from "./pattern";
import { entitiesNamed, isNamed, splitName } from "./qualified-name";

/** To set a time limit costs more than to match the names of one file. */
const FILES_PER_LIMIT = 48;

export interface Subject {
  /** The files that may mention it in these ways, each with its spellings there. */
  places(
    mentions: Mention,
  ): AsyncIterable<[IndexedFile, string[]]> | Iterable<[IndexedFile, string[]]>;
  /** Unless it is a regular expression. */
  name?: string;
  /** Unless it is everything of that name. */
  isWanted?: (entity: Entity) => boolean;
  /** If it is one local: whether a use is of that. */
  isLocal?: (use: Use) => boolean;
}

export function subjectOf(
  graph: Graph,
  { pattern: given, ignoreCase = false, at }: FindRequest,
  pacer: Pacer,
): Subject {
  const pattern = given.trim();
  const pointedFile = at && graph.files.find(at.file);
  const use = pointedFile && useAt(pointedFile, at);
  const pointed =
    use && [use.name, ...use.name.split(":")].includes(pattern) ? pointedAt(graph, use) : undefined;
  if (pointed) return pointed;

  const { qualifier, name } = splitName(pattern);
  const isQualified = qualifier !== "" || pattern.startsWith("::");
  if (
    (!isRegular(pattern.replaceAll("$", "")) && !pattern.endsWith("$")) ||
    parseMethodTitle(pattern) ||
    entitiesNamed(graph, pattern).length > 0
  ) {
    const isWanted = isQualified
      ? (entity: Entity) => isNamed(entity, pattern, ignoreCase)
      : undefined;
    return {
      name,
      places: (mentions) => placesOfName(graph, name, ignoreCase, mentions),
      isWanted,
    };
  }
  const flags = ignoreCase ? "i" : "";
  const cut = pattern.lastIndexOf("::");
  const whole = cut < 0 ? undefined : compilePattern(`(.*::)?(${pattern})`, flags, true);
  const expression = compilePattern(cut < 0 ? pattern : pattern.slice(cut + 2), flags, true);
  return {
    places: () => placesOfExpression(graph, pattern, expression, pacer),
    isWanted: whole && ((entity) => withinTimeLimit(pattern, () => whole.test(entity.qualified))),
  };
}

function pointedAt(graph: Graph, use: Use): Subject | undefined {
  const { file, name } = use;
  if (use.access === Access.Local) {
    const variableAt = (each: Use): string =>
      `${file.viewpoint(each.offset).inside?.index} ${graph.bodies.localAt(each)?.token}`;
    const variable = variableAt(use);
    return {
      places: () => [[file, [name]]],
      isLocal: (other) => other.access === Access.Local && variableAt(other) === variable,
    };
  }
  const { entities } = entitiesAt(graph, use);
  if (entities.length === 0) return undefined;
  return {
    name: entities.find(({ isMethod }) => isMethod)?.name ?? name,
    places: (mentions) => placesOfName(graph, name, false, mentions),
    isWanted: (entity) => entities.includes(entity),
  };
}

async function* placesOfName(
  graph: Graph,
  name: string,
  ignoreCase: boolean,
  mentions: Mention,
): AsyncGenerator<[IndexedFile, string[]]> {
  const folded = name.toLowerCase();
  const numbers = graph.snapshot.filesWith(name, mentions);
  for await (const file of graph.files.stream(numbers)) {
    yield [
      file,
      ignoreCase ? file.record.names.all().filter((each) => each.toLowerCase() === folded) : [name],
    ];
  }
}

/** No list leads from an expression to files, so it is tried on the names of every file. */
async function* placesOfExpression(
  graph: Graph,
  pattern: string,
  expression: RegExp,
  pacer: Pacer,
): AsyncGenerator<[IndexedFile, string[]]> {
  const word = requiredWord(expression);
  const { fileLimit } = graph.snapshot.manifest;
  let batch: { file: number; names: string[] }[] = [];
  let file = 0;
  for await (const record of graph.snapshot.everyRecord()) {
    if (pacer.due) await pacer.pause();
    const names = record?.names.containing(word, expression.ignoreCase) ?? [];
    if (names.length > 0) batch.push({ file, names });
    if (++file < fileLimit && batch.length < FILES_PER_LIMIT) continue;
    const matches = withinTimeLimit(pattern, () =>
      batch.map(({ names }) => names.filter((name) => expression.test(name))),
    );
    for (const [index, own] of matches.entries()) {
      if (own.length > 0) yield [graph.files.get(batch[index].file)!, own];
    }
    batch = [];
  }
}
