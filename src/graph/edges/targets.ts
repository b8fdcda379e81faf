import { Access, DeclarationKind as Kind, isDeclaringRole, Role, Trait } from "../../syntax/facts";
import type { EdgeKind } from "../answers";
import type { Conditions } from "../files/conditions";
import type { Faults } from "../files/faults";
import type { Files } from "../files/files";
import { Sight } from "../files/sights";
import { isCalling, isValue, type Use } from "../files/use";
import type { ImpliedCalls } from "../implied/implied-calls";
import type { MacroNames } from "../macros/macro-names";
import type { Choice } from "../macros/macro-table";
import type { Meaning } from "../meanings/meaning";
import type { Meanings } from "../meanings/meanings";
import { maySend, type Messages } from "../meanings/objc/messages";
import type { Overriding } from "../meanings/overriding";
import type { Entity } from "../names/entity";
import type { Scopes } from "../names/scopes";
import type { SymbolTable } from "../names/symbol-table";
import { doubtAbout, type DoubtNeeds } from "./doubts";
import type { MacroEdges } from "./macro-edges";
import { Slot, type Slots } from "./slots";

interface Needs extends DoubtNeeds {
  implied: ImpliedCalls;
  files: Files;
  macroEdges: MacroEdges;
  macroNames: MacroNames;
  conditions: Conditions;
  faults: Faults;
  meanings: Meanings;
  messages: Messages;
  overriding: Overriding;
  scopes: Scopes;
  slots: Slots;
  symbols: SymbolTable;
}

export type Node = Entity | Slot;

/** What one name leads to. */
export interface Target<To extends Node = Node> {
  to: To;
  kind: EdgeKind;
}

/** This alone says where a name leads. */
export class Targets {
  constructor(private readonly parts: Needs) {}

  /** A call through a pointer leads to its slot. */
  of(use: Use): Target[] {
    return this.parts.faults.contain(use.file, use.offset, [], () => this.resolve(use));
  }

  /**
   * Whether it calls something of its own name, as cscope's queries ask. A pointer's name does not
   * stand for a function that shares it.
   */
  callsItsName(use: Use): boolean {
    const { role, access, file } = use;
    if (access === Access.Local && role !== Role.Call) {
      return false;
    }
    if (this.parts.messages.at(use)) return true;
    const isPointer = access === Access.Local || (access === Access.Member && !file.isCpp);
    if (isPointer) return !this.parts.files.declareFunction(use.name);
    // A plain call always leads somewhere, if only to a function with no definition.
    return role === Role.Call || role === Role.Unevaluated || this.of(use).length > 0;
  }

  /** Like `of`, even if the edges are shown as those of the macro that spells the name. */
  whoeverHas(use: Use): Target[] {
    return this.targetsOf(use);
  }

  private resolve(use: Use): Target[] {
    const { implied, macroEdges } = this.parts;
    const meaning = implied.meaningOf(use);
    if (!meaning && (!this.mayLeadAnywhere(use) || macroEdges.belongsElsewhere(use))) return [];
    const targets = meaning
      ? this.functionsIn(meaning)
      : use.made?.invoked === undefined
        ? this.targetsOf(use)
        : this.macrosUsedBy(use);
    return targets.map(({ to, kind }) => ({
      to,
      kind: kind !== "guess" && doubtAbout(this.parts, use, to, kind) ? "guess" : kind,
    }));
  }

  /** A quick test: most names are variables. */
  private mayLeadAnywhere(use: Use): boolean {
    const { role, access, name, file, made } = use;
    if (role === Role.Unevaluated) return file.macroAt(use.offset) === undefined;
    if (isCalling(use) || made?.invoked || maySend(use)) return true;
    if (access === Access.Local || access === Access.Member || isDeclaringRole(role)) return false;
    return (
      (isValue(use) && this.parts.files.declareFunction(name)) ||
      (!made && this.parts.macroNames.mayExpand(file, name))
    );
  }

  private targetsOf(use: Use): Target[] {
    const send = this.parts.messages.at(use);
    if (send) return send.reached;
    const addresses = isValue(use) && use.access !== Access.Local ? this.functionsNamedBy(use) : [];
    if (addresses.length > 0) return addresses;
    if (!isCalling(use)) return this.macrosUsedBy(use);
    const { meanings, slots, symbols } = this.parts;
    const meaning =
      use.access === Access.Local ? undefined : this.behindMacros(meanings.ofUse(use), use);
    const named = use.role === Role.Construction ? [] : slots.ofUse(use, meaning);
    const pointers = named.filter(({ slot }) => this.mayBeCalled(slot, use));
    const targets: Target[] = pointers.map(({ slot, guess }) => ({
      to: slot,
      kind: guess ? "guess" : "pointer",
    }));
    if (!meaning) return targets;

    targets.push(...this.macrosUsedBy(use), ...this.functionsIn(meaning));
    const results = meaning.entities.flatMap((each) => slots.resultOf(each) ?? []);
    const located = results.length > 0 ? this.parts.bodies.locate(use) : undefined;
    if (located?.body.code.isResultCalled(located.token)) {
      targets.push(
        ...results.map((to): Target => ({
          to,
          kind: meaning.sure.length > 0 ? "pointer" : "guess",
        })),
      );
    }
    const externalScope = meaning.externalScope ?? (named.length > 0 ? [] : undefined);
    if (
      targets.length === 0 &&
      use.role === Role.Call &&
      externalScope &&
      !namesItsContainer(use) &&
      !(use.made?.source && use.name.startsWith("__builtin"))
    ) {
      targets.push({ to: symbols.external(use.name, externalScope), kind: "direct" });
    }
    return targets;
  }

