/** Chains of calls, searched from both ends until they meet. */
import { memo } from "../../base/memo";
import type { Pacer } from "../../base/pacer";
import type { CallChains, PathRequest, TreeRow } from "../answers";
import type { IsEnd } from "../edges/pointer-flow";
import { Slot } from "../edges/slots";
import type { Node } from "../edges/targets";
import type { Graph } from "../graph";
import { CallWalk } from "./call-walk";
import { ChainSearch, type Pricing, type Step } from "./chain-search";
import { ContextWalk, type Visit } from "./context-walk";
import { rowFor } from "./growth";
import { nodeById } from "./nodes";

const DEFAULT_LIMIT = 10;
/** In the time that it takes to look for a name in one file. What costs over the `most` waits. */
const COSTS = { callers: 3, callees: 25, perFileOfSlot: 3, most: 100 };
/** Through pointers nearly all of a kernel reaches all the rest, so to rule a chain out could take hours. */
const DEFAULT_SECONDS = 10;

/**
 * A slot that is costly to follow is a node of its own, and waits, as does a function with many
 * callers. The two searches then often meet there, and nobody has to read all those files.
 */
export async function shortestChains(
  graph: Graph,
  request: PathRequest,
  pacer: Pacer,
): Promise<CallChains> {
  const limit = request.limit ?? DEFAULT_LIMIT;
  const mayWait = !request.exhaustive && graph.isLarge;
  const [priceDownwards, priceUpwards] = [false, true].map((isUpwards) =>
    pricingOf(graph, isUpwards, mayWait),
  );
  const endsDownwards: IsEnd = (slot, isBound) => !isBound && priceDownwards(slot).waits;
  // On the way up, a local is followed within its own function.
  const endsUpwards: IsEnd = (slot) => slot.kind !== "local" && priceUpwards(slot).waits;

  const walk = new ContextWalk(
    graph,
    new CallWalk(graph, false, request, pacer, endsDownwards),
    false,
  );
  const walkUp = new ContextWalk(
    graph,
    new CallWalk(graph, true, request, pacer, endsUpwards),
    true,
  );
  const meetings: [down: Visit, up: Visit][] = [];
  const meet = (down: Visit, up: Visit): void => {
    if (walk.meets(down, up)) meetings.push([down, up]);
  };
  const forward: ChainSearch = new ChainSearch(walk, true, priceDownwards, (down) =>
    backward.visits.get(down.node)?.forEach((up) => meet(down, up)),
  );
  const backward: ChainSearch = new ChainSearch(walkUp, false, priceUpwards, (up) =>
    forward.visits.get(up.node)?.forEach((down) => meet(down, up)),
  );
  const nodesOf = (ids: string[]): Node[] => ids.flatMap((id) => nodeById(graph, id) ?? []);
  for (const node of nodesOf(request.from)) forward.start(walk.visit(node));
  for (const node of nodesOf(request.to)) backward.start(walkUp.visit(node));

  const isOutOfOrder = (): boolean => forward.isOutOfOrder || backward.isOutOfOrder;
  const seconds = mayWait ? (request.seconds ?? DEFAULT_SECONDS) : Infinity;
  const isWhole = await pacer.within(1000 * seconds, async () => {
    while (meetings.length === 0) {
      const moves = [backward.moves(), forward.moves()];
      if (moves.some(({ length }) => length === 0)) return true;
      const [cheapest] = moves.flat().sort((a, b) => a.price - b.price);
      // The rest of a long level could only add to a list that is not whole anyway.
      await cheapest.make(
        pacer,
        (cost) => meetings.length > 0 && cost > COSTS.most && isOutOfOrder(),
      );
    }
    return !isOutOfOrder();
  });

  const chains = chainsThrough(meetings, forward, backward, limit + 1).map(([first, steps]) =>
    rowsOf(walk, first, steps),
  );
  const guesses = (chain: TreeRow[]): number => chain.filter(({ edge }) => edge === "guess").length;
  return {
    chains: chains.sort((a, b) => guesses(a) - guesses(b)).slice(0, limit),
    truncated: chains.length > limit,
    exhaustive: isWhole ?? false,
  };
}

function pricingOf({ namedCalls, slotUses }: Graph, isUpwards: boolean, mayWait: boolean): Pricing {
  const known = new Map<Node, ReturnType<Pricing>>();
  const costOf = (node: Node): number => {
    if (node instanceof Slot) return COSTS.perFileOfSlot * slotUses.costOf(node, !isUpwards);
    return isUpwards ? COSTS.callers + namedCalls.filesNaming(node).length : COSTS.callees;
  };
  return (node) =>
    memo(known, node, () => {
      const cost = costOf(node);
      return { cost, waits: mayWait && cost > COSTS.most };
    });
}

/** The shortest of them, each with the visit that it starts at. */
function chainsThrough(
  meetings: [down: Visit, up: Visit][],
  forward: ChainSearch,
  backward: ChainSearch,
  most: number,
): [first: Visit, steps: Step[]][] {
  const lengths = meetings.map(([down, up]) => forward.lengthTo(down) + backward.lengthTo(up));
  const shortest = lengths.reduce((least, each) => Math.min(least, each), Infinity);
  const chains: [Visit, Step[]][] = [];
  for (const [down, up] of meetings.filter((_, index) => lengths[index] === shortest)) {
    for (const before of forward.waysTo(down, most - chains.length)) {
      for (const after of backward.waysTo(up, most - chains.length)) {
        chains.push([before[0]?.caller ?? down, [...before, ...after]]);
      }
    }
  }
  return chains;
}

/** A slot on the way has no row: the call that goes through it leads to what comes after it. */
function rowsOf(walk: ContextWalk, first: Visit, steps: Step[]): TreeRow[] {
  const rows: TreeRow[] = [{ ...walk.describe(first), depth: 0, sites: [] }];
  let open: Step["call"] | undefined;
  for (const [index, { call }] of steps.entries()) {
    const whole: Step["call"] = open
      ? {
          ...open,
          node: call.node,
          edge: call.edge === "guess" ? "guess" : open.edge,
          through: open.through ?? open.node.node.qualified,
        }
      : call;
    open = call.node.node instanceof Slot && index < steps.length - 1 ? whole : undefined;
    if (!open) rows.push(rowFor(walk, whole, rows.length));
  }
  return rows;
}
