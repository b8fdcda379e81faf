import { memo } from "../../base/memo";
import { preferring } from "../../base/preferring";
import type { Expression, ExpressionOf, LocalVariable } from "../../syntax/code/expression";
import { DeclarationKind as Kind, Trait } from "../../syntax/facts";
import { type Viewpoint, viewpointOf } from "../files/declared";
import { TrackedCache } from "../files/reads";
import * as library from "../names/library";
import type { Members } from "../names/members";
import type { RecursionGuard } from "../names/recursion-guard";
import type { Found, Scopes } from "../names/scopes";
import type { SymbolTable } from "../names/symbol-table";
import {
  type Bindings,
  builtinType,
  classType,
  decayed,
  enumType,
  externalType,
  functionType,
  isObject,
  NO_BINDINGS,
  pointerTo,
  type Setting,
  type Type,
  UNKNOWN_TYPE,
  withConst,
  withDoubt,
  withOthers,
  withReference,
} from "../names/type";
import { parseTypeName } from "../names/type-name";
import type { TypeResolver } from "../names/type-resolver";
import type { Calls } from "./calls";
import { type Meaning, type Named, NO_MEANING } from "./meaning";
import type { ObjectTypes } from "./objc/object-types";
import type { Operators } from "./operators";
import * as results from "./results";

interface Needs extends results.ResultNeeds {
  calls: Calls;
  guard: RecursionGuard;
  members: Members;
  objectTypes: ObjectTypes;
  operators: Operators;
  scopes: Scopes;
  symbols: SymbolTable;
  types: TypeResolver;
}

const MAX_ARROWS = 4;
const PREDEFINED_STRING = /^__(?:FILE|DATE|TIME|func|(?:PRETTY_)?FUNCTION)__$/;

type Call = ExpressionOf<"call">;
type Member = ExpressionOf<"member">;

/** Works out the types of expressions, as far as declarations show them. */
export class ExpressionTypes {
  private readonly known = new WeakMap<Bindings, TrackedCache<Expression | LocalVariable, Type>>();
  private readonly meanings = TrackedCache.weak<object, Meaning>();
  private readonly standIns = new WeakMap<Expression, Type>();

  constructor(private readonly parts: Needs) {}

  of(expression: Expression, from: Setting): Type {
    const { guard } = this.parts;
    // Only C++ asks about one expression again and again: once for each overload.
    const { isCpp, isObjc } = from.file;
    const compute = (): Type =>
      (isObjc && this.parts.objectTypes.of(expression, from)) || this.compute(expression, from);
    return isCpp || isObjc
      ? guard.remember(this.knownIn(from), expression, UNKNOWN_TYPE, compute)
      : guard.ask(undefined, UNKNOWN_TYPE, compute);
  }

  meaningOf(call: Call, callee: Named, from: Setting): Meaning {
    const { calls, guard } = this.parts;
    const find = (): Meaning =>
      calls.meaningOf({ callee, readArguments: call.arguments, from, isConstruction: false });
    return from.bindings ? find() : guard.remember(this.meanings, call.arguments, NO_MEANING, find);
  }

  /** An expression of a type, for a value that no text has. */
  standIn(type: Type): Expression {
    const expression: Expression = { kind: "unknown" };
    this.standIns.set(expression, type);
    return expression;
  }

  /** As it is declared, with `auto` worked out. */
  ofLocal(variable: LocalVariable, from: Setting): Type {
    const { otherVersion, ...own } = variable;
    if (otherVersion) {
      return withOthers(this.ofLocal(own, from), [this.ofLocal(otherVersion, from)]);
    }
    return this.parts.guard.remember(this.knownIn(from), variable, UNKNOWN_TYPE, () => {
      const written = parseTypeName(variable.type);
      if (!written.builtin?.includes("auto")) return this.parts.types.resolve(written, from);
      const value = this.of(variable.initializer(), from);
      const type = variable.type.endsWith("&") ? withReference(value, "&") : decayed(value);
      if (!written.isConst) return type;
      return written.suffixes.includes("*") ? { ...type, isConst: true } : withConst(type, true);
    });
  }

  private knownIn({
    bindings = NO_BINDINGS,
  }: Setting): TrackedCache<Expression | LocalVariable, Type> {
    return memo(this.known, bindings, () => TrackedCache.weak());
  }

  /** The object whose member is named: what stands before `.`, or what `->` reaches. */
  receiverOf({ base, arrow, text }: Member, from: Viewpoint): Type {
    const type = this.of(base, from);
    const object = arrow ? this.pointeeOf(type) : type.pointers === 0 ? type : UNKNOWN_TYPE;
    return this.parts.members.versionWith(object, text.replace(/<.*/, ""));
  }

  /** What stands before a `->`, and then what each `operator->` gives. */
  arrowChain(first: Type): Type[] {
    const chain = [first];
    for (let type = first; isObject(type) && chain.length <= MAX_ARROWS; chain.push(type)) {
      type = results.resultOfMethod(this.parts, type, "operator->") ?? UNKNOWN_TYPE;
    }
    return chain;
  }

  private pointeeOf(pointer: Type): Type {
    const type = this.arrowChain(pointer).at(-1)!;
    if (type.pointers > 0) {
      return type.pointers === 1 ? withReference(pointerTo(type, -1), "&") : UNKNOWN_TYPE;
    }
    if (type.kind !== "external") return UNKNOWN_TYPE;
    return library.pointeeOf(type) ?? (type.arguments.length > 0 ? UNKNOWN_TYPE : library.FOREIGN);
  }

