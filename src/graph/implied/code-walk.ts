import type { Expression, ExpressionOf, Initializer, Step } from "../../syntax/code/expression";
import { DeclarationKind as Kind } from "../../syntax/facts";
import type { Body } from "../code/body";
import { viewpointOf } from "../files/declared";
import type { Constructors } from "../meanings/constructors";
import type { Invoked, Meaning } from "../meanings/meaning";
import type { Operators } from "../meanings/operators";
import { instantiate, type ResultNeeds, resultOfMethod } from "../meanings/results";
import type { Entity, Special } from "../names/entity";
import { emplacedBy, takenBy } from "../names/library";
import { isVariadic, parametersOf, withoutDefault } from "../names/signature";
import {
  type Bindings,
  builtinType,
  isObject,
  pointerTo,
  type Setting,
  type Type,
  UNKNOWN_TYPE,
  withReference,
} from "../names/type";
import { parseTypeName } from "../names/type-name";
import type { SpecialMembers } from "./special-members";

export interface WalkNeeds extends ResultNeeds {
  constructors: Constructors;
  operators: Operators;
  specials: SpecialMembers;
}

/** A call that no identifier of the code stands for. */
export interface Unnamed {
  meaning: Meaning;
  token: number;
  /** False where the code does spell it: `a.operator*(b)`, `p->~T()`. */
  isImplied: boolean;
}

const BOOL = builtinType("bool");
const MAX_ARROWS = 4;
const SHORT_CHAIN = 8;

/**
 * Goes through code as the compiler would, and gathers the calls that it adds. A value is *kept*
 * if it becomes a variable or a result; any other new object is a temporary, and is destroyed.
 */
export class CodeWalk {
  readonly calls: Unnamed[] = [];
  private from: Setting;
  private readonly learnt = new Set<Expression>();

  constructor(
    private readonly parts: WalkNeeds,
    private readonly body: Body,
    /** A default value runs in other code, which has none of its names. */
    private readonly isBorrowed = false,
  ) {
    this.from = viewpointOf(body.declared);
  }

  /** `result` is the type that a `return` gives. */
  steps(steps: Step[], result: Type): void {
    for (const step of steps) {
      const { token } = step;
      this.from = { ...this.from, offset: this.body.offsetOf(token) };
      if (step.kind === "evaluate") this.visit(step.value);
      else if (step.kind === "test") this.test(step.value, token);
      else if (step.kind === "return") this.giveBack(step, steps, result);
      else if (step.kind === "iterate") this.iterate(step);
      else if (step.kind === "declare") this.declare(step);
    }
  }

  /** A new object from its initialiser. `spelledAt` is the token that may name its constructor. */
  make(type: Type, { form, values: read }: Initializer, token: number, spelledAt = token): void {
    const { constructors, specials } = this.parts;
    const values = read();
    const isPlain = !isObject(type) || type.reference !== "";
    if (values.length === 1 && (form === "copy" || (isPlain && type.kind !== "external"))) {
      return this.initialize(type, values[0], token, !type.reference, form !== "copy");
    }
    if (isPlain || values.some(({ kind }) => kind === "pack")) return this.visitAll(values);
    const given = values.length === 1 ? this.typeOf(values[0]) : UNKNOWN_TYPE;
    if (given.entity === type.entity && isTemporary(given)) return this.visit(values[0], true);
    const call = constructors.choose(type, values, form, this.from);
    if (call) {
      if (this.isBorrowed || !this.body.calls(spelledAt, call.entities[0].name)) {
        this.add(call, token);
      }
      this.pass(call, values, token);
    } else if (constructors.isInstance(given, type)) {
      this.special(type, given.reference === "&" || given.isConst ? "copy" : "move", token);
      this.visitAll(values);
    } else if (form === "list" && constructors.of(type).length === 0) {
      const parts = specials.partsOf(type.entity!);
      values.forEach((value, index) =>
        this.initialize(parts[index]?.type ?? UNKNOWN_TYPE, value, token, true),
      );
      for (const part of parts.slice(values.length)) this.special(part.type, "default", token);
    } else {
      if (values.length === 0) this.special(type, "default", token);
      this.add(constructors.conversionOf(given, type, true), token);
      this.visitAll(values);
    }
  }

  special(type: Type, special: Special, token: number, isDynamic = false): void {
    for (const each of this.parts.specials.callsFor(type, special, isDynamic)) {
      this.add(each, token);
    }
  }

