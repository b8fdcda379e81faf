/** The roots of the trees that are not about calls: by name, or by a place. */
import { UserError } from "../../base/user-error";
import { Mention } from "../../store/mentions";
import { Access, DeclarationKind as Kind, Role } from "../../syntax/facts";
import type { Place } from "../answers";
import { viewpointOf } from "../files/declared";
import type { IndexedFile } from "../files/indexed-file";
import type { Use } from "../files/use";
import type { Graph } from "../graph";
import type { Entity } from "../names/entity";
import { entitiesAt, offsetOf, useAt, usesOnLine } from "./at-place";
import { entitiesNamed, isNamed, splitName } from "./qualified-name";

type RootKind = "data" | "class";

/** The kernel has a thousand fields called `flags`, and each tree would read most of it. */
const MAX_FIELDS = 20;

/** `text` may be `struct name`, `outer.field` or `outer->field` too. */
export function rootsNamed(
  graph: Graph,
  of: RootKind,
  typed: string,
  file?: IndexedFile,
  line?: number,
): Entity[] {
  const text = typed
    .replace(/^(?:struct|class|union|enum)\s+/, "")
    .replace(/(?<=\w)(?:\.|->)(?=\w)/g, "::");
  const { name } = splitName(text);
  let entities: Entity[];
  if (file && line !== undefined) {
    entities = usesOnLine(file, line).flatMap((use) =>
      use.name === name ? meantBy(graph, use) : [],
    );
  } else {
    entities = of === "data" ? dataNamed(graph, text) : entitiesNamed(graph, text);
    if (file) {
      entities = entities.filter((each) =>
        graph.symbols.declarationsOf(each).some((declared) => declared.file === file),
      );
    }
  }
  const roots = asRoots(graph, of, entities);
  const fields = roots.filter(({ kind }) => kind === Kind.Field);
  if (fields.length <= MAX_FIELDS) return roots;
  if (fields.length < roots.length) return roots.filter(({ kind }) => kind !== Kind.Field);
  throw new UserError(
    `${fields.length} fields are called ${name}. Name one, as in ${fields[0].qualified}.`,
  );
}

export function dataNamed(graph: Graph, text: string): Entity[] {
  return asRoots(graph, "data", [...entitiesNamed(graph, text), ...fieldsNamed(graph, text)]);
}

/** On no fitting name, a hierarchy is about the method or class around the place. */
export function rootsAt(graph: Graph, of: RootKind, place: Place): Entity[] {
  const file = graph.files.find(place.file);
  if (!file) return [];
  const use = useAt(file, place);
  if (of === "data" && use?.access === Access.Local) {
    throw new UserError(
      `${use.name} is a local, and no other function can use it. The query "symbol" lists its uses.`,
    );
  }
  const named = use ? asRoots(graph, of, meantBy(graph, use)) : [];
  if (named.length > 0 || of === "data") return named;
  const around = [...(file.viewpoint(offsetOf(file, place)).inside?.outwards() ?? [])];
  return (
    around
      .map((each) => asRoots(graph, of, graph.symbols.entitiesOf(each)))
      .find((roots) => roots.length > 0) ?? []
  );
}

/** Where an object is constructed, the name is its class's. */
function meantBy(graph: Graph, use: Use): Entity[] {
  const { entities } = entitiesAt(graph, use);
  return entities[0]?.isConstructor
    ? entitiesAt(graph, { ...use, role: Role.Type }).entities
    : entities;
}

function asRoots({ types }: Graph, of: RootKind, entities: Entity[]): Entity[] {
  const roots = entities.flatMap((entity): Entity | Entity[] => {
    const { kind, first } = entity;
    if (of === "data") {
      return kind === Kind.Function || kind === Kind.Namespace || kind === Kind.Expansion
        ? []
        : entity;
    }
    if (kind === Kind.Typedef) {
      const type = types.resolve(first.detail.type ?? "", viewpointOf(first));
      return type.kind === "class" && type.pointers === 0 ? type.entity! : [];
    }
    return kind === Kind.Class ||
      (kind === Kind.Function && entity.isMember && !entity.isConstructor)
      ? entity
      : [];
  });
  return [...new Set(roots)];
}

/** Those that `entitiesNamed` leaves out: by a bare name, or by a typedef of their class. */
function fieldsNamed(graph: Graph, text: string): Entity[] {
  const { qualifier, name } = splitName(text);
  const owners = qualifier ? asRoots(graph, "class", entitiesNamed(graph, qualifier)) : [];
  return [...graph.files.with(name, Mention.DeclaresOther)]
    .flatMap((file) => file.named(name))
    .flatMap((declared) => (declared.kind === Kind.Field ? graph.symbols.own(declared) : []))
    .filter((field) => isNamed(field, text) || owners.includes(field.scope!));
}
