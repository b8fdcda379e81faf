import { Mention } from "../../../store/mentions";
import type { Expression } from "../../../syntax/code/expression";
import { Access, DeclarationKind as Kind, Role, Trait } from "../../../syntax/facts";
import type { Bodies } from "../../code/bodies";
import type { Declared, Viewpoint } from "../../files/declared";
import type { Files } from "../../files/files";
import { Sight } from "../../files/sights";
import type { Use } from "../../files/use";
import type { Entity } from "../../names/entity";
import type { ObjcClasses } from "../../names/objc-classes";
import type { Scopes } from "../../names/scopes";
import type { SymbolTable } from "../../names/symbol-table";
import type { Type } from "../../names/type";
import type { ExpressionTypes } from "../expression-types";
import type { Meaning } from "../meaning";
import { ANY_OBJECT, type Dispatch, type Reached, reaching } from "./dispatch";
import type { ObjectTypes } from "./object-types";

interface Needs {
  bodies: Bodies;
  dispatch: Dispatch;
  expressions: ExpressionTypes;
  files: Files;
  objcClasses: ObjcClasses;
  objectTypes: ObjectTypes;
  scopes: Scopes;
  symbols: SymbolTable;
}

/** A use that leads to methods. */
export interface Send extends Meaning {
  reached: Reached[];
}

/** Whether it may be a selector, or the name of a property. */
export function maySend({ file, access }: Use): boolean {
  return access === Access.Member && file.isObjc;
}

/** Works out what selectors and dot syntax mean. */
export class Messages {
  constructor(private readonly parts: Needs) {}

  /** Undefined for any other use, such as that of a struct's member. */
  at(use: Use): Send | undefined {
    if (!maySend(use)) return undefined;
    const { bodies, symbols } = this.parts;
    const from = use.file.viewpoint(use.offset);
    const located = bodies.locate(use);
    const read = located?.body.code.expressionAt(located.token);
    if (read?.kind === "message" || read?.kind === "selector") {
      const send = sendOf(
        read.kind === "message" ? this.runBy(read, from) : this.namedBy(read, from),
      );
      // Only the first part of a selector has the edges.
      return use.role === Role.Reference ? { ...send, reached: [] } : send;
    }
    if (read?.kind === "member") {
      return read.arrow
        ? undefined
        : this.ofDot(read, located!.body.code.accessorsAt(located!.token), from);
    }
    if (from.inside?.has(Trait.Method) && from.inside.name === use.name && read) {
      // A later part of the selector in a method's header.
      const entities = symbols.entitiesOf(from.inside);
      return { entities, sure: entities, reached: [] };
    }
    // The file has changed since it was indexed.
    const guesses = located ? [] : reaching(this.parts.objcClasses.methodsNamed(use.name), "guess");
    return guesses.length > 0 ? sendOf(guesses) : undefined;
  }

  /** The type of what gets the message at a use. */
  receiverAt(use: Use): Type | undefined {
    const located = maySend(use) ? this.parts.bodies.locate(use) : undefined;
    const read = located?.body.code.expressionAt(located.token);
    const target =
      read?.kind === "message"
        ? read.receiver
        : read?.kind === "member" && !read.arrow && read.base;
    return target ? this.parts.expressions.of(target, use.file.viewpoint(use.offset)) : undefined;
  }

  /** The names by which code may run the methods of a selector. */
  spellingsOf(selector: string): string[] {
    const [, rest] = /^set(\w+):$/.exec(selector) ?? [];
    const properties = this.parts.objcClasses
      .methodsNamed(selector)
      .flatMap(({ entity }) => [...entity.declarations, ...entity.prototypes])
      .filter((each) => each.has(Trait.Property))
      .flatMap(
        ({ file, nameOffset }) => file.declaredBetween(nameOffset, nameOffset + 1).at(-1)!.name,
      );
    const conventional = rest ? [rest, rest[0].toLowerCase() + rest.slice(1)] : [];
    return [
      ...new Set([
        selector,
        ...properties,
        ...conventional,
        ...(selector === "init" ? ["new"] : []),
      ]),
    ];
  }

