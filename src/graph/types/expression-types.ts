import type { Expression, LocalVariable } from "../../syntax/code/expression";
import { DeclarationKind as Kind, Trait } from "../../syntax/facts";
import { type Viewpoint, viewpointOf } from "../files/declared";
import type { Graph } from "../graph";
import type { Entity } from "../symbols/entity";
import type { Found } from "../symbols/scopes";
import * as library from "./library";
import {
  builtinType,
  classType,
  enumType,
  externalType,
  functionType,
  pointerTo,
  type Type,
  UNKNOWN_TYPE,
  withConst,
} from "./type";
import { parseTypeName } from "./type-name";

const MAX_DEPTH = 60;
const MAX_ARROWS = 4;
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

type Call = Extract<Expression, { kind: "call" }>;
type Member = Extract<Expression, { kind: "member" }>;

/** Works out the types of expressions, as far as declarations show them. */
export class ExpressionTypes {
  private readonly known = new WeakMap<Expression | LocalVariable, Type>();
  private depth = 0;

  constructor(private readonly graph: Graph) {}

  of(expression: Expression, from: Viewpoint): Type {
    return this.once(expression, () => this.compute(expression, from));
  }

  /** The object whose member is named: what stands before `.`, or what `->` reaches. */
  receiverOf({ base, arrow }: Member, from: Viewpoint): Type {
    let type = this.of(base, from);
    if (!arrow) return type.pointers === 0 ? type : UNKNOWN_TYPE;
    for (let step = 0; step < MAX_ARROWS && type.pointers === 0 && type.kind === "class"; step++) {
      type = this.operatorResult(type, "operator->") ?? UNKNOWN_TYPE;
    }
    if (type.pointers > 0) return type.pointers === 1 ? pointerTo(type, -1) : UNKNOWN_TYPE;
    if (type.kind !== "external") return UNKNOWN_TYPE;
    return library.pointeeOf(type) ?? (type.arguments.length > 0 ? UNKNOWN_TYPE : library.FOREIGN);
  }

  /** The type of `*this`, if the viewpoint is in a class. */
  thisType({ inside }: Viewpoint): Type | undefined {
    const { symbols } = this.graph;
    if (!inside) return undefined;
    const scope =
      inside.kind === Kind.Class ? symbols.scopeInside(inside) : symbols.scopeOf(inside);
    if (scope.kind === Kind.Class) return withConst(classType(scope), inside.has(Trait.Const));
    const fixture = [...this.graph.scopes.scopesAround(viewpointOf(inside))].find(
      ({ kind }) => kind === Kind.Class,
    );
    return fixture && classType(fixture);
  }

  private once(key: Expression | LocalVariable, compute: () => Type): Type {
    const known = this.known.get(key);
    if (known || this.depth > MAX_DEPTH) return known ?? UNKNOWN_TYPE;
    this.known.set(key, UNKNOWN_TYPE); // `auto a = a;`
    this.depth++;
    try {
      const type = compute();
      this.known.set(key, type);
      return type;
    } finally {
      this.depth--;
    }
  }

  private compute(expression: Expression, from: Viewpoint): Type {
    switch (expression.kind) {
      case "this":
        return pointerTo(this.thisType(from) ?? UNKNOWN_TYPE);
      case "typed":
        return this.graph.types.resolve(expression.type, from);
      case "local":
        return this.ofLocal(expression.variable, from);
      case "name":
        if (expression.text === "NULL") return externalType("nullptr_t");
        return this.ofValue(
          this.graph.types.lookUpPath(expression.text, from, "any"),
          this.thisType(from),
        );
      case "member":
        return this.ofMember(expression, from);
      case "call":
        return this.ofCall(expression, from);
      case "address":
        return pointerTo(this.of(expression.base, from));
      case "dereference":
        return this.dereference(this.of(expression.base, from));
      case "index":
        return this.through(this.of(expression.base, from), "operator[]", library.subscriptOf);
      case "element":
        return this.elementOf(this.of(expression.base, from));
      case "binding":
        return this.partOf(this.of(expression.base, from), expression.position);
      case "either": {
        const first = this.of(expression.first, from);
        const second = this.of(expression.second, from);
        const isWeaker =
          first.kind === "unknown" ||
          first.name === "nullptr_t" ||
          (first.kind === "builtin" &&
            second.kind !== "builtin" &&
            second.kind !== "unknown" &&
            second.name !== "nullptr_t");
        return isWeaker ? second : first;
      }
      case "arithmetic":
        return this.ofArithmetic(expression.operator, this.of(expression.left, from), () =>
          this.of(expression.right, from),
        );
      case "lambda":
        return functionType(UNKNOWN_TYPE);
      default:
        return UNKNOWN_TYPE;
    }
  }