  /** The type of `*this`, if the viewpoint is in a class. */
  thisType({ inside, bindings }: Setting): Type | undefined {
    const { symbols } = this.parts;
    if (!inside) return undefined;
    const scope =
      inside.kind === Kind.Class ? symbols.scopeInside(inside) : symbols.scopeOf(inside);
    if (scope.kind === Kind.Class) {
      return withReference(withConst(classType(scope, [], bindings), inside.has(Trait.Const)), "&");
    }
    const fixture = [...this.parts.scopes.scopesAround(viewpointOf(inside))].find(
      ({ kind }) => kind === Kind.Class,
    );
    return fixture && classType(fixture);
  }

  private compute(expression: Expression, from: Setting): Type {
    const { parts } = this;
    const of = (part: Expression): Type => this.of(part, from);
    const overloaded = from.file.isCpp ? parts.operators.resultOf(expression, from) : undefined;
    if (overloaded) return overloaded;
    switch (expression.kind) {
      case "this":
        return pointerTo(this.thisType(from) ?? UNKNOWN_TYPE);
      case "literal":
      case "cast":
        return parts.types.resolve(expression.type, from);
      case "new":
        return pointerTo(parts.types.resolve(expression.type, from));
      case "local":
        return withReference(this.ofLocal(expression.variable, from), "&");
      case "name":
        if (expression.text === "NULL") return externalType("nullptr_t");
        if (PREDEFINED_STRING.test(expression.text)) {
          return parts.types.resolve("const char*", from);
        }
        return this.ofValue(
          parts.types.lookUpPath(expression.text, from, "any"),
          this.thisType(from),
          from,
        );
      case "member":
        return this.ofMember(expression, from);
      case "call":
        return this.ofCall(expression, from);
      case "address":
        return pointerTo(of(expression.base));
      case "dereference":
        return results.resultOfDereference(parts, of(expression.base));
      case "index":
        return results.resultOfSubscript(parts, of(expression.base));
      case "element":
        return results.resultOfIterating(parts, of(expression.base));
      case "binding":
        return this.partOf(of(expression.base), expression.position);
      case "either":
        return eitherOf(of(expression.first), of(expression.second));
      case "unary":
        return expression.operator === "!"
          ? builtinType("bool")
          : withReference(of(expression.base), "?");
      case "binary":
        return results.resultOfBuiltin(expression.operator, of(expression.left), () =>
          of(expression.right),
        );
      case "block":
        return of(expression.value);
      case "lambda":
        return functionType(parts.types.resolve(expression.returns, from));
      default:
        return this.standIns.get(expression) ?? UNKNOWN_TYPE;
    }
  }

  private ofMember(member: Member, from: Viewpoint): Type {
    const receiver = this.receiverOf(member, from);
    if (receiver.kind === "external") {
      return withReference(library.fieldOf(receiver, member.text), "&");
    }
    if (receiver.kind !== "class") return UNKNOWN_TYPE;
    return this.ofValue(this.parts.members.find(receiver, member.text, "any"), receiver, from);
  }

  /** `holder` is the object that a field would be part of. */
  private ofValue({ entities, owner }: Found, holder: Type | undefined, from: Viewpoint): Type {
    const { types, symbols } = this.parts;
    const entity = entities.find(({ isType }) => !isType);
    switch (entity?.kind) {
      case Kind.Variable:
        return withReference(
          types.ofVersions(entity, from, () => undefined),
          "&",
        );
      case Kind.Field: {
        const type = types.ofVersions(entity, from, () => owner?.bindings);
        const isConst = holder?.isConst === true && type.reference === "";
        return withDoubt(withReference(withConst(type, isConst), "&"), holder?.isDoubtful ?? false);
      }
      case Kind.Function:
        return functionType(UNKNOWN_TYPE);
      case Kind.Enumerator:
        return enumType(symbols.own(entity.first.parent!));
      default:
        return UNKNOWN_TYPE;
    }
  }

  private ofCall(call: Call, from: Viewpoint): Type {
    const { callee, arguments: readArguments } = call;
    const { parts } = this;
    if (callee.kind !== "name" && callee.kind !== "member") {
      return results.resultOfCalling(parts, this.of(callee, from));
    }
    const { name, arguments: written } = parseTypeName(callee.text).parts.at(-1) ?? { name: "" };
    const templateArguments = written?.map((each) => parts.types.resolve(each, from)) ?? [];
    const argumentType = (index: number): Type =>
      this.of(readArguments()[index] ?? { kind: "unknown" }, from);

    const { entities, constructed, receiver, owner } = this.meaningOf(call, callee, from);
    if (constructed) return constructed;
    if (receiver?.kind === "external") return withReference(library.resultOf(receiver, name), "?");
    if (receiver?.kind === "unknown") return UNKNOWN_TYPE;
    if (entities.length === 0) {
      return receiver
        ? UNKNOWN_TYPE
        : library.resultOfFunction(name, templateArguments, argumentType);
    }
    if (entities[0].kind !== Kind.Function) {
      return results.resultOfCalling(parts, this.of(callee, from));
    }
    const invocation = { owner, templateArguments, argumentType };
    const own = receiver?.others.length ? entities.slice(0, 1) : entities;
    const type = results.resultOfFunctions(parts, own, invocation);
    const others = receiver?.others.flatMap(
      (each) => results.resultOfMethod(parts, each, name) ?? [],
    );
    return withDoubt(withOthers(type, others ?? []), receiver?.isDoubtful ?? false);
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
function eitherOf(first: Type, second: Type): Type {
  const [type] = preferring(
    [first, second],
    ({ name }) => name !== "nullptr_t",
    ({ kind }) => kind !== "unknown",
    ({ kind }) => kind !== "builtin",
    ({ kind }) => kind !== "external",
  );
  const isOpen = [first, second].some(
    ({ kind, reference }) => kind === "unknown" || reference === "?",
  );
  return withReference(
    type,
    isOpen ? "?" : first.reference === second.reference ? type.reference : "",
  );
}
