/** How well an argument suits a parameter. */
import { DeclarationKind as Kind } from "../../syntax/facts";
import { viewpointOf } from "../files/declared";
import type { Graph } from "../graph";
import { parametersOf, withoutDefault } from "../names/signature";
import { isString } from "../names/library";
import { sameType, type Type } from "../names/type";

/** Better fits are greater. */
export const enum Fit {
  None,
  /** Through `...`. */
  Ellipsis,
  /** By a constructor or conversion that we cannot see, if there is one. */
  Doubtful,
  UserConversion,
  /** A pointer to `bool` or to `void *`. */
  WeakConversion,
  Conversion,
  Promotion,
  /** The same but for an added `const`. */
  Qualified,
  Exact,
}

export interface Argument {
  type: Type;
  isZero?: boolean;
}

const SMALL_INTEGERS = /^(?:bool|(?:un)?(?:signed )?(?:char|short))$/;

/** Undefined if one of the types is unknown. `parameter` may have unknown template arguments. */
export function fitOf(
  graph: Graph,
  argument: Argument,
  parameter: Type,
  mayConstruct = true,
): Fit | undefined {
  const { type } = argument;
  if (type.name === "?" && type.pointers === 0) return undefined;
  if (type.name === "nullptr_t" && parameter.name !== "nullptr_t") {
    if (parameter.pointers > 0) return Fit.Conversion;
    return parameter.kind === "builtin" || parameter.kind === "enum" ? Fit.None : Fit.Doubtful;
  }
  if (type.kind === "function" || parameter.kind === "function") {
    return functionFit(type, parameter);
  }
  if (parameter.pointers > 0) return pointerFit(graph, argument, parameter);
  if (parameter.name === "?") return undefined;
  if (type.pointers === 0 && isSameTemplate(type, parameter)) {
    return argumentsDiffer(type, parameter)
      ? parameter.name.endsWith("ptr")
        ? Fit.Doubtful
        : Fit.None
      : Fit.Exact;
  }

  if (parameter.kind === "class") {
    if (
      type.pointers === 0 &&
      type.kind === "class" &&
      graph.members.derivesFrom(type.entity!, parameter.entity!)
    ) {
      return Fit.Conversion;
    }
    if (!mayConstruct) return Fit.None;
    return convertsByOperator(graph, type)
      ? Math.max(Fit.Doubtful, constructorFit(graph, argument, parameter))
      : constructorFit(graph, argument, parameter);
  }
  if (parameter.kind === "external") return externalFit(graph, type, parameter, mayConstruct);
  if (type.pointers > 0) return parameter.name === "bool" ? Fit.WeakConversion : Fit.None;
  if (type.kind === "class") {
    return mayConstruct && convertsByOperator(graph, type) ? Fit.UserConversion : Fit.None;
  }
  if (type.kind === "external") {
    return isString(type) || (type.arguments.length > 0 && type.name !== "atomic")
      ? Fit.None
      : undefined;
  }
  if (parameter.kind === "enum") return Fit.None;
  const isPromoted =
    parameter.name === "int"
      ? type.kind === "enum" || SMALL_INTEGERS.test(type.name)
      : parameter.name === "double" && type.name === "float";
  return isPromoted ? Fit.Promotion : Fit.Conversion;
}

function isSameTemplate(a: Type, b: Type): boolean {
  return (
    a.kind === b.kind && a.name === b.name && (a.entity === b.entity || a.arguments.length > 0)
  );
}

function argumentsDiffer(a: Type, b: Type): boolean {
  return a.arguments.some((argument, index) => {
    const other = b.arguments[index];
    if (!other || argument.kind === "unknown" || other.kind === "unknown") return false;
    return (
      argument.pointers !== other.pointers ||
      !isSameTemplate(argument, other) ||
      argumentsDiffer(argument, other)
    );
  });
}

function functionFit(type: Type, parameter: Type): Fit | undefined {
  if (type.kind === parameter.kind) return Fit.Exact;
  const other = type.kind === "function" ? parameter : type;
  if (other.kind === "unknown") return undefined;
  if (other.kind === "external") return isString(other) ? Fit.None : Fit.UserConversion;
  return other.kind === "class" && other.pointers === 0 ? Fit.Doubtful : Fit.None;
}

