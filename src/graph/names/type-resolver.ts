import { LRUCache } from "lru-cache";
import { memo } from "../../base/memo";
import { preferring } from "../../base/preferring";
import { Access, DeclarationKind as Kind, Role } from "../../syntax/facts";
import type { Conditions } from "../files/conditions";
import { type Declared, type Viewpoint, viewpointOf } from "../files/declared";
import type { IndexedFile } from "../files/indexed-file";
import { noteRead, READS, TrackedCache } from "../files/reads";
import { Sight } from "../files/sights";
import { spelledBetween } from "../files/use";
import type { Entity } from "./entity";
import type { Instances } from "./instances";
import { libraryType, memberTypeOf } from "./library";
import type { Members } from "./members";
import type { RecursionGuard } from "./recursion-guard";
import { type Found, MAX_VIEWPOINTS, NOTHING, type Scopes, type Wanted } from "./scopes";
import type { SymbolTable } from "./symbol-table";
import {
  type Bindings,
  builtinType,
  classType,
  enumType,
  externalType,
  functionType,
  MAX_VERSIONS,
  NO_BINDINGS,
  pointerTo,
  type Setting,
  type Type,
  UNKNOWN_TYPE,
  withDoubt,
  withOthers,
  withReference,
} from "./type";
import { canonicalBuiltin, type NamePart, parseTypeName, type TypeName } from "./type-name";

interface Needs {
  conditions: Conditions;
  guard: RecursionGuard;
  instances: Instances;
  members: Members;
  scopes: Scopes;
  symbols: SymbolTable;
}

/** What the name before a `::` is. */
type Qualifier = Type | { kind: "namespace"; entity: Entity };

export interface FoundPath extends Found {
  /** What the last name was looked for in. Undefined if it has no qualifier. */
  qualifier?: Qualifier;
}

/** Turns the text of a type into the class, enum or other type that it means at some place. */
export class TypeResolver {
  private readonly foreignTypes = new LRUCache<IndexedFile, TrackedCache<TypeName, Type>>({
    max: MAX_VIEWPOINTS,
  });
  private readonly plainTypes = TrackedCache.weak<Declared, Type>();

  constructor(private readonly parts: Needs) {}

  resolve(type: string | TypeName, from: Setting, bindings = from.bindings ?? NO_BINDINGS): Type {
    const { guard } = this.parts;
    const name = typeof type === "string" ? parseTypeName(type) : type;
    const resolve = (): Type =>
      guard.ask(undefined, UNKNOWN_TYPE, () =>
        applySuffixes(this.baseOf(name, from, bindings), name),
      );
    const { file } = from;
    // In C, a type that a file does not declare itself is the same all through it.
    const isForeign =
      file.language === "c" && name.parts.every((part) => file.named(part.name).length === 0);
    if (!isForeign) return resolve();
    return guard.ifWhole(
      memo(this.foreignTypes, file, () => new TrackedCache<TypeName, Type>()),
      name,
      resolve,
    );
  }

  /** The type of a variable, field or typedef, or what a function returns. */
  ofDeclared(declared: Declared, bindings = NO_BINDINGS): Type {
    const resolve = (): Type =>
      this.resolve(declared.detail.type ?? "?", viewpointOf(declared), bindings);
    // The guard also ends a circle of typedefs, which headers for different programs may make.
    return bindings.size === 0
      ? this.parts.guard.remember(this.plainTypes, declared, UNKNOWN_TYPE, resolve)
      : resolve();
  }

  /** The same for all that `#if` makes of it in one file: the first that the viewpoint may have, with the others. */
  ofVersions(
    { declarations }: Entity,
    from: Viewpoint,
    bindingsOf: (declared: Declared) => Bindings | undefined,
  ): Type {
    const { conditions } = this.parts;
    const versions = preferring(
      declarations,
      ({ file, nameOffset }) =>
        file !== from.file || !file.branches.excludeEachOther(nameOffset, from.offset),
      ({ file, nameOffset }) => !conditions.isInactive(file, nameOffset),
    );
    const [type, ...others] = versions
      .slice(0, MAX_VERSIONS)
      .map((declared) => this.ofDeclared(declared, bindingsOf(declared)));
    return withOthers(type, others);
  }

