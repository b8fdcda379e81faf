import { memo } from "../../base/memo";
import { compareText } from "../../base/sorted";
import { Mention } from "../../store/mentions";
import { DeclarationKind as Kind, Trait } from "../../syntax/facts";
import type { Conditions } from "../files/conditions";
import { type Declared, viewpointOf } from "../files/declared";
import type { Files } from "../files/files";
import type { IncludeGraph } from "../files/include-graph";
import { noteRead, READS } from "../files/reads";
import type { Tally } from "../files/tally";
import { Entity } from "./entity";
import { isSpecialization, linkPrototypes, mayBeOverloaded, templateOf } from "./linking";
import type { MethodName } from "./method-names";
import { Namesakes } from "./namesakes";
import type { Namespaces } from "./namespaces";
import { sameSignature, signatureKey } from "./signature";
import type { TypeResolver } from "./type-resolver";

interface Needs {
  conditions: Conditions;
  files: Files;
  includes: IncludeGraph;
  namespaces: Namespaces;
  tally: Tally;
  types: TypeResolver;
}

/** The entities of one name, by their scope. */
export type NameGroup = Map<Entity, Entity[]>;

/** Most names are only of one kind, and an empty map for each would be most of the table. */
const NO_GROUP: NameGroup = new Map();

const TYPE_KINDS = new Set([Kind.Class, Kind.Enum, Kind.Typedef, Kind.UsingName]);
const MACRO_KINDS = new Set([Kind.Macro]);
const DECLARES_VALUE = Mention.DeclaresObject | Mention.DeclaresFunction;
const VALUE_KINDS = new Set([
  Kind.Function,
  Kind.Variable,
  Kind.Enumerator,
  Kind.Expansion,
  Kind.UsingName,
]);

/** Makes entities of declarations. Nothing is linked until its name is asked for. */
export class SymbolTable {
  readonly global = new Entity(Kind.Namespace, "", undefined);
  private readonly externals = new Map<string, Entity>();
  private readonly typeGroups = new Map<string, NameGroup>();
  private readonly macroGroups = new Map<string, Entity[]>();
  private readonly valueGroups = new Map<string, NameGroup>();
  /** What each prototype of the names in `valueGroups` stands for. */
  private readonly announced = new Map<Declared, Entity[]>();
  readonly namesakes = new Namesakes((declared) => this.scopeOf(declared));

  constructor(private readonly parts: Needs) {}

  /** Classes, enums and typedefs. */
  types(name: string): NameGroup {
    noteRead(READS.name(name));
    const known = this.typeGroups.get(name);
    if (known) return known;
    const all = this.declarationsNamed(name, Mention.DeclaresType, TYPE_KINDS);
    // Stored while it is being filled: `struct A::A {}` asks for it again.
    const group: NameGroup = all.length > 0 ? new Map() : NO_GROUP;
    this.typeGroups.set(name, group);
    const isQualified = (declared: Declared): number =>
      Number(declared.detail.qualifier !== undefined);
    const addTo = adderTo(group);
    for (const declared of all.sort((a, b) => isQualified(a) - isQualified(b))) {
      addTo(this.own(declared));
    }
    return group;
  }

  /** Functions, variables and enumerators. */
  values(name: string): NameGroup {
    noteRead(READS.name(name));
    return memo(this.valueGroups, name, () => {
      const all = this.declarationsNamed(name, DECLARES_VALUE, VALUE_KINDS);
      if (all.length === 0) return NO_GROUP;
      const group: NameGroup = new Map();
      const addTo = adderTo(group);
      const prototypes = new Map<Entity, Declared[]>();
      const specializations: Declared[] = [];
      for (const declared of all) {
        if (isSpecialization(declared)) specializations.push(declared);
        else if (this.standsAlone(declared)) addTo(this.own(declared));
        else memo(prototypes, this.scopeOf(declared), () => []).push(declared);
      }
      for (const [scope, announced] of prototypes) {
        const definitions = (group.get(scope) ?? []).filter(
          (entity) =>
            entity.isDefined && (!entity.internal || entity.isMember) && isLinkable(entity.first),
        );
        const bodiless = new Map<string, Entity[]>();
        for (const declared of linkPrototypes(definitions, announced, this.parts.includes)) {
          const isOverload = declared.file.isCpp && mayBeOverloaded(declared);
          const key = isOverload ? signatureKey(declared) : String(declared.kind);
          const alike = memo(bodiless, key, () => []);
          let entity = alike.find(({ first }) => !isOverload || sameSignature(first, declared));
          if (!entity) alike.push((entity = new Entity(declared.kind, name, scope)));
          entity.declarations.push(declared);
          addTo(entity);
        }
      }
      // A function template and its specialisations are one function.
      for (const declared of specializations) {
        const template = templateOf(declared, group.get(this.scopeOf(declared)) ?? []);
        if (template) template.prototypes.push(declared);
        else addTo(this.own(declared));
      }
      for (const entity of [...group.values()].flat()) {
        for (const declared of [...entity.declarations, ...entity.prototypes]) {
          if (declared.entity !== entity || isSpecialization(declared)) {
            memo(this.announced, declared, () => []).push(entity);
          }
        }
      }
      return group;
    });
  }

