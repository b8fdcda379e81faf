import type { Destination, Expression, Path } from "../../syntax/code/expression";
import { Access, DeclarationKind as Kind, Role } from "../../syntax/facts";
import type { Bodies } from "../code/bodies";
import type { Body } from "../code/body";
import type { Declared, Viewpoint } from "../files/declared";
import type { Faults } from "../files/faults";
import type { Use } from "../files/use";
import type { ExpressionTypes } from "../meanings/expression-types";
import type { Meanings } from "../meanings/meanings";
import type { Entity } from "../names/entity";
import { keepsArgument, wrapsCallable } from "../names/library";
import type { Members } from "../names/members";
import type { SymbolTable } from "../names/symbol-table";
import { pointerTo, type Type, UNKNOWN_TYPE } from "../names/type";
import type { TypeResolver } from "../names/type-resolver";
import { Slot, type SlotReference, type Slots } from "./slots";
import type { Targets } from "./targets";

interface Needs {
  bodies: Bodies;
  expressions: ExpressionTypes;
  faults: Faults;
  meanings: Meanings;
  members: Members;
  slots: Slots;
  symbols: SymbolTable;
  targets: Targets;
  types: TypeResolver;
}

/** Finds the slots that a value is put in. */
export class Destinations {
  constructor(private readonly parts: Needs) {}

  of(use: Use): SlotReference[] {
    return this.parts.faults.contain(use.file, use.offset, [], () => this.resolve(use));
  }

  private resolve(use: Use): SlotReference[] {
    const located = this.parts.bodies.locate(use);
    if (!located) return [];
    const { body, token } = located;
    const from = use.file.viewpoint(use.offset);
    const known = body.code
      .destinationsAt(token)
      .flatMap((destination) => this.ofDestination(destination, body, from))
      .filter(({ slot }) => slot.owner.name !== UNKNOWN_TYPE.name);
    // Nothing is known of a struct from outside, so any call on an unknown struct may be on it.
    const outside = known.filter(({ slot }) => slot.kind === "field" && slot.owner.isExternal);
    return [
      ...known,
      ...outside.flatMap(({ slot }) => this.parts.slots.undeclared(UNKNOWN_TYPE, slot.name)),
    ];
  }

  private ofDestination(destination: Destination, body: Body, from: Viewpoint): SlotReference[] {
    const { symbols, types, expressions } = this.parts;
    if (destination.kind === "argument") {
      return this.ofArgument(body, destination.callee, destination.position, from);
    }
    if (destination.kind === "returned") {
      const slot = from.inside?.defines && this.parts.slots.resultOf(symbols.own(from.inside));
      return slot ? [{ slot, guess: false }] : [];
    }
    const { path } = destination;
    if (destination.kind === "stored") {
      const { target } = destination;
      return this.along(
        path,
        path.length > 0 ? expressions.of(target, from) : UNKNOWN_TYPE,
        this.ofExpression(target, body, from),
        from,
      );
    }
    const declared = from.inside!;
    const slot = declared.defines ? this.parts.slots.ofEntity(symbols.own(declared)) : undefined;
    return this.along(
      path,
      slot ? types.ofDeclared(declared) : UNKNOWN_TYPE,
      slot ? [{ slot, guess: false }] : [],
      from,
    );
  }

  private ofArgument(
    body: Body,
    callee: number,
    position: number,
    from: Viewpoint,
  ): SlotReference[] {
    const call = body.useAt(callee);
    if (call.access === Access.Local) return [];
    if (call.file.isCpp && position === 0 && wrapsCallable(call.name)) return this.of(call);
    if (call.file.isCpp && call.access === Access.Member && keepsArgument(call.name)) {
      const method = body.code.expressionAt(callee);
      const isLibrary =
        method.kind === "member" &&
        this.parts.expressions.receiverOf(method, from).kind === "external";
      if (isLibrary) return this.ofExpression(method.base, body, from);
    }
    // `: callback_(f)` stores in the member.
    const members = call.role === Role.Construction ? this.parts.slots.ofUse(call) : [];
    const parameters = this.parts.targets.whoeverHas(call).flatMap(({ to, kind }) => {
      if (to instanceof Slot || to.kind === Kind.Macro || !to.isDefined) return [];
      return { slot: this.parts.slots.parameterAt(to, position), guess: kind === "guess" };
    });
    return [...members, ...parameters];
  }

  private ofExpression(expression: Expression, body: Body, from: Viewpoint): SlotReference[] {
    switch (expression.kind) {
      case "local":
        return this.parts.slots.ofLocal(expression.variable.name, from);
      case "name":
      case "member":
        return this.parts.slots.ofUse(body.useAt(expression.token));
      case "cast":
        return expression.initializer
          .values()
          .slice(0, 1)
          .flatMap((each) => this.ofExpression(each, body, from));
      case "address":
      case "index":
      case "dereference":
        return this.ofExpression(expression.base, body, from);
      default:
        return [];
    }
  }

  /** Goes into braces: from the whole, which has `type` and is in `slots`, to the part at `path`. */
  private along(path: Path, type: Type, slots: SlotReference[], from: Viewpoint): SlotReference[] {
    let field: Declared | undefined;
    for (const step of path) {
      // The type of the last member is never needed, and costs more than all the rest.
      if (field) [type, field] = [this.parts.types.ofDeclared(field), undefined];
      if (typeof step !== "string" && type.pointers > 0) type = pointerTo(type, -1);
      else if (typeof step === "string" || type.kind === "class") {
        [slots, field] =
          typeof step === "string"
            ? this.memberNamed(type, step, from)
            : this.memberAt(type.entity!, step);
        type = UNKNOWN_TYPE;
      }
    }
    return slots;
  }

  private memberNamed(type: Type, name: string, from: Viewpoint): [SlotReference[], Declared?] {
    const { members, meanings } = this.parts;
    const found = type.kind === "class" ? members.find(type, name, "any").entities : [];
    const fields =
      type.kind === "unknown"
        ? meanings.fieldsNamed(name, from)
        : found.filter(({ kind }) => kind === Kind.Field);
    if (fields.length === 0) return [this.parts.slots.undeclared(type, name)];
    const slots = fields.map((field) => ({
      slot: this.parts.slots.ofEntity(field)!,
      guess: fields.length > 1,
    }));
    return [slots, fields.length === 1 ? fields[0].first : undefined];
  }

  private memberAt(owner: Entity, position: number): [SlotReference[], Declared?] {
    const { members, slots, symbols } = this.parts;
    const hasConstructor = owner.first?.file.isCpp && symbols.values(owner.name).has(owner);
    const field = hasConstructor ? undefined : members.fieldAt(owner, position);
    return field ? [[{ slot: slots.ofEntity(symbols.own(field))!, guess: false }], field] : [[]];
  }
}