  /** The namespace, class or enum that a qualifier names. */
  scopeNamed(text: string, from: Viewpoint): Entity | undefined {
    const name = parseTypeName(text);
    const scope = this.walk(name, name.parts.length, from, NO_BINDINGS);
    if (scope?.kind !== "class" || !text.endsWith(">")) return scope?.entity;
    const specializations = this.parts.members.specializationsOf(scope.entity!);
    return (
      specializations.find(({ first }) => text.endsWith(first.detail.specialization!)) ??
      scope.entity
    );
  }

  /** What the last part of a name, qualified or not, means. */
  lookUpPath(text: string, from: Setting, wanted: Wanted): FoundPath {
    const name = parseTypeName(text);
    if (name.parts.length === 0) return NOTHING;
    const qualifier = this.walk(name, name.parts.length - 1, from, from.bindings ?? NO_BINDINGS);
    const { entities, sight, owner } = this.lookIn(
      qualifier,
      name.parts.at(-1)!.name,
      from,
      wanted,
    );
    return { entities, sight, owner, qualifier };
  }

  /** The type that some found entities name, given template arguments. */
  ofEntities(
    { entities, owner }: Found,
    typeArguments: Type[] | undefined,
    from: Viewpoint,
    inherited = NO_BINDINGS,
  ): Type {
    const versions = owner || typeArguments ? [] : this.versionsOf(entities, from);
    if (versions.length > 1) {
      const [type, ...others] = versions.map((each) =>
        this.ofEntity([each], undefined, undefined, from, inherited),
      );
      return withOthers(type, others);
    }
    return this.ofEntity(entities, owner, typeArguments, from, inherited);
  }

  /** Where an `#if` that is left open guards a type, those that other files have in its place. */
  private versionsOf(entities: Entity[], from: Viewpoint): Entity[] {
    const { conditions, symbols, scopes } = this.parts;
    const [{ kind, name, scope, isExternal, declarations }] = entities;
    if (
      isExternal ||
      declarations.some(({ file, nameOffset }) => conditions.isCertain(file, nameOffset, from))
    ) {
      return [];
    }
    const namesakes = symbols.types(name).get(scope!) ?? [];
    const isVersion = (each: Entity): boolean =>
      each.kind === kind &&
      !each.first.detail.specialization &&
      each.declarations.some(({ file, nameOffset }) => !conditions.isInactive(file, nameOffset)) &&
      scopes.sightOf(each, from) !== Sight.None;
    if (
      namesakes.length < 2 ||
      namesakes.length > MAX_VERSIONS ||
      entities.some((each) => each.kind !== kind)
    ) {
      return [];
    }
    const isLikely = ({ declarations: own }: Entity): number =>
      Number(
        own.some(({ file, nameOffset }) =>
          conditions.isLikely(file, nameOffset, from.file.language),
        ),
      );
    return namesakes
      .filter(isVersion)
      .sort(
        (a, b) =>
          isLikely(b) - isLikely(a) || Number(entities.includes(b)) - Number(entities.includes(a)),
      );
  }

  private ofEntity(
    entities: Entity[],
    owner: Type | undefined,
    typeArguments: Type[] | undefined,
    from: Viewpoint,
    inherited: Bindings,
  ): Type {
    const outer =
      owner && owner.bindings.size > 0 ? owner.bindings : owner ? inherited : NO_BINDINGS;
    // In `typedef struct s s;` both have one name, and the struct is what is meant.
    const entity =
      this.likeliest(
        entities.filter(({ kind }) => kind === Kind.Class || kind === Kind.Enum),
        from,
      ) ?? this.likeliest(entities, from);
    if (entity?.kind === Kind.Enum) return enumType(entity);
    if (entity?.kind === Kind.Typedef) {
      return this.ofVersions(entity, from, (declared) =>
        this.bind(declared, typeArguments ?? [], outer),
      );
    }
    if (entity?.kind !== Kind.Class) return UNKNOWN_TYPE;
    if (entity.isExternal) return classType(entity);
    // Inside a template its bare name stands for the instance at hand.
    if (!typeArguments) {
      return classType(entity, [], entity.first.detail.templateParameters ? inherited : outer);
    }
    return this.parts.instances.instanceOf(entity, typeArguments, outer);
  }

