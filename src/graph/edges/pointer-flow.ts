import { LRUCache } from "lru-cache";
import { groupBy } from "../../base/group-by";
import { memo } from "../../base/memo";
import type { Pacer } from "../../base/pacer";
import { Column } from "../../store/file-record";
import { Mention } from "../../store/mentions";
import type { Snapshot } from "../../store/snapshot";
import { Access, DeclarationKind as Kind, Role } from "../../syntax/facts";
import type { Bodies } from "../code/bodies";
import type { Declared } from "../files/declared";
import type { Files } from "../files/files";
import { type IncludeGraph, Sight } from "../files/include-graph";
import type { IndexedFile } from "../files/indexed-file";
import type { Tally } from "../files/tally";
import { isCalling, isValue, spelledAs, type Use } from "../files/use";
import type { Entity } from "../names/entity";
import type { Destinations } from "./destinations";
import type { NamedCalls } from "./named-calls";
import type { Slot, SlotReference, Slots } from "./slots";
import type { Targets } from "./targets";
import type { UseFinder } from "./use-finder";

interface Needs {
  useFinder: UseFinder;
  bodies: Bodies;
  destinations: Destinations;
  files: Files;
  includes: IncludeGraph;
  namedCalls: NamedCalls;
  slots: Slots;
  snapshot: Snapshot;
  tally: Tally;
  targets: Targets;
}

export interface Call {
  use: Use;
  guess: boolean;
}

/** A function that gets into a slot, and the place where its address is taken. */
export interface Stored extends Call {
  entity: Entity;
}

/**
 * Follows addresses of functions into slots. An address moves on through parameters and locals, and
 * stays in the first member or global that it reaches.
 */
export class PointerFlow {
  private readonly callsBySlot = new Map<Slot, Call[]>();
  private readonly functionsBySlot = new Map<Slot, Stored[]>();

  /** The typedefs, fields and variables of a file, by the name of the type that they hold. */
  private readonly buildersByFile = new LRUCache<IndexedFile, Map<string, Declared[]>>({
    max: 100,
  });
  private readonly localsByOwner = new LRUCache<Entity, Map<string, Use[]>>({ max: 1000 });

  constructor(private readonly parts: Needs) {}

  /** Forwards: every slot that the values taken at these places reach. */
  async slotsReachedFrom(values: Call[], pacer: Pacer): Promise<SlotReference[]> {
    const reached = new Map<Slot, boolean>();
    const pending = [...values];
    for (const { use, guess } of pending) {
      if (pacer.due) await pacer.pause();
      for (const destination of this.parts.destinations.of(use)) {
        const { slot } = destination;
        const isGuess = guess || destination.guess;
        if (!improves(reached, slot, isGuess) || slot.kind !== "local") continue;
        pending.push(
          ...this.localUses(slot, isValue).map((next) => ({ use: next, guess: isGuess })),
        );
      }
    }
    return [...reached].map(([slot, guess]) => ({ slot, guess }));
  }

  /** Backwards: every function whose address reaches a slot. */
  async functionsIn(start: Slot, pacer: Pacer): Promise<Stored[]> {
    const known = this.functionsBySlot.get(start);
    if (known) return known;
    const { slots, targets } = this.parts;
    const stored: Stored[] = [];
    const reached = new Map<Slot, boolean>([[start, false]]);
    const pending: SlotReference[] = [{ slot: start, guess: false }];
    for (const { slot, guess } of pending) {
      for await (const use of this.valuesNear(slot, pacer)) {
        const functions = use.access === Access.Local ? undefined : targets.addressesAt(use);
        if (functions?.length === 0) continue;
        const destinations = this.parts.destinations.of(use).filter((each) => each.slot === slot);
        if (destinations.length === 0) continue;
        const isGuess = guess || destinations.every((each) => each.guess);
        for (const { to, kind } of functions ?? []) {
          stored.push({ entity: to, use, guess: isGuess || kind === "guess" });
        }
        for (const source of functions ? [] : slots.ofUse(use)) {
          if (improves(reached, source.slot, isGuess)) {
            pending.push({ slot: source.slot, guess: isGuess });
          }
        }
      }
    }
    this.parts.tally.remembered += stored.length;
    this.functionsBySlot.set(start, stored);
    return stored;
  }

  async callsThrough(slot: Slot, pacer: Pacer): Promise<Call[]> {
    const known = this.callsBySlot.get(slot);
    if (known) return known;
    const calls: Call[] = [];
    const candidates =
      slot.kind === "local"
        ? this.localUses(slot, isCalling)
        : this.usesNaming(slot, Mention.Uses | Mention.CallsMember, isCalling, pacer);
    for await (const use of candidates) {
      const edge = this.parts.targets.of(use).find(({ to }) => to === slot);
      if (edge) calls.push({ use, guess: edge.kind === "guess" });
    }
    this.parts.tally.remembered += calls.length;
    this.callsBySlot.set(slot, calls);
    return calls;
  }

