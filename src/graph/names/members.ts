import { memo } from "../../base/memo";
import { DeclarationKind as Kind, Trait } from "../../syntax/facts";
import type { Conditions } from "../files/conditions";
import { type Declared, viewpointOf } from "../files/declared";
import { noteRead, READS, TrackedCache } from "../files/reads";
import { Sight } from "../files/sights";
import type { Entity } from "./entity";
import type { ObjcClasses } from "./objc-classes";
import type { RecursionGuard } from "./recursion-guard";
import { type Found, NOTHING, type Scopes, type Wanted } from "./scopes";
import type { SymbolTable } from "./symbol-table";
import { classType, type Type, UNKNOWN_TYPE } from "./type";
import type { TypeResolver } from "./type-resolver";

interface Needs {
  conditions: Conditions;
  guard: RecursionGuard;
  objcClasses: ObjcClasses;
  scopes: Scopes;
  symbols: SymbolTable;
  types: TypeResolver;
}

/** Past this many, a class counts as having a base that is unknown. */
const MAX_ANCESTORS = 200;

/** The members and bases of classes. */
export class Members {
  private readonly plainBases = TrackedCache.weak<Entity, Type[] | undefined>();
  private readonly plainLineages = new TrackedCache<Entity, Type[]>();
  private readonly ancestors = new TrackedCache<Entity, Set<Entity>>();
  private readonly positions = new Map<Entity, Declared[]>();

  constructor(private readonly parts: Needs) {}

  /** In the class, else in the nearest base that has the name. */
  find(type: Type, name: string, wanted: Wanted): Found {
    const own = this.findIn(type, name, wanted);
    if (own) return own;
    for (const base of this.lineage(type).slice(1)) {
      const inherited = this.findIn(base, name, wanted);
      if (inherited) return inherited;
    }
    return NOTHING;
  }

  /** Of the classes that a type may be, those that have a member: with the others, the code is not valid. */
  versionWith(type: Type, name: string): Type {
    if (type.others.length === 0) return type;
    const [first, ...others] = [type, ...type.others].filter(
      (each) => this.find(each, name, "any").entities.length > 0,
    );
    const { reference, isConst, isDoubtful } = type;
    return first ? { ...first, pointers: 0, reference, isConst, isDoubtful, others } : type;
  }

  private findIn(owner: Type, name: string, wanted: Wanted): Found | undefined {
    if (owner.kind !== "class") return undefined;
    const entity = owner.entity!;
    noteRead(READS.name(entity.name));
    if (wanted === "type" && entity.name === name) {
      return { entities: [entity], sight: Sight.Certain, owner };
    }
    const fields = wanted === "any" ? this.fieldsNamed(entity, name) : [];
    const entities =
      fields.length > 0
        ? fields
        : this.parts.scopes.followUsing(this.declaredIn(entity, name, wanted), wanted);
    return entities.length > 0 ? { entities, sight: Sight.Certain, owner } : undefined;
  }

  /** The type and all its bases, nearest first. A base may be external or unknown. */
  lineage(type: Type): Type[] {
    if (type.kind !== "class") return [type];
    const find = (): Type[] => this.allBasesOf(type);
    const isPlain = type.bindings.size === 0;
    return [
      type,
      ...(isPlain ? this.parts.guard.ifWhole(this.plainLineages, type.entity!, find) : find()),
    ];
  }

  private allBasesOf(type: Type): Type[] {
    const lineage = [type];
    const seen = new Set([type.entity]);
    for (const current of lineage) {
      const bases = current.kind === "class" ? this.basesOf(current) : [];
      for (const base of bases ?? []) {
        if (!base.entity || !seen.has(base.entity)) lineage.push(base);
        seen.add(base.entity);
      }
      if (lineage.length <= MAX_ANCESTORS) continue;
      lineage.splice(MAX_ANCESTORS + 1, Infinity, UNKNOWN_TYPE);
      break;
    }
    return lineage.slice(1);
  }