  private declare({ variable, initializer, token }: Step & { kind: "declare" }): void {
    const declared = this.parts.expressions.ofLocal(variable, this.from);
    const isArray = variable.type.endsWith("[]");
    const type = isArray ? pointerTo(declared, -1) : declared;
    if (isArray && initializer.form !== "default") {
      for (const value of initializer.values()) this.initialize(type, value, token, true);
    } else {
      this.make(type, initializer, token, this.body.code.typeNameOf(token));
    }
    if (!variable.isStatic && !type.reference) this.special(type, "destroy", token);
  }

  /** A local is moved out, or is the result itself if every `return` in its scope gives it. */
  private giveBack(
    { value, token }: Step & { value: Expression },
    all: Step[],
    result: Type,
  ): void {
    if (value.kind !== "local" || value.variable.isStatic || value.variable.type.endsWith("&")) {
      return this.initialize(result, value, token, true);
    }
    const { variable } = value;
    const type = this.typeOf(value);
    const givesOther = (step: Step): boolean =>
      step.kind === "return" &&
      step.token > variable.token &&
      step.token < variable.scopeEnd &&
      (step.value.kind !== "local" || step.value.variable !== variable);
    if (type.entity === result.entity && variable.parameter < 0 && !all.some(givesOther)) return;
    this.initialize(result, this.parts.expressions.standIn(withReference(type, "&&")), token, true);
  }

  private iterate({ variable, range, token }: Step & { kind: "iterate" }): void {
    const { expressions, operators } = this.parts;
    this.visit(range);
    const whole = withReference(this.typeOf(range), "&");
    this.add(operators.method(whole, "begin", [], this.from), token);
    this.add(operators.method(whole, "end", [], this.from), token);
    const type = resultOfMethod(this.parts, whole, "begin") ?? UNKNOWN_TYPE;
    const iterator = expressions.standIn(withReference(type, "&"));
    for (const sign of isObject(type) ? ["!=", "*", "++"] : []) {
      this.add(
        operators.find(sign, iterator, () => (sign === "!=" ? [iterator] : []), this.from),
        token,
      );
    }
    this.special(type, "destroy", token);
    const values = [expressions.standIn(this.typeOf(variable.initializer()))];
    this.declare({
      kind: "declare",
      variable,
      initializer: { form: "copy", values: () => values },
      token,
    });
  }

  /** A parameter, a variable or a result takes a value. */
  private initialize(
    target: Type,
    value: Expression,
    near: number,
    isKept: boolean,
    isExplicit = false,
  ): void {
    const { constructors } = this.parts;
    const token = "token" in value ? value.token : near;
    const object = withReference(target, "");
    const given = this.typeOf(value);
    let isNew = isObject(target);
    if (value.kind === "braces") {
      this.make(object, { form: "list", values: value.elements }, token);
    } else if (isNew && constructors.isInstance(given, object)) {
      const isSame = given.entity === target.entity && isTemporary(given);
      if (target.reference || isSame) return this.visit(value, isKept && !target.reference);
      this.make(object, { form: "direct", values: () => [value] }, token, 0);
    } else {
      const isKnown = given.kind !== "unknown" || given.pointers > 0;
      const call =
        isNew && isKnown ? constructors.choose(object, [value], "copy", this.from) : undefined;
      const conversion =
        call || target.kind === "unknown"
          ? undefined
          : constructors.conversionOf(given, target, isExplicit);
      this.add(call ?? conversion, token);
      if (call) this.pass(call, [value], token, false);
      else this.visit(value, isKept && !conversion && !isObject(target));
      isNew &&= call !== undefined || !target.reference;
    }
    if (isNew && !isKept) this.special(object, "destroy", token);
  }