  /** The values that stand where they might be put in a slot. */
  private async *valuesNear(slot: Slot, pacer: Pacer): AsyncGenerator<Use> {
    const { owner } = slot;
    if (slot.kind === "local") {
      yield* owner.declarations.flatMap((declared) => this.parts.bodies.usesIn(declared, isValue));
      if (!this.parts.slots.parametersOf(owner).some((parameter) => parameter.slot === slot)) {
        return;
      }
      const macros = new Set<Declared>();
      for await (const { use, kind } of this.parts.namedCalls.of(owner, pacer)) {
        const macro = use.file.macroAt(use.offset);
        if (kind === "address") continue;
        // The call is the macro's own, but what it passes hangs on each use.
        if (macro) macros.add(macro);
        else yield* this.valuesAfter(use);
      }
      for await (const use of this.parts.useFinder.expandedFrom(
        [...macros],
        owner.name,
        pacer,
        true,
      )) {
        yield* this.valuesAfter(use);
      }
      return;
    }
    const stores = ({ role }: Use): boolean =>
      role === Role.Assignment ||
      role === Role.Initialization ||
      role === Role.Construction ||
      (role === Role.Definition && slot.kind === "variable");
    for await (const use of this.usesNaming(
      slot,
      Mention.Assigns | Mention.Uses | Mention.DeclaresValue,
      stores,
      pacer,
    )) {
      yield* this.valuesAfter(use);
    }
    if (slot.kind === "field") yield* this.positionalValues(owner, pacer);
  }

  private async *usesNaming(
    slot: Slot,
    mentions: Mention,
    wanted: (use: Use) => boolean,
    pacer: Pacer,
  ): AsyncGenerator<Use> {
    const { files, bodies, useFinder } = this.parts;
    const isWanted = (use: Use): boolean => {
      const hasForm = use.file.isCpp || (use.access === Access.Member) === (slot.kind === "field");
      return use.access !== Access.Local && hasForm && wanted(use);
    };
    const macros: Declared[] = [];
    const mayHave = (file: number): boolean =>
      this.maySee(file, slot.owner) || this.parts.includes.isIncluded(file);
    for (const file of files.with(slot.name, mentions, mayHave)) {
      for (const use of bodies.usesOf(file, slot.name, isWanted)) {
        if (pacer.due) await pacer.pause();
        yield use;
      }
      macros.push(...useFinder.macrosHandingOn(file, slot.name, isWanted));
    }
    for await (const use of useFinder.expandedFrom(macros, slot.name, pacer)) {
      if (isWanted(use)) yield use;
    }
  }

  /** Values in braces with no designator, wherever the class is named, or one that its file builds on it. */
  private async *positionalValues(owner: Entity, pacer: Pacer): AsyncGenerator<Use> {
    if (owner.isExternal) return;
    const names = new Set([owner.name]);
    const { file } = owner.first;
    const builders = memo(this.buildersByFile, file, () =>
      groupBy(
        [Kind.Typedef, Kind.Field, Kind.Variable].flatMap((kind) => file.where(Column.Kind, kind)),
        ({ detail }) => (detail.type ?? "").replace(/^.*::|^const |(?:\[\])+$/g, ""),
      ),
    );
    for (const name of names) {
      for (const declared of builders.get(name) ?? []) {
        names.add(declared.kind === Kind.Field ? declared.parent!.name : declared.name);
      }
    }
    const seen = new Set<unknown>();
    for (const name of names) {
      const spelled = name.replace(/^\((.*)\)$/, "$1");
      for (const other of this.parts.files.with(spelled, Mention.Any, (number) =>
        this.maySee(number, owner),
      )) {
        if (pacer.due) await pacer.pause();
        for (const container of spelledAs(other, spelled).flatMap(({ offset }) =>
          other.containersAt(offset),
        )) {
          if (seen.has(container)) continue;
          seen.add(container);
          yield* this.parts.bodies.usesIn(container, ({ role }) => role === Role.Element);
        }
      }
    }
  }

  private localUses({ owner, name }: Slot, wanted: (use: Use) => boolean): Use[] {
    const locals = memo(this.localsByOwner, owner, () => {
      const isLocal = (use: Use): boolean =>
        use.access === Access.Local && (isValue(use) || isCalling(use));
      const uses = owner.declarations.flatMap((declared) =>
        this.parts.bodies.usesIn(declared, isLocal),
      );
      return groupBy(uses, (use) => use.name);
    });
    return (locals.get(name) ?? []).filter(wanted);
  }

  /** The values from a name to the end of the expression that it starts. A declared name starts the whole. */
  private valuesAfter(use: Use): Use[] {
    const { inside } = use.file.viewpoint(use.offset);
    const body = inside && this.parts.bodies.of(inside, use.made?.variant);
    const names = body?.code.namesAfter(body.tokenOf(use)) ?? [];
    return names.map((token) => body!.useAt(token)).filter(isValue);
  }

  private maySee(file: number, owner: Entity): boolean {
    const { includes, snapshot } = this.parts;
    if (!owner.internal || !snapshot.manifest.complete) return true;
    return includes.sight(file, owner.first.file.number) !== Sight.None;
  }
}

/** Records that a slot is reached. False if it was already, and no less surely. */
function improves(reached: Map<Slot, boolean>, slot: Slot, guess: boolean): boolean {
  const before = reached.get(slot);
  if (before === false || before === guess) return false;
  reached.set(slot, guess);
  return true;
}
