import { memo } from "../../base/memo";
import type { Destination, Expression } from "../../syntax/code/expression";
import { Access, DeclarationKind as Kind, Role } from "../../syntax/facts";
import type { Viewpoint } from "../files/declared";
import { type Use, usesIn, useStartingAt } from "../files/use";
import type { Graph } from "../graph";
import type { Entity } from "../names/entity";
import { classType, pointerTo, type Type, UNKNOWN_TYPE } from "../names/type";
import type { Meaning } from "../meanings/meaning";

/** A place that can hold a function's address. There is one such object for it. */
export class Slot {
  constructor(
    readonly kind: "field" | "variable" | "local",
    /** The field's class, the variable itself, or the local's function or macro. */
    readonly owner: Entity,
    readonly name: string,
  ) {}

  get qualified(): string {
    return this.kind === "variable"
      ? this.owner.qualified
      : `${this.owner.qualified}::${this.name}`;
  }
}

export interface SlotReference {
  slot: Slot;
  guess: boolean;
}

/** Finds the slots that calls go through and that values are put in. */
export class Slots {
  private readonly byOwner = new Map<Entity, Map<string, Slot>>();
  private readonly parameters = new Map<Entity, { slot: Slot; position: number }[]>();

  constructor(private readonly graph: Graph) {}

  get(owner: Entity, name: string): Slot {
    const kind =
      owner.kind === Kind.Class
        ? "field"
        : owner.kind === Kind.Variable && owner.name === name
          ? "variable"
          : "local";
    return memo(
      memo(this.byOwner, owner, () => new Map<string, Slot>()),
      name,
      () => new Slot(kind, owner, name),
    );
  }

  ofEntity(entity: Entity): Slot | undefined {
    if (entity.kind === Kind.Field || (entity.kind === Kind.Variable && entity.isMember)) {
      return this.get(entity.scope!, entity.name);
    }
    return entity.kind === Kind.Variable ? this.get(entity, entity.name) : undefined;
  }

  /** The slots that a name stands for. */
  ofUse(use: Use, meaning?: Meaning): SlotReference[] {
    if (use.access === Access.Local) return this.ofLocal(use.name, use.file.viewpoint(use.offset));
    const { entities, sure, receiver } = meaning ?? this.graph.meanings.ofUse(use);
    const isCppClass = receiver?.entity ? receiver.entity.first?.file.cpp : use.file.cpp;
    if (entities.length === 0 && receiver && !isCppClass) {
      return this.undeclared(receiver, use.name);
    }
    return entities.flatMap((entity) => {
      const slot = this.ofEntity(entity);
      return slot ? { slot, guess: !sure.includes(entity) } : [];
    });
  }

  /** Where the value at a name is put. */
  destinationsOf({ file, offset }: Use): SlotReference[] {
    const from = file.viewpoint(offset);
    const destinations =
      from.inside && this.graph.files.analysis(from.inside)?.destinationsAt(offset);
    const slots = (destinations ?? []).flatMap((destination) =>
      this.ofDestination(destination, from),
    );
    const known = slots.filter(({ slot }) => slot.owner.name !== UNKNOWN_TYPE.name);
    // Nothing is known of a struct from outside, so any call on an unknown struct may be on it.
    const outside = known.filter(({ slot }) => slot.kind === "field" && slot.owner.isExternal);
    return [...known, ...outside.flatMap(({ slot }) => this.undeclared(UNKNOWN_TYPE, slot.name))];
  }

  /** The named parameters of a function or macro. */
  parametersOf(entity: Entity): { slot: Slot; position: number }[] {
    return memo(this.parameters, entity, () =>
      entity.declarations.flatMap((declared) => {
        const analysis = declared.defines ? this.graph.files.analysis(declared) : undefined;
        if (!analysis) return [];
        return usesIn(
          declared,
          ({ access, role }) => access === Access.Local && role >= Role.Definition,
        ).flatMap(({ name, offset }) => {
          const position = analysis.localAt(offset)?.parameter ?? -1;
          return position < 0 ? [] : { slot: this.get(entity, name), position };
        });
      }),
    );
  }

  private ofLocal(name: string, { file, offset }: Viewpoint): SlotReference[] {
    return file
      .containersAt(offset)
      .flatMap((container) =>
        container.defines
          ? { slot: this.get(this.graph.symbols.own(container), name), guess: false }
          : [],
      );
  }