  macros(name: string): Entity[] {
    noteRead(READS.macro(name));
    return memo(this.macroGroups, name, () => {
      const definitions = this.declarationsNamed(name, Mention.DeclaresMacro, MACRO_KINDS);
      return [...new Set(definitions.map((declared) => this.own(declared)))];
    });
  }

  /** What a declaration declares. A prototype may stand for definitions in several files. */
  entitiesOf(declared: Declared): Entity[] {
    if (this.standsAlone(declared)) return [this.own(declared)];
    this.values(declared.name);
    return this.announced.get(declared) ?? (declared.entity ? [this.own(declared)] : []);
  }

  /** Its definitions, then all its prototypes. */
  declarationsOf(entity: Entity): Declared[] {
    const isLinked =
      !entity.isExternal &&
      isLinkable(entity.first) &&
      (!entity.internal || entity.first.file.isCpp || entity.isMember);
    if (isLinked) this.values(entity.name);
    return [...entity.declarations, ...entity.prototypes];
  }

  /** A function that the project calls and never declares. */
  external(name: string, qualifiers: string[] = []): Entity {
    const scope = qualifiers.reduce(
      (outer, part) => this.parts.namespaces.get(outer, part),
      this.global,
    );
    return memo(
      this.externals,
      `${scope.qualified} ${name}`,
      () => new Entity(Kind.Function, name, scope),
    );
  }

  /** A method of Objective-C that the project sends and never declares. */
  externalMethod({ sign, className, selector }: MethodName): Entity {
    const scope = this.externalClass(sign + className);
    const key = `${scope.name} ${selector}`;
    return memo(this.externals, key, () => new Entity(Kind.Function, selector, scope));
  }

  /** A class that the project names and does not define. */
  externalClass(name: string, outer = this.global): Entity {
    return memo(
      this.externals,
      `class ${outer.qualified} ${name}`,
      () => new Entity(Kind.Class, name, outer),
    );
  }

  /** The namespace, class, enum or function that a declaration is a member of. */
  scopeOf(declared: Declared): Entity {
    if (declared.scope) return declared.scope as Entity;
    // A qualified name has this scope too for now, should its lookup come back here.
    const lexical = (declared.scope = this.lexicalScopeOf(declared));
    const qualifier = declared.kind === Kind.Macro ? undefined : declared.detail.qualifier;
    if (!qualifier) return lexical;
    const from = { file: declared.file, offset: declared.nameOffset, inside: declared.parent };
    return (declared.scope =
      this.parts.types.scopeNamed(qualifier, from) ??
      this.externalClass(qualifier.replace(/<.*>|^::/g, ""), lexical));
  }

  /** The scope that the code inside a declaration looks in first. */
  scopeInside(declared: Declared | undefined): Entity {
    if (!declared) return this.global;
    const { kind } = declared;
    const isScope =
      kind === Kind.Namespace ||
      kind === Kind.Class ||
      kind === Kind.Enum ||
      (kind === Kind.Function && declared.defines);
    return isScope && !declared.has(Trait.Transparent)
      ? this.own(declared)
      : this.scopeOf(declared);
  }

