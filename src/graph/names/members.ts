import { memo } from "../../base/memo";
import { Column } from "../../store/file-record";
import { DeclarationKind as Kind, Trait } from "../../syntax/facts";
import { type Declared, viewpointOf } from "../files/declared";
import { Sight } from "../files/include-graph";
import type { Graph } from "../graph";
import type { Entity } from "./entity";
import { type Found, NOTHING, type Wanted } from "./scopes";
import { sameShape, signatureKey } from "./signature";
import { macroFieldsOf } from "./macro-fields";
import { classType, type Type, UNKNOWN_TYPE } from "./type";

const MAX_ANCESTORS = 200;

/** The members and bases of classes. */
export class Members {
  private readonly plainBases = new Map<Entity, Type[]>();
  private readonly macroFields = new Map<Entity, Map<string, Type>>();
  private readonly resolvingBases = new Set<Entity>();

  constructor(private readonly graph: Graph) {}

  /** In the class, else in the nearest base that has the name. */
  find(type: Type, name: string, wanted: Wanted): Found {
    const { scopes } = this.graph;
    for (const owner of this.lineage(type)) {
      if (owner.kind !== "class") continue;
      const entity = owner.entity!;
      if (wanted === "type" && entity.name === name) {
        return { entities: [entity], sight: Sight.Certain, owner };
      }
      const fields = wanted === "any" ? this.fieldsNamed(entity, name) : [];
      const entities =
        fields.length > 0
          ? fields
          : scopes.followUsing(this.declaredIn(entity, name, wanted), wanted);
      if (entities.length > 0) return { entities, sight: Sight.Certain, owner };
    }
    return NOTHING;
  }

  /** The type and all its bases, nearest first. A base may be external or unknown. */
  *lineage(type: Type): Generator<Type> {
    const queue = [type];
    for (let next = 0; next < queue.length && next < MAX_ANCESTORS; next++) {
      const current = queue[next];
      yield current;
      if (current.kind !== "class") continue;
      for (const base of this.basesOf(current)) {
        if (!base.entity || !queue.some((seen) => seen.entity === base.entity)) queue.push(base);
      }
    }
  }

  derivesFrom(derived: Entity, base: Entity): boolean {
    for (const ancestor of this.lineage(classType(derived))) {
      if (ancestor.entity === base) return true;
    }
    return false;
  }

  /** The type itself, or its nearest base, that is from outside the project. */
  externalBaseOf(type: Type): Type | undefined {
    return [...this.lineage(type)].find(({ kind }) => kind === "external");
  }

  /** Whether it may have members that `find` does not see: from an unknown base, or a specialisation. */
  mayHaveUnseen(type: Type): boolean {
    return [...this.lineage(type)].some(
      ({ kind, entity }) =>
        kind === "unknown" || (entity && this.specializationsOf(entity).length > 0),
    );
  }

  /** The type of a field that a macro in the class declares. */
  macroField(entity: Entity, name: string): Type {
    return (
      memo(this.macroFields, entity, () => macroFieldsOf(this.graph, entity)).get(name) ??
      UNKNOWN_TYPE
    );
  }

  specializationsOf(template: Entity): Entity[] {
    if (template.isExternal || !template.first.detail.templateParameters) return [];
    const namesakes = this.graph.symbols.types(template.name).get(template.scope!) ?? [];
    return namesakes.filter(
      ({ kind, first }) => kind === Kind.Class && first.detail.specialization,
    );
  }

  /** The member that the value at `position` in braces initialises. */
  fieldAt(entity: Entity, position: number): Declared | undefined {
    const fieldsOf = (outer: Declared): Declared[] => {
      const fields = outer.file.where(Column.Parent, outer.index).flatMap((member) => {
        if (member.kind === Kind.Class && member.has(Trait.Transparent)) return fieldsOf(member);
        return member.kind === Kind.Expansion ||
          (member.kind === Kind.Field && !member.has(Trait.Static))
          ? member
          : [];
      });
      return outer.has(Trait.Union) ? fields.slice(0, 1) : fields;
    };
    const { conditions } = this.graph;
    const fields = entity.isExternal
      ? []
      : fieldsOf(entity.first).filter(
          ({ file, nameOffset }) => !conditions.isInactive(file, nameOffset),
        );
    // After a macro that makes members, positions cannot be counted.
    return fields.slice(0, position + 1).some(({ kind }) => kind === Kind.Expansion)
      ? undefined
      : fields[position];
  }

  /** The methods that a call of `method` on a `receiver` may run instead. */
  overridersOf(method: Entity, receiver: Entity): Entity[] {
    if (!this.isVirtual(method)) return [];
    const overriders: Entity[] = [];
    for (const [scope, namesakes] of this.graph.symbols.values(method.name)) {
      if (
        scope.kind !== Kind.Class ||
        scope === method.scope ||
        !this.derivesFrom(scope, receiver)
      ) {
        continue;
      }
      overriders.push(...this.withSignatureOf(method, namesakes));
    }
    return overriders;
  }

  private isVirtual(method: Entity): boolean {
    if (method.kind !== Kind.Function || !method.isMember) return false;
    const namesakes = this.graph.symbols.values(method.name);
    return [...this.lineage(classType(method.scope!))].some(
      ({ entity }) =>
        entity &&
        this.withSignatureOf(method, namesakes.get(entity) ?? []).some((each) =>
          each.has(Trait.Virtual),
        ),
    );
  }

  private withSignatureOf(method: Entity, candidates: Entity[]): Entity[] {
    const alike = candidates.filter(
      ({ kind, first }) => kind === Kind.Function && sameShape(first, method.first),
    );
    const exact = alike.filter(({ first }) => signatureKey(first) === signatureKey(method.first));
    if (exact.length > 0) return exact;
    // The types may be spelled differently, unless the candidate is the twin of another overload.
    const siblings = this.graph.symbols.values(method.name).get(method.scope!) ?? [];
    return alike.filter(
      ({ first }) =>
        !siblings.some((sibling) => signatureKey(sibling.first) === signatureKey(first)) &&
        this.graph.overloads.mayHaveSameParameters(first, method.first),
    );
  }

  private declaredIn(entity: Entity, name: string, wanted: Wanted): Entity[] {
    // A class declares its members in its own file, so a name that is not there needs no search.
    const isAbsent =
      !entity.isExternal &&
      entity.first.file.record.numberOf(name) < 0 &&
      !name.startsWith("operator");
    return isAbsent ? [] : this.graph.scopes.declaredIn(entity, name, wanted);
  }

  private fieldsNamed(entity: Entity, name: string): Entity[] {
    if (entity.isExternal) return [];
    const { symbols } = this.graph;
    const field = entity.first.file
      .named(name)
      .find((each) => each.kind === Kind.Field && symbols.scopeOf(each) === entity);
    return field ? [symbols.own(field)] : [];
  }

  private basesOf({ entity, bindings }: Type): Type[] {
    if (entity!.isExternal) return [UNKNOWN_TYPE];
    // The names of the bases are looked up from inside the class, which asks for its bases.
    if (this.resolvingBases.has(entity!)) return [];
    const resolve = (): Type[] => {
      this.resolvingBases.add(entity!);
      try {
        return entity!.declarations.flatMap((declared) =>
          (declared.detail.bases ?? []).map((base) =>
            this.graph.types.resolve(base, viewpointOf(declared), bindings),
          ),
        );
      } finally {
        this.resolvingBases.delete(entity!);
      }
    };
    return bindings.size === 0 ? memo(this.plainBases, entity!, resolve) : resolve();
  }
}
