/**
 * A function that calls its parameter joins only the caller that passed that address. So what
 * stands under its row hangs on the way by which the tree came to it.
 */
import { memo } from "../../base/memo";
import { DeclarationKind as Kind } from "../../syntax/facts";
import type { SymbolInfo } from "../answers";
import type { Spread } from "../edges/pointer-flow";
import { Slot } from "../edges/slots";
import type { Node } from "../edges/targets";
import { isCalling, spelledBetween } from "../files/use";
import type { Graph } from "../graph";
import type { Entity } from "../names/entity";
import type { CallWalk } from "./call-walk";
import { idOf } from "./nodes";
import type { Neighbour, Neighbours, Walk } from "./walk";

/** A node, and as much of the way to it as matters. Equal ones are one object. */
export interface Visit {
  node: Node;
  /** Going down: where its parameters come from. */
  caller?: Visit;
  /** Going up: the address that it must have been given, and its locals that have it. */
  given?: Given;
}

interface Given {
  spread: Spread;
  slots: Slot[];
}

/** How many callers are remembered for a parameter that each hands on to the next. */
const MAX_CALLERS = 8;

export class ContextWalk implements Walk<Visit> {
  /** Most have no context, and three maps for each would outweigh their rows. */
  private readonly plain = new Map<Node, Visit>();
  private readonly visits = new Map<Node, Map<unknown, Map<string, Visit>>>();

  private readonly leading = new Map<Entity, boolean>();

  constructor(
    private readonly graph: Graph,
    private readonly walk: CallWalk,
    private readonly isUpwards: boolean,
  ) {}

  visit(node: Node, caller?: Visit, given?: Given): Visit {
    if (!caller && !given) return memo(this.plain, node, () => ({ node, caller, given }));
    const byContext = memo(this.visits, node, () => new Map<unknown, Map<string, Visit>>());
    const bySlots = memo(byContext, caller ?? given?.spread, () => new Map<string, Visit>());
    const key = given?.slots.map(idOf).sort().join() ?? "";
    return memo(bySlots, key, () => ({ node, caller, given }));
  }

  /** The visits that a tree makes on its way through some nodes. */
  async along([first, ...rest]: Node[]): Promise<Visit[]> {
    const way = [this.visit(first)];
    for (const node of rest) {
      const last = way.at(-1)!;
      const mayBeGiven = this.isUpwards && this.hangsOnCaller(node);
      const { list } = mayBeGiven || last.given ? await this.neighbours(last) : { list: [] };
      const found = list.filter((each) => each.node.node === node).map((each) => each.node);
      const free = this.isUpwards ? this.visit(node) : this.below(last, node);
      way.push(found.length === 1 ? found[0] : free);
    }
    return way;
  }

  async neighbours(visit: Visit, wanted?: number, areLeaves = false): Promise<Neighbours<Visit>> {
    const { list, estimate } = await this.walk.neighbours(
      visit.node,
      visit.given ? Infinity : wanted,
      fillersOf(visit),
    );
    const kept: Neighbour<Visit>[] = [];
    for (const neighbour of list) {
      const node = this.isUpwards
        ? this.above(visit, neighbour)
        : this.called(visit, neighbour, areLeaves);
      if (node) kept.push({ ...neighbour, node });
    }
    return { list: kept, estimate };
  }

  async hasNeighbours(visit: Visit, roughly = false): Promise<boolean> {
    return (
      (await this.walk.hasNeighbours(visit.node, roughly, fillersOf(visit))) &&
      (!visit.given || roughly || (await this.neighbours(visit)).list.length > 0)
    );
  }

  describe({ node }: Visit): SymbolInfo {
    return this.walk.describe(node);
  }

  isFolded({ node }: Visit): boolean {
    return this.walk.isFolded(node);
  }

  endingOf({ node }: Visit): ReturnType<CallWalk["endingOf"]> {
    return this.walk.endingOf(node);
  }

  /** Whether a way down and a way up that reach one node are parts of a chain that can happen. */
  meets(down: Visit, up: Visit): boolean {
    let { given } = up;
    for (let { caller } = down; caller && given; caller = caller.caller) {
      const passed = this.passedBy(caller.node, given);
      if (passed === "nothing") return false;
      given = passed;
    }
    return true;
  }

