import { NO_INITIALIZER, type Step } from "../../syntax/code/expression";
import { Access, DeclarationKind as Kind, Role, Trait } from "../../syntax/facts";
import type { Bodies } from "../code/bodies";
import type { Body } from "../code/body";
import { type Declared, viewpointOf } from "../files/declared";
import type { Made, Use } from "../files/use";
import type { Meaning } from "../meanings/meaning";
import type { Entity, Special } from "../names/entity";
import { classType, isObject, UNKNOWN_TYPE } from "../names/type";
import { CodeWalk, type WalkNeeds } from "./code-walk";
import type { Part } from "./special-members";

interface Needs extends WalkNeeds {
  bodies: Bodies;
}

type Initialize = Step & { kind: "initialize" };

/** The uses that C++ adds to those that a function or a variable spells. */
export class ImpliedCalls {
  private readonly meanings = new WeakMap<Use, Meaning>();

  constructor(private readonly parts: Needs) {}

  /** Undefined for a use that is not one of these. */
  meaningOf(use: Use): Meaning | undefined {
    return use.made?.caller && this.meanings.get(use);
  }

  /** Those of a member that the compiler writes. */
  inUnwritten(member: Entity): Use[] {
    const { first } = member.scope!;
    return this.ofParts(member, member.unwritten!, (field) => field ?? first);
  }

  in(declared: Declared): Use[] {
    const { kind, file, defines } = declared;
    const isStatic = kind === Kind.Field && declared.has(Trait.Static);
    if (
      !file.isCpp ||
      !defines ||
      (kind !== Kind.Function && kind !== Kind.Variable && !isStatic)
    ) {
      return [];
    }
    return kind === Kind.Function ? this.ofFunction(declared) : this.ofVariable(declared);
  }

  private ofFunction(declared: Declared): Use[] {
    const { bodies, specials, symbols } = this.parts;
    const caller = symbols.entitiesOf(declared)[0] ?? symbols.own(declared);
    const special = specials.kindOf(caller);
    if (declared.has(Trait.Defaulted)) {
      return special ? this.ofParts(caller, special, () => declared) : [];
    }
    const uses = bodies.variantsOf(declared).flatMap((body) => this.ofBody(body, caller));
    return special === "destroy"
      ? [...uses, ...this.ofParts(caller, special, () => declared)]
      : uses;
  }

  private ofBody(body: Body, caller: Entity): Use[] {
    const { types } = this.parts;
    const { declared } = body;
    const walk = new CodeWalk(this.parts, body);
    const steps = body.code.steps();
    const initializers = steps.filter((step) => step.kind === "initialize");
    const rest = caller.isConstructor ? this.initialize(walk, caller, initializers, declared) : [];
    const isConversion = declared.name.startsWith("operator ");
    walk.steps(
      steps,
      isConversion
        ? types.resolve(declared.name.slice("operator ".length), viewpointOf(declared))
        : types.ofDeclared(declared),
    );
    return [
      ...this.ofParts(caller, "default", () => declared, rest),
      ...this.usesOf(walk, body, caller),
    ];
  }

  /** Makes the parts that a constructor lists, and returns the others. */
  private initialize(
    walk: CodeWalk,
    { scope }: Entity,
    steps: Initialize[],
    declared: Declared,
  ): Part[] {
    const { members, specials, types } = this.parts;
    let rest = specials.partsOf(scope!);
    for (const { name, initializer, token } of steps) {
      const field = members
        .find(classType(scope!), name, "any")
        .entities.find(({ kind }) => kind === Kind.Field);
      const type = field
        ? types.ofDeclared(field.first)
        : types.resolve(name, viewpointOf(declared));
      walk.objects.make(type, initializer, token, field ? 0 : token);
      const isOther = (part: Part): boolean =>
        field
          ? part.field?.name !== name
          : part.field !== undefined || part.type.name !== type.name;
      // One that hands over to another constructor makes nothing itself.
      rest = !field && type.entity === scope ? [] : rest.filter(isOther);
    }
    return rest;
  }

  private ofParts(
    caller: Entity,
    special: Special,
    placeOf: (field: Declared | undefined) => Declared,
    parts = this.parts.specials.partsOf(caller.scope!),
  ): Use[] {
    const { bodies, specials } = this.parts;
    return parts.flatMap(({ type, field }) => {
      const body = special === "default" && field?.hasCode ? bodies.of(field) : undefined;
      const walk = body && new CodeWalk(this.parts, body, true);
      walk?.objects.make(type, body!.code.initializer(), 0);
      const meanings =
        walk?.calls.map(({ meaning }) => meaning) ?? specials.callsFor(type, special);
      const { file, nameOffset: offset } = placeOf(field);
      return meanings.map((meaning) => this.useOf(meaning, caller, { file, offset }));
    });
  }

  private ofVariable(declared: Declared): Use[] {
    const { bodies, specials, symbols } = this.parts;
    const type = specials.elementType(declared);
    const mayCall =
      isObject(type) || type.kind === "external" || (type.kind === "unknown" && declared.hasCode);
    const body = mayCall ? bodies.of(declared) : undefined;
    if (!body) return [];
    const walk = new CodeWalk(this.parts, body);
    const initializer = declared.hasCode ? body.code.initializer() : NO_INITIALIZER;
    const isList = declared.detail.type!.endsWith("[]") && initializer.form !== "default";
    if (!isList) walk.objects.make(type, initializer, 0);
    for (const value of isList ? initializer.values() : []) {
      walk.objects.make(type, { form: "copy", values: () => [value] }, 0);
    }
    walk.objects.special(type.reference ? UNKNOWN_TYPE : type, "destroy", 0);
    return this.usesOf(walk, body, symbols.own(declared));
  }

  private usesOf({ calls }: CodeWalk, body: Body, caller: Entity): Use[] {
    const { file } = body.declared;
    return calls.map(({ meaning, token, isImplied }) => {
      const place = { file, offset: body.offsetOf(token) };
      const { macro, doubt } = body.spliceAt(token) ?? {};
      return this.useOf(meaning, caller, place, { macro, doubt, isImplied });
    });
  }

  private useOf(
    meaning: Meaning,
    caller: Entity,
    place: Pick<Use, "file" | "offset">,
    how: Partial<Made> = {},
  ): Use {
    const use: Use = {
      ...place,
      name: (meaning.entities[0] ?? meaning.overriders![0]).name,
      role: Role.Call,
      access: Access.Plain,
      inArguments: false,
      made: { isSpelled: false, variant: 0, isImplied: true, ...how, caller },
    };
    this.meanings.set(use, meaning);
    return use;
  }
}