  private ofLocal(variable: LocalVariable, from: Viewpoint): Type {
    return this.once(variable, () => {
      const written = parseTypeName(variable.type);
      if (!written.builtin?.includes("auto")) return this.graph.types.resolve(written, from);
      const type = this.of(variable.initializer(), from);
      if (written.isConst)
        return written.suffixes.includes("*") ? { ...type, isConst: true } : withConst(type, true);
      const isCopy = written.suffixes.length === 0 && type.pointers === 0;
      return isCopy ? { ...type, isConst: false } : type;
    });
  }

  private ofMember(member: Member, from: Viewpoint): Type {
    const receiver = this.receiverOf(member, from);
    if (receiver.kind === "external") return library.fieldOf(receiver, member.text);
    if (receiver.kind !== "class") return UNKNOWN_TYPE;
    return this.ofValue(this.graph.members.find(receiver, member.text, "any"), receiver);
  }

  /** `holder` is the object that a field would be part of. */
  private ofValue({ entities, owner }: Found, holder: Type | undefined): Type {
    const entity = entities.find(
      ({ kind }) => kind !== Kind.Class && kind !== Kind.Enum && kind !== Kind.Typedef,
    );
    switch (entity?.kind) {
      case Kind.Variable:
        return this.graph.types.ofDeclared(entity.first);
      case Kind.Field:
        return withConst(
          this.graph.types.ofDeclared(entity.first, owner?.bindings),
          holder?.isConst ?? false,
        );
      case Kind.Function:
        return functionType(UNKNOWN_TYPE);
      case Kind.Enumerator:
        return enumType(this.graph.symbols.own(entity.first.parent!));
      default:
        return UNKNOWN_TYPE;
    }
  }

  private ofCall(call: Call, from: Viewpoint): Type {
    const { callee } = call;
    const { types, meanings } = this.graph;
    if (callee.kind !== "name" && callee.kind !== "member")
      return this.resultOfCalling(this.of(callee, from));
    const { name, arguments: written } = parseTypeName(callee.text).parts.at(-1) ?? { name: "" };
    const typeArguments = written?.map((each) => types.resolve(each, from));
    const argumentType = (index: number): Type =>
      this.of(call.arguments()[index] ?? { kind: "unknown" }, from);

    const meaning = meanings.ofCallee(callee, call.arguments, { ...from, offset: callee.offset });
    if (meaning.constructed) return meaning.constructed;
    const [entity] = meaning.entities;
    if (!entity) {
      if (meaning.receiver)
        return meaning.receiver.kind === "external"
          ? library.resultOf(meaning.receiver, name)
          : UNKNOWN_TYPE;
      return library.resultOfFunction(name, typeArguments ?? [], argumentType);
    }
    if (entity.kind !== Kind.Function) return this.resultOfCalling(this.of(callee, from));
    const results = meaning.entities.map((each) =>
      this.resultOf(each, meaning.owner, typeArguments ?? [], argumentType),
    );
    const agree = results.every(
      (each) => each.entity === results[0].entity && each.name === results[0].name,
    );
    return agree && meaning.receiver?.kind !== "unknown" ? results[0] : UNKNOWN_TYPE;
  }