  private called(visit: Visit, { node, edges = [] }: Neighbour<Node>, isLeaf: boolean): Visit {
    // What a call through a pointer passes is not followed, so it cannot rule anything out.
    if (edges.every(({ through }) => through)) return this.visit(node);
    // To learn whether its caller matters costs more than its row does. Here it can be like no other.
    const isAlone =
      isLeaf && !this.plain.has(node) && !this.visits.has(node) && !(node instanceof Slot);
    return isAlone
      ? { node, caller: isMacroRow(visit) ? visit.caller : visit }
      : this.below(visit, node);
  }

  private below(visit: Visit, node: Node): Visit {
    const isMacro = !(node instanceof Slot) && node.kind === Kind.Macro;
    if (isMacro) {
      return this.visit(
        node,
        this.leadsToTaker(node) ? (isMacroRow(visit) ? visit.caller : visit) : undefined,
      );
    }
    if (!this.hangsOnCaller(node)) return this.visit(node);
    if (isMacroRow(visit)) return this.visit(node, visit.caller);
    let depth = 0;
    for (let above: Visit | undefined = visit; above?.caller; above = above.caller, depth++) {
      if (above.node === node) return above;
    }
    return this.visit(node, depth < MAX_CALLERS ? visit : undefined);
  }

  private above({ given }: Visit, { node, edges = [] }: Neighbour<Node>): Visit | undefined {
    const passed = given && this.passedBy(node, given);
    if (passed === "nothing") return undefined;
    if (given) return this.visit(node, undefined, passed);
    const [{ spread }] = edges;
    if (!spread || !edges.every(({ through }) => through?.kind === "local")) {
      return this.visit(node);
    }
    const slots = [...new Set(edges.map(({ through }) => through!))];
    return this.visit(node, undefined, this.parametersBehind({ spread, slots }));
  }

  /** What a caller needs to have been given in turn. Undefined if it has the address by itself. */
  private passedBy(caller: Node, given: Given): Given | "nothing" | undefined {
    if (caller instanceof Slot || caller.kind === Kind.Macro) return given;
    const { spread, slots } = given;
    const sources = slots
      .flatMap((slot) => spread.get(slot)!.arrivals)
      .filter(({ use }) => this.graph.containers.of(use).includes(caller))
      .map(({ from }) => from);
    if (sources.length === 0) return "nothing";
    return sources.every(isLocal) ? this.parametersBehind({ spread, slots: sources }) : undefined;
  }

  /** Goes back through the copies in one function. Undefined if one of them starts elsewhere. */
  private parametersBehind({ spread, slots }: Given): Given | undefined {
    const all = new Set(slots);
    for (const slot of all) {
      for (const { from, use } of spread.get(slot)!.arrivals) {
        if (!this.graph.containers.of(use).includes(slot.owner)) continue;
        if (!isLocal(from)) return undefined;
        all.add(from);
      }
    }
    return { spread, slots: [...all] };
  }

  /** Whether a macro calls a function whose calls hang on what the macro's user passes. */
  private leadsToTaker(macro: Entity): boolean {
    const { faults, targets } = this.graph;
    return memo(this.leading, macro, () => {
      this.leading.set(macro, false); // Macros may name each other in a circle.
      return macro.declarations
        .flatMap(({ file, codeStart, end }) => spelledBetween(file, codeStart, end))
        .filter(isCalling)
        .flatMap((use) => faults.contain(use.file, use.offset, [], () => targets.whoeverHas(use)))
        .some(
          ({ to }) =>
            !(to instanceof Slot) &&
            (to.kind === Kind.Macro ? this.leadsToTaker(to) : this.hangsOnCaller(to)),
        );
    });
  }

  /** A local's row stands for its function. */
  private hangsOnCaller(node: Node): boolean {
    if (node instanceof Slot) return node.kind === "local";
    return this.graph.slots.takesCallable(node);
  }
}

function isMacroRow({ node }: Visit): boolean {
  return !(node instanceof Slot) && node.kind === Kind.Macro;
}

function isLocal(node: Node): node is Slot {
  return node instanceof Slot && node.kind === "local";
}

/** Those that fill its parameters. A local's first caller is its own function. */
function fillersOf(visit: Visit): Entity[] {
  return callersOf(visit).slice(visit.node instanceof Slot ? 1 : 0);
}

function callersOf({ caller }: Visit): Entity[] {
  return caller && !(caller.node instanceof Slot) ? [caller.node, ...callersOf(caller)] : [];
}
