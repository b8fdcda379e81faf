import { DeclarationKind as Kind, Trait } from "../../syntax/facts";
import type { Conditions } from "../files/conditions";
import type { Viewpoint } from "../files/declared";
import { Sight } from "../files/include-graph";
import type { Entity } from "../names/entity";
import type { Found } from "../names/scopes";
import { signatureKey } from "../names/signature";
import { type Meaning, NO_MEANING } from "./meaning";

/** Among definitions that lookup cannot tell apart, decides which the build would take. */
export function settleRivals(
  conditions: Conditions,
  { entities: found, sight }: Found,
  from: Viewpoint,
): Meaning {
  if (found.length === 0) return NO_MEANING;
  if (found.length === 1) {
    return { entities: found, sure: sight === Sight.None && found[0].internal ? [] : found };
  }
  const isDefinedHere = ({ declarations }: Entity): boolean =>
    declarations.some(
      (each) => each.defines && each.file === from.file && conditions.isUnconditional(each, from),
    );
  const areRivals = (a: Entity, b: Entity): boolean => {
    const mayOverload = from.file.isCpp && a.kind === Kind.Function;
    return a.kind === b.kind && (!mayOverload || signatureKey(a.first) === signatureKey(b.first));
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
