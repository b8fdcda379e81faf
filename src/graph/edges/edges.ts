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
import { type Call, type IsEnd, NO_END, type PointerFlow, type Spread } from "./pointer-flow";
import type { Signals } from "./signals";
import { Slot, type Slots } from "./slots";
import type { Node, Target, Targets } from "./targets";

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
  /** For a caller: it is found only after those that spell the name, which come file by file. */
  isLate?: boolean;
}

export interface Followed {
  /** Without this, a call through a member, global or parameter ends at its slot. */
  pointers: boolean;
  implied: boolean;
  /** With `pointers`: the slots that are nodes all the same, between their calls and their functions. */
  isNode?: IsEnd;
  /** Those of the node, the nearest first. Its parameters hold only what they pass. */
  callers?: Entity[];
}

/** The call graph. Callers and callees both ask `Targets` where a name leads, and so they agree. */
export class Edges {
  constructor(private readonly parts: Needs) {}

  /** In both directions, those by name come first: the others cost more to find. */
  async *calleesOf(node: Node, followed: Followed, pacer: Pacer): AsyncGenerator<Edge> {
    const { bodies, implied, pointers, signals, symbols, targets } = this.parts;
    const { isNode = NO_END, callers = [] } = followed;
    if (node instanceof Slot) {
      for await (const { from, use, guess } of pointers.sourcesOf(node, pacer, isNode, callers)) {
        yield { other: from, kind: guess ? "guess" : "pointer", use, through: node };
      }
      return;
    }
    const isEnd = followed.pointers ? isNode : this.deservesRow;
    const mayLead = (use: Use): boolean => isCalling(use) || use.access !== Access.Local;
    const uses = [
      ...symbols.declarationsOf(node).flatMap((declared) => bodies.usesIn(declared, mayLead)),
      ...(followed.implied ? implied.madeBy(node) : []),
    ];
    const indirect: (Target<Slot> & { use: Use })[] = [];
    for (const use of uses) {
      if (pacer.due) await pacer.pause();
      for (const { to, kind } of targets.of(use)) {
        const isFollowed =
          to instanceof Slot && !isEnd(to, to.kind === "local" && callers.length > 0);
        if (isFollowed) indirect.push({ to, kind, use });
        else yield { other: to, kind, use };
      }
    }
    for (const { to, kind, use } of indirect) {
      for await (const { from, guess } of pointers.sourcesOf(to, pacer, isEnd, callers)) {
        const through = from instanceof Slot && !followed.pointers ? undefined : to;
        yield { other: from, kind: guess ? "guess" : kind, use, through };
      }
    }
    for (const { signal, slot, use, guess } of signals.connectionsOf(node)) {
      if (signal === node) yield { other: slot, kind: guess ? "guess" : "pointer", use };
    }
  }

  async *callersOf(node: Node, followed: Followed, pacer: Pacer): AsyncGenerator<Edge> {
    const { containers, impliedCallers, namedCalls, pointers, signals, slots } = this.parts;
    const addresses: Call[] = [];
    if (!(node instanceof Slot)) {
      for await (const { use, kind, callers, isLate } of namedCalls.of(node, pacer)) {
        if (takesAddress(use) && node.kind === Kind.Function) {
          addresses.push({ use, guess: kind === "guess" });
        }
        for (const other of callers ?? containers.of(use)) yield { other, kind, use, isLate };
      }
      for await (const { use, kind } of followed.implied ? impliedCallers.of(node, pacer) : []) {
        for (const other of containers.of(use)) yield { other, kind, use, isLate: true };
      }
      for (const { signal, slot, use, guess } of signals.connectionsOf(node)) {
        if (slot === node) {
          yield { other: signal, kind: guess ? "guess" : "pointer", use, isLate: true };
        }
      }
    }
    if (!followed.pointers) return;
    const own = node instanceof Slot ? node : slots.ofEntity(node);
    const { isNode } = followed;
    if (own) yield* this.callsThrough(own, false, { through: own }, pacer);
    const isEnd = isNode ?? (own ? this.deservesRow : NO_END);
    const spread = await (own
      ? pointers.copiesOf(own, pacer, isEnd)
      : pointers.spreadOf(node as Entity, addresses, pacer, isEnd));
    for (const [slot, { guess, arrivals }] of spread) {
      if (slot === own) continue;
      if (!isEnd(slot, false)) {
        const way = own && !isNode ? { through: own } : { through: slot, spread };
        yield* this.callsThrough(slot, guess, way, pacer);
      } else if (isNode) {
        yield { other: slot, kind: guess ? "guess" : "pointer", use: arrivals[0].use };
      }
    }
  }

  /** A local that is no parameter is filled in its own function, and what fills it takes its row. */
  readonly deservesRow = (slot: Slot): boolean =>
    slot.kind !== "local" ||
    this.parts.slots.parametersOf(slot.owner).some((parameter) => parameter.slot === slot);

  private async *callsThrough(
    slot: Slot,
    isGuess: boolean,
    way: Pick<Edge, "through" | "spread">,
    pacer: Pacer,
  ): AsyncGenerator<Edge> {
    const { containers, pointers } = this.parts;
    for await (const { use, guess } of pointers.callsThrough(slot, pacer)) {
      const kind = isGuess || guess ? "guess" : "pointer";
      for (const other of containers.of(use)) yield { other, kind, use, isLate: true, ...way };
    }
  }
}