function pointerFit(graph: Graph, { type, isZero }: Argument, parameter: Type): Fit | undefined {
  if (isZero) return Fit.Conversion;
  if (type.pointers === 0) {
    if (type.kind === "external" && !isString(type) && type.arguments.length === 0) {
      return undefined;
    }
    return convertsByOperator(graph, type) ? Fit.Doubtful : Fit.None;
  }
  if (type.isConst && !parameter.isConst && type.pointers === 1 && parameter.kind !== "unknown") {
    return Fit.None;
  }
  const exact = parameter.isConst === type.isConst ? Fit.Exact : Fit.Qualified;
  if (parameter.kind === "unknown") return type.pointers >= parameter.pointers ? exact : Fit.None;
  if (type.kind === "unknown" || type.name === "?") return undefined;
  if (type.pointers === parameter.pointers && isSameTemplate(type, parameter)) {
    return argumentsDiffer(type, parameter) ? Fit.None : exact;
  }
  if (parameter.name === "void" && parameter.pointers === 1) return Fit.WeakConversion;
  if (type.pointers !== parameter.pointers) return Fit.None;
  if (type.kind === "class" && parameter.kind === "class") {
    return graph.members.derivesFrom(type.entity!, parameter.entity!) ? Fit.Conversion : Fit.None;
  }
  return parameter.kind === "external" && type.kind !== "builtin" ? Fit.Doubtful : Fit.None;
}

function externalFit(
  graph: Graph,
  type: Type,
  parameter: Type,
  mayConstruct: boolean,
): Fit | undefined {
  const inheritsIt =
    type.pointers === 0 &&
    [...graph.members.lineage(type)].some((base) => base.name === parameter.name);
  if (inheritsIt) return Fit.Conversion;
  if (isString(parameter)) {
    const isText =
      (type.pointers === 1 &&
        type.name === (parameter.name.startsWith("w") ? "wchar_t" : "char")) ||
      (isString(type) && parameter.name === `${type.name}_view`);
    if (isText) return mayConstruct ? Fit.UserConversion : Fit.None;
    return (type.kind === "external" && !isString(type) && type.pointers === 0) ||
      convertsByOperator(graph, type)
      ? Fit.Doubtful
      : Fit.None;
  }
  if (parameter.name === "nullptr_t" || parameter.name === "va_list") return Fit.None;
  // With no template arguments it may be a typedef of anything.
  return parameter.arguments.length > 0 || type.kind === "class" || isString(type)
    ? Fit.Doubtful
    : undefined;
}

function constructorFit(graph: Graph, argument: Argument, parameter: Type): Fit {
  const entity = parameter.entity!;
  let best = entity.isExternal ? Fit.Doubtful : Fit.None;
  for (const constructor of graph.symbols.values(entity.name).get(entity) ?? []) {
    if (constructor.kind !== Kind.Function) return Fit.Doubtful;
    const takesOne = graph.symbols.declarationsOf(constructor).find((declared) => {
      const [first, second] = parametersOf(declared);
      return first !== undefined && (second === undefined || /(?:=|\.\.\.)$/.test(second));
    });
    if (!takesOne) continue;
    const taken = graph.types.resolve(
      withoutDefault(parametersOf(takesOne)[0]),
      viewpointOf(takesOne),
      parameter.bindings,
    );
    if (sameType(taken, parameter)) continue;
    const fit = fitOf(graph, argument, taken, false);
    if (fit !== Fit.None) {
      best = Math.max(
        best,
        fit === undefined || fit === Fit.Doubtful ? Fit.Doubtful : Fit.UserConversion,
      );
    }
  }
  return best;
}

/** Whether it is a class with some `operator T()`. */
function convertsByOperator(graph: Graph, type: Type): boolean {
  if (type.kind !== "class" || type.pointers > 0) return false;
  return [...graph.members.lineage(type)].some(({ entity }) => {
    if (!entity || entity.isExternal) return true;
    const { file, start, end } = entity.first;
    const operators = file.record.names.filter(
      (name) => name.startsWith("operator ") && !/^operator (?:new|delete)/.test(name),
    );
    return operators.some((name) =>
      file.named(name).some(({ nameOffset }) => start < nameOffset && nameOffset < end),
    );
  });
}
