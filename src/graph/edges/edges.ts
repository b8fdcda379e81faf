import type { Pacer } from "../../base/pacer";
import { Access, DeclarationKind as Kind } from "../../syntax/facts";
import type { EdgeKind } from "../answers";
import type { Bodies } from "../code/bodies";
import { isCalling, takesAddress, type Use } from "../files/use";
import type { ImpliedCalls } from "../implied/implied-calls";
import type { Entity } from "../names/entity";
import type { SymbolTable } from "../names/symbol-table";
import type { Containers } from "./containers";
import type { ImpliedCallers } from "./implied-callers";
import type { NamedCalls } from "./named-calls";
import type { Arrival, Call, PointerFlow, Spread } from "./pointer-flow";
import type { Signals } from "./signals";
import { Slot, type Slots } from "./slots";
import type { Node, Targets } from "./targets";

interface Needs {
  bodies: Bodies;
  containers: Containers;
  implied: ImpliedCalls;
  impliedCallers: ImpliedCallers;
  signals: Signals;
  namedCalls: NamedCalls;
  pointers: PointerFlow;
  slots: Slots;
  symbols: SymbolTable;
  targets: Targets;
}

/** One place that joins the node asked about to `other`. */
export interface Edge {
  other: Node;
  kind: EdgeKind;
  use: Use;
  through?: Slot;
  /** For a caller through a pointer: how the callee's address has got there. */
  spread?: Spread;
}

export interface Followed {
  /** Without this, a call through a member, global or parameter ends at its slot. */
  pointers: boolean;
  implied: boolean;
}

/** The call graph. Callers and callees both ask `Targets` where a name leads, and so they agree. */
export class Edges {
  constructor(private readonly parts: Needs) {}

  async *calleesOf(node: Node, followed: Followed, pacer: Pacer): AsyncGenerator<Edge> {
    const { bodies, implied, pointers, signals, symbols, targets } = this.parts;
    if (node instanceof Slot) {
      for await (const { entity, use, guess } of pointers.search(node, pacer)) {
        yield { other: entity, kind: guess ? "guess" : "pointer", use, through: node };
      }
      return;
    }
    const mayLead = (use: Use): boolean => isCalling(use) || use.access !== Access.Local;
    const uses = [
      ...symbols.declarationsOf(node).flatMap((declared) => bodies.usesIn(declared, mayLead)),
      ...(followed.implied ? implied.madeBy(node) : []),
    ];
    for (const use of uses) {
      if (pacer.due) await pacer.pause();
      for (const { to, kind } of targets.of(use)) {
        if (!(to instanceof Slot) || (!followed.pointers && this.deservesRow(to))) {
          yield { other: to, kind, use };
          continue;
        }
        for (const { from, guess } of await this.behind(to, !followed.pointers, pacer)) {
          const through = from instanceof Slot ? undefined : to;
          yield { other: from, kind: guess ? "guess" : kind, use, through };
        }
      }
    }
    for (const { signal, slot, use, guess } of signals.connectionsOf(node)) {
      if (signal === node) yield { other: slot, kind: guess ? "guess" : "pointer", use };
    }
  }

  /** Those by name come first: the others cost more to find. */
  async *callersOf(node: Node, followed: Followed, pacer: Pacer): AsyncGenerator<Edge> {
    const { containers, impliedCallers, namedCalls, pointers, signals, slots } = this.parts;
    const addresses: Call[] = [];
    if (!(node instanceof Slot)) {
      for await (const { use, kind } of namedCalls.of(node, pacer)) {
        if (takesAddress(use) && node.kind === Kind.Function) {
          addresses.push({ use, guess: kind === "guess" });
        }
        for (const other of containers.of(use)) yield { other, kind, use };
      }
      for await (const { use, kind } of followed.implied ? impliedCallers.of(node, pacer) : []) {
        for (const other of containers.of(use)) yield { other, kind, use };
      }
      for (const { signal, slot, use, guess } of signals.connectionsOf(node)) {
        if (slot === node) yield { other: signal, kind: guess ? "guess" : "pointer", use };
      }
    }
    if (!followed.pointers) return;
    const own = node instanceof Slot ? node : slots.ofEntity(node);
    const spread = own ? undefined : await pointers.spreadOf(node as Entity, addresses, pacer);
    const holders = spread ?? pointers.copiesOf(own!, (each) => this.deservesRow(each), pacer);
    for await (const [slot, { guess }] of holders) {
      for await (const call of pointers.callsThrough(slot, pacer)) {
        const kind = guess || call.guess ? "guess" : "pointer";
        for (const other of containers.of(call.use)) {
          yield { other, kind, use: call.use, through: own ?? slot, spread };
        }
      }
    }
  }

  /** The functions in a slot. With `folds`, the slots that have rows stand for theirs. */
  async behind(
    slot: Slot,
    folds: boolean,
    pacer: Pacer,
  ): Promise<Pick<Arrival, "from" | "guess">[]> {
    const { pointers } = this.parts;
    if (folds) return pointers.sourcesOf(slot, (each) => this.deservesRow(each), pacer);
    return (await pointers.functionsIn(slot, pacer)).map(({ entity, guess }) => ({
      from: entity,
      guess,
    }));
  }

  /** A local that is no parameter is filled in its own function, and what fills it takes its row. */
  deservesRow(slot: Slot): boolean {
    return (
      slot.kind !== "local" ||
      this.parts.slots.parametersOf(slot.owner).some((parameter) => parameter.slot === slot)
    );
  }
}
