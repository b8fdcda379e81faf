/**
 * A function that calls its parameter joins only the caller that passed that address. So what
 * stands under its row depends on the way by which the tree came to it.
 */
import { memo } from "../../base/memo";
import { isLocal, isSlot, type NodeKey, Part, partOf } from "../../store/graph/node-key";
import type { Ending, SymbolInfo } from "../answers";
import { type Bounds, ownerOf, type Spread } from "../stored/pointer-flow";
import type { CallWalk } from "./call-walk";
import type { Neighbour, Walk } from "./walk";

/** A node, and as much of the way to it as matters. Equal ones are one object. */
export interface Visit {
  node: NodeKey;
  /** Going down: where its parameters come from. */
  caller?: Visit;
  /** Going up: the address that it must have been given, and its locals that have it. */
  given?: Given;
}

interface Given {
  /** The function whose address it is. */
  callee: NodeKey;
  spread: Spread;
  slots: NodeKey[];
}

/** How many callers are remembered for a parameter that each hands on to the next. */
const MAX_CALLERS = 8;

export class ContextWalk implements Walk<Visit> {
  /** Most have no context, and a map for each would outweigh their rows. */
  private readonly plain = new Map<NodeKey, Visit>();
  private readonly visits = new Map<NodeKey, Map<Visit | string, Visit>>();

  constructor(
    private readonly walk: CallWalk,
    private readonly isSpent?: Bounds["isSpent"],
  ) {}

  visit(node: NodeKey, caller?: Visit, given?: Given): Visit {
    const make = (): Visit => ({ node, caller, given });
    const context = caller ?? (given && `${given.callee} ${given.slots.toSorted().join()}`);
    if (!context) return memo(this.plain, node, make);
    const visit = memo(
      memo(this.visits, node, () => new Map<Visit | string, Visit>()),
      context,
      make,
    );
    // More may have been resolved since it was first made.
    visit.given = given;
    return visit;
  }

  /** The visits that a tree makes on its way through some nodes. */
  async along([first, ...rest]: NodeKey[]): Promise<Visit[]> {
    const { isUpwards } = this.walk;
    const way = [this.visit(first)];
    for (const node of rest) {
      const last = way.at(-1)!;
      const hasContext =
        last.given ?? (this.dependsOnCaller(node) && !(isUpwards && isMacro(node)));
      const list = hasContext ? await this.neighbours(last) : [];
      const [found, rival] = new Set(
        list.flatMap((each) => (each.node.node === node ? each.node : [])),
      );
      way.push(found && !rival ? found : this.visit(node));
    }
    return way;
  }

  async neighbours(visit: Visit): Promise<Neighbour<Visit>[]> {
    const { reader } = this.walk;
    // A slot counts as spent once it is read, so there must be nothing to read again.
    const spends = !visit.given && reader.stored.unresolved.size === 0;
    const way = { callers: fillersOf(visit), isSpent: spends ? this.isSpent : undefined };
    return this.inContext(visit, await reader.whole(() => this.walk.neighbours(visit.node, way)));
  }

  hasNeighbours(visit: Visit): Promise<boolean> {
    const { walk } = this;
    return walk.reader.mayHold(() =>
      visit.given
        ? this.inContext(visit, walk.neighbours(visit.node)).length > 0
        : walk.hasNeighbours(visit.node, { callers: fillersOf(visit) }),
    );
  }

  describe({ node }: Visit): SymbolInfo | undefined {
    return this.walk.describe(node);
  }

  isFolded({ node }: Visit): boolean {
    return isSlot(node);
  }

  endingOf({ node }: Visit): Ending | undefined {
    const { isUpwards, reader } = this.walk;
    return isUpwards ? reader.stored.factsOf(node)?.ending : undefined;
  }

  /** Whether a way down and a way up that reach one node are parts of a chain that can happen. */
  meets(down: Visit, up: Visit): boolean {
    let { given } = up;
    for (let { caller } = down; caller && given; caller = caller.caller) {
      const passed = passedBy(caller.node, given);
      if (passed === "nothing") return false;
      given = passed;
    }
    return true;
  }

  private inContext(visit: Visit, list: Neighbour<NodeKey>[]): Neighbour<Visit>[] {
    const kept: Neighbour<Visit>[] = [];
    for (const neighbour of list) {
      const node = this.walk.isUpwards
        ? this.above(visit, neighbour)
        : this.called(visit, neighbour);
      const { edge, sites, through } = neighbour;
      if (node) kept.push({ node, edge, sites, through });
    }
    return kept;
  }

  private called(visit: Visit, { node, edge, edges = [] }: Neighbour<NodeKey>): Visit {
    // What a call through a pointer passes is not followed, so it cannot rule anything out.
    return edge === "address" || edges.every(({ through }) => through !== undefined)
      ? this.visit(node)
      : this.below(visit, node);
  }

  private below(visit: Visit, node: NodeKey): Visit {
    if (!this.dependsOnCaller(node)) return this.visit(node);
    // A macro passes nothing of its own: its user does.
    if (isMacro(visit.node)) return this.visit(node, visit.caller);
    if (isMacro(node)) return this.visit(node, visit);
    let depth = 0;
    for (let above: Visit | undefined = visit; above?.caller; above = above.caller, depth++) {
      if (above.node === node) return above;
    }
    return this.visit(node, depth < MAX_CALLERS ? visit : undefined);
  }

  private above(
    { node: callee, given }: Visit,
    { node, edges = [] }: Neighbour<NodeKey>,
  ): Visit | undefined {
    const passed = given && passedBy(node, given);
    if (passed === "nothing") return undefined;
    if (given) return this.visit(node, undefined, passed);
    const [{ spread }] = edges;
    if (!spread || !edges.every(({ through }) => through !== undefined && isLocal(through))) {
      return this.visit(node);
    }
    const slots = [...new Set(edges.map(({ through }) => through!))];
    return this.visit(node, undefined, parametersBehind({ callee, spread, slots }));
  }

  /** A local's row stands for its function. */
  private dependsOnCaller(node: NodeKey): boolean {
    return isSlot(node) ? isLocal(node) : this.walk.reader.stored.dependsOnCaller(node);
  }
}

/** What a caller needs to have been given in turn. Undefined if it has the address by itself. */
function passedBy(caller: NodeKey, given: Given): Given | "nothing" | undefined {
  if (isSlot(caller) || isMacro(caller)) return given;
  const sources = given.slots
    .flatMap((slot) => given.spread.get(slot)!.arrivals)
    .filter(({ by }) => by === caller)
    .map(({ from }) => from);
  if (sources.length === 0) return "nothing";
  return sources.every(isLocal) ? parametersBehind({ ...given, slots: sources }) : undefined;
}

/** Goes back through the copies in one function. Undefined if one of them starts elsewhere. */
function parametersBehind(given: Given): Given | undefined {
  const all = new Set(given.slots);
  for (const slot of all) {
    for (const { from, by } of given.spread.get(slot)!.arrivals) {
      if (by !== ownerOf(slot)) continue;
      if (!isLocal(from)) return undefined;
      all.add(from);
    }
  }
  return { ...given, slots: [...all] };
}

function isMacro(node: NodeKey): boolean {
  return partOf(node) === Part.Macro;
}

/** Those that fill its parameters. A local's first caller is its own function. */
function fillersOf(visit: Visit): NodeKey[] {
  return callersOf(visit).slice(isSlot(visit.node) ? 1 : 0);
}

function callersOf({ caller }: Visit): NodeKey[] {
  return caller && !isSlot(caller.node) ? [caller.node, ...callersOf(caller)] : [];
}
