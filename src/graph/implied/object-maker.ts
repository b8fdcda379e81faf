import type { Expression, Initializer } from "../../syntax/code/expression";
import { DeclarationKind as Kind } from "../../syntax/facts";
import { viewpointOf } from "../files/declared";
import type { Meaning } from "../meanings/meaning";
import { instantiate } from "../meanings/results";
import type { Entity, Special } from "../names/entity";
import { isVariadic, parametersOf, withoutDefault } from "../names/signature";
import { type Bindings, isObject, type Type, UNKNOWN_TYPE, withReference } from "../names/type";
import type { CodeWalk, WalkNeeds } from "./code-walk";

/**
 * Gives a walk the calls that make, convert and end its objects. A value is *kept* if it becomes a
 * variable or a result; any other new object is a temporary, and is destroyed.
 */
export class ObjectMaker {
  constructor(
    private readonly parts: WalkNeeds,
    private readonly walk: CodeWalk,
  ) {}

  /** A new object from its initialiser. `spelledAt` is the token that may name its constructor. */
  make(type: Type, { form, values: read }: Initializer, token: number, spelledAt = token): void {
    const { constructors, specials } = this.parts;
    const values = read();
    const isPlain = !isObject(type) || type.reference !== "";
    if (values.length === 1 && (form === "copy" || (isPlain && type.kind !== "external"))) {
      return this.initialize(type, values[0], token, !type.reference, form !== "copy");
    }
    if (isPlain || values.some(({ kind }) => kind === "pack")) return this.walk.visitAll(values);
    const given = values.length === 1 ? this.walk.typeOf(values[0]) : UNKNOWN_TYPE;
    if (given.entity === type.entity && isTemporary(given)) return this.walk.visit(values[0], true);
    const call = constructors.choose(type, values, form, this.walk.from);
    if (call) {
      if (this.walk.isBorrowed || !this.walk.body.calls(spelledAt, call.entities[0].name)) {
        this.walk.add(call, token);
      }
      this.pass(call, values, token);
    } else if (constructors.isInstance(given, type)) {
      this.special(type, given.reference === "&" || given.isConst ? "copy" : "move", token);
      this.walk.visitAll(values);
    } else if (form === "list" && constructors.of(type).length === 0) {
      const parts = specials.partsOf(type.entity!);
      values.forEach((value, index) =>
        this.initialize(parts[index]?.type ?? UNKNOWN_TYPE, value, token, true),
      );
      for (const part of parts.slice(values.length)) this.special(part.type, "default", token);
    } else {
      if (values.length === 0) this.special(type, "default", token);
      this.walk.add(constructors.conversionOf(given, type, true), token);
      this.walk.visitAll(values);
    }
  }

  special(type: Type, special: Special, token: number, isDynamic = false): void {
    for (const each of this.parts.specials.callsFor(type, special, isDynamic)) {
      this.walk.add(each, token);
    }
  }

  /** A parameter, a variable or a result takes a value. */
  initialize(
    target: Type,
    value: Expression,
    near: number,
    isKept: boolean,
    isExplicit = false,
  ): void {
    const { constructors } = this.parts;
    const token = "token" in value ? value.token : near;
    const object = withReference(target, "");
    const given = this.walk.typeOf(value);
    let isNew = isObject(target);
    if (value.kind === "braces") {
      this.make(object, { form: "list", values: value.elements }, token);
    } else if (isNew && constructors.isInstance(given, object)) {
      const isSame = given.entity === target.entity && isTemporary(given);
      if (target.reference || isSame) return this.walk.visit(value, isKept && !target.reference);
      this.make(object, { form: "direct", values: () => [value] }, token, 0);
    } else {
      const isKnown = given.kind !== "unknown" || given.pointers > 0;
      const call =
        isNew && isKnown ? constructors.choose(object, [value], "copy", this.walk.from) : undefined;
      const conversion =
        call || target.kind === "unknown"
          ? undefined
          : constructors.conversionOf(given, target, isExplicit);
      this.walk.add(call ?? conversion, token);
      if (call) this.pass(call, [value], token, false);
      else this.walk.visit(value, isKept && !conversion && !isObject(target));
      isNew &&= call !== undefined || !target.reference;
    }
    if (isNew && !isKept) this.special(object, "destroy", token);
  }

  /** Arguments to parameters. After one conversion, the language makes no second. */
  pass(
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
      return this.walk.visitAll(values);
    }
    const argumentType = (index: number): Type =>
      values[index] ? this.walk.typeOf(values[index]) : UNKNOWN_TYPE;
    const { declared, bindings } = instantiate(this.parts, callee, { ...meaning, argumentType });
    const parameters = parametersOf(declared);
    const known = parameters.length - Number(isVariadic(parameters));
    const before = this.walk.calls.length;
    values.forEach((value, index) => {
      const text = index < known ? withoutDefault(parameters[index]) : "?";
      const type = this.parts.types.resolve(text, viewpointOf(declared), bindings);
      const converts =
        isObject(type) &&
        !this.parts.constructors.isInstance(this.walk.typeOf(value), withReference(type, ""));
      if (converts && !mayConvert) this.walk.visit(value);
      else this.initialize(type, value, token, false);
    });
    if (values.length < known && !this.walk.isBorrowed) {
      this.passDefaults(callee, values.length, bindings, token);
    }
    if (meaning.sure.length > 0) return;
    for (const call of this.walk.calls.slice(before)) call.meaning = { ...call.meaning, sure: [] };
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
      const walk = this.walk.borrowing(body);
      walk.objects.initialize(type, body.code.defaultArgument(index), 0, false);
      for (const { meaning } of walk.calls) this.walk.add(meaning, token);
    }
  }
}

function isTemporary(type: Type): boolean {
  return isObject(type) && type.reference === "";
}
