/** Follows the addresses of functions through every stored copy, argument and result. */
import { memo } from "../../base/memo";
import { isLocal, isSlot, type NodeKey, Part, withPart } from "../../store/graph/node-key";
import type { Row } from "../../store/graph/relations";
import type { EdgeReader } from "./readers";

/** One step of an address into a slot: from the function's name, or from another slot. */
export interface Arrival {
  from: NodeKey;
  /** The function that makes the step. */
  by: NodeKey;
  guess: boolean;
}

/** Where one function's address gets to, and by which steps. */
export type Spread = Map<NodeKey, { guess: boolean; arrivals: Arrival[] }>;

/** What reaches a slot, and the last copy on the way back to it. */
export interface Source {
  from: NodeKey;
  guess: boolean;
  copy: Row;
}

export interface Bounds {
  /** The slots that a search reaches and does not go through. */
  isEnd?: (slot: NodeKey) => boolean;
  /** Those that it passes over, as an earlier search has had all that they lead to. */
  isSpent?: (slot: NodeKey, guess: boolean) => boolean;
}

export function ownerOf(local: NodeKey): NodeKey {
  return withPart(local, Part.Whole);
}

/** Forwards, from a function or a slot. */
export function spreadOf(
  reader: EdgeReader,
  start: NodeKey,
  { isEnd, isSpent }: Bounds = {},
): Spread {
  const spread: Spread = new Map();
  const pending = [{ from: start, guess: false }];
  for (const { from, guess: before } of pending) {
    for (const { other: slot, by, flags } of reader.outflows(from)) {
      const guess = before || flags !== 0;
      const known = spread.get(slot);
      const isNews = !known || (known.guess && !guess);
      if (slot === start || (isNews && !isLocal(slot) && isSpent?.(slot, guess))) continue;
      const entry = memo(spread, slot, () => ({ guess: true, arrivals: [] }));
      entry.arrivals.push({ from, by, guess });
      entry.guess &&= guess;
      if (isNews && !isEnd?.(slot)) pending.push({ from: slot, guess });
    }
  }
  return spread;
}

/**
 * Backwards: the functions whose addresses reach a slot, and the ends that do. With `callers`, the
 * nearest first, a parameter holds only what they have passed.
 */
export function* sourcesOf(
  reader: EdgeReader,
  start: NodeKey,
  { isEnd, isSpent }: Bounds = {},
  callers: NodeKey[] = [],
  isGuess = false,
): Generator<Source> {
  // How many of the callers have been passed on the way. With all of them, any may be next.
  const first = isLocal(start) ? 0 : callers.length;
  const reached = Array.from({ length: callers.length + 1 }, () => new Map<NodeKey, boolean>());
  reached[first].set(start, isGuess);
  const pending = [{ slot: start, guess: isGuess, passed: first }];
  for (const { slot, guess: before, passed } of pending) {
    const caller = callers.at(passed);
    if (caller === undefined && isSpent?.(slot, before)) continue;
    const makers = caller === undefined ? undefined : [ownerOf(slot), caller];
    for (const copy of reader.inflows(slot, makers)) {
      const { other: from, by, flags } = copy;
      const guess = before || flags !== 0;
      const next = makers && isLocal(from) ? passed + Number(by !== ownerOf(slot)) : callers.length;
      if (!isSlot(from) || isEnd?.(from)) yield { from, guess, copy };
      else if (improves(reached[next], from, guess)) {
        pending.push({ slot: from, guess, passed: next });
      }
    }
  }
}

/** Records that a slot is reached. False if it was already, and no less surely. */
function improves(reached: Map<NodeKey, boolean>, slot: NodeKey, guess: boolean): boolean {
  const before = reached.get(slot);
  if (before === false || before === guess) return false;
  reached.set(slot, guess);
  return true;
}
