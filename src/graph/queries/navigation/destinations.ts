/** Where "go to" leads from a place. */
import { preferring } from "../../../base/preferring";
import { compareText } from "../../../base/sorted";
import { DeclarationKind as Kind } from "../../../syntax/facts";
import type { Place } from "../../answers";
import { type Declared, type Viewpoint, viewpointOf } from "../../files/declared";
import type { Graph } from "../../graph";
import type { Entity } from "../../names/entity";
import type { Type } from "../../names/type";
import { parseTypeName } from "../../names/type-name";
import type { DestinationRequest } from "../../navigation";
import type { GraphReader } from "../../stored/graph-reader";
import { sourcesOf } from "../../stored/pointer-flow";
import { idOf } from "../../symbols/describe";
import { HierarchyWalk } from "../hierarchy-walk";
import { occurrences } from "./occurrences";
import { type Pointed, pointedAt } from "./pointed";

export async function destinations(
  graph: Graph,
  reader: GraphReader,
  request: DestinationRequest,
): Promise<Place[]> {
  const included = includedAt(graph, request);
  const pointed = included.length > 0 ? undefined : pointedAt(graph, request);
  if (!pointed) return included;
  const { wanted } = request;
  if (wanted === "type") return definitionsOf(graph, typesOf(graph, pointed));
  if (wanted === "implementation") {
    return definitionsOf(graph, await implementationsOf(graph, reader, pointed));
  }
  if (pointed.isLocal) {
    return (await occurrences(graph, request, reader.pacer)).filter(
      ({ role }) => role === "declaration",
    );
  }
  if (wanted === "definition") return definitionsOf(graph, pointed.entities);
  const all = pointed.entities.flatMap((entity) => graph.symbols.declarationsOf(entity));
  return placesOf(
    graph,
    preferring(all, ({ defines }) => !defines),
  );
}

function includedAt({ files, includes }: Graph, place: Place): Place[] {
  const file = files.find(place.file);
  const at = file?.record.includes.findIndex(
    ({ offset }) => file.place(offset).line === place.line,
  );
  if (!file || at === -1) return [];
  const links = includes.includesOf(file.number).filter(({ directive }) => directive === at);
  return preferring(links, ({ certain }) => certain).flatMap(({ to }) => {
    const target = files.get(to);
    return target ? { file: target.path, line: 1, column: 1 } : [];
  });
}

function definitionsOf(graph: Graph, entities: Entity[]): Place[] {
  return placesOf(
    graph,
    entities.flatMap(({ declarations }) => declarations),
  );
}

/** Without those that the build turns off, unless it turns off all. */
function placesOf({ conditions }: Graph, all: Declared[]): Place[] {
  const isActive = ({ file, nameOffset }: Declared): boolean =>
    !conditions.isInactive(file, nameOffset);
  return preferring([...new Set(all)], isActive).map(({ file, nameOffset }) =>
    file.place(nameOffset),
  );
}

/** For a function, of what it returns. */
function typesOf(graph: Graph, { use, isLocal, entities }: Pointed): Entity[] {
  const variable = isLocal ? graph.bodies.localAt(use) : undefined;
  if (variable) {
    const from = use.file.viewpoint(use.offset);
    const type = graph.expressions.of({ kind: "local", variable, token: variable.token }, from);
    return entitiesOfType(graph, type, variable.type, from);
  }
  return entities.flatMap((entity) => {
    const { kind, first } = entity;
    if (entity.isExternal) return [];
    if (kind === Kind.Class || kind === Kind.Enum) return entity;
    if (entity.isConstructor) return entity.scope!;
    if (kind === Kind.Enumerator) return first.parent ? graph.symbols.own(first.parent) : [];
    if (kind === Kind.Macro) return [];
    const written = first.detail.type ?? "";
    return entitiesOfType(graph, graph.types.ofDeclared(first), written, viewpointOf(first));
  });
}

/** The class or enum; else the typedef that the type is written as; else what `vector<T>` holds. */
function entitiesOfType(graph: Graph, type: Type, written: string, from: Viewpoint): Entity[] {
  if (type.entity) return [type.entity];
  const path = parseTypeName(written).parts.map(({ name }) => name);
  const named = path.length > 0 ? graph.types.lookUpPath(path.join("::"), from, "type") : undefined;
  return named?.entities.length
    ? named.entities
    : type.arguments.flatMap((argument) => entitiesOfType(graph, argument, "", from));
}

async function implementationsOf(
  graph: Graph,
  reader: GraphReader,
  pointed: Pointed,
): Promise<Entity[]> {
  const { use, isLocal, entities } = pointed;
  const found = new Set<Entity>();
  const slots = isLocal
    ? graph.slots.ofUse(use).map(({ slot }) => slot)
    : entities.flatMap((entity) => graph.slots.ofEntity(entity) ?? []);
  for (const slot of slots) {
    const { stored } = reader;
    const sources = await reader.whole(() => [...sourcesOf(reader, stored.keyOf(slot))]);
    // A place has no room for the word "guess".
    const held = preferring(sources, ({ guess }) => !guess)
      .flatMap(({ from }) => (stored.nodeOf(from) as Entity | undefined) ?? [])
      .sort((a, b) => compareText(idOf(a), idOf(b)));
    for (const entity of held) found.add(entity);
  }
  const walk = new HierarchyWalk(graph, true, {}, reader.pacer);
  const family = new Set(entities);
  for (const entity of family) {
    if (entity.kind === Kind.Function && entity.isDefined) found.add(entity);
    for (const { node } of await walk.neighbours(entity)) {
      family.add(node);
      if (node.kind === Kind.Class) found.add(node);
    }
  }
  return [...found];
}
