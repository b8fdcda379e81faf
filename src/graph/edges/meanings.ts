import { Mention } from "../../store/mentions";
import type { Expression } from "../../syntax/code/expression";
import { Access, DeclarationKind as Kind, Role, Trait } from "../../syntax/facts";
import type { Viewpoint } from "../files/declared";
import { Sight } from "../files/include-graph";
import { isCalling, type Use } from "../files/use";
import type { Graph } from "../graph";
import type { Entity } from "../symbols/entity";
import type { Found } from "../symbols/scopes";
import { signatureKey } from "../symbols/signature";
import type { CallShape } from "../types/overloads";
import { type Type, UNKNOWN_TYPE } from "../types/type";
import { parseTypeName } from "../types/type-name";

/** What a name means where it stands. */
export interface Meaning {
  entities: Entity[];
  /** Those of `entities` that it surely means, in some configuration. The rest are guesses. */
  sure: Entity[];
  /** For a member: the object's type, and the class that has the member. */
  receiver?: Type;
  owner?: Type;
  /** For a call that is dispatched at run time: the class that the object is known to be. */
  dispatchOn?: Entity;
  /** For `T(x)`: the type. `entities` are then its constructors. */
  constructed?: Type;
  /** For a function that the project does not declare: the names before its own. */
  externalScope?: string[];
}

type Callee = Extract<Expression, { kind: "name" | "member" }>;
type Arguments = () => Expression[] | undefined;

const NONE: Meaning = { entities: [], sure: [] };

/** A member's name in more classes than this, with no receiver to go by, says nothing. */
const MAX_FIELD_GUESSES = 8;

export class Meanings {
  constructor(private readonly graph: Graph) {}

  /** Of any name but a local's. Macros are apart: see `macrosAt`. */
  ofUse(use: Use): Meaning {
    const { file, offset, access, role } = use;
    const from = file.viewpoint(offset);
    const isPlain = access === Access.Plain || (access === Access.Qualified && !file.cpp);
    // C has no overloads, so a plain name needs no look at the code around it.
    const analysis =
      from.inside && (!isPlain || (file.cpp && isCalling(use)))
        ? this.graph.files.analysis(from.inside)
        : undefined;
    const read = analysis?.expressionAt(offset);
    const named =
      read?.kind === "name" || read?.kind === "member" ? read : this.withoutAnalysis(use, isPlain);
    if (isCalling(use) && role !== Role.CopiedForCall)
      return this.ofCallee(
        named,
        () => analysis?.argumentsAt(offset),
        from,
        role === Role.Construction,
      );
    if (named.kind === "member") return this.ofMember(named, from);
    const found = this.graph.types.lookUpPath(
      named.text,
      from,
      role === Role.Type ? "type" : "any",
    );
    return this.settle(found.sight === Sight.None ? { ...found, entities: [] } : found, from);
  }

  ofCallee(
    callee: Callee,
    readArguments: Arguments,
    from: Viewpoint,
    isConstruction = false,
  ): Meaning {
    const parts = parseTypeName(callee.text).parts;
    if (parts.length === 0) return NONE;
    const { name } = parts.at(-1)!;
    const shape = (meaning: Meaning): CallShape => ({
      arguments: readArguments(),
      hasTemplateArguments: parts.at(-1)!.arguments !== undefined && !meaning.constructed,
      receiver: meaning.receiver?.kind === "class" ? meaning.receiver : undefined,
      owner: meaning.owner,
    });
    let meaning =
      callee.kind === "member" && parts.length === 1
        ? this.ofMember(callee, from)
        : this.ofCalledName(callee.text, name, readArguments, from, isConstruction);
    if (
      meaning.entities.every(({ kind }) => kind !== Kind.Function) ||
      !(from.file.cpp || meaning.receiver)
    )
      return meaning;

    const functions = meaning.entities.filter(({ kind }) => kind === Kind.Function);
    const call = shape(meaning);
    if (meaning.receiver?.kind === "unknown")
      return { ...meaning, entities: this.chooseInEachClass(meaning.entities, call, from) };
    // A class may have constructors that nobody wrote, and a library may have more overloads.
    const mayBeOther =
      meaning.constructed !== undefined ||
      (callee.kind === "name" && !functions[0].isMember && from.inside?.kind !== Kind.Macro);
    if (mayBeOther && this.graph.overloads.byCount(functions, call).length === 0) {
      if (meaning.constructed) return { ...meaning, ...NONE };
      meaning = { ...meaning, sure: [] };
    }
    const { entities, sure } = this.graph.overloads.choose(functions, call, from);
    const settled = this.settle({ entities, sight: Sight.Certain }, from);
    return {
      ...meaning,
      entities: settled.entities,
      sure: sure ? settled.sure.filter((each) => meaning.sure.includes(each)) : [],
    };
  }

