import { memo } from "../../base/memo";
import { Access, DeclarationKind as Kind, Role } from "../../syntax/facts";
import type { Bodies } from "../code/bodies";
import type { Destinations } from "../edges/destinations";
import type { MacroEdges } from "../edges/macro-edges";
import { Slot, type SlotReference, type Slots } from "../edges/slots";
import type { Node, Target } from "../edges/targets";
import type { Faults } from "../files/faults";
import { isValue, takesAddress, type Use } from "../files/use";
import type { ExpressionTypes } from "../meanings/expression-types";
import type { Type } from "../names/type";

export interface FlowNeeds {
  bodies: Bodies;
  destinations: Destinations;
  expressions: ExpressionTypes;
  faults: Faults;
  macroEdges: MacroEdges;
  slots: Slots;
}

/** One step of an address: from a function's name or from a slot, at `use`, into a slot. */
export interface Copy {
  from: Node;
  to: Slot;
  use: Use;
  guess: boolean;
}

/**
 * Where one function copies what may be a function's address. Its own locals are folded away, so
 * `t = p->run; q->run = t;` is one copy. Parameters stay, and so do locals that can be called.
 */
export class AddressFlow {
  private readonly sources: Omit<Copy, "to">[] = [];
  /** The places where a local's value is taken, by its name. */
  private readonly reads = new Map<string, Use[]>();
  private readonly called = new Set<Slot>();
  private readonly destinations = new Map<Use, SlotReference[]>();

  constructor(private readonly parts: FlowNeeds) {}

  /** `targets` are where the use leads. */
  add(use: Use, targets: Target[]): void {
    const { faults, macroEdges, slots } = this.parts;
    for (const { to } of targets) if (to instanceof Slot) this.called.add(to);
    if (use.access === Access.Local) {
      if (isValue(use)) memo(this.reads, use.name, () => []).push(use);
      return;
    }
    const before = this.sources.length;
    for (const { to, kind } of takesAddress(use) ? targets : []) {
      if (to instanceof Slot || to.kind !== Kind.Function) continue;
      this.sources.push({ from: to, use, guess: kind === "guess" });
    }
    const givesValue = (isValue(use) || use.role === Role.Call) && use.made?.invoked === undefined;
    if (!givesValue || this.sources.length > before) return;
    for (const { slot, guess } of faults.contain(use.file, use.offset, [], () =>
      slots.readBy(use),
    )) {
      if (!use.file.macroAt(use.offset) || !macroEdges.belongsElsewhere(use)) {
        this.sources.push({ from: slot, use, guess });
      }
    }
  }

  *copies(): Generator<Copy> {
    const { slots } = this.parts;
    for (const source of this.sources) yield* this.copiesFrom(source);
    for (const uses of this.reads.values()) {
      // What a macro does with its arguments is found in each expansion.
      if (uses[0].file.macroAt(uses[0].offset)) continue;
      for (const { slot } of slots.ofUse(uses[0])) {
        const isSource =
          this.called.has(slot) ||
          (!this.isFolded(slot) && slots.mayHoldAddress(this.typeOf(uses[0])));
        for (const use of isSource ? uses : []) {
          yield* this.copiesFrom({ from: slot, use, guess: false });
        }
      }
    }
  }

  private *copiesFrom({ from, use, guess }: Omit<Copy, "to">): Generator<Copy> {
    // Whether each folded local has been reached only by a guess.
    const reached = new Map<Slot, boolean>();
    const pending = [{ at: use, guess }];
    for (const { at, guess: before } of pending) {
      const found = memo(this.destinations, at, () => this.parts.destinations.of(at));
      for (const { slot, guess: own } of found) {
        const isGuess = before || own;
        if (!this.isFolded(slot)) {
          if (slot !== from) yield { from, to: slot, use, guess: isGuess };
        } else if (reached.get(slot) !== false && reached.get(slot) !== isGuess) {
          reached.set(slot, isGuess);
          for (const read of this.reads.get(slot.name) ?? []) {
            pending.push({ at: read, guess: isGuess });
          }
        }
      }
    }
  }

  private isFolded(slot: Slot): boolean {
    if (slot.kind !== "local" || this.called.has(slot)) return false;
    if (this.parts.slots.positionOf(slot) !== undefined) return false;
    const [read] = this.reads.get(slot.name) ?? [];
    return read !== undefined && this.typeOf(read)?.kind !== "function";
  }

  /** Of a local. */
  private typeOf(use: Use): Type | undefined {
    const { bodies, expressions } = this.parts;
    const variable = bodies.localAt(use);
    return variable && expressions.ofLocal(variable, use.file.viewpoint(use.offset));
  }
}
