import { Part } from "../../store/graph/node-key";
import type { Key, NodeName, SymbolFact } from "./facts";
import { KEY_LENGTH } from "./key";

/** For any symbol but a slot, whose name is made of its owner's key. */
export function nodeNameOf(
  key: Key,
  { kind, unwritten }: Pick<SymbolFact, "kind" | "unwritten">,
): NodeName {
  if (unwritten) return key + Part.FirstUnwritten;
  if (kind === "macro") return key + Part.Macro;
  return kind === "variable" || kind === "field" ? key + Part.Storage : key;
}

export function splitNodeName(name: NodeName): [Key, part: string] {
  return [name.slice(0, KEY_LENGTH), name.slice(KEY_LENGTH)];
}
