import { preferring } from "../../base/preferring";
import type { Expression, LocalVariable } from "../../syntax/code/expression";
import { DeclarationKind as Kind, Trait } from "../../syntax/facts";
import { type Viewpoint, viewpointOf } from "../files/declared";
import * as library from "../names/library";
import type { Members } from "../names/members";
import type { RecursionGuard } from "../names/recursion-guard";
import type { Found, Scopes } from "../names/scopes";
import type { SymbolTable } from "../names/symbol-table";
import {
  classType,
  enumType,
  externalType,
  functionType,
  pointerTo,
  type Type,
  UNKNOWN_TYPE,
  withConst,
  withOthers,
} from "../names/type";
import { parseTypeName } from "../names/type-name";
import type { TypeResolver } from "../names/type-resolver";
import type { Calls } from "./calls";
import type { ObjectTypes } from "./objc/object-types";
import * as results from "./results";

interface Needs extends results.ResultNeeds {
  calls: Calls;
  guard: RecursionGuard;
  members: Members;
  objectTypes: ObjectTypes;
  scopes: Scopes;
  symbols: SymbolTable;
  types: TypeResolver;
}

const MAX_ARROWS = 4;

type Call = Extract<Expression, { kind: "call" }>;
type Member = Extract<Expression, { kind: "member" }>;

/** Works out the types of expressions, as far as declarations show them. */
export class ExpressionTypes {
  private readonly known = new WeakMap<Expression | LocalVariable, Type>();

  constructor(private readonly parts: Needs) {}

  of(expression: Expression, from: Viewpoint): Type {
    const { guard } = this.parts;
    // Only C++ asks about one expression again and again: once for each overload.
    const { isCpp, isObjc } = from.file;
    const compute = (): Type =>
      (isObjc && this.parts.objectTypes.of(expression, from)) || this.compute(expression, from);
    return isCpp || isObjc
      ? guard.remember(this.known, expression, UNKNOWN_TYPE, compute)
      : guard.ask(undefined, UNKNOWN_TYPE, compute);
  }

  /** The object whose member is named: what stands before `.`, or what `->` reaches. */
  receiverOf({ base, arrow }: Member, from: Viewpoint): Type {
    let type = this.of(base, from);
    if (!arrow) return type.pointers === 0 ? type : UNKNOWN_TYPE;
    for (let step = 0; step < MAX_ARROWS && type.pointers === 0 && type.kind === "class"; step++) {
      type = results.resultOfMethod(this.parts, type, "operator->") ?? UNKNOWN_TYPE;
    }
    if (type.pointers > 0) return type.pointers === 1 ? pointerTo(type, -1) : UNKNOWN_TYPE;
    if (type.kind !== "external") return UNKNOWN_TYPE;
    return library.pointeeOf(type) ?? (type.arguments.length > 0 ? UNKNOWN_TYPE : library.FOREIGN);
  }

  /** The type of `*this`, if the viewpoint is in a class. */
  thisType({ inside }: Viewpoint): Type | undefined {
    const { symbols } = this.parts;
    if (!inside) return undefined;
    const scope =
      inside.kind === Kind.Class ? symbols.scopeInside(inside) : symbols.scopeOf(inside);
    if (scope.kind === Kind.Class) return withConst(classType(scope), inside.has(Trait.Const));
    const fixture = [...this.parts.scopes.scopesAround(viewpointOf(inside))].find(
      ({ kind }) => kind === Kind.Class,
    );
    return fixture && classType(fixture);
  }

  private compute(expression: Expression, from: Viewpoint): Type {
    switch (expression.kind) {
      case "this":
        return pointerTo(this.thisType(from) ?? UNKNOWN_TYPE);
      case "typed":
        return this.parts.types.resolve(expression.type, from);
      case "local":
        return this.ofLocal(expression.variable, from);
      case "name":
        if (expression.text === "NULL") return externalType("nullptr_t");
        return this.ofValue(
          this.parts.types.lookUpPath(expression.text, from, "any"),
          this.thisType(from),
          from,
        );
      case "member":
        return this.ofMember(expression, from);
      case "call":
        return this.ofCall(expression, from);
      case "address":
        return pointerTo(this.of(expression.base, from));
      case "dereference":
        return results.resultOfDereference(this.parts, this.of(expression.base, from));
      case "index":
        return results.resultOfSubscript(this.parts, this.of(expression.base, from));
      case "element":
        return results.resultOfIterating(this.parts, this.of(expression.base, from));
      case "binding":
        return this.partOf(this.of(expression.base, from), expression.position);
      case "either":
        return moreTelling(this.of(expression.first, from), this.of(expression.second, from));
      case "arithmetic":
        return results.resultOfArithmetic(this.parts, expression, from);
      case "lambda":
        return functionType(UNKNOWN_TYPE);
      default:
        return UNKNOWN_TYPE;
    }
  }