  /** The entity that a declaration makes together with its like in the same file. */
  own(declared: Declared): Entity {
    if (declared.entity) return declared.entity as Entity;
    const scope = this.scopeOf(declared);
    if (declared.kind === Kind.Namespace) {
      return (declared.entity = this.parts.namespaces.get(scope, declared.name));
    }
    // Its scope may have been a twin's, and the search for its twins may come back here.
    if (declared.entity) return declared.entity as Entity;
    const entity = (declared.entity = new Entity(declared.kind, declared.name, scope));
    entity.declarations.push(declared);
    const twins = this.twinsOf(declared).filter((twin) => twin === declared || !twin.entity);
    const definitions = twins.filter((twin) => twin.defines);
    entity.internal = twins.some(isInternal);
    entity.declarations.pop();
    for (const twin of definitions.length > 0 ? definitions : twins) entity.declarations.push(twin);
    if (definitions.length > 0 && entity.internal && !entity.isMember) {
      entity.prototypes.push(...twins.filter((twin) => !twin.defines));
    }
    declared.entity = undefined;
    for (const twin of [...entity.declarations, ...entity.prototypes]) twin.entity = entity;
    return entity;
  }

  /** Whether its entity can be made from its own file alone. */
  private standsAlone(declared: Declared): boolean {
    if (isSpecialization(declared)) return false;
    if (declared.defines || !isLinkable(declared)) return true;
    return this.scopeOf(declared).kind !== Kind.Class && this.twinsOf(declared).some(isInternal);
  }

  /** The declarations of the same thing in the same file, itself among them. */
  private twinsOf(declared: Declared): Declared[] {
    const isAlone = declared.file.named(declared.name).length === 1;
    if (isAlone || declared.has(Trait.Transparent) || declared.name.startsWith("(")) {
      return [declared];
    }
    return this.namesakes.like(declared).filter((other) => {
      if (other === declared) return true;
      if (this.linkApart(other, declared) || this.linkApart(declared, other)) return false;
      if (other.kind === Kind.UsingName) return other.detail.type === declared.detail.type;
      if (other.detail.specialization !== declared.detail.specialization) return false;
      return (
        !mayBeOverloaded(other) || sameSignature(other, declared) || areOneFunction(other, declared)
      );
    });
  }

  /**
   * A later declaration takes on an earlier one's `static`, but not across configurations, as in
   * `#ifdef FEATURE void f(void); #else static inline void f(void) {} #endif`.
   */
  private linkApart(internal: Declared, external: Declared): boolean {
    if (!isInternal(internal) || isInternal(external) || areOneFunction(internal, external)) {
      return false;
    }
    const { conditions } = this.parts;
    if (internal.file.branches.excludeEachOther(internal.nameOffset, external.nameOffset)) {
      return true;
    }
    return (
      internal.defines &&
      !conditions.isUnconditional(internal, viewpointOf(external)) &&
      !conditions.isUnconditional(external, viewpointOf(internal))
    );
  }

  private lexicalScopeOf(declared: Declared): Entity {
    let scope = this.scopeInside(declared.parent);
    if (declared.has(Trait.OfClassObject)) return this.externalClass(`+${scope.name}`);
    // A friend is a member of the namespace, and C has no types inside a struct.
    const isTag =
      declared.kind === Kind.Class ||
      declared.kind === Kind.Enum ||
      declared.kind === Kind.Enumerator;
    const leavesClass =
      declared.has(Trait.Friend) ||
      (isTag && !declared.file.isCpp && !declared.name.startsWith("("));
    while (leavesClass && scope.kind === Kind.Class) scope = scope.scope!;
    return scope;
  }

  /** In an order that does not depend on when each file was indexed. */
  private declarationsNamed(name: string, mention: Mention, kinds: Set<Kind>): Declared[] {
    this.parts.tally.remembered++;
    const files = [...this.parts.files.with(name, mention)].sort((a, b) =>
      compareText(a.path, b.path),
    );
    return files.flatMap((file) => file.named(name).filter(({ kind }) => kinds.has(kind)));
  }
}

function adderTo(group: NameGroup): (entity: Entity) => void {
  const added = new Set<Entity>();
  return (entity) => {
    if (!added.has(entity)) memo(group, entity.scope!, () => []).push(entity);
    added.add(entity);
  };
}

/** Only functions and variables are declared in one file and defined in another. */
function isLinkable({ kind }: Declared): boolean {
  return kind === Kind.Function || kind === Kind.Variable;
}

function isInternal(declared: Declared): boolean {
  if (!isLinkable(declared) || declared.has(Trait.MacroHeaded)) return true;
  if (declared.has(Trait.Static) && declared.parent?.kind !== Kind.Class) return true;
  return [...declared.outwards()].some(
    (outer) => outer.kind === Kind.Namespace && outer.has(Trait.Static),
  );
}

/** Two headers for one body. */
function areOneFunction(a: Declared, b: Declared): boolean {
  return a.end === b.end && (a.has(Trait.SharesBody) || b.has(Trait.SharesBody));
}
