import { LRUCache } from "lru-cache";
import { memo } from "../../base/memo";
import type { Pacer } from "../../base/pacer";
import { Access, DeclarationKind as Kind, Role, Trait } from "../../syntax/facts";
import type { EdgeKind } from "../answers";
import { Sight } from "../files/include-graph";
import { isCalling, isValue, type Use, usesBetween, usesIn, usesOf } from "../files/use";
import type { Graph } from "../graph";
import type { Entity } from "../names/entity";
import { filesNaming } from "./candidates";
import type { Meaning } from "../meanings/meaning";
import type { Call } from "./pointer-flow";
import { Slot } from "./slots";

export type Node = Entity | Slot;

/** What one name leads to. */
export interface Target<To extends Node = Node> {
  to: To;
  kind: EdgeKind;
}

/** One place that joins the node asked about to `other`. */
export interface Edge {
  other: Node;
  kind: EdgeKind;
  use: Use;
  through?: Slot;
}

/**
 * The call graph. `madeBy` alone says where a name leads; callers and callees are two ways of
 * finding the names to ask it about, and so they agree.
 */
export class Edges {
  private readonly candidates = new LRUCache<Entity, number[]>({ max: 100 });

  constructor(private readonly graph: Graph) {}

  /** A call through a pointer leads to its slot. */
  madeBy(use: Use): Target[] {
    const addresses = isValue(use) && use.access !== Access.Local ? this.addressesAt(use) : [];
    if (!isCalling(use) || addresses.length > 0) return addresses;
    const { meanings, slots, symbols } = this.graph;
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
    if (use.access === Access.Member || !this.graph.symbols.mayBeFunction(use.name)) return [];
    const { entities, sure } = this.graph.meanings.ofUse(use);
    // A bare name is never a method's address, and the name of a class is not its constructor's.
    const isAddressable = (entity: Entity): boolean =>
      entity.kind === Kind.Function &&
      !entity.isConstructor &&
      (!entity.isMember || use.access === Access.Qualified || this.isStatic(entity));
    return entities
      .filter(isAddressable)
      .map((to) => ({ to, kind: sure.includes(to) ? "address" : "guess" }));
  }

  /** With `foldPointers`, a call through a member, global or parameter ends at its slot. */
  async *calleesOf(node: Node, foldPointers: boolean, pacer: Pacer): AsyncGenerator<Edge> {
    const { symbols, pointers } = this.graph;
    if (node instanceof Slot) {
      for (const { entity, use, guess } of await pointers.functionsIn(node, pacer)) {
        yield { other: entity, kind: guess ? "guess" : "pointer", use, through: node };
      }
      return;
    }
    for (const declared of symbols.declarationsOf(node)) {
      for (const use of usesIn(
        declared,
        (each) => isCalling(each) || (isValue(each) && each.access !== Access.Local),
      )) {
        if (pacer.due) await pacer.pause();
        for (const { to, kind } of this.madeBy(use)) {
          if (!(to instanceof Slot) || (foldPointers && this.deservesRow(to))) {
            yield { other: to, kind, use };
            continue;
          }
          for (const { entity, guess } of await pointers.functionsIn(to, pacer)) {
            yield { other: entity, kind: guess ? "guess" : kind, use, through: to };
          }
        }
      }
    }
  }

  /** Those by name come first: the ones through pointers cost more to find. */
  async *callersOf(node: Node, followsPointers: boolean, pacer: Pacer): AsyncGenerator<Edge> {
    const { pointers } = this.graph;
    const addresses: Call[] = [];
    if (!(node instanceof Slot)) {
      for await (const { use, kind } of this.namedCallsOf(node, pacer)) {
        if (isValue(use)) addresses.push({ use, guess: kind === "guess" });
        for (const other of this.containersOf(use)) yield { other, kind, use };
      }
    }
    if (!followsPointers) return;
    const own = node instanceof Slot ? node : this.graph.slots.ofEntity(node);
    for (const { slot, guess } of own
      ? [{ slot: own, guess: false }]
      : await pointers.slotsReachedFrom(addresses, pacer)) {
      for (const call of await pointers.callsThrough(slot, pacer)) {
        const kind = guess || call.guess ? "guess" : "pointer";
        for (const other of this.containersOf(call.use)) {
          yield { other, kind, use: call.use, through: slot };
        }
      }
    }
  }

  /** The places that lead to a function or macro by its name. */
  async *namedCallsOf(entity: Entity, pacer: Pacer): AsyncGenerator<{ use: Use; kind: EdgeKind }> {
    for (const file of this.graph.files.each(this.filesNaming(entity))) {
      for (const use of usesOf(file, entity.name)) {
        if (use.access === Access.Local || (use.access === Access.Member && !entity.isMember)) {
          continue;
        }
        if (pacer.due) await pacer.pause();
        for (const { to, kind } of this.madeBy(use)) if (to === entity) yield { use, kind };
      }
    }
  }

  filesNaming(node: Node): number[] {
    if (node instanceof Slot) return [];
    return memo(this.candidates, node, () => filesNaming(this.graph, node));
  }

  containersOf({ file, offset }: Use): Entity[] {
    const containers = file
      .containersAt(offset)
      .filter(({ kind }) => kind !== Kind.Class && kind !== Kind.Enum);
    return [...new Set(containers.flatMap((declared) => this.graph.symbols.entitiesOf(declared)))];
  }

  /** A local that is no parameter has few targets, all in the same function. */
  deservesRow(slot: Slot): boolean {
    return (
      slot.kind !== "local" ||
      this.graph.slots.parametersOf(slot.owner).some((parameter) => parameter.slot === slot)
    );
  }

  private functionsIn({ entities, sure, dispatchOn }: Meaning): Target[] {
    const functions = entities.filter(({ kind }) => kind === Kind.Function);
    const targets = functions.map((to): Target => ({
      to,
      kind: sure.includes(to) ? "direct" : "guess",
    }));
    for (const method of dispatchOn ? functions : []) {
      const kind = sure.includes(method) ? "virtual" : "guess";
      for (const to of this.graph.members.overridersOf(method, dispatchOn!)) {
        targets.push({ to, kind });
      }
    }
    return targets;
  }

  private macrosCalledBy(use: Use): Target<Entity>[] {
    const { entities, sure } = this.graph.meanings.macrosAt(use);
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
    const { scopes, symbols } = this.graph;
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
    const { scopes, conditions } = this.graph;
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
      usesBetween(file, codeStart, end).some(({ name }) => name === macro.name),
    );
  }

  private isStatic(method: Entity): boolean {
    return this.graph.symbols.declarationsOf(method).some((declared) => declared.has(Trait.Static));
  }
}

/** The `REGISTER` of `REGISTER(net)` outside any function: a macro, though none is in the index. */
function namesItsContainer({ file, offset }: Use): boolean {
  return file.viewpoint(offset).inside?.nameOffset === offset;
}
