import type { Pacer } from "../../../base/pacer";
import { DeclarationKind as Kind } from "../../../syntax/facts";
import type { AnnotatedUse, Passing } from "../../answers";
import { Slot } from "../../edges/slots";
import type { Node, Target } from "../../edges/targets";
import type { Use } from "../../files/use";
import type { Graph } from "../../graph";
import { idOf } from "../nodes";

/** Where the addresses that one name takes get to. */
export async function followAddresses(
  { containers, edges, pointers }: Graph,
  use: Use,
  taken: Target[],
  indexOf: (node: Node) => number,
  pacer: Pacer,
): Promise<Pick<AnnotatedUse, "stores" | "passings">> {
  const stores: AnnotatedUse["stores"] = [];
  const passings: Passing[] = [];
  for (const { to, kind } of taken) {
    if (to instanceof Slot || to.kind !== Kind.Function) continue;
    const target = indexOf(to);
    const spread = await pointers.spreadOf(to, [{ use, guess: kind === "guess" }], pacer);
    for (const [slot, { guess, arrivals }] of spread) {
      if (edges.deservesRow(slot)) stores.push({ slot: indexOf(slot), target, guess });
      for (const arrival of slot.kind === "local" ? arrivals : []) {
        const isLocal = arrival.from instanceof Slot && arrival.from.kind === "local";
        const from = isLocal ? idOf(arrival.from) : undefined;
        for (const by of containers.of(arrival.use)) {
          passings.push({ target, slot: idOf(slot), owner: idOf(slot.owner), by: idOf(by), from });
        }
      }
    }
  }
  return { stores, passings };
}