  private ofDestination(destination: Destination, from: Viewpoint): SlotReference[] {
    const { symbols, types, expressions } = this.graph;
    if (destination.kind === "result") return [];
    if (destination.kind === "argument") {
      const call = useStartingAt(from.file, destination.callee);
      const onwards = this.graph.wrappers.handsOn(call, destination.position)
        ? destination.onwards()
        : [];
      return [
        ...this.ofArgument(call, destination.position),
        ...onwards.flatMap((next) => this.ofDestination(next, from)),
      ];
    }
    const { path } = destination;
    if (destination.kind === "stored") {
      const { target } = destination;
      return this.along(
        path,
        path.length > 0 ? expressions.of(target, from) : UNKNOWN_TYPE,
        this.ofExpression(target, from),
        from,
      );
    }
    const declared = from.inside!;
    if (declared.kind === Kind.Macro && typeof path[0] === "string") {
      return this.inStructWith(destination.members, path, from);
    }
    const slot = declared.defines ? this.ofEntity(symbols.own(declared)) : undefined;
    return this.along(
      path,
      slot ? types.ofDeclared(declared) : UNKNOWN_TYPE,
      slot ? [{ slot, guess: false }] : [],
      from,
    );
  }

  /** A macro's initialiser has no type, but it suits only a struct that has all its members. */
  private inStructWith(
    names: string[],
    path: (string | number)[],
    from: Viewpoint,
  ): SlotReference[] {
    const { meanings, members } = this.graph;
    const suited = meanings
      .fieldsNamed(String(path[0]), from)
      .map(({ scope }) => classType(scope!))
      .filter((type) => names.every((name) => members.find(type, name, "any").entities.length > 0));
    return suited
      .flatMap((type) => this.along(path, type, [], from))
      .map(({ slot, guess }) => ({ slot, guess: guess || suited.length > 1 }));
  }

  private ofArgument(call: Use | undefined, position: number): SlotReference[] {
    if (!call || call.access === Access.Local) return [];
    // `: callback_(f)` stores in the member.
    const members = call.role === Role.Construction ? this.ofUse(call) : [];
    const parameters = this.graph.edges.madeBy(call).flatMap(({ to, kind }) => {
      if (to instanceof Slot) return [];
      return this.parametersOf(to).flatMap(({ slot, position: own }) =>
        own === position ? { slot, guess: kind === "guess" } : [],
      );
    });
    return [...members, ...parameters];
  }

  private ofExpression(expression: Expression, from: Viewpoint): SlotReference[] {
    switch (expression.kind) {
      case "local":
        return this.ofLocal(expression.variable.name, from);
      case "name":
      case "member": {
        const use = useStartingAt(from.file, expression.offset);
        return use ? this.ofUse(use) : [];
      }
      case "index":
      case "dereference":
        return this.ofExpression(expression.base, from);
      default:
        return [];
    }
  }

  /** Goes into braces: from the whole, which has `type` and is in `slots`, to the part at `path`. */
  private along(
    path: (string | number)[],
    type: Type,
    slots: SlotReference[],
    from: Viewpoint,
  ): SlotReference[] {
    for (const step of path) {
      if (typeof step === "string") [slots, type] = this.memberNamed(type, step, from);
      else if (type.pointers > 0) type = pointerTo(type, -1);
      else if (type.kind === "class") [slots, type] = this.memberAt(type.entity!, step);
    }
    return slots;
  }

  private memberNamed(type: Type, name: string, from: Viewpoint): [SlotReference[], Type] {
    const { members, meanings, types } = this.graph;
    const found = type.kind === "class" ? members.find(type, name, "any").entities : [];
    const fields =
      type.kind === "unknown"
        ? meanings.fieldsNamed(name, from)
        : found.filter(({ kind }) => kind === Kind.Field);
    if (fields.length === 0) {
      return [
        this.undeclared(type, name),
        type.kind === "class" ? members.macroField(type.entity!, name) : UNKNOWN_TYPE,
      ];
    }
    const slots = fields.map((field) => ({
      slot: this.ofEntity(field)!,
      guess: fields.length > 1,
    }));
    return [slots, fields.length === 1 ? types.ofDeclared(fields[0].first) : UNKNOWN_TYPE];
  }

  private memberAt(owner: Entity, position: number): [SlotReference[], Type] {
    const { members, symbols, types } = this.graph;
    const hasConstructor = owner.first?.file.cpp && symbols.values(owner.name).has(owner);
    const field = hasConstructor ? undefined : members.fieldAt(owner, position);
    return field
      ? [[{ slot: this.ofEntity(symbols.own(field))!, guess: false }], types.ofDeclared(field)]
      : [[], UNKNOWN_TYPE];
  }

  /** A member that a macro declares, or one of a struct that is outside the index or is not known. */
  private undeclared({ kind, entity, name: typeName }: Type, name: string): SlotReference[] {
    if (kind !== "class" && kind !== "external" && kind !== "unknown") return [];
    const owner =
      entity ??
      this.graph.symbols.externalClass(kind === "external" ? typeName : UNKNOWN_TYPE.name);
    return [{ slot: this.get(owner, name), guess: owner.name === UNKNOWN_TYPE.name }];
  }
}
