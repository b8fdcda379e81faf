/** Joins prototypes to the definitions that they announce. */
import { groupBy } from "../../base/group-by";
import { memo } from "../../base/memo";
import { preferring } from "../../base/preferring";
import { DeclarationKind, Trait } from "../../syntax/facts";
import type { Declared } from "../files/declared";
import type { IncludeGraph } from "../files/include-graph";
import { Sight } from "../files/sights";
import type { Entity } from "./entity";
import { sameShape, sameSignature, signatureKey } from "./signature";

/** Whether overloads must be told apart for this declaration. A `.c` file has none. */
export function mayBeOverloaded(declared: Declared): boolean {
  return declared.kind === DeclarationKind.Function && declared.detail.parameters !== undefined;
}

/** All have one name and one scope. Gives each definition its prototypes, and returns those left over. */
export function linkPrototypes(
  definitions: Entity[],
  prototypes: Declared[],
  includes: IncludeGraph,
): Declared[] {
  if (definitions.length === 0) return prototypes;
  const keyOf = (declared: Declared): string =>
    mayBeOverloaded(declared) ? signatureKey(declared) : "";
  const byKey = groupBy(definitions, ({ first }) => keyOf(first));
  const announced = new Set(prototypes.map(keyOf));

  const fitting = (prototype: Declared): Entity[] => {
    const isSameKind = ({ kind }: Entity): boolean => kind === prototype.kind;
    const exact = [...new Set(["", keyOf(prototype)])]
      .flatMap((key) => byKey.get(key) ?? [])
      .filter(isSameKind);
    if (exact.length > 0) {
      return preferring(
        exact,
        ({ first }) => keyOf(first) === "" || sameSignature(first, prototype),
      );
    }
    const sameKind = definitions.filter(isSameKind);
    if (!mayBeOverloaded(prototype)) return sameKind;
    // The types are spelled differently: take a definition that no other prototype matches.
    const unclaimed = sameKind.filter(
      ({ first }) =>
        !announced.has(keyOf(first)) && !isDefinedInClass(first) && sameShape(first, prototype),
    );
    const likeness = ({ first }: Entity): number => commonWords(keyOf(first), keyOf(prototype));
    const best = Math.max(...unclaimed.map(likeness));
    return unclaimed.filter((entity) => likeness(entity) === best);
  };

  // Among several programs in one tree, a definition belongs to the header that its file includes.
  const homes = [...new Set(prototypes.map(({ file }) => file.number))];
  const bestSights = new Map<Entity, Sight>();
  const bestSightOf = (entity: Entity): Sight =>
    memo(bestSights, entity, () => {
      const { number } = entity.first.file;
      const others = homes.filter((home) => home !== number);
      return others.reduce(
        (best, home) => Math.max(best, includes.reach(number, home)),
        Sight.None,
      );
    });
  // One that it surely includes counts for more than one that a guess may lead to.
  const sees = (entity: Entity, { file }: Declared): boolean => {
    const sight = includes.reach(entity.first.file.number, file.number);
    return sight === Sight.Certain || (sight !== Sight.None && sight === bestSightOf(entity));
  };
  const seesNone = (entity: Entity): boolean =>
    !homes.includes(entity.first.file.number) && bestSightOf(entity) === Sight.None;
  return prototypes.filter((prototype) => {
    let entities = fitting(prototype);
    if (entities.length > 1 && entities.some((entity) => sees(entity, prototype))) {
      entities = entities.filter((entity) => sees(entity, prototype) || seesNone(entity));
    }
    for (const entity of entities) entity.prototypes.push(prototype);
    return entities.length === 0;
  });
}

/** A class declares each method once, so such a one has no prototype. */
function isDefinedInClass(definition: Declared): boolean {
  return definition.parent?.kind === DeclarationKind.Class && !definition.has(Trait.Friend);
}

/** `template <> int size<char>(char c)` */
export function isSpecialization({ kind, file, detail }: Declared): boolean {
  return kind === DeclarationKind.Function && file.isCpp && detail.templateParameters?.length === 0;
}

/** Of some functions with its name, the template that a specialisation is of. */
export function templateOf(specialization: Declared, namesakes: Entity[]): Entity | undefined {
  const isTemplate = ({ first, scope }: Entity): boolean =>
    !isSpecialization(first) &&
    (first.detail.templateParameters ?? scope?.first?.detail.templateParameters) !== undefined;
  const likeness = ({ first }: Entity): number =>
    commonWords(signatureKey(first), signatureKey(specialization));
  return namesakes
    .filter(
      (each) =>
        each.kind === DeclarationKind.Function &&
        isTemplate(each) &&
        sameShape(each.first, specialization),
    )
    .sort((a, b) => likeness(b) - likeness(a))[0];
}

function commonWords(a: string, b: string): number {
  const words = new Set(a.match(/\w+|[*&]/g));
  return (b.match(/\w+|[*&]/g) ?? []).filter((word) => words.has(word)).length;
}
