/** How well an argument suits a parameter. Each kind of parameter has a method of its own. */
import { Trait } from "../../syntax/facts";
import { viewpointOf } from "../files/declared";
import { TrackedCache } from "../files/reads";
import type { Entity } from "../names/entity";
import { isString, mayBeAnyTypedef } from "../names/library";
import type { Members } from "../names/members";
import { isOptional, parametersOf, withoutDefault } from "../names/signature";
import type { SymbolTable } from "../names/symbol-table";
import { sameType, type Type } from "../names/type";
import type { TypeResolver } from "../names/type-resolver";
import type { Constructors } from "./constructors";

/** Better fits are greater. Where a type is unknown, the fit is undefined. */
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
  /** The literal 0, which is also a null pointer. */
  isZero?: boolean;
  /** It is on its way into a converting constructor, and C++ allows no second such step. */
  isConverted?: boolean;
}

interface Needs {
  constructors: Constructors;
  members: Members;
  symbols: SymbolTable;
  types: TypeResolver;
}

const SMALL_INTEGERS = /^(?:bool|(?:un)?(?:signed )?(?:char|short))$/;
export const CONVERSION_FUNCTION = /^operator(?: (?!new\b|delete\b|co_await)|::)/;

export class Conversions {
  private readonly convertible = new TrackedCache<Entity, boolean>();

  constructor(private readonly parts: Needs) {}

  /** `parameter` may have unknown template arguments. */
  fitOf(argument: Argument, parameter: Type): Fit | undefined {
    const { type } = argument;
    if (type.name === "?" && type.pointers === 0) return undefined;
    if (type.name === "nullptr_t" && parameter.name !== "nullptr_t") return fitOfNull(parameter);
    if (type.kind === "function" || parameter.kind === "function") {
      return fitOfFunction(type, parameter);
    }
    if (parameter.pointers > 0) return this.toPointer(argument, parameter);
    if (parameter.name === "?") return undefined;
    if (type.pointers === 0 && isSameTemplate(type, parameter)) {
      if (!argumentsDiffer(type, parameter)) return Fit.Exact;
      if (parameter.kind === "class") return this.toClass(argument, parameter);
      // A smart pointer to a class converts to one to its base.
      return parameter.name.endsWith("ptr") ? Fit.Doubtful : Fit.None;
    }
    if (parameter.kind === "class") return this.toClass(argument, parameter);
    if (parameter.kind === "external") return this.toExternal(argument, parameter);
    return this.toScalar(argument, parameter);
  }

  private toScalar({ type, isConverted }: Argument, parameter: Type): Fit | undefined {
    if (type.pointers > 0) return parameter.name === "bool" ? Fit.WeakConversion : Fit.None;
    if (type.kind === "class") {
      return !isConverted && this.convertsByOperator(type) ? Fit.UserConversion : Fit.None;
    }
    if (type.kind === "external") {
      const isContainer = type.arguments.length > 0 && type.name !== "atomic";
      return isString(type) || isContainer ? Fit.None : undefined;
    }
    if (parameter.kind === "enum") return Fit.None;
    return isPromotion(type, parameter) ? Fit.Promotion : Fit.Conversion;
  }

  private toPointer({ type, isZero }: Argument, parameter: Type): Fit | undefined {
    if (isZero) return Fit.Conversion;
    if (type.pointers === 0) {
      if (mayBeAnyTypedef(type)) return undefined;
      return this.convertsByOperator(type) ? Fit.Doubtful : Fit.None;
    }
    const exact = parameter.isConst === type.isConst ? Fit.Exact : Fit.Qualified;
    if (parameter.kind === "unknown") return type.pointers >= parameter.pointers ? exact : Fit.None;
    const losesConst = type.isConst && !parameter.isConst && type.pointers === 1;
    if (losesConst) return Fit.None;
    if (type.kind === "unknown" || type.name === "?") return undefined;
    if (type.pointers === parameter.pointers && isSameTemplate(type, parameter)) {
      return argumentsDiffer(type, parameter) ? Fit.None : exact;
    }
    if (parameter.name === "void" && parameter.pointers === 1) return Fit.WeakConversion;
    if (type.pointers !== parameter.pointers) return Fit.None;
    if (this.isSubclass(type, parameter)) return Fit.Conversion;
    return parameter.kind === "external" && type.kind !== "builtin" ? Fit.Doubtful : Fit.None;
  }

