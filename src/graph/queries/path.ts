import { memo } from "../../base/memo";
import type { Pacer } from "../../base/pacer";
import type { CallChains, PathRequest, TreeRow } from "../answers";
import { TREES } from "../directions";
import type { Node } from "../edges/targets";
import type { Graph } from "../graph";
import { CallWalk } from "./call-walk";
import { ContextWalk, type Visit } from "./context-walk";
import { nodeById } from "./nodes";
import { rowFor } from "./tree";
import type { Neighbour } from "./walk";

const DEFAULT_LIMIT = 10;

/** A step of a chain: a caller, and how it reaches its callee. */
interface Step {
  caller: Visit;
  call: Neighbour<Visit>;
}

/** A breadth-first search from one end. For each node it keeps every step that reaches it soonest. */
class Search {
  readonly steps = new Map<Visit, Step[]>();
  readonly visits = new Map<Node, Visit[]>();

  constructor(
    private readonly walk: ContextWalk,
    private readonly isForward: boolean,
    public frontier: Visit[],
  ) {
    for (const visit of frontier) this.arrive(visit, []);
  }

  async advance(pacer: Pacer): Promise<void> {
    const reached = new Map<Visit, Step[]>();
    for (const node of this.frontier) {
      if (pacer.due) await pacer.pause();
      const seen = new Set<Visit>();
      for (const neighbour of (await this.walk.neighbours(node)).list) {
        if (this.steps.has(neighbour.node) || seen.has(neighbour.node)) continue;
        seen.add(neighbour.node);
        const step = this.isForward
          ? { caller: node, call: neighbour }
          : { caller: neighbour.node, call: { ...neighbour, node } };
        memo(reached, neighbour.node, () => []).push(step);
      }
    }
    for (const [node, steps] of reached) this.arrive(node, steps);
    this.frontier = [...reached.keys()];
  }

  private arrive(visit: Visit, steps: Step[]): void {
    this.steps.set(visit, steps);
    memo(this.visits, visit.node, () => []).push(visit);
  }

  /** Up to `limit` ways between a node and this search's end, each from caller to callee. */
  waysTo(node: Visit, limit: number): Step[][] {
    const ways: Step[][] = [];
    // Each pending way is a list that shares its tail, so that long chains stay cheap.
    type Trail = { step: Step; rest: Trail } | undefined;
    for (
      const pending: [Visit, Trail][] = [[node, undefined]];
      pending.length > 0 && ways.length < limit;
    ) {
      const [at, trail] = pending.pop()!;
      const steps = this.steps.get(at)!;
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
}

/** Searches from both ends, always from the one with less to look at, until they meet. */
export async function shortestChains(
  graph: Graph,
  request: PathRequest,
  pacer: Pacer,
): Promise<CallChains> {
  const limit = request.limit ?? DEFAULT_LIMIT;
  const [walk, walkUp] = [TREES.callees, TREES.callers].map(
    ({ isUpwards }) =>
      new ContextWalk(graph, new CallWalk(graph, isUpwards, request, pacer), isUpwards, pacer),
  );
  const startsOf = (own: ContextWalk, ids: string[]): Visit[] =>
    ids.flatMap((id) => nodeById(graph, id) ?? []).map((node) => own.visit(node));
  const forward = new Search(walk, true, startsOf(walk, request.from));
  const backward = new Search(walkUp, false, startsOf(walkUp, request.to));

  const meetings = (): [down: Visit, up: Visit][] =>
    forward.frontier.flatMap((down) =>
      (backward.visits.get(down.node) ?? [])
        .filter((up) => walk.meets(down, up))
        .map((up): [Visit, Visit] => [down, up]),
    );
  while (meetings().length === 0 && forward.frontier.length > 0 && backward.frontier.length > 0) {
    // Callees cost more to find: one call through a pointer may have thousands.
    await (forward.frontier.length * 2 < backward.frontier.length ? forward : backward).advance(
      pacer,
    );
  }

  const chains: TreeRow[][] = [];
  for (const [middle, fromBelow] of meetings()) {
    for (const before of forward.waysTo(middle, limit + 1 - chains.length)) {
      for (const after of backward.waysTo(fromBelow, limit + 1 - chains.length)) {
        const steps = [...before, ...after];
        const first: TreeRow = {
          ...walk.describe(steps[0]?.caller ?? middle),
          depth: 0,
          sites: [],
        };
        chains.push([first, ...steps.map(({ call }, index) => rowFor(walk, call, index + 1))]);
      }
    }
  }
  const guesses = (chain: TreeRow[]): number => chain.filter(({ edge }) => edge === "guess").length;
  return {
    chains: chains.sort((a, b) => guesses(a) - guesses(b)).slice(0, limit),
    truncated: chains.length > limit,
  };
}
