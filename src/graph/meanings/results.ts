/** The types that functions and operators give. */
import { DeclarationKind as Kind, Trait } from "../../syntax/facts";
import type { Bodies } from "../code/bodies";
import { type Declared, viewpointOf } from "../files/declared";
import { unifyArgument, withPlaceholders } from "../names/deduction";
import type { Entity } from "../names/entity";
import * as library from "../names/library";
import type { Members } from "../names/members";
import type { RecursionGuard } from "../names/recursion-guard";
import { parametersOf, withoutDefault } from "../names/signature";
import type { SymbolTable } from "../names/symbol-table";
import {
  type Bindings,
  builtinType,
  decayed,
  NO_BINDINGS,
  pointerTo,
  type Type,
  UNKNOWN_TYPE,
  withDoubt,
  withOthers,
  withReference,
} from "../names/type";
import type { TypeResolver } from "../names/type-resolver";
import type { ExpressionTypes } from "./expression-types";

export interface ResultNeeds {
  expressions: ExpressionTypes;
  members: Members;
  bodies: Bodies;
  guard: RecursionGuard;
  symbols: SymbolTable;
  types: TypeResolver;
}

const COMPARISON = /^(?:[<>=!]=|[<>]|&&|\|\|)$/;

const ARITHMETIC_RANKS = [
  "int",
  "unsigned int",
  "long",
  "unsigned long",
  "long long",
  "unsigned long long",
  "float",
  "double",
];

export interface Invocation {
  /** The class that has the method. */
  owner?: Type;
  templateArguments?: Type[];
  argumentType?: (index: number) => Type;
}

/** What all of some functions return, if they agree. */
export function resultOfFunctions(
  parts: ResultNeeds,
  functions: Entity[],
  invocation: Invocation,
): Type {
  const [first = UNKNOWN_TYPE, ...others] = functions.map((each) =>
    resultOfFunction(parts, each, invocation),
  );
  return others.every(({ entity, name }) => entity === first.entity && name === first.name)
    ? first
    : UNKNOWN_TYPE;
}

function resultOfFunction(parts: ResultNeeds, callee: Entity, invocation: Invocation): Type {
  if (callee.kind !== Kind.Function || callee.isExternal) return UNKNOWN_TYPE;
  const { declared, bindings } = instantiate(parts, callee, invocation);
  const type = /^(?:const )?(?:auto|\?)[&*]*$/.test(declared.detail.type ?? "")
    ? returnedBy(parts, callee, bindings)
    : parts.types.ofDeclared(declared, bindings);
  return withDoubt(type, invocation.owner?.isDoubtful ?? false);
}

/** Where the header says `auto` or `decltype`, the first `return` tells. */
function returnedBy(
  { bodies, expressions, guard }: ResultNeeds,
  callee: Entity,
  bindings: Bindings,
): Type {
  const { first } = callee;
  const steps = first.file.isCpp && first.defines ? bodies.of(first)?.code.steps() : undefined;
  const step = steps?.find(({ kind }) => kind === "return");
  if (step?.kind !== "return") return UNKNOWN_TYPE;
  const from = { file: first.file, offset: first.end - 1, inside: first, bindings };
  const type = guard.ask(callee, UNKNOWN_TYPE, () => expressions.of(step.value, from));
  return first.detail.type === "auto" ? decayed(type) : type;
}

/** A function's header, and what the template parameters in it stand for in one call. */
export function instantiate(
  { members, symbols, types }: ResultNeeds,
  callee: Entity,
  { owner, templateArguments = [], argumentType }: Invocation,
): { declared: Declared; bindings: Bindings } {
  // In the class, the declaration uses the class's own names for its template parameters.
  const declared =
    symbols.declarationsOf(callee).find(({ detail }) => !detail.qualifier) ?? callee.first;
  const given = types.bind(declared, templateArguments, owner?.bindings ?? NO_BINDINGS);
  const open = declared.detail.templateParameters?.slice(templateArguments.length) ?? [];
  if (open.length === 0 || !argumentType) return { declared, bindings: given };
  const patterns = withPlaceholders(open, given);
  const found = new Map<string, Type>();
  parametersOf(declared).forEach((parameter, index) => {
    const pattern = types.resolve(withoutDefault(parameter), viewpointOf(declared), patterns);
    const argument = argumentType(index);
    unifyArgument(pattern, argument, members.lineage(argument), found);
  });
  return { declared, bindings: new Map([...given, ...found]) };
}

