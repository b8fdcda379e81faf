/** The types that functions and operators give. */
import type { Expression } from "../../syntax/code/expression";
import { DeclarationKind as Kind, Trait } from "../../syntax/facts";
import type { Viewpoint } from "../files/declared";
import { Sight } from "../files/include-graph";
import type { Entity } from "../names/entity";
import * as library from "../names/library";
import type { Members } from "../names/members";
import type { Scopes } from "../names/scopes";
import type { SymbolTable } from "../names/symbol-table";
import { builtinType, NO_BINDINGS, pointerTo, type Type, UNKNOWN_TYPE } from "../names/type";
import type { TypeResolver } from "../names/type-resolver";
import type { ExpressionTypes } from "./expression-types";
import type { Overloads } from "./overloads";

export interface ResultNeeds {
  expressions: ExpressionTypes;
  members: Members;
  overloads: Overloads;
  scopes: Scopes;
  symbols: SymbolTable;
  types: TypeResolver;
}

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

function resultOfFunction(
  { symbols, types }: ResultNeeds,
  callee: Entity,
  { owner, templateArguments = [], argumentType }: Invocation,
): Type {
  if (callee.kind !== Kind.Function || callee.isExternal) return UNKNOWN_TYPE;
  // In the class, the declaration uses the class's own names for its template parameters.
  const declared =
    symbols.declarationsOf(callee).find(({ detail }) => !detail.qualifier) ?? callee.first;
  const { templateParameters = [], parameters = [] } = declared.detail;
  const deduced = templateParameters.map((parameter, position) => {
    if (position < templateArguments.length) return templateArguments[position];
    const index = parameters.findIndex(
      (each) => each.replace(/^const |[*&=]+$/g, "") === parameter.split("=")[0],
    );
    return index < 0 || !argumentType
      ? UNKNOWN_TYPE
      : pointerTo(argumentType(index), parameters[index].includes("*") ? -1 : 0);
  });
  return types.ofDeclared(declared, types.bind(declared, deduced, owner?.bindings ?? NO_BINDINGS));
}

/** Undefined if the type has no such method. */
export function resultOfMethod(parts: ResultNeeds, type: Type, name: string): Type | undefined {
  if (type.kind !== "class" || type.pointers > 0) return undefined;
  const { entities, owner } = parts.members.find(type, name, "any");
  const method = entities.find((each) => each.has(Trait.Const) === type.isConst) ?? entities[0];
  return method && resultOfFunction(parts, method, { owner });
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
  if (type.pointers > 0) return pointerTo(type, -1);
  const base = parts.members.externalBaseOf(type);
  return resultOfMethod(parts, type, method) ?? (base && inLibrary(base)) ?? UNKNOWN_TYPE;
}

export function resultOfArithmetic(
  parts: ResultNeeds,
  expression: Extract<Expression, { kind: "arithmetic" }>,
  from: Viewpoint,
): Type {
  const { operator } = expression;
  const left = parts.expressions.of(expression.left, from);
  const own = resultOfMethod(parts, left, `operator${operator}`);
  if (own) return own;
  if (left.kind === "external" && left.pointers === 0 && operator !== "-") return left;
  const right = parts.expressions.of(expression.right, from);
  if ([left, right].some(({ kind, pointers }) => kind === "class" && pointers === 0)) {
    const { entities, sight } = parts.scopes.lookAnywhere(`operator${operator}`, from, "any");
    const functions =
      sight === Sight.None ? [] : entities.filter(({ kind }) => kind === Kind.Function);
    const chosen = parts.overloads.choose(
      functions,
      { arguments: [expression.left, expression.right] },
      from,
    );
    return resultOfFunctions(parts, chosen.entities, {
      argumentType: (index) => [left, right][index] ?? UNKNOWN_TYPE,
    });
  }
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
