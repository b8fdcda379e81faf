import { DeclarationKind as Kind, Trait } from "../../syntax/facts";
import type { Conditions } from "../files/conditions";
import type { Declared, Viewpoint } from "../files/declared";
import { Sight } from "../files/sights";
import type { Entity } from "../names/entity";
import type { Found } from "../names/scopes";
import { sameSignature, signatureKey } from "../names/signature";
import type { SymbolTable } from "../names/symbol-table";
import { type Meaning, NO_MEANING } from "./meaning";

/** By an attribute on it, or on a prototype in its file. */
export function isWeak({ file, name }: Declared): boolean {
  return file.named(name).some((each) => each.has(Trait.Weak));
}

export interface RivalNeeds {
  conditions: Conditions;
  symbols: SymbolTable;
}

/**
 * What the linker may take for a definition: itself, unless it is weak. Of several strong ones each
 * is likely to be for one platform, and the weak one for all the rest.
 */
export function linkedFor({ conditions, symbols }: RivalNeeds, entity: Entity): Entity[] {
  if (entity.kind !== Kind.Function || !entity.isDefined || !isWeak(entity.first)) return [entity];
  const replaces = ({ kind, internal, declarations, first }: Entity): boolean =>
    kind === entity.kind &&
    !internal &&
    (!first.file.isCpp ||
      !entity.first.file.isCpp ||
      signatureKey(first) === signatureKey(entity.first)) &&
    !isWeak(first) &&
    declarations.some((each) => each.defines && !conditions.isInactive(each.file, each.nameOffset));
  const strong = (symbols.values(entity.name).get(entity.scope!) ?? []).filter(replaces);
  return strong.length === 1 ? strong : [entity, ...strong];
}

/** Among definitions that lookup cannot tell apart, decides which the build would take. */
export function settleRivals(
  parts: RivalNeeds,
  { entities: all, sight }: Found,
  from: Viewpoint,
): Meaning {
  const found = [...new Set(all.flatMap((entity) => linkedFor(parts, entity)))];
  const { conditions } = parts;
  if (found.length === 0) return NO_MEANING;
  if (found.length === 1) {
    return { entities: found, sure: sight === Sight.None && found[0].internal ? [] : found };
  }
  const isDefinedHere = ({ declarations }: Entity): boolean =>
    declarations.some(
      (each) =>
        each.defines &&
        each.file === from.file &&
        !isWeak(each) &&
        conditions.isCertain(each.file, each.nameOffset, from),
    );
  const areRivals = (a: Entity, b: Entity): boolean => {
    const mayOverload = from.file.isCpp && a.kind === Kind.Function;
    return a.kind === b.kind && (!mayOverload || sameSignature(a.first, b.first));
  };
  const isActive = ({ declarations }: Entity): boolean =>
    declarations.some(({ file, nameOffset }) => !conditions.isInactive(file, nameOffset));
  // Versions in headers that are all surely included must exclude each other by `#if`.
  const isVersion = (entity: Entity): boolean =>
    sight === Sight.Certain && (entity.internal || entity.has(Trait.Friend));

  const own = found.filter(isDefinedHere);
  const entities = found.filter(
    (entity) => own.includes(entity) || !own.some((each) => areRivals(each, entity)),
  );
  const linked = entities.filter((entity) => !isVersion(entity) && isActive(entity));
  return {
    entities,
    sure: entities.filter(
      (entity) => isVersion(entity) || (linked.length === 1 && linked[0] === entity),
    ),
  };
}
