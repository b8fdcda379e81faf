import { memo } from "../../base/memo";
import { DeclarationKind as Kind, Trait } from "../../syntax/facts";
import type { Conditions } from "../files/conditions";
import { type Declared, viewpointOf } from "../files/declared";
import { TrackedCache } from "../files/reads";
import type { Constructors } from "../meanings/constructors";
import type { Meaning } from "../meanings/meaning";
import type { Overriding } from "../meanings/overriding";
import { Entity, type Special } from "../names/entity";
import { ownedBy } from "../names/library";
import type { Members } from "../names/members";
import { isOptional, parametersOf } from "../names/signature";
import type { SymbolTable } from "../names/symbol-table";
import { classType, isObject, type Type } from "../names/type";
import type { TypeResolver } from "../names/type-resolver";

interface Needs {
  conditions: Conditions;
  constructors: Constructors;
  members: Members;
  overriding: Overriding;
  symbols: SymbolTable;
  types: TypeResolver;
}

/** A base or a member that is an object, or an array of them. */
export interface Part {
  type: Type;
  field?: Declared;
}

export const SPECIALS: Special[] = ["default", "copy", "move", "assign", "move-assign", "destroy"];

/**
 * Finds the functions that make, copy and end objects. One that the compiler writes is a function
 * like any other, if it calls anything: it stands at its class, and calls those of the parts.
 */
export class SpecialMembers {
  private readonly known = new Map<Entity, TrackedCache<Special, Entity[]>>();
  /** In broken code a class may hold itself. */
  private readonly open = new Set<Entity>();
  private readonly knownParts = new TrackedCache<Entity, Part[]>();

  constructor(private readonly parts: Needs) {}

  /** What runs when this is done to an object. `isDynamic` if it may be of a derived class. */
  callsFor(type: Type, special: Special, isDynamic = false): Meaning[] {
    if (type.pointers > 0) return [];
    if (type.kind === "external" && special === "destroy") {
      const holdsPointer = /ptr|pointer/i.test(type.name);
      return ownedBy(type).flatMap((each) =>
        each.reference ? [] : this.callsFor(each, special, holdsPointer),
      );
    }
    if (!isObject(type)) return [];
    const overriders = isDynamic ? this.virtualDestructors(type) : [];
    const entities = overriders.length > 0 ? [] : this.of(type.entity!, special);
    if (entities.length + overriders.length === 0) return [];
    const isSure = !type.isDoubtful && entities.length < 2;
    return [{ entities, sure: isSure ? entities : [], overriders }];
  }

  /** Written or not. Several if `#if` or several programs give it several. */
  of(owner: Entity, special: Special): Entity[] {
    const known = memo(this.known, owner, () => new TrackedCache<Special, Entity[]>());
    if (owner.isExternal || this.open.has(owner)) return [];
    return known.of(
      special,
      () => this.writtenIn(owner, special) ?? this.unwritten(owner, special),
    );
  }

  /** Which it is, for a constructor, a destructor or an assignment of its own class. */
  kindOf(entity: Entity): Special | undefined {
    if (entity.unwritten || !entity.isMember) return entity.unwritten;
    if (entity.name.startsWith("~")) return "destroy";
    if (!entity.isConstructor && entity.name !== "operator=") return undefined;
    const parameters = parametersOf(entity.first);
    if (!this.parts.constructors.isCopying(entity)) {
      const takesNone = (each: Declared): boolean => parametersOf(each).every(isOptional);
      const isDefault =
        entity.isConstructor && this.parts.symbols.declarationsOf(entity).some(takesNone);
      return isDefault ? "default" : undefined;
    }
    const moves = parameters[0].endsWith("&&");
    return entity.isConstructor ? (moves ? "move" : "copy") : moves ? "move-assign" : "assign";
  }

  /** In the order in which they are made. A union makes and ends none of its members. */
  partsOf(owner: Entity): Part[] {
    const { conditions, members } = this.parts;
    const fieldsOf = (outer: Declared): Declared[] =>
      (outer.has(Trait.Union) ? [] : outer.file.membersOf(outer.index)).flatMap((member) => {
        if (member.kind === Kind.Class && member.has(Trait.Transparent)) return fieldsOf(member);
        const isField = member.kind === Kind.Field && !member.has(Trait.Static);
        return isField && !conditions.isInactive(member.file, member.nameOffset) ? member : [];
      });
    return this.knownParts.of(owner, () => [
      ...(members.basesOf(classType(owner)) ?? []).map((type) => ({ type })),
      ...(owner.isExternal ? [] : fieldsOf(owner.first))
        .map((field) => ({ field, type: this.elementType(field) }))
        .filter(({ type }) => type.reference === ""),
    ]);
  }

  /** Of a variable or field; for an array, that of its elements. */
  elementType(declared: Declared): Type {
    const text = (declared.detail.type ?? "?").replace(/(?:\[\])+$/, "");
    return this.parts.types.resolve(text, viewpointOf(declared));
  }

  private writtenIn(owner: Entity, special: Special): Entity[] | undefined {
    const namesakes = this.parts.symbols.values(nameOf(owner, special)).get(owner) ?? [];
    const functions = namesakes.filter(({ kind }) => kind === Kind.Function);
    const own = functions.filter((each) => this.kindOf(each) === special);
    if (own.length > 0) return own;
    if (special === "default") return functions.length > 0 ? [] : undefined;
    if (special !== "move" && special !== "move-assign") return undefined;
    // A class that writes any of these gets no move, and is copied.
    const copies = (["copy", "assign", "destroy"] as const).some((each) =>
      this.writtenIn(owner, each),
    );
    return copies ? this.of(owner, special === "move" ? "copy" : "assign") : undefined;
  }

  private unwritten(owner: Entity, special: Special): Entity[] {
    const callsAny = ({ type, field }: Part): boolean =>
      this.callsFor(type, special).length > 0 ||
      (special === "default" && isObject(type) && field?.hasCode === true);
    this.open.add(owner);
    try {
      if (!owner.first.file.isCpp || !this.partsOf(owner).some(callsAny)) return [];
    } finally {
      this.open.delete(owner);
    }
    const entity = new Entity(Kind.Function, nameOf(owner, special), owner);
    entity.unwritten = special;
    return [entity];
  }

  /** Its own and those of its subclasses, if it is virtual. */
  private virtualDestructors(type: Type): Entity[] {
    const { members, overriding } = this.parts;
    const isVirtual = members
      .lineage(type)
      .some(
        ({ kind, entity }) =>
          kind === "class" && this.of(entity!, "destroy").some((each) => each.has(Trait.Virtual)),
      );
    if (!isVirtual) return [];
    return [type.entity!, ...overriding.subclassesOf(type.entity!)].flatMap((each) =>
      this.of(each, "destroy"),
    );
  }
}

function nameOf({ name }: Entity, special: Special): string {
  return special === "destroy" ? `~${name}` : special.endsWith("assign") ? "operator=" : name;
}
