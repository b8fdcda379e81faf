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

/** One step of an address into a slot: from the function's name, or from another slot. */
export interface Arrival extends Call {
  from: Entity | Slot;
}

type Step = Arrival & { slot: Slot };

/** Where one function's address gets to, and by which steps. */
export type Spread = Map<Slot, { guess: boolean; arrivals: Arrival[] }>;

/** Whether a search ends at a slot. It `isBound` if the callers that fill it are known. */
export type IsEnd = (slot: Slot, isBound: boolean) => boolean;

export const NO_END: IsEnd = () => false;

/** Follows the addresses of functions through every copy, argument and result. */
export class PointerFlow {
  private readonly callsBySlot = new Map<Slot, Call[]>();
  private readonly arrivalsBySlot = new Map<Slot, Arrival[]>();
  private readonly departuresBySlot = new Map<Slot, (Call & { slot: Slot })[]>();

  constructor(private readonly parts: Needs) {}

  /** Forwards, from the places where the address of `entity` is taken. */
  async spreadOf(entity: Entity, addresses: Call[], pacer: Pacer, isEnd = NO_END): Promise<Spread> {
    const first: Step[] = [];
    for (const address of addresses) {
      if (pacer.due) await pacer.pause();
      first.push(...this.stepsFrom(address).map((step) => ({ ...step, from: entity })));
    }
    return this.spread(first, isEnd, pacer);
  }

  /** Forwards, from a slot to those that it fills. */
  async copiesOf(slot: Slot, pacer: Pacer, isEnd: IsEnd): Promise<Spread> {
    const first: Step[] = [];
    for await (const step of this.departuresFrom(slot, pacer)) first.push({ ...step, from: slot });
    return this.spread(first, (each, isBound) => each === slot || isEnd(each, isBound), pacer);
  }

  /**
   * Backwards: the functions whose addresses reach a slot, and the ends that do. With `callers`,
   * the nearest first, a parameter holds only what they have passed.
   */
  async *sourcesOf(
    start: Slot,
    pacer: Pacer,
    isEnd = NO_END,
    callers: Entity[] = [],
  ): AsyncGenerator<Arrival> {
    const { containers } = this.parts;
    // How many of the callers have been passed on the way. With all of them, any may be next.
    const first = start.kind === "local" ? 0 : callers.length;
    const reached = Array.from({ length: callers.length + 1 }, () => new Map<Slot, boolean>());
    reached[first].set(start, false);
    const pending = [{ slot: start, guess: false, passed: first }];
    for (const { slot, guess: before, passed } of pending) {
      const caller = callers.at(passed);
      const arrivals = caller ? this.arrivalsBy(caller, slot) : this.arrivalsAt(slot, pacer);
      for await (const { from, use, guess: own } of arrivals) {
        const guess = before || own;
        const isBound = caller && from instanceof Slot && from.kind === "local";
        const next = isBound
          ? passed + Number(!containers.of(use).includes(slot.owner))
          : callers.length;
        if (!(from instanceof Slot) || isEnd(from, next < callers.length)) {
          yield { from, use, guess };
        } else if (improves(reached[next], from, guess)) {
          pending.push({ slot: from, guess, passed: next });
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

  private async spread(pending: Step[], isEnd: IsEnd, pacer: Pacer): Promise<Spread> {
    const spread: Spread = new Map();
    for (const { slot, ...arrival } of pending) {
      const known = spread.get(slot);
      const isNews = !known || (known.guess && !arrival.guess);
      const entry = memo(spread, slot, () => ({ guess: true, arrivals: [] }));
      entry.arrivals.push(arrival);
      entry.guess &&= arrival.guess;
      if (!isNews || isEnd(slot, false)) continue;
      for await (const step of this.departuresFrom(slot, pacer)) {
        pending.push({ ...step, guess: step.guess || arrival.guess, from: slot });
      }
    }
    return spread;
  }

  private arrivalsAt(slot: Slot, pacer: Pacer): AsyncGenerator<Arrival> {
    const values = this.parts.slotUses.valuesNear(slot, pacer);
    return this.remembered(this.arrivalsBySlot, slot, values, (use) => this.arrivalsOf(use, slot));
  }

  /** Those at a local that its own function makes, or one caller of that. */
  private arrivalsBy(caller: Entity, slot: Slot): Arrival[] {
    const { faults, slotUses } = this.parts;
    return [...new Set([slot.owner, caller])]
      .flatMap((maker) => slotUses.valuesIn(maker))
      .flatMap((use) => faults.contain(use.file, use.offset, [], () => this.arrivalsOf(use, slot)));
  }

  private arrivalsOf(use: Use, slot: Slot): Arrival[] {
    const { slots, targets } = this.parts;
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
