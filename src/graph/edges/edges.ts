import type { Pacer } from "../../base/pacer";
import { Access, DeclarationKind as Kind } from "../../syntax/facts";
import type { EdgeKind } from "../answers";
import type { Bodies } from "../code/bodies";
import type { Faults } from "../files/faults";
import { isCalling, isValue, type Use } from "../files/use";
import type { Entity } from "../names/entity";
import type { SymbolTable } from "../names/symbol-table";
import type { NamedCalls } from "./named-calls";
import type { Call, PointerFlow } from "./pointer-flow";
import { Slot, type Slots } from "./slots";
import type { Node, Targets } from "./targets";

interface Needs {
  bodies: Bodies;
  faults: Faults;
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
}

/** The call graph. Callers and callees both ask `Targets` where a name leads, and so they agree. */
export class Edges {
  constructor(private readonly parts: Needs) {}

  /** With `foldPointers`, a call through a member, global or parameter ends at its slot. */
  async *calleesOf(node: Node, foldPointers: boolean, pacer: Pacer): AsyncGenerator<Edge> {
    const { symbols, pointers } = this.parts;
    if (node instanceof Slot) {
      for (const { entity, use, guess } of await pointers.functionsIn(node, pacer)) {
        yield { other: entity, kind: guess ? "guess" : "pointer", use, through: node };
      }
      return;
    }
    for (const declared of symbols.declarationsOf(node)) {
      for (const use of this.parts.bodies.usesIn(
        declared,
        (each) => isCalling(each) || each.access !== Access.Local,
      )) {
        if (pacer.due) await pacer.pause();
        for (const { to, kind } of this.parts.targets.of(use)) {
          if (!(to instanceof Slot) || (foldPointers && this.deservesRow(to))) {
            yield { other: to, kind, use };
            continue;
          }
          for (const { entity, guess } of await pointers.functionsIn(to, pacer)) {
            yield { other: entity, kind: guess ? "guess" : kind, use, through: to };
          }
        }
      }
    }
  }

  /** Those by name come first: the ones through pointers cost more to find. */
  async *callersOf(node: Node, followsPointers: boolean, pacer: Pacer): AsyncGenerator<Edge> {
    const { pointers } = this.parts;
    const addresses: Call[] = [];
    if (!(node instanceof Slot)) {
      for await (const { use, kind } of this.parts.namedCalls.of(node, pacer)) {
        if (isValue(use) && node.kind === Kind.Function) {
          addresses.push({ use, guess: kind === "guess" });
        }
        for (const other of this.containersOf(use)) yield { other, kind, use };
      }
    }
    if (!followsPointers) return;
    const own = node instanceof Slot ? node : this.parts.slots.ofEntity(node);
    for (const { slot, guess } of own
      ? [{ slot: own, guess: false }]
      : await pointers.slotsReachedFrom(addresses, pacer)) {
      for (const call of await pointers.callsThrough(slot, pacer)) {
        const kind = guess || call.guess ? "guess" : "pointer";
        for (const other of this.containersOf(call.use)) {
          yield { other, kind, use: call.use, through: slot };
        }
      }
    }
  }

  containersOf({ file, offset }: Use): Entity[] {
    const containers = file
      .containersAt(offset)
      .filter(({ kind }) => kind !== Kind.Class && kind !== Kind.Enum);
    return this.parts.faults.contain(file, offset, [], () => [
      ...new Set(containers.flatMap((declared) => this.parts.symbols.entitiesOf(declared))),
    ]);
  }

  /** A local that is no parameter has few targets, all in the same function. */
  deservesRow(slot: Slot): boolean {
    return (
      slot.kind !== "local" ||
      this.parts.slots.parametersOf(slot.owner).some((parameter) => parameter.slot === slot)
    );
  }
}
