/** One half of the search for a chain of calls: breadth first, from one end. */
import { memo } from "../../base/memo";
import type { NodeKey } from "../../store/graph/node-key";
import type { CallWalk } from "./call-walk";
import { ContextWalk, type Visit } from "./context-walk";
import type { Neighbour } from "./walk";

/** A step of a chain: a caller, and how it reaches its callee. */
export interface Step {
  caller: Visit;
  call: Neighbour<Visit>;
}

export class ChainSearch {
  readonly walk: ContextWalk;
  readonly visits = new Map<NodeKey, Visit[]>();
  /** Those that the last level has reached, and that are yet to be opened. */
  frontier: Visit[] = [];
  private length = 0;
  /** For each visit, the calls that lie between it and this end, and the last steps that do it. */
  private readonly reached = new Map<Visit, { length: number; steps: Step[] }>();
  /** By whether a guess led there: the level that first went through each slot, and how often. */
  private readonly spent = [0, 1].map(() => new Map<NodeKey, { length: number; times: number }>());

  constructor(
    private readonly calls: CallWalk,
    /** The most chains that anybody will ask for. */
    private readonly limit: number,
    private readonly onArrival: (visit: Visit) => void,
  ) {
    this.walk = new ContextWalk(calls, (slot, guess) => this.isSpent(slot, guess));
  }

  start(node: NodeKey): void {
    const visit = this.walk.visit(node);
    if (!this.reached.has(visit)) this.arrive(visit, []);
  }

  lengthTo(visit: Visit): number {
    return this.reached.get(visit)!.length;
  }

  /** Opens the whole frontier. */
  async advance(): Promise<void> {
    const { pacer } = this.calls.reader;
    const level = this.frontier;
    this.frontier = [];
    this.length++;
    for (const visit of level) {
      if (pacer.due) await pacer.pause();
      this.open(visit, await this.walk.neighbours(visit));
    }
  }

  /** Up to `limit` ways between a visit and this search's end, each from caller to callee. */
  waysTo(visit: Visit, limit: number): Step[][] {
    const { isUpwards } = this.calls;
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
        pending.push([isUpwards ? step.call.node : step.caller, { step, rest: trail }]);
      }
      if (steps.length > 0) continue;
      const way: Step[] = [];
      for (let link = trail; link; link = link.rest) way.push(link.step);
      ways.push(isUpwards ? way.reverse() : way);
    }
    return ways;
  }

  private open(visit: Visit, neighbours: Neighbour<Visit>[]): void {
    const seen = new Set<Visit>();
    for (const neighbour of neighbours) {
      const { node: next } = neighbour;
      const known = this.reached.get(next);
      const isNeeded = !known || (known.length === this.length && known.steps.length < this.limit);
      if (!isNeeded || seen.size === seen.add(next).size) continue;
      const step = this.calls.isUpwards
        ? { caller: next, call: { ...neighbour, node: visit } }
        : { caller: visit, call: neighbour };
      if (known) known.steps.push(step);
      else this.arrive(next, [step]);
    }
  }

  private arrive(visit: Visit, steps: Step[]): void {
    this.reached.set(visit, { length: this.length, steps });
    memo(this.visits, visit.node, () => []).push(visit);
    this.frontier.push(visit);
    this.onArrival(visit);
  }

  /**
   * Thousands of functions may call through one slot that thousands are stored in. Only the first
   * level to reach it can have a shortest chain through it, and `limit` ways there are enough.
   */
  private isSpent(slot: NodeKey, guess: boolean): boolean {
    const uses = memo(this.spent[+guess], slot, () => ({ length: this.length, times: 0 }));
    return uses.length < this.length || ++uses.times > this.limit;
  }
}