/** Undefined if the type has no such method. */
export function resultOfMethod(parts: ResultNeeds, type: Type, name: string): Type | undefined {
  if (type.kind !== "class" || type.pointers > 0) return undefined;
  const { entities, owner } = parts.members.find(type, name, "any");
  const method = entities.find((each) => each.has(Trait.Const) === type.isConst) ?? entities[0];
  if (!method) return undefined;
  const others = type.others.flatMap((each) => resultOfMethod(parts, each, name) ?? []);
  return withDoubt(withOthers(resultOfFunction(parts, method, { owner }), others), type.isDoubtful);
}

/** Of a pointer to a function, a `std::function` or an object with `operator()`. */
export function resultOfCalling(parts: ResultNeeds, type: Type): Type {
  const callable = type.kind === "external" ? type.arguments[0] : type;
  if (callable?.kind === "function") return callable.arguments[0];
  return resultOfMethod(parts, type, "operator()") ?? UNKNOWN_TYPE;
}

export function resultOfDereference(parts: ResultNeeds, type: Type): Type {
  return type.kind === "function" && type.pointers === 0
    ? type
    : inside(parts, type, "operator*", library.pointeeOf);
}

export function resultOfSubscript(parts: ResultNeeds, type: Type): Type {
  return inside(parts, type, "operator[]", library.subscriptOf);
}

export function resultOfIterating(parts: ResultNeeds, range: Type): Type {
  const iterator = resultOfMethod(parts, range, "begin");
  return iterator
    ? resultOfDereference(parts, iterator)
    : inside(parts, range, "begin", library.elementOf);
}

/** Takes a pointer off, or does what a class or the library does in its place. */
function inside(
  parts: ResultNeeds,
  type: Type,
  method: string,
  inLibrary: (type: Type) => Type | undefined,
): Type {
  if (type.pointers > 0) return withReference(pointerTo(type, -1), "&");
  const base = parts.members.externalBaseOf(type);
  return (
    resultOfMethod(parts, type, method) ??
    withReference((base && inLibrary(base)) ?? UNKNOWN_TYPE, "&")
  );
}

/** Of an operator that the project does not define. */
export function resultOfBuiltin(operator: string, left: Type, readRight: () => Type): Type {
  if (COMPARISON.test(operator)) return builtinType("bool");
  if (operator.endsWith("=")) return left;
  if (left.kind === "external" && left.pointers === 0 && operator !== "-") {
    return withReference(left, "?");
  }
  if (operator.endsWith("*") && operator !== "*") return UNKNOWN_TYPE;
  const right = readRight();
  return operator === "," ? right : withReference(resultOfArithmetic(left, right), "");
}

function resultOfArithmetic(left: Type, right: Type): Type {
  if (library.isString(right)) return right;
  if (left.pointers > 0 && right.pointers > 0) return builtinType("long");
  // `"text" + x` may make a string.
  if (left.pointers > 0) {
    return left.name === "char" && right.kind === "unknown" ? UNKNOWN_TYPE : left;
  }
  if (!isNumber(right)) return UNKNOWN_TYPE;
  if (!isNumber(left)) return left.name === "iterator" ? left : UNKNOWN_TYPE;
  const rank = Math.max(
    0,
    ARITHMETIC_RANKS.indexOf(left.name),
    ARITHMETIC_RANKS.indexOf(right.name),
  );
  return builtinType(ARITHMETIC_RANKS[rank]);
}

function isNumber({ kind, pointers }: Type): boolean {
  return pointers === 0 && (kind === "builtin" || kind === "enum");
}