  /** Arguments to parameters. After one conversion, the language makes no second. */
  private pass(
    meaning: Meaning & { templateArguments?: Type[] },
    values: Expression[],
    token: number,
    mayConvert = true,
  ): void {
    const [callee, ...others] = meaning.entities;
    if (
      callee?.kind !== Kind.Function ||
      callee.isExternal ||
      (others.length > 0 && meaning.sure.length === 0)
    ) {
      return this.visitAll(values);
    }
    const argumentType = (index: number): Type =>
      values[index] ? this.typeOf(values[index]) : UNKNOWN_TYPE;
    const { declared, bindings } = instantiate(this.parts, callee, { ...meaning, argumentType });
    const parameters = parametersOf(declared);
    const known = parameters.length - Number(isVariadic(parameters));
    const before = this.calls.length;
    values.forEach((value, index) => {
      const text = index < known ? withoutDefault(parameters[index]) : "?";
      const type = this.parts.types.resolve(text, viewpointOf(declared), bindings);
      const converts =
        isObject(type) &&
        !this.parts.constructors.isInstance(this.typeOf(value), withReference(type, ""));
      if (converts && !mayConvert) this.visit(value);
      else this.initialize(type, value, token, false);
    });
    if (values.length < known && !this.isBorrowed) {
      this.passDefaults(callee, values.length, bindings, token);
    }
    if (meaning.sure.length > 0) return;
    for (const call of this.calls.slice(before)) call.meaning = { ...call.meaning, sure: [] };
  }

  private passDefaults(callee: Entity, first: number, bindings: Bindings, token: number): void {
    const { bodies, symbols, types } = this.parts;
    const declared = symbols
      .declarationsOf(callee)
      .find((each) => parametersOf(each).at(-1)?.endsWith("="));
    for (const [index, text] of declared ? parametersOf(declared).entries() : []) {
      const type =
        index < first
          ? UNKNOWN_TYPE
          : types.resolve(withoutDefault(text), viewpointOf(declared!), bindings);
      const body = isObject(type) ? bodies.of(declared!) : undefined;
      if (!body) continue;
      const walk = new CodeWalk(this.parts, body, true);
      walk.initialize(type, body.code.defaultArgument(index), 0, false);
      for (const { meaning } of walk.calls) this.add(meaning, token);
    }
  }

  private test(value: Expression, token: number): void {
    this.initialize(BOOL, value, token, false, true);
  }

  private visitAll(values: Expression[]): void {
    for (const value of values) this.visit(value);
  }

  private visit(expression: Expression, isKept = false): void {
    if (!("token" in expression)) return;
    const { token } = expression;
    this.learnTypesOfChain(expression);
    const operator = this.parts.operators.of(expression, this.from);
    if (operator) this.visitOperator(expression, operator);
    else this.visitBuiltin(expression, isKept);
    const makesValue = operator || expression.kind === "call" || expression.kind === "cast";
    const type = makesValue && !isKept ? this.typeOf(expression) : UNKNOWN_TYPE;
    if (type.reference === "") this.special(type, "destroy", token);
  }

  private visitOperator(expression: Expression & { token: number }, call: Invoked): void {
    if (call.receiver) this.visit(leftOf(expression)!);
    this.add(call, expression.token);
    this.pass(call, call.arguments, expression.token);
  }

  private visitBuiltin(expression: Expression & { token: number }, isKept: boolean): void {
    const { token } = expression;
    switch (expression.kind) {
      case "call":
        return this.visitCall(expression);
      case "member":
        this.visit(expression.base);
        return expression.arrow
          ? this.followArrows(this.typeOf(expression.base), token)
          : undefined;
      case "index": {
        const key = takenBy(this.typeOf(expression.base), "operator[]") ?? UNKNOWN_TYPE;
        for (const each of expression.arguments()) {
          this.initialize(withReference(key, "&"), each, token, false);
        }
        return this.visit(expression.base);
      }
      case "binary":
        return this.visitBinary(expression);
      case "unary":
        return expression.operator === "!"
          ? this.test(expression.base, token)
          : this.visit(expression.base);
      case "either":
        this.test(expression.test, token);
        for (const side of [expression.first, expression.second]) {
          const type = this.typeOf(expression);
          this.initialize(type.reference === "?" ? UNKNOWN_TYPE : type, side, token, isKept);
        }
        return;
      case "cast":
        return this.make(this.typeOf(expression), expression.initializer, token);
      case "new": {
        const type = pointerTo(this.typeOf(expression), -1);
        this.add(this.parts.operators.named(type, "operator new"), token);
        return this.make(type, expression.initializer, token);
      }
      case "delete": {
        const type = pointerTo(this.typeOf(expression.base), -1);
        this.visit(expression.base);
        this.special(type, "destroy", token, true);
        return this.add(this.parts.operators.named(type, "operator delete"), token);
      }
      case "throw":
        return this.initialize(
          withReference(this.typeOf(expression.base), ""),
          expression.base,
          token,
          true,
        );
      case "braces":
        return this.visitAll(expression.elements());
      case "lambda":
      case "block":
        return this.steps(this.body.code.steps(expression), UNKNOWN_TYPE);
      default:
        if ("base" in expression) this.visit(expression.base);
    }
  }