  private resultOf(
    method: Entity,
    owner: Type | undefined,
    typeArguments: Type[],
    argumentType: (index: number) => Type,
  ): Type {
    if (method.kind !== Kind.Function || method.isExternal) return UNKNOWN_TYPE;
    // In the class, the declaration uses the class's own names for its template parameters.
    const declared =
      this.graph.symbols.declarationsOf(method).find(({ detail }) => !detail.qualifier) ??
      method.first;
    const { templateParameters = [], parameters = [] } = declared.detail;
    const deduced = templateParameters.map((parameter, position) => {
      if (position < typeArguments.length) return typeArguments[position];
      const index = parameters.findIndex(
        (each) => each.replace(/^const |[*&=]+$/g, "") === parameter.split("=")[0],
      );
      return index < 0
        ? UNKNOWN_TYPE
        : pointerTo(argumentType(index), parameters[index].includes("*") ? -1 : 0);
    });
    const { types } = this.graph;
    return types.ofDeclared(declared, types.bind(declared, deduced, owner?.bindings ?? new Map()));
  }

  private resultOfCalling(type: Type): Type {
    if (type.kind === "function") return type.arguments[0];
    if (type.kind === "external" && type.arguments[0]?.kind === "function")
      return type.arguments[0].arguments[0];
    return this.operatorResult(type, "operator()") ?? UNKNOWN_TYPE;
  }

  private operatorResult(type: Type, name: string): Type | undefined {
    if (type.kind !== "class") return undefined;
    const { entities, owner } = this.graph.members.find(type, name, "any");
    const method = entities.find((each) => each.has(Trait.Const) === type.isConst) ?? entities[0];
    return method && this.resultOf(method, owner, [], () => UNKNOWN_TYPE);
  }

  /** Applies an operator that takes a pointer off, which classes may define. */
  private through(type: Type, operator: string, inLibrary: (type: Type) => Type | undefined): Type {
    if (type.pointers > 0) return pointerTo(type, -1);
    const base = [...this.graph.members.lineage(type)].find(({ kind }) => kind === "external");
    return this.operatorResult(type, operator) ?? (base && inLibrary(base)) ?? UNKNOWN_TYPE;
  }

  private dereference(type: Type): Type {
    return type.kind === "function" && type.pointers === 0
      ? type
      : this.through(type, "operator*", library.pointeeOf);
  }

  private elementOf(range: Type): Type {
    const iterator = range.pointers === 0 && this.operatorResult(range, "begin");
    return iterator ? this.dereference(iterator) : this.through(range, "begin", library.elementOf);
  }

  private partOf(whole: Type, position: number): Type {
    if (whole.kind === "external")
      return withConst(whole.arguments[position] ?? UNKNOWN_TYPE, whole.isConst);
    const field = whole.kind === "class" && this.graph.members.fieldAt(whole.entity!, position);
    return field ? this.graph.types.ofDeclared(field, whole.bindings) : UNKNOWN_TYPE;
  }

  private ofArithmetic(operator: string, left: Type, rightType: () => Type): Type {
    if (left.kind === "class" && left.pointers === 0)
      return this.operatorResult(left, `operator${operator}`) ?? UNKNOWN_TYPE;
    if (left.kind === "external" && left.pointers === 0 && operator !== "-") return left;
    const right = rightType();
    if (library.isString(right)) return right;
    if (left.pointers > 0)
      return right.pointers > 0
        ? builtinType("long")
        : right.kind === "unknown" && left.name === "char"
          ? UNKNOWN_TYPE
          : left;
    const isNumber = ({ kind, pointers }: Type): boolean =>
      pointers === 0 && (kind === "builtin" || kind === "enum");
    if (!isNumber(left) || !isNumber(right))
      return left.name === "iterator" && isNumber(right) ? left : UNKNOWN_TYPE;
    const rank = Math.max(
      0,
      ARITHMETIC_RANKS.indexOf(left.name),
      ARITHMETIC_RANKS.indexOf(right.name),
    );
    return builtinType(ARITHMETIC_RANKS[rank]);
  }
}