  /** Any program may have an `int err`. Out of sight, only a plain pointer with no rival may be meant. */
  private mayBeCalled(slot: Slot, { file, offset, name }: Use): boolean {
    const { files, macroNames, scopes, slots } = this.parts;
    if (slot.kind !== "variable" || slot.owner.first.file.language === "assembly") return true;
    if (scopes.sightOf(slot.owner, file.viewpoint(offset)) !== Sight.None) {
      return !slots.holdsData(slot);
    }
    const hasRival = files.declareFunction(name) || macroNames.mayExpand(file, name);
    return !hasRival && slots.holdsCallable(slot.owner.first);
  }

  private functionsNamedBy(use: Use): Target<Entity>[] {
    if (use.access === Access.Member || !this.parts.files.declareFunction(use.name)) return [];
    const { entities, sure } = this.parts.meanings.ofUse(use);
    // A bare name is never a method's address, and the name of a class is not its constructor's.
    const isAddressable = (entity: Entity): boolean =>
      entity.kind === Kind.Function &&
      !entity.isConstructor &&
      (!entity.isMember || use.access === Access.Qualified || this.isStatic(entity));
    return entities
      .filter(isAddressable)
      .map((to) => ({ to, kind: sure.includes(to) ? "address" : "guess" }));
  }

  private functionsIn({ entities, sure, dispatchOn, overriders = [] }: Meaning): Target[] {
    const functions = entities.filter(({ kind }) => kind === Kind.Function);
    const targets = functions.map((to): Target => ({
      to,
      kind: sure.includes(to) ? "direct" : "guess",
    }));
    for (const to of overriders) {
      targets.push({ to, kind: sure.length === entities.length ? "virtual" : "guess" });
    }
    for (const method of dispatchOn ? functions : []) {
      const kind = sure.includes(method) ? "virtual" : "guess";
      for (const to of this.parts.overriding.overridersOf(method, dispatchOn!)) {
        targets.push({ to, kind });
      }
    }
    return targets;
  }

  private macrosUsedBy(use: Use): Target<Entity>[] {
    const { macroEdges, symbols } = this.parts;
    const choices = macroEdges.usedAt(use);
    const entityOf = ({ macro }: Choice): Entity => symbols.own(macro.declared!);
    const entities = [...new Set(choices.map(entityOf))];
    const isSure = (choice: Choice): boolean =>
      choice.standing === "guess" || choice.isBorrowed
        ? entities.length === 1 && !this.hasRivalFunction(use)
        : true;
    return entities.map((to) => ({
      to,
      kind: choices.some((each) => entityOf(each) === to && isSure(each)) ? "macro" : "guess",
    }));
  }

  /** Only some of the file's includers bring the macro, and others a function of its name. */
  private hasRivalFunction({ file, offset, name }: Use): boolean {
    const { scopes, symbols } = this.parts;
    const functions = symbols.values(name).get(symbols.global) ?? [];
    return functions.some((each) => scopes.sightOf(each, file.viewpoint(offset)) !== Sight.None);
  }

  /** What is left of a call's meaning where there are macros of the same name. */
  private behindMacros(meaning: Meaning, use: Use): Meaning {
    const { scopes, conditions, macroEdges } = this.parts;
    const choices = macroEdges.usedAt(use).filter(({ standing }) => standing !== "inactive");
    if (choices.length === 0) return meaning;
    const from = use.file.viewpoint(use.offset);
    const sightOf = (entity: Entity): Sight =>
      entity.isMember ? Sight.Certain : scopes.sightOf(entity, from, "reach");
    if (choices.some(({ macro }) => macro.mentionsItself)) return meaning;
    const isReplaced = choices.some(
      ({ standing, isBorrowed }) => standing === "certain" && !isBorrowed,
    );
    // The function is there for another configuration, and its row says so.
    const isOff = ({ declarations }: Entity): boolean =>
      declarations.every(({ file, nameOffset }) => conditions.isInactive(file, nameOffset));
    return {
      ...meaning,
      entities: meaning.entities.filter(
        (entity) => sightOf(entity) !== Sight.None && (!isReplaced || isOff(entity)),
      ),
      sure: meaning.sure.filter((entity) => sightOf(entity) === Sight.Certain),
    };
  }

  private isStatic(method: Entity): boolean {
    return this.parts.symbols.declarationsOf(method).some((declared) => declared.has(Trait.Static));
  }
}

/** The `REGISTER` of `REGISTER(net)` outside any function: a macro, though none is in the index. */
function namesItsContainer({ file, offset }: Use): boolean {
  return file.viewpoint(offset).inside?.nameOffset === offset;
}
