import { groupBy } from "../../base/group-by";
import type { Expression } from "../../syntax/code/expression";
import { DeclarationKind as Kind } from "../../syntax/facts";
import type { Conditions } from "../files/conditions";
import type { Viewpoint } from "../files/declared";
import type { IndexedFile } from "../files/indexed-file";
import { TrackedCache } from "../files/reads";
import { Sight } from "../files/sights";
import type { Entity } from "../names/entity";
import type { Members } from "../names/members";
import type { Found, Scopes } from "../names/scopes";
import type { SymbolTable } from "../names/symbol-table";
import { isObject, type Type } from "../names/type";
import { parseTypeName } from "../names/type-name";
import type { TypeResolver } from "../names/type-resolver";
import type { Constructors } from "./constructors";
import type { ExpressionTypes } from "./expression-types";
import { type Meaning, type Named, NO_MEANING } from "./meaning";
import type { Meanings } from "./meanings";
import type { OverloadIndex } from "./overload-index";
import type { CallShape, Overloads } from "./overloads";
import { isWeak, settleRivals } from "./rivals";

interface Needs {
  conditions: Conditions;
  constructors: Constructors;
  expressions: ExpressionTypes;
  meanings: Meanings;
  members: Members;
  overloadIndex: OverloadIndex;
  overloads: Overloads;
  scopes: Scopes;
  symbols: SymbolTable;
  types: TypeResolver;
}

export interface CallSite {
  callee: Named;
  /** Undefined if they cannot be read. */
  readArguments: () => Expression[] | undefined;
  from: Viewpoint;
  /** The name can only be a type's, or a member's that is being initialised. */
  isConstruction: boolean;
}

/** Finds the functions that a call may mean, and chooses among them. */
export class Calls {
  private recent?: { file: IndexedFile; meanings: TrackedCache<string, Meaning> };

  constructor(private readonly parts: Needs) {}

  meaningOf(call: CallSite): Meaning {
    const { callee, from } = call;
    const { parts } = parseTypeName(callee.text);
    const last = parts.at(-1);
    if (!last) return NO_MEANING;
    const isMember = callee.kind === "member" && parts.length === 1;
    const meaning = isMember ? this.ofMember(callee, call) : this.ofNameOnce(last.name, call);
    const mayOverload = from.file.isCpp || meaning.receiver !== undefined;
    if (!mayOverload || !meaning.entities.some(({ kind }) => kind === Kind.Function)) {
      return meaning;
    }

    const values = meaning.constructed && call.readArguments();
    if (values && isObject(meaning.constructed!) && !values.some(({ kind }) => kind === "pack")) {
      const { constructors, expressions } = this.parts;
      const chosen = constructors.choose(meaning.constructed!, values, "direct", from);
      if (chosen) return { ...meaning, entities: chosen.entities, sure: chosen.sure };
      const isCopy =
        values.length === 1 &&
        constructors.isInstance(expressions.of(values[0], from), meaning.constructed!);
      if (isCopy) return { ...meaning, ...NO_MEANING };
    }
    const written = meaning.constructed ? undefined : last.arguments;
    return this.chooseOverload(meaning, from, {
      arguments: call.readArguments(),
      templateArguments: written?.map((each) => this.parts.types.resolve(each, from)),
      receiver: meaning.receiver?.kind === "class" ? meaning.receiver : undefined,
      owner: meaning.owner,
    });
  }

  private ofMember(
    callee: Extract<Named, { kind: "member" }>,
    { readArguments, from }: CallSite,
  ): Meaning {
    const meaning = this.parts.meanings.ofMember(callee, from);
    if (meaning.sure !== meaning.entities) return meaning;
    const entities = this.parts.overloadIndex.narrow(meaning.entities, readArguments, from);
    return entities === meaning.entities ? meaning : { ...meaning, entities, sure: entities };
  }

  private chooseOverload(meaning: Meaning, from: Viewpoint, shape: CallShape): Meaning {
    const { overloads } = this.parts;
    const functions = meaning.entities.filter(({ kind }) => kind === Kind.Function);
    const possible = overloads.byCount(functions, shape);
    if (meaning.receiver?.kind === "unknown" || meaning.receiver?.others.length) {
      const classes = [...groupBy(possible, ({ scope }) => scope).values()];
      const entities = classes.flatMap(
        (methods) => overloads.choose(methods, shape, from).entities,
      );
      return { ...meaning, entities };
    }
    // A class has constructors that nobody wrote.
    if (possible.length === 0 && meaning.constructed) return { ...meaning, ...NO_MEANING };
    const chosen = overloads.choose(functions, shape, from);
    const { entities, sure } = settleRivals(
      this.parts,
      { entities: chosen.entities, sight: Sight.Certain },
      from,
    );
    // If none takes these arguments, a library may have an overload that does.
    const mayBeLibrarys =
      possible.length === 0 && !functions[0].isMember && from.inside?.kind !== Kind.Macro;
    const isSure = chosen.sure && !mayBeLibrarys;
    return {
      ...meaning,
      entities,
      sure: isSure
        ? sure.filter((each) => meaning.sure.includes(each) || !functions.includes(each))
        : [],
    };
  }

  /** In C, what a file does not declare itself is the same all through it. */
  private ofNameOnce(name: string, call: CallSite): Meaning {
    const { file } = call.from;
    if (file.language !== "c" || call.isConstruction || file.named(name).length > 0) {
      return this.ofName(name, call);
    }
    if (this.recent?.file !== file) this.recent = { file, meanings: new TrackedCache() };
    return this.recent.meanings.of(call.callee.text, () => this.ofName(name, call));
  }

