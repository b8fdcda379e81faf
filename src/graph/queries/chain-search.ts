/** One half of the search for a chain of calls: breadth first, but with what is costly put off. */
import { memo } from "../../base/memo";
import type { Pacer } from "../../base/pacer";
import { Slot } from "../edges/slots";
import type { Node } from "../edges/targets";
import type { ContextWalk, Visit } from "./context-walk";
import type { Neighbour } from "./walk";

/** A step of a chain: a caller, and how it reaches its callee. */
export interface Step {
  caller: Visit;
  call: Neighbour<Visit>;
}

/** What it takes to find a node's neighbours, in files read, and whether that can wait. */
export type Pricing = (node: Node) => { cost: number; waits: boolean };

/** Visits of one kind that are yet to be opened, and what has gone into their like so far. */
interface Backlog {
  pending: { visit: Visit; cost: number }[];
  spent: number;
}

/** What the search could do next. The lower its price, the sooner it should. */
export interface Move {
  price: number;
  /** It ends early if `isEnough`, which is asked with the cost so far after each visit. */
  make(pacer: Pacer, isEnough: (cost: number) => boolean): Promise<void>;
}

/** Going down, a slot that waits opens into hundreds of functions. Other moves get this many times its work. */
const WAITING_SHARE = 8;

export class ChainSearch {
  /** For each visit, the calls that lie between it and this end, and the last steps that do it. */
  private readonly reached = new Map<Visit, { length: number; steps: Step[] }>();
  readonly visits = new Map<Node, Visit[]>();
  private readonly level: Backlog = { pending: [], spent: 0 };
  private readonly waiting: Backlog = { pending: [], spent: 0 };
  /** Something was put off, so the first way to a visit may not be the shortest. */
  isOutOfOrder = false;

  constructor(
    private readonly walk: ContextWalk,
    private readonly isForward: boolean,
    private readonly pricing: Pricing,
    private readonly onArrival: (visit: Visit) => void,
  ) {}

  start(visit: Visit): void {
    if (!this.reached.has(visit)) this.arrive(visit, 0, []);
  }

  lengthTo(visit: Visit): number {
    return this.reached.get(visit)!.length;
  }

  /** The whole of the next level, and the best of those that wait. None if all is searched. */
  moves(): Move[] {
    const moves: Move[] = [];
    if (this.level.pending.length > 0) moves.push(this.moveOf(this.level, this.level.pending));
    const rankOf = ({ visit, cost }: Backlog["pending"][0]): number =>
      cost * (this.lengthTo(visit) + 1);
    const [best] = this.waiting.pending.sort((a, b) => rankOf(a) - rankOf(b));
    return best ? [...moves, this.moveOf(this.waiting, [best])] : moves;
  }

  /** Up to `limit` ways between a visit and this search's end, each from caller to callee. */
  waysTo(visit: Visit, limit: number): Step[][] {
    const ways: Step[][] = [];
    // Each pending way is a list that shares its tail, so that long chains stay cheap.
    type Trail = { step: Step; rest: Trail } | undefined;
    for (
      const pending: [Visit, Trail][] = [[visit, undefined]];
      pending.length > 0 && ways.length < limit;
    ) {
      const [at, trail] = pending.pop()!;
      const { steps } = this.reached.get(at)!;
      for (const step of steps.toReversed()) {
        pending.push([this.isForward ? step.caller : step.call.node, { step, rest: trail }]);
      }
      if (steps.length > 0) continue;
      const way: Step[] = [];
      for (let link = trail; link; link = link.rest) way.push(link.step);
      ways.push(this.isForward ? way : way.reverse());
    }
    return ways;
  }

  private moveOf(backlog: Backlog, first: Backlog["pending"]): Move {
    return {
      price:
        first.reduce((sum, { cost }) => sum + cost, backlog.spent) *
        (this.isForward && backlog === this.waiting ? WAITING_SHARE : 1),
      make: async (pacer, isEnough) => {
        const [before, fresh] = [backlog.spent, new Set<Visit>()];
        for (const { visit, cost } of backlog.pending.splice(0, first.length)) {
          if (pacer.due) await pacer.pause();
          await this.open(visit, fresh);
          if (isEnough((backlog.spent += cost) - before)) return;
        }
      },
    };
  }

  /** `fresh` are those that this move has reached: only they can be reached as soon again. */
  private async open(visit: Visit, fresh: Set<Visit>): Promise<void> {
    const seen = new Set<Visit>();
    for (const neighbour of (await this.walk.neighbours(visit)).list) {
      const { node: next } = neighbour;
      if (seen.size === seen.add(next).size) continue;
      const step = this.isForward
        ? { caller: visit, call: neighbour }
        : { caller: next, call: { ...neighbour, node: visit } };
      // A slot is only a part of the call that goes through it.
      const length = this.lengthTo(visit) + Number(!(step.caller.node instanceof Slot));
      const known = this.reached.get(next);
      if (!known) {
        fresh.add(next);
        this.arrive(next, length, [step]);
      } else if (fresh.has(next) && known.length === length) known.steps.push(step);
    }
  }

  private arrive(visit: Visit, length: number, steps: Step[]): void {
    this.reached.set(visit, { length, steps });
    memo(this.visits, visit.node, () => []).push(visit);
    const { cost, waits } = this.pricing(visit.node);
    (waits ? this.waiting : this.level).pending.push({ visit, cost });
    this.isOutOfOrder ||= waits && steps.length > 0;
    this.onArrival(visit);
  }
}