  /** The macros that a name may be, but for the one that it stands in. */
  macrosAt({ file, offset, name }: Use): Meaning {
    const { symbols, scopes } = this.graph;
    const from = file.viewpoint(offset);
    if (from.inside?.kind === Kind.Macro && from.inside.name === name) return NONE;
    return this.settle(scopes.inBestSight(symbols.macros(name), from), from);
  }

  /** The fields of that name in the classes in sight, if they are few. */
  fieldsNamed(name: string, from: Viewpoint): Entity[] {
    const { files, includes, symbols } = this.graph;
    const fields: Entity[] = [];
    for (const file of files.with(
      name,
      Mention.DeclaresOther,
      (number) => includes.reach(from.file.number, number) !== Sight.None,
    )) {
      for (const declared of file.named(name))
        if (declared.kind === Kind.Field) fields.push(symbols.own(declared));
      if (fields.length > MAX_FIELD_GUESSES) return [];
    }
    return [...new Set(fields)];
  }

  /** The source cannot be read, or the expression cannot: what stands before the name is unknown. */
  private withoutAnalysis({ name, offset, access, file }: Use, isPlain: boolean): Callee {
    if (isPlain) return { kind: "name", text: name, offset };
    if (access === Access.Member)
      return { kind: "member", base: { kind: "unknown" }, arrow: false, text: name, offset };
    const before = this.graph.files
      .source(file)
      .toString("latin1", Math.max(0, offset - 200), offset);
    return { kind: "name", text: (/(?:\w+::)+$/.exec(before)?.[0] ?? "?::") + name, offset };
  }

  private ofMember(member: Extract<Expression, { kind: "member" }>, from: Viewpoint): Meaning {
    const { members, expressions } = this.graph;
    const { name } = parseTypeName(member.text).parts.at(-1) ?? { name: member.text };
    const receiver = expressions.receiverOf(member, from);
    if (receiver.kind === "class") {
      const { entities, owner } = members.find(receiver, name, "any");
      if (entities.length > 0)
        return { entities, sure: entities, receiver, owner, dispatchOn: receiver.entity };
      const foreignBase = [...members.lineage(receiver)].find(({ kind }) => kind === "external");
      if (!this.mayInherit(receiver)) return { ...NONE, receiver: foreignBase ?? receiver };
    } else if (receiver.kind !== "unknown") {
      return { ...NONE, receiver };
    }
    return this.guessMember(name, from);
  }

  private guessMember(name: string, from: Viewpoint): Meaning {
    const { symbols, scopes } = this.graph;
    const methods = from.file.cpp
      ? [...symbols.values(name)].flatMap(([scope, entities]) =>
          scope.kind === Kind.Class ? entities : [],
        )
      : [];
    // A template is used with classes that its own file does not include.
    const inSight = methods.filter(
      (method) =>
        method.kind === Kind.Function &&
        !method.isConstructor &&
        scopes.sightOf(method, from) !== Sight.None,
    );
    const fields = inSight.length > 0 ? [] : this.fieldsNamed(name, from);
    return {
      entities: [...inSight, ...fields],
      sure: !from.file.cpp && fields.length === 1 ? fields : [],
      receiver: UNKNOWN_TYPE,
    };
  }

  private chooseInEachClass(entities: Entity[], call: CallShape, from: Viewpoint): Entity[] {
    const { overloads } = this.graph;
    const possible = overloads.byCount(entities, call);
    return [...new Set(possible.map(({ scope }) => scope))].flatMap(
      (scope) =>
        overloads.choose(
          possible.filter((each) => each.scope === scope),
          call,
          from,
        ).entities,
    );
  }

  private ofCalledName(
    text: string,
    name: string,
    readArguments: Arguments,
    from: Viewpoint,
    isConstruction: boolean,
  ): Meaning {
    const { types, scopes, expressions } = this.graph;
    const own = !from.file.cpp && this.definedHere(name, from);
    if (own) return { entities: [own], sure: [own] };

    const path = types.lookUpPath(text, from, "any");
    const { qualifier } = path;
    let found: Found = path;
    if (qualifier?.kind === "unknown") return isConstruction ? NONE : this.guessMember(name, from);
    if (from.file.cpp && !qualifier && !isConstruction && !found.owner)
      found = this.addByArguments(found, name, readArguments, from);
    if (
      from.file.cpp &&
      found.sight === Sight.None &&
      (!qualifier || qualifier.kind === "namespace")
    ) {
      const elsewhere = scopes.lookAnywhere(name, from, "any");
      if (
        elsewhere.sight !== Sight.None &&
        (!qualifier || types.hasHiddenNamespaces(elsewhere.entities[0]))
      ) {
        const meaning = this.ofFound(elsewhere, text, from, isConstruction);
        return types.hasHiddenNamespaces(elsewhere.entities[0])
          ? meaning
          : { ...meaning, sure: [] };
      }
    }
    if (found.entities.length === 0) {
      if (qualifier?.kind === "class")
        return this.mayInherit(qualifier) ? this.guessMember(name, from) : NONE;
      return {
        ...NONE,
        externalScope: parseTypeName(text)
          .parts.slice(0, -1)
          .map((part) => part.name),
      };
    }
    const meaning = this.ofFound(found, text, from, isConstruction);
    if (!found.owner || meaning.constructed) return meaning;
    const receiver = expressions.thisType(from);
    const isOwn =
      receiver?.entity && this.graph.members.derivesFrom(receiver.entity, found.owner.entity!);
    return {
      ...meaning,
      owner: found.owner,
      receiver: isOwn ? receiver : undefined,
      dispatchOn: isOwn && !qualifier ? receiver.entity : undefined,
    };
  }