  private ofName(name: string, call: CallSite): Meaning {
    const { types, scopes, members, meanings } = this.parts;
    const { callee, from, isConstruction } = call;
    const own = !from.file.isCpp && this.definedHere(name, from);
    if (own) return { entities: [own], sure: [own] };

    const path = types.lookUpPath(callee.text, from, "any");
    const { qualifier } = path;
    const entities = this.parts.overloadIndex.narrow(path.entities, call.readArguments, from);
    let found: Found = entities === path.entities ? path : { ...path, entities };
    if (from.file.isCpp && !qualifier && !found.owner) {
      if (!isConstruction) found = this.addByArguments(found, name, call);
      // By the type of an argument that we could not work out, or by a `using` that we missed.
      const elsewhere = found.sight === Sight.None && scopes.lookAnywhere(name, from, "any");
      if (elsewhere && elsewhere.sight !== Sight.None) {
        return { ...this.ofFound(elsewhere, call), sure: [] };
      }
    }
    if (found.entities.length > 0) {
      const meaning = this.onThis(this.ofFound(found, call), found.owner, !qualifier, from);
      return qualifier?.kind === "class" && qualifier.isDoubtful && !meaning.constructed
        ? { ...meaning, sure: [] }
        : meaning;
    }
    if (qualifier?.kind === "unknown" || qualifier?.kind === "class") {
      return !isConstruction && members.mayHaveUnseen(qualifier)
        ? meanings.guessMember(name, from)
        : NO_MEANING;
    }
    const outer = parseTypeName(callee.text).parts.slice(0, -1);
    return { entities: [], sure: [], externalScope: outer.map((part) => part.name) };
  }

  /** A method named with no object is called on `this`: virtually, unless its class is named too. */
  private onThis(
    meaning: Meaning,
    owner: Type | undefined,
    isVirtual: boolean,
    from: Viewpoint,
  ): Meaning {
    if (!owner || meaning.constructed) return meaning;
    const receiver = this.parts.expressions.thisType(from);
    if (!receiver || !this.parts.members.derivesFrom(receiver.entity!, owner.entity!)) {
      return { ...meaning, owner };
    }
    return { ...meaning, owner, receiver, dispatchOn: isVirtual ? receiver.entity : undefined };
  }

  private ofFound(found: Found, { callee, from, isConstruction }: CallSite): Meaning {
    const { symbols, types } = this.parts;
    const values = found.entities.filter(
      (each) => !each.isType && !(isConstruction && each.kind === Kind.Function),
    );
    if (values.length > 0 && !values[0].isConstructor) {
      const isOverloadSet =
        from.file.isCpp && found.sight === Sight.Certain && values[0].kind === Kind.Function;
      return isOverloadSet
        ? { entities: values, sure: values }
        : settleRivals(this.parts, { ...found, entities: values }, from);
    }
    const constructed = types.resolve(callee.text, from);
    const { entity } = constructed;
    // Through a typedef the name is not the constructor's, and its callers could not be found by it.
    const isNamed =
      from.file.isCpp && entity?.name === found.entities[0].name && constructed.pointers === 0;
    const namesakes = isNamed ? (symbols.values(entity.name).get(entity) ?? []) : [];
    const constructors = namesakes.filter(({ kind }) => kind === Kind.Function);
    return { entities: constructors, sure: constructors, constructed, owner: constructed };
  }

  /** In C, a function defined in the same file settles the matter without a look at any other. */
  private definedHere(name: string, from: Viewpoint): Entity | undefined {
    const definition = from.file
      .named(name)
      .find((each) => each.kind === Kind.Function && each.defines && !each.parent);
    const isSure =
      definition &&
      !from.inside?.parent &&
      !isWeak(definition) &&
      this.parts.conditions.isUnconditional(definition, from);
    return isSure ? this.parts.symbols.own(definition) : undefined;
  }

  /** Argument-dependent lookup: adds the functions in the namespaces of the arguments' types. */
  private addByArguments(found: Found, name: string, { readArguments, from }: CallSite): Found {
    const { symbols, scopes, expressions, members } = this.parts;
    const group = symbols.values(name);
    const isNew = (scope: Entity): boolean =>
      scope.kind === Kind.Namespace && !found.entities.some((each) => each.scope === scope);
    if (
      ![...group.keys()].some(isNew) ||
      found.entities.some(({ kind }) => kind !== Kind.Function)
    ) {
      return found;
    }

    const namespaces = new Set<Entity>();
    const associate = (type: Type): void => {
      for (const { entity } of members.lineage(type)) {
        let scope = entity;
        while (scope && scope.kind !== Kind.Namespace) scope = scope.scope;
        if (scope && isNew(scope)) namespaces.add(scope);
      }
      type.arguments.forEach(associate);
    };
    for (const argument of readArguments() ?? []) associate(expressions.of(argument, from));
    const functions = [...namespaces]
      .flatMap((scope) => group.get(scope) ?? [])
      .filter(({ kind }) => kind === Kind.Function);
    const added = scopes.inBestSight(functions, from);
    if (added.sight === Sight.None) return found;
    const kept = found.sight === Sight.None ? [] : found.entities;
    return { entities: [...kept, ...added.entities], sight: Math.max(found.sight, added.sight) };
  }
}
