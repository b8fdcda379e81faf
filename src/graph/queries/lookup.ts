/** From what the user typed, or pointed to, to the roots of trees. */
import path from "node:path";
import type { Pacer } from "../../base/pacer";
import { compareText } from "../../base/sorted";
import { Mention } from "../../store/mentions";
import { Access, DeclarationKind as Kind, Trait } from "../../syntax/facts";
import type { LookupAnswer, LookupRequest, Place, RootKind, SymbolInfo } from "../answers";
import { Slot } from "../edges/slots";
import type { Node } from "../edges/targets";
import type { IndexedFile } from "../files/indexed-file";
import { isCalling, type Use } from "../files/use";
import type { Graph } from "../graph";
import { maySend } from "../meanings/objc/messages";
import type { Entity } from "../names/entity";
import { asExpanded, entitiesAt, offsetOf, useAt, usesOnLine } from "./at-place";
import { madeBy } from "../symbols/made-symbols";
import { nearestNames } from "./names";
import { describe } from "../symbols/describe";
import { describeFile } from "../symbols/describe-file";
import { libraryMethodsNamed } from "./objc-methods";
import { entitiesNamed, isNamed, splitName } from "./qualified-name";
import { dataNamed, rootsAt, rootsNamed } from "./roots";

export async function lookup(
  graph: Graph,
  { target, of = "symbol", cwd }: LookupRequest,
  pacer: Pacer,
): Promise<LookupAnswer> {
  if (of === "file") return lookUpFile(graph, target, cwd);
  const [, text = target, file, line] =
    /^([^@]+)@(.+?)(?::(\d+))?(?::\d+)?$/s.exec(target.trim()) ?? [];
  const name = text.trim();
  const indexed = file === undefined ? undefined : findFile(graph, file, cwd);
  // The file is at fault, and other names would be no help.
  if (file !== undefined && !indexed) return { symbols: [], suggestions: [] };
  const lineNumber = line === undefined ? undefined : Number(line);

  let nodes: Node[] = of === "symbol" ? [] : rootsNamed(graph, of, name, indexed, lineNumber);
  // The users of a function are its callers.
  if (nodes.length === 0 && of !== "class") {
    nodes = await (indexed
      ? nodesIn(graph, name, indexed, lineNumber, pacer)
      : nodesNamed(graph, name, pacer));
  }
  if (nodes.length > 0) return { symbols: describeAll(graph, nodes), suggestions: [] };
  // Only functions are suggested.
  if (of !== "symbol") return { symbols: [], suggestions: [] };
  const suggestions = await nearestNames(graph, splitName(name).name, pacer);
  const isData = !indexed && dataNamed(graph, name).length > 0;
  return { symbols: [], suggestions, ...(isData && { isData }) };
}

export function functionsAt(graph: Graph, place: Place & { of?: RootKind }): SymbolInfo[] {
  const { of } = place;
  const roots = of === "data" || of === "class" ? rootsAt(graph, of, place) : [];
  if (roots.length > 0 || of === "class") return describeAll(graph, roots);
  const file = graph.files.find(place.file);
  if (!file) return [];
  const use = useAt(file, place);
  const named = use ? nodesAt(graph, use) : [];
  if (named.length > 0 || of === "data") return describeAll(graph, named);
  // At the margin or past the end of a line, the cursor still counts as in the line's function.
  const offsets = [
    offsetOf(file, place),
    ...usesOnLine(file, place.line).map(({ offset }) => offset),
    offsetOf(file, { line: place.line, column: 1 }),
  ];
  const around = offsets.map((offset) =>
    file
      .containersAt(offset)
      .flatMap((declared) => [declared, ...madeBy(declared)])
      .flatMap((declared) => graph.symbols.entitiesOf(declared))
      .filter(isCallable),
  );
  return describeAll(graph, around.find((entities) => entities.length > 0) ?? []);
}

/** Active definitions first. */
function describeAll(graph: Graph, nodes: Node[]): SymbolInfo[] {
  return [...new Set(nodes)]
    .map((node) => describe(graph, node))
    .sort(
      (a, b) =>
        Number(a.inactive ?? false) - Number(b.inactive ?? false) ||
        Number(a.kind === "macro") - Number(b.kind === "macro") ||
        compareText(a.file ?? "", b.file ?? "") ||
        (a.line ?? 0) - (b.line ?? 0),
    );
}

function isCallable(entity: Entity): boolean {
  return (
    entity.kind === Kind.Function || (entity.kind === Kind.Macro && entity.has(Trait.FunctionLike))
  );
}

