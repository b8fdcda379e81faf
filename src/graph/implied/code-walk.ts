import type { Expression, ExpressionOf, Initializer, Step } from "../../syntax/code/expression";
import type { Body } from "../code/body";
import { viewpointOf } from "../files/declared";
import type { Constructors } from "../meanings/constructors";
import type { Invoked, Meaning } from "../meanings/meaning";
import type { Operators } from "../meanings/operators";
import { type ResultNeeds, resultOfMethod } from "../meanings/results";
import { emplacedBy, takenBy } from "../names/library";
import {
  builtinType,
  isObject,
  pointerTo,
  type Setting,
  type Type,
  UNKNOWN_TYPE,
  withReference,
} from "../names/type";
import { parseTypeName } from "../names/type-name";
import { ObjectMaker } from "./object-maker";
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
const SHORT_CHAIN = 8;

/** Goes through code as the compiler would, and gathers the calls that it adds. */
export class CodeWalk {
  readonly calls: Unnamed[] = [];
  readonly objects: ObjectMaker;
  from: Setting;
  private readonly learnt = new Set<Expression>();

  constructor(
    private readonly parts: WalkNeeds,
    readonly body: Body,
    /** A default value runs in other code, which has none of its names. */
    readonly isBorrowed = false,
  ) {
    this.from = viewpointOf(body.declared);
    this.objects = new ObjectMaker(parts, this);
  }

  /** A walk of a default value that this code leaves out. */
  borrowing(body: Body): CodeWalk {
    return new CodeWalk(this.parts, body, true);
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

  private declare({ variable, initializer, token }: Step & { kind: "declare" }): void {
    const declared = this.parts.expressions.ofLocal(variable, this.from);
    const isArray = variable.type.endsWith("[]");
    const type = isArray ? pointerTo(declared, -1) : declared;
    if (isArray && initializer.form !== "default") {
      for (const value of initializer.values()) this.objects.initialize(type, value, token, true);
    } else {
      this.objects.make(type, initializer, token, this.body.code.typeNameOf(token));
    }
    if (!variable.isStatic && !type.reference) this.objects.special(type, "destroy", token);
  }

  /** A local is moved out, or is the result itself if every `return` in its scope gives it. */
  private giveBack(
    { value, token }: Step & { value: Expression },
    all: Step[],
    result: Type,
  ): void {
    if (value.kind !== "local" || value.variable.isStatic || value.variable.type.endsWith("&")) {
      return this.objects.initialize(result, value, token, true);
    }
    const { variable } = value;
    const type = this.typeOf(value);
    const givesOther = (step: Step): boolean =>
      step.kind === "return" &&
      step.token > variable.token &&
      step.token < variable.scopeEnd &&
      (step.value.kind !== "local" || step.value.variable !== variable);
    if (type.entity === result.entity && variable.parameter < 0 && !all.some(givesOther)) return;
    this.objects.initialize(
      result,
      this.parts.expressions.standIn(withReference(type, "&&")),
      token,
      true,
    );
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
    this.objects.special(type, "destroy", token);
    const values = [expressions.standIn(this.typeOf(variable.initializer()))];
    this.declare({
      kind: "declare",
      variable,
      initializer: { form: "copy", values: () => values },
      token,
    });
  }

  private test(value: Expression, token: number): void {
    this.objects.initialize(BOOL, value, token, false, true);
  }

  visitAll(values: Expression[]): void {
    for (const value of values) this.visit(value);
  }

  visit(expression: Expression, isKept = false): void {
    if (!("token" in expression)) return;
    const { token } = expression;
    this.learnTypesOfChain(expression);
    const operator = this.parts.operators.of(expression, this.from);
    if (operator) this.visitOperator(expression, operator);
    else this.visitBuiltin(expression, isKept);
    const makesValue = operator || expression.kind === "call" || expression.kind === "cast";
    const type = makesValue && !isKept ? this.typeOf(expression) : UNKNOWN_TYPE;
    if (type.reference === "") this.objects.special(type, "destroy", token);
  }

  private visitOperator(expression: Expression & { token: number }, call: Invoked): void {
    if (call.receiver) this.visit(leftOf(expression)!);
    this.add(call, expression.token);
    this.objects.pass(call, call.arguments, expression.token);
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
          this.objects.initialize(withReference(key, "&"), each, token, false);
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
          this.objects.initialize(
            type.reference === "?" ? UNKNOWN_TYPE : type,
            side,
            token,
            isKept,
          );
        }
        return;
      case "cast":
        return this.objects.make(this.typeOf(expression), expression.initializer, token);
      case "new": {
        const type = pointerTo(this.typeOf(expression), -1);
        this.add(this.parts.operators.named(type, "operator new"), token);
        return this.objects.make(type, expression.initializer, token);
      }
      case "delete": {
        const type = pointerTo(this.typeOf(expression.base), -1);
        this.visit(expression.base);
        this.objects.special(type, "destroy", token, true);
        return this.add(this.parts.operators.named(type, "operator delete"), token);
      }
      case "throw":
        return this.objects.initialize(
          withReference(this.typeOf(expression.base), ""),
          expression.base,
          token,
          true,
        );
      case "braces":
        return this.visitAll(expression.elements());
      case "lambda":
        return this.steps(
          this.body.code.steps(expression),
          this.parts.types.resolve(expression.returns, this.from),
        );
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
    this.objects.initialize(
      withReference(target, isObject(target) ? "&" : ""),
      right,
      token,
      false,
    );
    const given = this.typeOf(right);
    const isCopy = given.entity === target.entity && (given.reference === "&" || given.isConst);
    if (given.kind !== "unknown") {
      this.objects.special(target, isCopy ? "assign" : "move-assign", token);
    }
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
    if (constructed) return this.objects.make(constructed, direct(), token);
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
    if (emplaced) return this.objects.make(emplaced.made, direct(emplaced.skipped), token);
    if (entities.length === 0 && /^make_(?:unique|shared)$/.test(name) && templateArguments) {
      return this.objects.make(templateArguments[0], direct(), token, token + 2);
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
    if (key) return this.objects.initialize(withReference(key, "&"), values[0], token, false);
    this.objects.pass({ ...meaning, templateArguments }, values, token);
  }

  private followArrows(first: Type, token: number): void {
    for (const type of this.parts.expressions.arrowChain(first).slice(0, -1)) {
      this.add(this.parts.operators.method(type, "operator->", [], this.from), token);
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

  typeOf(expression: Expression): Type {
    return this.parts.expressions.of(expression, this.from);
  }

  add(meaning: Meaning | undefined, token: number, isImplied = true): void {
    if (meaning?.entities.length || meaning?.overriders?.length) {
      this.calls.push({ meaning, token, isImplied });
    }
  }
}

function leftOf(expression: Expression): Expression | undefined {
  if (expression.kind === "binary") return expression.left;
  if (expression.kind === "call") return expression.callee;
  return "base" in expression ? expression.base : undefined;
}
