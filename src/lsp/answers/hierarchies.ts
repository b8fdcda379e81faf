/** Call and type hierarchies: trees that the client asks for one level at a time. */
import type {
  CallHierarchyIncomingCall,
  CallHierarchyItem,
  CallHierarchyOutgoingCall,
} from "vscode-languageserver";
import type { Direction, Place, RootKind, SymbolInfo, TreeRow } from "../../project/api";
import type { Query } from "../projects";
import { KINDS } from "./kinds";

/** The items of both hierarchies have the same fields. */
export type Item = CallHierarchyItem;

/** What the client hands back with an item. */
export interface ItemData {
  id: string;
  root: string;
  /** The words for how its edge differs from a direct one, or "". They are in `detail` too. */
  marks: string;
}

export async function prepare(query: Query, place: Place, of: RootKind): Promise<Item[] | null> {
  const symbols = await query.api.functionsAt({ ...place, of }, query.options);
  return symbols.length > 0 ? symbols.map((symbol) => itemOf(query, symbol, place)) : null;
}

export function incoming(query: Query, id: string): Promise<CallHierarchyIncomingCall[]> {
  return childrenOf(query, id, "callers", (row, from) => {
    // The ranges count in the caller's file, and an `#include` may bring a call from another.
    const sites = row.sites.filter(({ file }) => file === (row.file ?? row.sites[0].file));
    const fromRanges = sites.map((site) => query.places.rangeOf(site));
    return { from, fromRanges: sites.length > 0 ? fromRanges : [from.selectionRange] };
  });
}

export function outgoing(query: Query, id: string): Promise<CallHierarchyOutgoingCall[]> {
  return childrenOf(query, id, "callees", ({ sites }, to) => {
    return { to, fromRanges: sites.map((site) => query.places.rangeOf(site)) };
  });
}

export function relatives(query: Query, id: string, direction: Direction): Promise<Item[]> {
  return childrenOf(query, id, direction, (_, item) => item);
}

async function childrenOf<T>(
  query: Query,
  root: string,
  direction: Direction,
  convert: (row: TreeRow, item: Item) => T,
): Promise<T[]> {
  const rows = await query.api.tree({ root, direction, depth: 1 }, query.options);
  return query.places.each(rows.slice(1), (row) => convert(row, itemOf(query, row, row.sites[0])));
}

/** What the project does not declare, such as `printf`, stands where it is used. */
function itemOf({ api, places }: Query, symbol: SymbolInfo | TreeRow, use: Place): Item {
  const { uri, range } = places.locationOf(symbol.file === null ? use : (symbol as Place));
  const marks = marksOf(symbol);
  const data: ItemData = { id: symbol.id, root: api.location.root, marks };
  const detail = [marks, symbol.signature].filter(Boolean).join(" ") || undefined;
  return {
    name: symbol.qualified,
    kind: KINDS[symbol.kind],
    detail,
    uri,
    range,
    selectionRange: range,
    data,
  };
}

function marksOf({ edge, through, inactive, sites = [] }: Partial<TreeRow>): string {
  const isEvery = (mark: string): boolean =>
    sites.length > 0 && sites.every((site) => mark in site);
  return [
    edge !== "direct" && edge,
    through && `through ${through}`,
    isEvery("implicit") && "implicit",
    (inactive || isEvery("inactive")) && "inactive",
  ]
    .filter(Boolean)
    .join(" ");
}