  /** A property, and the accessors that are declared with it. */
  declaredWith(property: Declared): Entity[] {
    const { file, nameOffset } = property;
    const all = file.declaredBetween(nameOffset, nameOffset + 1).reverse();
    return all.flatMap((each) => this.parts.symbols.entitiesOf(each));
  }

  private runBy(
    { selector, receiver: target }: Extract<Expression, { kind: "message" }>,
    from: Viewpoint,
  ): Reached[] {
    const { dispatch, objectTypes } = this.parts;
    const receiver = objectTypes.receiverOf(target, from) ?? ANY_OBJECT;
    const reached = dispatch.of(selector, receiver, from);
    // The root class's `new` is `alloc` and `init`.
    const isNew = selector === "new" && receiver.sign === "+" && receiver.className;
    if (!isNew || !reached[0].to.isExternal) return reached;
    const inits = dispatch.of("init", { ...receiver, sign: "-" }, from);
    return [...reached, ...inits.filter(({ to }) => !to.isExternal)];
  }

  private ofDot(
    { base, text }: Extract<Expression, { kind: "member" }>,
    { gets, sets }: { gets: boolean; sets: boolean },
    from: Viewpoint,
  ): Send | undefined {
    const { dispatch, expressions, objectTypes, symbols } = this.parts;
    const receiver = objectTypes.receiverOf(base, from);
    const { getter, setter, property } = objectTypes.accessorsOf(
      text,
      receiver ?? ANY_OBJECT,
      from,
    );
    const chosen = <T>(pair: T[]): T[] => pair.filter((_, at) => (at === 0 ? gets : sets));
    if (receiver) {
      const send = sendOf(
        chosen([getter, setter]).flatMap((each) => dispatch.of(each, receiver, from)),
      );
      const field = property ? [symbols.own(property)] : [];
      return { ...send, entities: [...field, ...send.entities], sure: [...field, ...send.sure] };
    }
    if (expressions.of(base, from).kind !== "unknown") return undefined;
    // It may as well be a struct. The compiler takes dot syntax only for a method that it has seen.
    const properties = [...this.parts.files.with(text, Mention.DeclaresOther)]
      .flatMap((file) => file.named(text))
      .filter((each) => each.kind === Kind.Field && each.has(Trait.Property));
    const selectors = [
      [getter, setter],
      ...properties.map(({ detail }) => detail.parameters!),
    ].flatMap(chosen);
    const methods = [...new Set(selectors)]
      .flatMap((each) => this.parts.objcClasses.methodsNamed(each))
      .filter(({ entity }) => this.parts.scopes.sightOf(entity, from) !== Sight.None);
    if (methods.length === 0) return undefined;
    const send = sendOf(reaching(methods, "guess"));
    return {
      ...send,
      entities: [...send.entities, ...properties.map((each) => symbols.own(each))],
    };
  }

  /** `@selector(tap:)` is for the nearest object before it in its message that has such a method. */
  private namedBy(
    { selector, beside }: Extract<Expression, { kind: "selector" }>,
    from: Viewpoint,
  ): Reached[] {
    const { dispatch, objcClasses, objectTypes } = this.parts;
    for (const expression of beside) {
      const receiver = objectTypes.receiverOf(expression, from);
      const reached = receiver ? dispatch.of(selector, receiver, from) : [];
      const sure = reached.filter(({ to, kind }) => kind !== "guess" && !to.isExternal);
      if (sure.length > 0) return sure.map(({ to }) => ({ to, kind: "address" }));
    }
    const methods = objcClasses.methodsNamed(selector);
    const isOnly = methods.length === 1 && methods[0].entity.isDefined;
    return reaching(methods, isOnly ? "address" : "guess");
  }
}

function sendOf(reached: Reached[]): Send {
  const named = reached.filter(({ kind }) => kind !== "virtual");
  return {
    entities: (named.length > 0 ? named : reached).map(({ to }) => to),
    sure: reached.filter(({ kind }) => kind !== "guess").map(({ to }) => to),
    reached,
  };
}
