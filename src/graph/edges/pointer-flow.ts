import { memo } from "../../base/memo";
import type { Pacer } from "../../base/pacer";
import { Access } from "../../syntax/facts";
import type { Faults } from "../files/faults";
import type { Tally } from "../files/tally";
import type { Use } from "../files/use";
import type { Entity } from "../names/entity";
import type { Containers } from "./containers";
import type { Destinations } from "./destinations";
import type { SlotUses } from "./slot-uses";
import { Slot, type Slots } from "./slots";
import type { Targets } from "./targets";

interface Needs {
  containers: Containers;
  destinations: Destinations;
  slotUses: SlotUses;
  faults: Faults;
  slots: Slots;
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

/** One step of an address into a slot: from the function's name, or from another slot. */
export interface Arrival extends Call {
  from: Entity | Slot;
}

/** Where one function's address gets to, and by which steps. */
export type Spread = Map<Slot, { guess: boolean; arrivals: Arrival[] }>;

/** Follows the addresses of functions through every copy, argument and result. */
export class PointerFlow {
  private readonly callsBySlot = new Map<Slot, Call[]>();
  private readonly functionsBySlot = new Map<Slot, Stored[]>();
  private readonly arrivalsBySlot = new Map<Slot, Arrival[]>();
  private readonly departuresBySlot = new Map<Slot, (Call & { slot: Slot })[]>();

  constructor(private readonly parts: Needs) {}

  /** Forwards, from the places where the address of `entity` is taken. */
  async spreadOf(entity: Entity, addresses: Call[], pacer: Pacer): Promise<Spread> {
    const spread: Spread = new Map();
    const pending: (Arrival & { slot: Slot })[] = [];
    for (const address of addresses) {
      if (pacer.due) await pacer.pause();
      pending.push(...this.stepsFrom(address).map((step) => ({ ...step, from: entity })));
    }
    for (const { slot, ...arrival } of pending) {
      const known = spread.get(slot);
      const isNews = !known || (known.guess && !arrival.guess);
      const entry = memo(spread, slot, () => ({ guess: true, arrivals: [] }));
      entry.arrivals.push(arrival);
      entry.guess &&= arrival.guess;
      for await (const step of isNews ? this.departuresFrom(slot, pacer) : []) {
        pending.push({ ...step, guess: step.guess || arrival.guess, from: slot });
      }
    }
    return spread;
  }

  /**
   * Backwards: every function whose address reaches a slot. With `callers`, the nearest first, a
   * parameter holds only what they have passed.
   */
  async functionsIn(start: Slot, pacer: Pacer, callers: Entity[] = []): Promise<Stored[]> {
    const known = callers.length === 0 && this.functionsBySlot.get(start);
    if (known) return known;
    const stored: Stored[] = [];
    for await (const each of this.search(start, pacer, callers)) stored.push(each);
    this.parts.tally.remembered += stored.length;
    if (callers.length === 0) this.functionsBySlot.set(start, stored);
    return stored;
  }

  /** The same, as they are found. */
  async *search(start: Slot, pacer: Pacer, callers: Entity[] = []): AsyncGenerator<Stored> {
    const reached = new Map<Entity[], Map<Slot, boolean>>();
    const tails = [...callers.map((_, index) => callers.slice(index)), []];
    const pending = [{ slot: start, guess: false, above: tails[0] }];
    for (const { slot, guess, above } of pending) {
      for await (const arrival of this.arrivalsAt(slot, pacer)) {
        const { from, use } = arrival;
        const maker = above.length > 0 ? this.parts.containers.of(use) : [];
        const isInside = maker.includes(slot.owner);
        if (above.length > 0 && !isInside && !maker.includes(above[0])) continue;
        const isGuess = guess || arrival.guess;
        if (!(from instanceof Slot)) {
          yield { entity: from, use, guess: isGuess };
          continue;
        }
        const rest =
          from.kind !== "local" || above.length === 0
            ? tails.at(-1)!
            : isInside
              ? above
              : tails[callers.length - above.length + 1];
        if (
          improves(
            memo(reached, rest, () => new Map()),
            from,
            isGuess,
          )
        ) {
          pending.push({ slot: from, guess: isGuess, above: rest });
        }
      }
    }
  }