  private visitBinary({ operator, left, right, token }: ExpressionOf<"binary">): void {
    if (operator === "&&" || operator === "||") {
      for (const side of [left, right]) this.test(side, token);
      return;
    }
    this.visit(left);
    if (operator !== "=") return this.visit(right);
    const target = this.typeOf(left);
    this.initialize(withReference(target, isObject(target) ? "&" : ""), right, token, false);
    const given = this.typeOf(right);
    const isCopy = given.entity === target.entity && (given.reference === "&" || given.isConst);
    if (given.kind !== "unknown") this.special(target, isCopy ? "assign" : "move-assign", token);
  }

  private visitCall(call: ExpressionOf<"call">): void {
    const { expressions, types } = this.parts;
    const { callee } = call;
    const values = call.arguments();
    this.visit(callee);
    if (callee.kind !== "name" && callee.kind !== "member") return this.visitAll(values);
    const { token } = callee;
    const { name, arguments: written } = parseTypeName(callee.text).parts.at(-1) ?? { name: "" };
    const templateArguments = written?.map((each) => types.resolve(each, this.from));
    const meaning = expressions.meaningOf(call, callee, this.from);
    const { constructed, receiver, entities } = meaning;
    const direct = (skipped = 0): Initializer => ({
      form: "direct",
      values: () => values.slice(skipped),
    });
    if (constructed) return this.make(constructed, direct(), token);
    if (callee.kind === "member" && name.startsWith("~")) {
      const calls = this.parts.specials.callsFor(
        expressions.receiverOf(callee, this.from),
        "destroy",
        callee.arrow,
      );
      for (const each of calls) this.add(each, token, false);
      return;
    }
    if (/^operator\b/.test(name)) this.add(meaning, token, false);
    const emplaced = receiver?.kind === "external" ? emplacedBy(receiver, name) : undefined;
    if (emplaced) return this.make(emplaced.made, direct(emplaced.skipped), token);
    if (entities.length === 0 && /^make_(?:unique|shared)$/.test(name) && templateArguments) {
      return this.make(templateArguments[0], direct(), token, token + 2);
    }
    for (const value of entities.length === 0 && !receiver ? values : []) {
      // A library's function is given such an object in order to call it.
      this.add(
        {
          entities: this.parts.operators.named(this.typeOf(value), "operator()").entities,
          sure: [],
        },
        token,
      );
    }
    const key = receiver?.kind === "external" && values.length === 1 && takenBy(receiver, name);
    if (key) return this.initialize(withReference(key, "&"), values[0], token, false);
    this.pass({ ...meaning, templateArguments }, values, token);
  }

  private followArrows(first: Type, token: number): void {
    for (let type = first, step = 0; isObject(type) && step < MAX_ARROWS; step++) {
      this.add(this.parts.operators.method(type, "operator->", [], this.from), token);
      type = resultOfMethod(this.parts, type, "operator->") ?? UNKNOWN_TYPE;
    }
  }

  /** From the inside out, so that `a << b << …` of any length stays within the guard's depth. */
  private learnTypesOfChain(last: Expression): void {
    const chain: Expression[] = [];
    for (let link = leftOf(last); link && !this.learnt.has(link); link = leftOf(link)) {
      chain.push(link);
      this.learnt.add(link);
    }
    if (chain.length > SHORT_CHAIN) for (const link of chain.reverse()) this.typeOf(link);
  }

  private typeOf(expression: Expression): Type {
    return this.parts.expressions.of(expression, this.from);
  }

  private add(meaning: Meaning | undefined, token: number, isImplied = true): void {
    if (meaning?.entities.length || meaning?.overriders?.length) {
      this.calls.push({ meaning, token, isImplied });
    }
  }
}

function isTemporary(type: Type): boolean {
  return isObject(type) && type.reference === "";
}

function leftOf(expression: Expression): Expression | undefined {
  if (expression.kind === "binary") return expression.left;
  if (expression.kind === "call") return expression.callee;
  return "base" in expression ? expression.base : undefined;
}
