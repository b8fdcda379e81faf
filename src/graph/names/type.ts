import type { Viewpoint } from "../files/declared";
import type { Entity } from "./entity";

/** What template parameters stand for, by name. */
export type Bindings = ReadonlyMap<string, Type>;

export interface Type {
  /**
   * `external` is named and not declared in the project, like `std::string`. `unknown` could be
   * anything, like a template's parameter.
   */
  kind: "class" | "enum" | "builtin" | "external" | "function" | "unknown";
  /** The last part of its name. */
  name: string;
  entity?: Entity;
  /** Its template arguments. For a function, what it returns. */
  arguments: Type[];
  /** For a class: its own template's parameters, and those of the classes around it. */
  bindings: Bindings;
  /** Levels of pointer or array. */
  pointers: number;
  reference: Reference;
  /** Of the base type. */
  isConst: boolean;
  /** The classes that it is under other branches of an `#if`. */
  others: readonly Type[];
  /** It is taken from a template, though a specialisation that we cannot rule out may differ. */
  isDoubtful: boolean;
  /** The template parameter that it stands for, while that is being deduced. */
  placeholder: string;
}

/** Of an expression: `&` is an lvalue, `&&` is being moved, "" is a new value and `?` may be any. */
export type Reference = "" | "&" | "&&" | "?";

/** A place in a template, with what its parameters stand for in one instance. */
export interface Setting extends Viewpoint {
  bindings?: Bindings;
}

export const MAX_VERSIONS = 8;

const NO_OTHERS: readonly Type[] = [];
export const NO_BINDINGS: Bindings = new Map();

/** With every property: Node 20 makes a new hidden class each time that one is added to a spread. */
function makeType(
  kind: Type["kind"],
  name: string,
  typeArguments: Type[] = [],
  entity?: Entity,
  bindings = NO_BINDINGS,
): Type {
  return {
    kind,
    name,
    entity,
    arguments: typeArguments,
    bindings,
    pointers: 0,
    reference: "",
    isConst: false,
    others: NO_OTHERS,
    isDoubtful: false,
    placeholder: "",
  };
}

/** For the changes that every expression makes. A spread is far slower in Node 20. */
function copyOf(type: Type, pointers: number, reference: Reference): Type {
  const copy = makeType(type.kind, type.name, type.arguments, type.entity, type.bindings);
  copy.pointers = pointers;
  copy.reference = reference;
  copy.isConst = type.isConst;
  copy.others = type.others;
  copy.isDoubtful = type.isDoubtful;
  copy.placeholder = type.placeholder;
  return copy;
}

export const UNKNOWN_TYPE = makeType("unknown", "?");

export function builtinType(name: string): Type {
  return makeType("builtin", name);
}

export function externalType(name: string, typeArguments: Type[] = []): Type {
  return makeType("external", name, typeArguments);
}

export function functionType(returned: Type): Type {
  return makeType("function", "()", [returned]);
}

export function enumType(entity: Entity): Type {
  return makeType("enum", entity.name, [], entity);
}

export function classType(
  entity: Entity,
  typeArguments: Type[] = [],
  bindings = NO_BINDINGS,
): Type {
  return makeType("class", entity.name, typeArguments, entity, bindings);
}

export function pointerTo(type: Type, levels = 1): Type {
  if (levels === 0) return type;
  return copyOf(type, Math.max(0, type.pointers + levels), "");
}

export function withReference(type: Type, reference: Reference): Type {
  return type.reference === reference ? type : copyOf(type, type.pointers, reference);
}

export function withDoubt(type: Type, isDoubtful: boolean): Type {
  return isDoubtful && !type.isDoubtful ? { ...type, isDoubtful } : type;
}

/** What a copy of it has. */
export function decayed(type: Type): Type {
  return { ...type, reference: "", isConst: type.isConst && type.pointers > 0 };
}

/** Of one of the project's classes, and not a pointer to it. */
export function isObject({ kind, pointers }: Type): boolean {
  return kind === "class" && pointers === 0;
}

export function withConst(type: Type, isConst: boolean): Type {
  return isConst && !type.isConst && type.pointers === 0 ? { ...type, isConst } : type;
}

export function withOthers(type: Type, versions: Type[]): Type {
  const all = [type, ...type.others, ...versions.flatMap((each) => [each, ...each.others])];
  const classes = all.filter(
    (one, index) =>
      one.kind === "class" && all.findIndex((each) => isOneInstance(each, one)) === index,
  );
  return versions.length === 0 || classes.length === 0
    ? type
    : { ...classes[0], others: classes.slice(1, MAX_VERSIONS) };
}

function isOneInstance(a: Type, b: Type): boolean {
  return (
    a.entity === b.entity &&
    a.arguments.every((each, at) => each.entity === b.arguments[at]?.entity)
  );
}

export function sameType(a: Type, b: Type): boolean {
  return (
    a.kind === b.kind &&
    a.kind !== "unknown" &&
    a.name === b.name &&
    a.entity === b.entity &&
    a.pointers === b.pointers &&
    a.arguments.length === b.arguments.length &&
    a.arguments.every((argument, index) => sameType(argument, b.arguments[index]))
  );
}