  private ofFound(found: Found, text: string, from: Viewpoint, isConstruction: boolean): Meaning {
    const { symbols, types } = this.graph;
    const isType = ({ kind }: Entity): boolean =>
      kind === Kind.Class || kind === Kind.Enum || kind === Kind.Typedef;
    const values = found.entities.filter(
      (entity) => !isType(entity) && !(isConstruction && entity.kind === Kind.Function),
    );
    if (values.length > 0 && !values[0].isConstructor) {
      const isOverloadSet =
        from.file.cpp && found.sight === Sight.Certain && values[0].kind === Kind.Function;
      return isOverloadSet
        ? { entities: values, sure: values }
        : this.settle({ ...found, entities: values }, from);
    }
    const constructed = types.resolve(text, from);
    const { entity } = constructed;
    // Through a typedef the name is not the constructor's, and its callers could not be found by it.
    const isNamed =
      from.file.cpp && entity?.name === found.entities[0].name && constructed.pointers === 0;
    const constructors = isNamed
      ? (symbols.values(entity.name).get(entity) ?? []).filter(({ kind }) => kind === Kind.Function)
      : [];
    return { entities: constructors, sure: constructors, constructed, owner: constructed };
  }

  /** In C, a function defined in the same file settles the matter without a look at any other. */
  private definedHere(name: string, from: Viewpoint): Entity | undefined {
    const definition = from.file
      .named(name)
      .find((each) => each.kind === Kind.Function && each.defines && !each.parent);
    const isSure =
      definition && !from.inside?.parent && this.graph.conditions.isUnconditional(definition, from);
    return isSure ? this.graph.symbols.own(definition) : undefined;
  }

  /** Argument-dependent lookup: functions in the namespaces of the arguments' types. */
  private addByArguments(
    found: Found,
    name: string,
    readArguments: Arguments,
    from: Viewpoint,
  ): Found {
    const { symbols, scopes, expressions, members } = this.graph;
    const group = symbols.values(name);
    const isNew = (scope: Entity): boolean =>
      scope.kind === Kind.Namespace && !found.entities.some((each) => each.scope === scope);
    if (![...group.keys()].some(isNew) || found.entities.some(({ kind }) => kind !== Kind.Function))
      return found;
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
    return {
      entities: [...(found.sight === Sight.None ? [] : found.entities), ...added.entities],
      sight: Math.max(found.sight, added.sight),
    };
  }

  private mayInherit(type: Type): boolean {
    const { members } = this.graph;
    return [...members.lineage(type)].some(
      ({ kind, entity }) =>
        kind === "unknown" || (entity && members.specializationsOf(entity).length > 0),
    );
  }

  /** Among definitions that lookup cannot tell apart, decides which the linker would take. */
  private settle({ entities: found, sight }: Found, from: Viewpoint): Meaning {
    if (found.length === 0) return NONE;
    if (found.length === 1)
      return { entities: found, sure: sight === Sight.None && found[0].internal ? [] : found };
    const { conditions } = this.graph;
    const local = found.filter(({ declarations }) =>
      declarations.some(
        (each) => each.defines && each.file === from.file && conditions.isUnconditional(each, from),
      ),
    );
    const isRival = (a: Entity, b: Entity): boolean =>
      a.kind === b.kind &&
      (!from.file.cpp ||
        a.kind !== Kind.Function ||
        signatureKey(a.first) === signatureKey(b.first));
    const entities = found.filter(
      (entity) => local.includes(entity) || !local.some((own) => isRival(own, entity)),
    );
    const active = entities.filter(({ declarations }) =>
      declarations.some((each) => !conditions.isInactive(each.file, each.nameOffset)),
    );
    // Versions in headers that are all surely included must exclude each other by `#if`.
    const isVersion = (entity: Entity): boolean =>
      sight === Sight.Certain && (entity.internal || entity.has(Trait.Friend));
    const rivals = active.filter((entity) => !isVersion(entity));
    const sure = entities.filter(
      (entity) => isVersion(entity) || (rivals.length === 1 && rivals[0] === entity),
    );
    return { entities, sure };
  }
}