  /** The class itself, and those of its bases that the project has. */
  ancestorsOf(entity: Entity): Set<Entity> {
    return this.parts.guard.ifWhole(
      this.ancestors,
      entity,
      () => new Set(this.lineage(classType(entity)).flatMap((each) => each.entity ?? [])),
    );
  }

  derivesFrom(derived: Entity, base: Entity): boolean {
    return derived === base || this.ancestorsOf(derived).has(base);
  }

  /** The type itself, or its nearest base, that is from outside the project. */
  externalBaseOf(type: Type): Type | undefined {
    return this.lineage(type).find(({ kind }) => kind === "external");
  }

  /** Whether it may have members that `find` does not see: from an unknown base, or a specialisation. */
  mayHaveUnseen(type: Type): boolean {
    return this.lineage(type).some(({ kind, isDoubtful }) => kind === "unknown" || isDoubtful);
  }

  specializationsOf(template: Entity): Entity[] {
    if (template.isExternal || !template.first.detail.templateParameters) return [];
    const namesakes = this.parts.symbols.types(template.name).get(template.scope!) ?? [];
    return namesakes.filter(
      ({ kind, first }) => kind === Kind.Class && first.detail.specialization,
    );
  }

  /** Whether a base is one only for some arguments of a template. */
  isDependent({ kind, name, arguments: inner }: Type): boolean {
    return (kind === "unknown" && name === "?") || inner.some((each) => this.isDependent(each));
  }

  /** The member that the value at `position` in braces initialises. */
  fieldAt(entity: Entity, position: number): Declared | undefined {
    const fieldsOf = (outer: Declared): Declared[] => {
      const fields = outer.file.membersOf(outer.index).flatMap((member) => {
        if (member.kind === Kind.Class && member.has(Trait.Transparent)) return fieldsOf(member);
        return member.kind === Kind.Expansion ||
          (member.kind === Kind.Field && !member.has(Trait.Static))
          ? member
          : [];
      });
      return outer.has(Trait.Union) ? fields.slice(0, 1) : fields;
    };
    const { conditions } = this.parts;
    noteRead(READS.name(entity.name));
    const fields = memo(this.positions, entity, () => {
      const all = entity.isExternal ? [] : fieldsOf(entity.first);
      const active = all.filter(({ file, nameOffset }) => !conditions.isInactive(file, nameOffset));
      // After a macro that makes members, positions cannot be counted.
      const unknown = active.findIndex(({ kind }) => kind === Kind.Expansion);
      return unknown < 0 ? active : active.slice(0, unknown);
    });
    return fields[position];
  }

  private declaredIn(entity: Entity, name: string, wanted: Wanted): Entity[] {
    // A class declares its members in its own file, so a name that is not there needs no search.
    const isAbsent =
      !entity.isExternal &&
      entity.first.file.record.names.numberOf(name) < 0 &&
      !name.startsWith("operator");
    return isAbsent ? [] : this.parts.scopes.declaredIn(entity, name, wanted);
  }

  private fieldsNamed(entity: Entity, name: string): Entity[] {
    if (entity.isExternal) return [];
    const { symbols, objcClasses } = this.parts;
    if (entity.has(Trait.Interface)) return objcClasses.instanceVariable(entity.first, name);
    const [field] = symbols.namesakes.inScope(entity.first.file, name, Kind.Field, entity);
    return field ? [symbols.own(field)] : [];
  }

  /** Undefined while they are being worked out: their names are looked up from inside the class. */
  basesOf({ entity, bindings }: Type): Type[] | undefined {
    const { guard, types } = this.parts;
    noteRead(READS.name(entity!.name));
    if (entity!.isExternal) return [UNKNOWN_TYPE];
    const resolve = (): Type[] =>
      entity!.declarations.flatMap((declared) =>
        (declared.detail.bases ?? []).map((base) =>
          types.resolve(base, viewpointOf(declared), bindings),
        ),
      );
    return bindings.size === 0
      ? guard.remember(this.plainBases, entity!, undefined, resolve)
      : guard.ask(entity, undefined, resolve);
  }
}
