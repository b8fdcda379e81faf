/** The trees of the panel, and which of them a symbol has. */
import type { Key } from "../shared/facts";
import type { Direction, SymbolStore } from "./symbol-store";

export type { Direction };

export const TREE_KINDS: Record<Direction, { title: string; hint: string }> = {
  callers: { title: "Callers", hint: "Show the tree of callers (<)" },
  callees: { title: "Callees", hint: "Show the tree of callees (>)" },
};

/** Each with its root. For a member or variable that is called through, that is its slot. */
export async function treesOf(store: SymbolStore, key: Key): Promise<Map<Direction, Key>> {
  const { kind } = await store.symbol(key);
  const root = (await store.slotOf(key)) ?? key;
  const trees = new Map<Direction, Key>();
  const isCallable = root !== key || kind === "function" || kind === "slot";
  const has = async (direction: Direction): Promise<boolean> =>
    (await store.neighbours(root, direction)).length > 0;
  if (isCallable || (await has("callers")) || (await has("callees"))) {
    trees.set("callers", root).set("callees", root);
  }
  return trees;
}