  private ofLocal(variable: LocalVariable, from: Viewpoint): Type {
    const { otherVersion, ...own } = variable;
    if (otherVersion) {
      return withOthers(this.ofLocal(own, from), [this.ofLocal(otherVersion, from)]);
    }
    return this.parts.guard.remember(this.known, variable, UNKNOWN_TYPE, () => {
      const written = parseTypeName(variable.type);
      if (!written.builtin?.includes("auto")) return this.parts.types.resolve(written, from);
      const type = this.of(variable.initializer(), from);
      if (written.isConst) {
        return written.suffixes.includes("*") ? { ...type, isConst: true } : withConst(type, true);
      }
      const isCopy = written.suffixes.length === 0 && type.pointers === 0;
      return isCopy ? { ...type, isConst: false } : type;
    });
  }

  private ofMember(member: Member, from: Viewpoint): Type {
    const receiver = this.receiverOf(member, from);
    if (receiver.kind === "external") return library.fieldOf(receiver, member.text);
    if (receiver.kind !== "class") return UNKNOWN_TYPE;
    return this.ofValue(this.parts.members.find(receiver, member.text, "any"), receiver, from);
  }

  /** `holder` is the object that a field would be part of. */
  private ofValue({ entities, owner }: Found, holder: Type | undefined, from: Viewpoint): Type {
    const { types, symbols } = this.parts;
    const entity = entities.find(({ isType }) => !isType);
    switch (entity?.kind) {
      case Kind.Variable:
        return types.ofVersions(entity, from, () => undefined);
      case Kind.Field:
        return withConst(
          types.ofVersions(entity, from, () => owner?.bindings),
          holder?.isConst ?? false,
        );
      case Kind.Function:
        return functionType(UNKNOWN_TYPE);
      case Kind.Enumerator:
        return enumType(symbols.own(entity.first.parent!));
      default:
        return UNKNOWN_TYPE;
    }
  }

  private ofCall({ callee, arguments: readArguments }: Call, from: Viewpoint): Type {
    const { parts } = this;
    if (callee.kind !== "name" && callee.kind !== "member") {
      return results.resultOfCalling(parts, this.of(callee, from));
    }
    const { name, arguments: written } = parseTypeName(callee.text).parts.at(-1) ?? { name: "" };
    const templateArguments = written?.map((each) => parts.types.resolve(each, from)) ?? [];
    const argumentType = (index: number): Type =>
      this.of(readArguments()[index] ?? { kind: "unknown" }, from);

    const call = {
      callee,
      readArguments,
      from,
      isConstruction: false,
    };
    const { entities, constructed, receiver, owner } = parts.calls.meaningOf(call);
    if (constructed) return constructed;
    if (receiver?.kind === "external") return library.resultOf(receiver, name);
    if (receiver?.kind === "unknown") return UNKNOWN_TYPE;
    if (entities.length === 0) {
      return receiver
        ? UNKNOWN_TYPE
        : library.resultOfFunction(name, templateArguments, argumentType);
    }
    if (entities[0].kind !== Kind.Function) {
      return results.resultOfCalling(parts, this.of(callee, from));
    }
    return results.resultOfFunctions(parts, entities, { owner, templateArguments, argumentType });
  }

  private partOf(whole: Type, position: number): Type {
    if (whole.kind === "external") {
      return withConst(whole.arguments[position] ?? UNKNOWN_TYPE, whole.isConst);
    }
    const field = whole.kind === "class" && this.parts.members.fieldAt(whole.entity!, position);
    return field ? this.parts.types.ofDeclared(field, whole.bindings) : UNKNOWN_TYPE;
  }
}

/** Of the two sides of `?:`, a literal or a null pointer converts to the other. */
function moreTelling(first: Type, second: Type): Type {
  return preferring(
    [first, second],
    ({ name }) => name !== "nullptr_t",
    ({ kind }) => kind !== "unknown",
    ({ kind }) => kind !== "builtin",
  )[0];
}
