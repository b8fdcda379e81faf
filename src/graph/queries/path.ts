/** Chains of calls, searched from both ends until they meet. */
import type { CallChains, PathRequest, TreeRow } from "../answers";
import type { GraphReader } from "../stored/graph-reader";
import { CallWalk } from "./call-walk";
import { ChainSearch, type Step } from "./chain-search";
import type { ContextWalk, Visit } from "./context-walk";
import { hiddenBy } from "./hiding";
import { rowFor } from "./growth";

const DEFAULT_LIMIT = 10;

export async function shortestChains(
  reader: GraphReader,
  request: PathRequest,
): Promise<CallChains> {
  const limit = request.limit ?? DEFAULT_LIMIT;
  const meetings: [down: Visit, up: Visit][] = [];
  const meet = (down: Visit, up: Visit): void => {
    if (forward.walk.meets(down, up)) meetings.push([down, up]);
  };
  const forward: ChainSearch = new ChainSearch(
    new CallWalk(reader, false, request, hiddenBy(request)),
    limit + 1,
    (down) => backward.visits.get(down.node)?.forEach((up) => meet(down, up)),
  );
  const backward: ChainSearch = new ChainSearch(
    new CallWalk(reader, true, request, hiddenBy(request)),
    limit + 1,
    (up) => forward.visits.get(up.node)?.forEach((down) => meet(down, up)),
  );
  const keysOf = (ids: string[]): number[] => ids.flatMap((id) => reader.stored.keyById(id) ?? []);
  for (const node of keysOf(request.from)) forward.start(node);
  for (const node of keysOf(request.to)) backward.start(node);

  while (meetings.length === 0) {
    const smaller = backward.frontier.length < forward.frontier.length ? backward : forward;
    if (smaller.frontier.length === 0) break;
    await smaller.advance();
  }

  const chains = chainsThrough(meetings, forward, backward, limit + 1).flatMap(([first, steps]) =>
    rowsOf(forward.walk, first, steps),
  );
  const guesses = (chain: TreeRow[]): number => chain.filter(({ edge }) => edge === "guess").length;
  return {
    chains: chains.sort((a, b) => guesses(a) - guesses(b)).slice(0, limit),
    truncated: chains.length > limit,
    exhaustive: !reader.isIncomplete,
  };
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

/** One chain, or none if unsaved text has removed a function of it. */
function rowsOf(walk: ContextWalk, first: Visit, steps: Step[]): TreeRow[][] {
  const root: TreeRow = { ...walk.describe(first)!, depth: 0, sites: [] };
  const rows = steps.flatMap(({ call }, index) => rowFor(walk, call, index + 1) ?? []);
  return rows.length === steps.length ? [[root, ...rows]] : [];
}
