/** The trees of the panel, and which of them a symbol has. */
import type { Key } from "../shared/facts";
import type { SymbolStore } from "./symbol-store";
import { type Direction, TreeRows } from "./tree-rows";

export type { Direction };

export const TREE_KINDS: Record<Direction, { title: string; hint: string }> = {
  callers: { title: "Callers", hint: "Show the tree of callers (<)" },
  callees: { title: "Callees", hint: "Show the tree of callees (>)" },
  users: { title: "Users", hint: "Show who uses it, and who calls those" },
  derived: { title: "Derived", hint: "Show the tree of subclasses or overrides" },
  bases: { title: "Bases", hint: "Show the tree of what it derives from or overrides" },
};

/** Each with its root. For the calls through a member or variable, that is its slot. */
export async function treesOf(store: SymbolStore, key: Key): Promise<Map<Direction, Key>> {
  const { kind } = await store.symbol(key);
  const slot = await store.slotOf(key);
  const has = (direction: Direction): Promise<boolean> =>
    new TreeRows(store, direction).hasRows([{ key, sites: [] }]);
  const isCode = kind === "function" || kind === "slot";
  const trees = new Map<Direction, Key>();
  if (isCode || slot || (await has("callers"))) trees.set("callers", slot ?? key);
  if (trees.has("callers") || (await has("callees"))) trees.set("callees", slot ?? key);
  if (!isCode && kind !== "expansion" && kind !== "file") trees.set("users", key);
  for (const direction of ["derived", "bases"] as const) {
    if (await has(direction)) trees.set(direction, key);
  }
  return trees;
}