/** Functions if there are any; else what is called without being declared, or called through. */
async function nodesNamed(graph: Graph, text: string, pacer: Pacer): Promise<Node[]> {
  const { name } = splitName(text);
  const entities = entitiesNamed(graph, text);
  const callable = entities.filter(isCallable);
  if (callable.length > 0) return callable;
  const made = entities.flatMap(({ kind, first }) =>
    kind === Kind.Expansion ? madeBy(first) : [],
  );
  if (made.length > 0) return made.flatMap((declared) => graph.symbols.entitiesOf(declared));
  const slots = slotsNamed(graph, text);
  if (slots.length > 0) return slots;

  const called = new Set<Node>(await libraryMethodsNamed(graph, text, pacer));
  for (const file of graph.files.with(name, Mention.Uses | Mention.CallsMember)) {
    if (pacer.due) await pacer.pause();
    for (const use of graph.bodies
      .usesOf(file, name)
      .filter((each) => isCalling(each) && each.access !== Access.Local)) {
      for (const { to } of graph.targets.of(use)) if (isNamed(to, text)) called.add(to);
    }
  }
  const functions = [...called].filter((node) => !(node instanceof Slot));
  if (called.size > 0) return functions.length > 0 ? functions : [...called];
  return entities.filter(
    ({ kind }) => kind === Kind.Macro || kind === Kind.Variable || kind === Kind.Expansion,
  );
}

/** The member `ops::read`, or the parameter `each::callback`. */
function slotsNamed(graph: Graph, text: string): Slot[] {
  const { qualifier, name } = splitName(text);
  return (qualifier ? entitiesNamed(graph, qualifier) : []).flatMap((owner) => {
    const hasIt = owner.declarations.some((declared) =>
      owner.kind === Kind.Class
        ? declared.file
            .named(name)
            .some(({ kind, parent }) => kind === Kind.Field && parent === declared)
        : graph.bodies.usesIn(declared, (use) => use.name === name && use.access === Access.Local)
            .length > 0,
    );
    return hasIt ? graph.slots.get(owner, name) : [];
  });
}

/** Declared or used on the line; else the definition around it, or the file's only ones. */
async function nodesIn(
  graph: Graph,
  text: string,
  file: IndexedFile,
  line: number | undefined,
  pacer: Pacer,
): Promise<Node[]> {
  const { name } = splitName(text);
  const { symbols } = graph;
  const declarations = file.named(name);
  const fitting = (nodes: Node[]): Node[] => nodes.filter((node) => isNamed(node, text));
  if (line !== undefined) {
    const onLine = declarations.filter(({ nameOffset }) => file.place(nameOffset).line === line);
    const functions = onLine.filter(({ kind }) => kind === Kind.Function);
    const made = onLine.flatMap(madeBy);
    if (made.length > 0) return made.flatMap((each) => symbols.entitiesOf(each));
    if (onLine.length > 0) {
      return fitting(
        (functions.length > 0 ? functions : onLine).flatMap((each) => symbols.entitiesOf(each)),
      );
    }
    const uses = usesOnLine(file, line).filter((use) => use.name === name || maySend(use));
    const used = fitting(uses.flatMap((use) => nodesAt(graph, use)));
    if (used.length > 0) return used;
    // `read@fs/read_write.c:623` for `SYSCALL_DEFINE3(read, …)`.
    const around = usesOnLine(file, line).flatMap(({ offset }) => file.containersAt(offset));
    const named = around.filter(
      (each) =>
        each.name === name ||
        ((each.has(Trait.MacroHeaded) || each.has(Trait.Spliced)) &&
          each.name.split(/[(),]/).includes(name)),
    );
    return named
      .flatMap((each) => (each.has(Trait.Spliced) ? madeBy(each) : each))
      .flatMap((each) => symbols.entitiesOf(each));
  }
  const all = await nodesNamed(graph, text, pacer);
  const own = declarations
    .flatMap((each) => symbols.entitiesOf(each))
    .filter((entity) => all.includes(entity));
  return own.length > 0
    ? own
    : fitting(graph.bodies.usesOf(file, name).flatMap((use) => nodesAt(graph, use)));
}

function nodesAt(graph: Graph, spelled: Use): Node[] {
  const use = asExpanded(graph, spelled);
  const called =
    isCalling(use) || maySend(use)
      ? graph.targets.of(use).filter(({ kind }) => kind !== "virtual")
      : [];
  return called.length > 0
    ? called.map(({ to }) => to)
    : entitiesAt(graph, use).entities.filter(isCallable);
}

function findFile(
  { files }: Graph,
  name: string,
  cwd: string | undefined,
): IndexedFile | undefined {
  return (cwd ? files.find(path.resolve(cwd, name)) : undefined) ?? files.find(name);
}

async function lookUpFile(
  graph: Graph,
  name: string,
  cwd: string | undefined,
): Promise<LookupAnswer> {
  const exact = findFile(graph, name, cwd);
  const paths = exact ? [exact.path] : graph.files.listing().map((file) => file.path);
  const matching = exact ? paths : paths.filter((each) => each.endsWith(`/${name}`));
  if (matching.length > 0) return { symbols: matching.map(describeFile), suggestions: [] };
  const { distance } = await import("fastest-levenshtein");
  const scored = paths.map((each) => ({
    each,
    score: distance(path.basename(name), path.basename(each)),
  }));
  const near = scored.filter(({ score }) => score <= 2).sort((a, b) => a.score - b.score);
  return { symbols: [], suggestions: near.slice(0, 5).map(({ each }) => each) };
}