  private toClass(argument: Argument, parameter: Type): Fit {
    const { type } = argument;
    const isDerived = type.entity !== parameter.entity && this.isSubclass(type, parameter);
    if (type.pointers === 0 && isDerived) return Fit.Conversion;
    if (argument.isConverted) return Fit.None;
    const byOperator = this.convertsByOperator(type) ? Fit.Doubtful : Fit.None;
    return Math.max(byOperator, this.byConstructor(argument, parameter));
  }

  private toExternal(argument: Argument, parameter: Type): Fit | undefined {
    const { type } = argument;
    const lineage = type.pointers === 0 ? this.parts.members.lineage(type) : [];
    if (lineage.some((base) => base.name === parameter.name)) return Fit.Conversion;
    if (isString(parameter)) return this.toLibraryString(argument, parameter);
    if (/^(?:nullptr_t|va_list|initializer_list)$/.test(parameter.name)) return Fit.None;
    const isKnown = type.kind === "class" || isString(type);
    return isKnown || !mayBeAnyTypedef(parameter) ? Fit.Doubtful : undefined;
  }

  private toLibraryString({ type, isConverted }: Argument, { name }: Type): Fit {
    const isCharacters =
      type.pointers === 1 && type.name === (name.startsWith("w") ? "wchar_t" : "char");
    if (isCharacters || (isString(type) && name === `${type.name}_view`)) {
      return isConverted ? Fit.None : Fit.UserConversion;
    }
    const isForeign = type.kind === "external" && type.pointers === 0 && !isString(type);
    return isForeign || this.convertsByOperator(type) ? Fit.Doubtful : Fit.None;
  }

  private byConstructor(argument: Argument, parameter: Type): Fit {
    const { constructors, symbols, types } = this.parts;
    let best = parameter.entity!.isExternal ? Fit.Doubtful : Fit.None;
    for (const constructor of constructors.of(parameter)) {
      if (constructor.has(Trait.Explicit)) continue;
      const declared = symbols
        .declarationsOf(constructor)
        .find((each) => takesOne(parametersOf(each)));
      if (!declared) continue;
      const text = withoutDefault(parametersOf(declared)[0]);
      const taken = types.resolve(text, viewpointOf(declared), parameter.bindings);
      if (sameType(taken, parameter)) continue;
      const fit = this.fitOf({ ...argument, isConverted: true }, taken) ?? Fit.Doubtful;
      best = Math.max(best, Math.min(fit, Fit.UserConversion));
    }
    return best;
  }

  private isSubclass(type: Type, base: Type): boolean {
    return (
      type.kind === "class" &&
      base.kind === "class" &&
      this.parts.members.derivesFrom(type.entity!, base.entity!)
    );
  }

  /** Whether it is a class that has some `operator T()`, or may inherit one. */
  private convertsByOperator(type: Type): boolean {
    if (type.kind !== "class" || type.pointers > 0) return false;
    return this.parts.members.lineage(type).some(({ entity }) => {
      if (!entity || entity.isExternal) return true;
      const { file, index } = entity.first;
      return this.convertible.of(entity, () =>
        file.membersOf(index).some(({ name }) => CONVERSION_FUNCTION.test(name)),
      );
    });
  }
}

function takesOne([first, second]: string[]): boolean {
  return first !== undefined && (second === undefined || isOptional(second));
}

function isPromotion(type: Type, parameter: Type): boolean {
  if (parameter.name === "int") return type.kind === "enum" || SMALL_INTEGERS.test(type.name);
  return parameter.name === "double" && type.name === "float";
}

function fitOfNull({ kind, pointers }: Type): Fit {
  if (pointers > 0) return Fit.Conversion;
  return kind === "builtin" || kind === "enum" ? Fit.None : Fit.Doubtful;
}

function fitOfFunction(type: Type, parameter: Type): Fit | undefined {
  if (type.kind === parameter.kind) return Fit.Exact;
  const other = type.kind === "function" ? parameter : type;
  if (other.kind === "unknown") return undefined;
  if (other.kind === "external") return isString(other) ? Fit.None : Fit.UserConversion;
  return other.kind === "class" && other.pointers === 0 ? Fit.Doubtful : Fit.None;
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
      (a.kind === "class" && argument.isConst !== other.isConst) ||
      !isSameTemplate(argument, other) ||
      argumentsDiffer(argument, other)
    );
  });
}
