import type { Key } from "../shared/facts";
import type { SymbolStore } from "./symbol-store";
import type { Row } from "./tree-rows";

interface Step {
  slot: Key;
  owner: Key;
  by: Key;
  from: Key | "";
}

/**
 * A function's address in some parameters and locals. A function that calls its parameter joins
 * only the callers that passed that address.
 */
export class PassedAddress {
  private constructor(
    private readonly store: SymbolStore,
    private readonly steps: Step[],
    private readonly slots: Set<Key>,
  ) {}

  /** Undefined unless the caller has the address only from its own callers. */
  static async calledBy(
    store: SymbolStore,
    callee: Key,
    { key, edge, through }: Omit<Row, "sites">,
  ): Promise<PassedAddress | undefined> {
    if (!through && edge !== "pointer") return undefined;
    const facts = await store.facts(callee, "passed");
    const steps = facts.map(([, , slot, owner, by, from]) => ({ slot, owner, by, from }));
    // A local that is no parameter has no row, so any of the caller's may be meant.
    const slots = through ?? steps.filter(({ owner }) => owner === key).map(({ slot }) => slot);
    const areLocal =
      slots.length > 0 && slots.every((slot) => steps.some((step) => step.slot === slot));
    return areLocal ? new PassedAddress(store, steps, new Set(slots)).behindCopies() : undefined;
  }

  /** Whether the callers on a way down from the root can have passed the function of a row below it. */
  static async mayReach(store: SymbolStore, way: Row[], row: Row): Promise<boolean> {
    if (way.length < 2 || (row.edge !== "pointer" && row.edge !== "guess")) return true;
    const { key, kind } = await store.symbol(way.at(-1)!.key);
    const isSlot = kind === "slot";
    let passed = await PassedAddress.calledBy(store, row.key, {
      key,
      edge: row.edge,
      through: isSlot ? [key] : undefined,
    });
    // What a call through a pointer passes is not followed, so it cannot rule anything out.
    for (
      let at = way.length - (isSlot ? 2 : 1);
      passed && at > 0 && way[at].edge !== "pointer";
      at--
    ) {
      const next = await passed.from(way[at - 1].key);
      if (next === "nothing") return false;
      passed = next;
    }
    return true;
  }

  /** What a caller must have been given in turn. Undefined if it has the address by itself. */
  async from(caller: Key): Promise<PassedAddress | "nothing" | undefined> {
    const { kind } = await this.store.symbol(caller);
    if (kind === "macro" || kind === "slot") return this;
    const sources = this.steps
      .filter(({ slot, by }) => by === caller && this.slots.has(slot))
      .map(({ from }) => from);
    if (sources.length === 0) return "nothing";
    return sources.includes("")
      ? undefined
      : new PassedAddress(this.store, this.steps, new Set(sources)).behindCopies();
  }

  /** Goes back through the copies in one function. Undefined if one of them starts elsewhere. */
  private behindCopies(): this | undefined {
    for (const each of this.slots) {
      for (const { slot, owner, by, from } of this.steps) {
        if (slot !== each || by !== owner) continue;
        if (!from) return undefined;
        this.slots.add(from);
      }
    }
    return this;
  }
}