  /** Backwards, as far as the functions and the slots that are `isEnd`. */
  async sourcesOf(start: Slot, isEnd: (slot: Slot) => boolean, pacer: Pacer): Promise<Arrival[]> {
    const sources: Arrival[] = [];
    const reached = new Map([[start, false]]);
    const pending = [{ slot: start, guess: false }];
    for (const { slot, guess: before } of pending) {
      for await (const arrival of this.arrivalsAt(slot, pacer)) {
        const [{ from }, guess] = [arrival, before || arrival.guess];
        if (!(from instanceof Slot) || isEnd(from)) sources.push({ ...arrival, guess });
        else if (improves(reached, from, guess)) pending.push({ slot: from, guess });
      }
    }
    return sources;
  }

  /** Forwards: a slot, and those that it fills, short of those that are `isEnd`. */
  async *copiesOf(
    start: Slot,
    isEnd: (slot: Slot) => boolean,
    pacer: Pacer,
  ): AsyncGenerator<[Slot, { guess: boolean }]> {
    const reached = new Map([[start, false]]);
    const pending = [{ slot: start, guess: false }];
    for (const { slot, guess: before } of pending) {
      yield [slot, { guess: before }];
      for await (const step of this.departuresFrom(slot, pacer)) {
        const guess = before || step.guess;
        if (!isEnd(step.slot) && improves(reached, step.slot, guess)) {
          pending.push({ slot: step.slot, guess });
        }
      }
    }
  }

  callsThrough(slot: Slot, pacer: Pacer): AsyncGenerator<Call> {
    return this.remembered(
      this.callsBySlot,
      slot,
      this.parts.slotUses.calls(slot, pacer),
      (use) => {
        const edge = this.parts.targets.of(use).find(({ to }) => to === slot);
        return edge ? [{ use, guess: edge.kind === "guess" }] : [];
      },
    );
  }

  private arrivalsAt(slot: Slot, pacer: Pacer): AsyncGenerator<Arrival> {
    const { slots, slotUses, targets } = this.parts;
    return this.remembered(this.arrivalsBySlot, slot, slotUses.valuesNear(slot, pacer), (use) => {
      const functions = use.access === Access.Local ? [] : targets.addressesAt(use);
      const sources: { from: Entity | Slot; guess: boolean }[] =
        functions.length > 0
          ? functions.map(({ to, kind }) => ({ from: to, guess: kind === "guess" }))
          : slots.readBy(use).map(({ slot: from, guess }) => ({ from, guess }));
      const steps =
        sources.length > 0
          ? this.stepsFrom({ use, guess: false }).filter((each) => each.slot === slot)
          : [];
      const isGuess = steps.every(({ guess }) => guess);
      return steps.length > 0
        ? sources.map(({ from, guess }) => ({ from, use, guess: guess || isGuess }))
        : [];
    });
  }

  private async *departuresFrom(slot: Slot, pacer: Pacer): AsyncGenerator<Call & { slot: Slot }> {
    const { slots, slotUses } = this.parts;
    if (!slots.passesOn(slot)) return;
    yield* this.remembered(this.departuresBySlot, slot, slotUses.reads(slot, pacer), (use) => {
      const source = slots.readBy(use).find((each) => each.slot === slot);
      return source ? this.stepsFrom({ use, guess: source.guess }) : [];
    });
  }

  private stepsFrom({ use, guess }: Call): (Call & { slot: Slot })[] {
    return this.parts.destinations
      .of(use)
      .map((each) => ({ slot: each.slot, use, guess: guess || each.guess }));
  }

  /** It remembers only a search that has run to its end. */
  private async *remembered<T>(
    known: Map<Slot, T[]>,
    slot: Slot,
    uses: AsyncIterable<Use>,
    find: (use: Use) => T[],
  ): AsyncGenerator<T> {
    if (known.has(slot)) return yield* known.get(slot)!;
    const found: T[] = [];
    for await (const use of uses) {
      for (const each of this.parts.faults.contain(use.file, use.offset, [], () => find(use))) {
        found.push(each);
        yield each;
      }
    }
    this.parts.tally.remembered += found.length;
    known.set(slot, found);
  }
}

/** Records that a slot is reached. False if it was already, and no less surely. */
function improves(reached: Map<Slot, boolean>, slot: Slot, guess: boolean): boolean {
  const before = reached.get(slot);
  if (before === false || before === guess) return false;
  reached.set(slot, guess);
  return true;
}