  /** Adds a template's parameters to the bindings around it. */
  bind(template: Declared, typeArguments: Type[], outer: Bindings): Bindings {
    const parameters = template.detail.templateParameters;
    if (!parameters) return outer;
    const bindings = new Map(outer);
    parameters.forEach((parameter, index) => {
      const [name, fallback] = parameter.split("=");
      const isClass = template.kind !== Kind.Function;
      const type =
        typeArguments[index] ??
        (fallback && isClass
          ? this.resolve(fallback, viewpointOf(template), bindings)
          : UNKNOWN_TYPE);
      bindings.set(name, type);
    });
    return bindings;
  }

  isTemplateParameter(name: string, { inside }: Viewpoint): boolean {
    for (let outer = inside; outer; outer = outer.parent) {
      if (
        outer.detail.templateParameters?.some(
          (each) => each === name || each.startsWith(`${name}=`),
        )
      ) {
        return true;
      }
    }
    return false;
  }

  private baseOf(name: TypeName, from: Viewpoint, bindings: Bindings): Type {
    if (name.builtin) {
      return name.builtin.includes("auto")
        ? UNKNOWN_TYPE
        : builtinType(canonicalBuiltin(name.builtin));
    }
    const first = name.parts[0]?.name ?? "?";
    if (!/^[A-Za-z_$(\u0080-\uffff]/.test(first) || first === "decltype") {
      return { ...UNKNOWN_TYPE, name: first };
    }
    const type = this.walk(name, name.parts.length, from, bindings)!;
    return type.kind === "namespace" ? UNKNOWN_TYPE : type;
  }

  /** Follows the first `count` parts of a name. */
  private walk(
    { parts, isGlobal }: TypeName,
    count: number,
    from: Viewpoint,
    bindings: Bindings,
  ): Qualifier | undefined {
    let current: Qualifier | undefined = isGlobal
      ? { kind: "namespace", entity: this.parts.symbols.global }
      : undefined;
    for (let index = 0; index < count; index++) {
      current = this.step(current, parts[index], from, bindings);
    }
    return current;
  }

  private step(
    outer: Qualifier | undefined,
    part: NamePart,
    from: Viewpoint,
    bindings: Bindings,
  ): Qualifier {
    const { name, arguments: written } = part;
    if (!outer && (bindings.get(name)?.placeholder || this.isTemplateParameter(name, from))) {
      return bindings.get(name) ?? UNKNOWN_TYPE;
    }
    const typeArguments = written?.map((each) => this.resolve(each, from, bindings));
    // They are the language's own, whatever a runtime's header says of them.
    if (from.file.isObjc && !outer && (name === "id" || name === "Class")) {
      return libraryType(name, typeArguments ?? []);
    }
    if (outer?.kind === "external") {
      return outer.arguments.length === 0 && !/string/.test(outer.name)
        ? libraryType(name, typeArguments ?? [])
        : memberTypeOf(outer, name);
    }
    // `std` is the library's, even if the project adds a specialisation to it.
    const isStd = name === "std" && (!outer || outer.entity === this.parts.symbols.global);
    const found =
      isStd && !this.declaresLibrary() ? NOTHING : this.lookIn(outer, name, from, "type");
    const [first] = found.entities;
    if (first?.kind === Kind.Namespace) return { kind: "namespace", entity: first };
    if (first?.kind === Kind.Typedef) {
      const target = this.namespaceAliased(first);
      if (target) return { kind: "namespace", entity: target };
    }
    if (first) {
      const type = this.ofEntities(found, typeArguments, from, bindings);
      if (outer?.kind !== "class" || !outer.isDoubtful) return type;
      const others = outer.others.map((each) => this.step(each, part, from, bindings) as Type);
      return withDoubt(withOthers(type, others), true);
    }
    // An enumerator as a template's argument.
    if (outer?.kind === "enum") return externalType(`${outer.name}::${name}`);
    if (outer?.kind === "class" && isOnlyAnnounced(outer, name)) {
      return builtinType(`${outer.name}::${name}`);
    }
    if (outer && outer.kind !== "namespace") {
      // `iterator`, in a class that derives from a standard container.
      const base = this.parts.members.externalBaseOf(outer);
      return base ? memberTypeOf(base, name) : UNKNOWN_TYPE;
    }
    // A macro that was not expanded could be any type.
    return this.parts.symbols.macros(name).length > 0
      ? UNKNOWN_TYPE
      : libraryType(name, typeArguments ?? []);
  }

  private lookIn(
    outer: Qualifier | undefined,
    name: string,
    from: Viewpoint,
    wanted: Wanted,
  ): Found {
    const { scopes, members } = this.parts;
    if (outer?.kind === "class") {
      const all = [outer, ...(outer.isDoubtful ? outer.others : [])].map((each) =>
        members.find(each, name, wanted),
      );
      const first = all.find(({ entities }) => entities.length > 0) ?? NOTHING;
      return wanted === "type" || all.length === 1
        ? first
        : { ...first, entities: [...new Set(all.flatMap(({ entities }) => entities))] };
    }
    if (outer && !outer.entity) return NOTHING;
    const found = outer
      ? scopes.lookIn(outer.entity!, name, from, wanted)
      : scopes.lookUp(name, from, wanted);
    if (found.sight !== Sight.None || !from.file.isCpp || wanted !== "type") return found;
    const elsewhere = scopes.lookAnywhere(name, from, wanted);
    return elsewhere.sight === Sight.None ? found : elsewhere;
  }

  /** Whether the standard library's own headers are in the index. */
  private declaresLibrary(): boolean {
    return [...this.parts.symbols.types("basic_string").keys()].some((scope) =>
      scope.qualified.startsWith("std"),
    );
  }

  private namespaceAliased({ first }: Entity): Entity | undefined {
    if (
      !first.file.isCpp ||
      first.end > first.codeStart ||
      !/^[\w:]+$/.test(first.detail.type ?? "")
    ) {
      return undefined;
    }
    const from = { ...viewpointOf(first), offset: first.start - 1 };
    const found = this.parts.guard.ask(first, NOTHING, () =>
      this.lookUpPath(first.detail.type!, from, "type"),
    );
    return found.entities.find(({ kind }) => kind === Kind.Namespace);
  }

  /** Of types with one name in equal sight: the primary template, in this file, in the active branch. */
  private likeliest(entities: Entity[], from: Viewpoint): Entity | undefined {
    if (entities.length < 2) return entities[0];
    const { conditions } = this.parts;
    return preferring(
      entities,
      ({ first }) => !first.detail.specialization,
      ({ declarations }) =>
        declarations.some(({ file, nameOffset }) => !conditions.isInactive(file, nameOffset)),
      ({ first }) => first.file === from.file,
      ({ declarations }) => declarations.some((each) => conditions.isUnconditional(each, from)),
    )[0];
  }
}

/** A member type that is declared and never defined is like no other type. */
function isOnlyAnnounced({ entity, isDoubtful }: Type, name: string): boolean {
  if (isDoubtful || entity!.isExternal) return false;
  const { file, codeStart, end } = entity!.first;
  noteRead(READS.text(file.number));
  const uses = spelledBetween(file, codeStart, end).filter((use) => use.name === name);
  return uses.length === 1 && uses[0].role === Role.Type && uses[0].access === Access.Plain;
}

function applySuffixes(base: Type, { isConst, suffixes }: TypeName): Type {
  let type = isConst && base.pointers === 0 ? { ...base, isConst } : base;
  for (const suffix of suffixes) {
    if (suffix === "*" || suffix === "[]") type = pointerTo(type);
    else if (suffix === "()") type = functionType(type);
    else if (suffix === "&" || (suffix === "&&" && type.reference !== "&")) {
      type = withReference(type, suffix);
    }
  }
  return type;
}
