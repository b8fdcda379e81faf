import { Access, DeclarationKind as Kind, Role, Trait } from "../../syntax/facts";
import type { EdgeKind } from "../answers";
import type { Conditions } from "../files/conditions";
import type { Faults } from "../files/faults";
import { Sight } from "../files/include-graph";
import { isCalling, isValue, spelledBetween, type Use } from "../files/use";
import type { Meaning } from "../meanings/meaning";
import type { Meanings } from "../meanings/meanings";
import type { Overriding } from "../meanings/overriding";
import type { Entity } from "../names/entity";
import type { Scopes } from "../names/scopes";
import type { SymbolTable } from "../names/symbol-table";
import { Slot, type Slots } from "./slots";

interface Needs {
  conditions: Conditions;
  faults: Faults;
  meanings: Meanings;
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

/** This alone says where a name leads. Every query is a way of choosing the names to ask it about. */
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
    if (role === Role.CopiedForCall || (access === Access.Local && role !== Role.Call)) {
      return false;
    }
    const isPointer = access === Access.Local || (access === Access.Member && !file.isCpp);
    if (isPointer) return !this.parts.symbols.mayBeFunction(use.name);
    // A plain call always leads somewhere, if only to a function with no definition.
    return role === Role.Call || this.of(use).length > 0;
  }

  private resolve(use: Use): Target[] {
    const addresses = isValue(use) && use.access !== Access.Local ? this.addressesAt(use) : [];
    if (!isCalling(use) || addresses.length > 0) return addresses;
    const { meanings, slots, symbols } = this.parts;
    const meaning = use.access === Access.Local ? undefined : meanings.ofUse(use);
    const pointers = use.role === Role.Construction ? [] : slots.ofUse(use, meaning);
    const targets: Target[] = pointers.map(({ slot, guess }) => ({
      to: slot,
      kind: guess ? "guess" : "pointer",
    }));
    if (!meaning || use.role === Role.CopiedForCall) return targets;

    const macros =
      use.access === Access.Plain && use.role !== Role.Construction ? this.macrosCalledBy(use) : [];
    targets.push(...macros, ...this.functionsIn(this.behindMacros(meaning, macros, use)));
    if (
      targets.length === 0 &&
      use.role === Role.Call &&
      meaning.externalScope &&
      !namesItsContainer(use)
    ) {
      targets.push({ to: symbols.external(use.name, meaning.externalScope), kind: "direct" });
    }
    return targets;
  }

  /** The functions whose address a value is. */
  addressesAt(use: Use): Target<Entity>[] {
    if (use.access === Access.Member || !this.parts.symbols.mayBeFunction(use.name)) return [];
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

  private functionsIn({ entities, sure, dispatchOn }: Meaning): Target[] {
    const functions = entities.filter(({ kind }) => kind === Kind.Function);
    const targets = functions.map((to): Target => ({
      to,
      kind: sure.includes(to) ? "direct" : "guess",
    }));
    for (const method of dispatchOn ? functions : []) {
      const kind = sure.includes(method) ? "virtual" : "guess";
      for (const to of this.parts.overriding.overridersOf(method, dispatchOn!)) {
        targets.push({ to, kind });
      }
    }
    return targets;
  }

  private macrosCalledBy(use: Use): Target<Entity>[] {
    const { entities, sure } = this.parts.meanings.macrosAt(use);
    // `#define stdin stdin` only says that the name exists, and `(name)(x)` passes a macro by.
    const applies = (macro: Entity): boolean =>
      macro.has(Trait.FunctionLike)
        ? use.role === Role.Call || this.isAliasBody(use)
        : use.role === Role.Call && !this.mentionsItself(macro);
    return entities.filter(applies).map((to) => ({
      to,
      kind: sure.includes(to) && !this.hasRivalFunction(to, use) ? "macro" : "guess",
    }));
  }

  /** Only some of the file's includers bring the macro, and others a function of its name. */
  private hasRivalFunction(macro: Entity, { file, offset, name }: Use): boolean {
    const { scopes, symbols } = this.parts;
    const from = file.viewpoint(offset);
    if (scopes.sightOf(macro, from, "reach") !== Sight.None) return false;
    const functions = symbols.values(name).get(symbols.global) ?? [];
    return functions.some((each) => scopes.sightOf(each, from) !== Sight.None);
  }

  private isAliasBody({ file, offset }: Use): boolean {
    const { inside } = file.viewpoint(offset);
    return inside?.kind === Kind.Macro && !inside.has(Trait.FunctionLike);
  }

  /** What is left of a call's meaning where there are macros of the same name. */
  private behindMacros(meaning: Meaning, macros: Target<Entity>[], use: Use): Meaning {
    if (macros.length === 0 || macros.some(({ to }) => this.mentionsItself(to))) return meaning;
    const { scopes, conditions } = this.parts;
    const from = use.file.viewpoint(use.offset);
    const sightOf = (entity: Entity): Sight =>
      entity.isMember ? Sight.Certain : scopes.sightOf(entity, from, "reach");
    const isReplaced = macros.some(
      ({ to, kind }) =>
        kind === "macro" && to.declarations.some((each) => conditions.isUnconditional(each, from)),
    );
    return {
      ...meaning,
      entities: meaning.entities.filter((entity) => sightOf(entity) !== Sight.None),
      sure: isReplaced ? [] : meaning.sure.filter((entity) => sightOf(entity) === Sight.Certain),
    };
  }

  private mentionsItself(macro: Entity): boolean {
    return macro.declarations.some(({ file, codeStart, end }) =>
      spelledBetween(file, codeStart, end).some(({ name }) => name === macro.name),
    );
  }

  private isStatic(method: Entity): boolean {
    return this.parts.symbols.declarationsOf(method).some((declared) => declared.has(Trait.Static));
  }
}

/** The `REGISTER` of `REGISTER(net)` outside any function: a macro, though none is in the index. */
function namesItsContainer({ file, offset }: Use): boolean {
  return file.viewpoint(offset).inside?.nameOffset === offset;
}
