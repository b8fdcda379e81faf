import { isLocal } from "../../../store/graph/node-key";
import { DeclarationKind as Kind } from "../../../syntax/facts";
import type { AnnotatedUse, Passing } from "../../answers";
import { Slot } from "../../edges/slots";
import type { Node, Target } from "../../edges/targets";
import { deservesRow } from "../../stored/edges";
import type { GraphReader } from "../../stored/graph-reader";
import { ownerOf, spreadOf } from "../../stored/pointer-flow";

/** Where the addresses that one name takes get to. */
export async function followAddresses(
  reader: GraphReader,
  taken: Target[],
  indexOf: (node: Node) => number,
): Promise<Pick<AnnotatedUse, "stores" | "passings">> {
  const { stored } = reader;
  const idOf = (key: number): string => stored.factsOf(key)?.info.id ?? "";
  const stores: AnnotatedUse["stores"] = [];
  const passings: Passing[] = [];
  for (const { to } of taken) {
    if (to instanceof Slot || to.kind !== Kind.Function) continue;
    const target = indexOf(to);
    for (const [slot, { guess, arrivals }] of await reader.whole(() =>
      spreadOf(reader, stored.keyOf(to)),
    )) {
      const node = deservesRow(slot) && stored.nodeOf(slot);
      if (node) stores.push({ slot: indexOf(node), target, guess });
      for (const arrival of isLocal(slot) ? arrivals : []) {
        const from = isLocal(arrival.from) ? idOf(arrival.from) : undefined;
        passings.push({
          target,
          slot: idOf(slot),
          owner: idOf(ownerOf(slot)),
          by: idOf(arrival.by),
          from,
        });
      }
    }
  }
  return { stores, passings };
}
