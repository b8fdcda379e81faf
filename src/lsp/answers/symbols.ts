/** The requests that list symbols. */
import {
  type DocumentSymbol,
  type Position,
  type SymbolInformation,
  SymbolKind,
} from "vscode-languageserver";
import type { OutlineEntry } from "../../project/api";
import type { Query } from "../projects";
import { KINDS } from "./kinds";

/** A picker asks again with each letter. */
const MAX_SYMBOLS = 100;

export async function nestedOutline(
  { api, options, places }: Query,
  file: string,
): Promise<DocumentSymbol[]> {
  const entries = await api.outline({ file }, options);
  const symbols = await places.each(entries, (entry): DocumentSymbol => {
    const selectionRange = places.rangeOf(entry.at);
    // Clients insist that the name lies inside, which a macro's use need not grant.
    const [start] = [places.positionOf(entry.start), selectionRange.start].sort(inOrder);
    const [, end] = [places.positionOf(entry.end), selectionRange.end].sort(inOrder);
    const { name, detail } = entry;
    return { name, detail, kind: kindOf(entry), range: { start, end }, selectionRange };
  });
  return symbols.filter((symbol, index) => {
    const parent = symbols[entries[index].parent];
    if (parent) (parent.children ??= []).push(symbol);
    return !parent;
  });
}

/** For a client that cannot take a hierarchy. */
export async function flatOutline(
  { api, options, places }: Query,
  file: string,
): Promise<SymbolInformation[]> {
  const entries = await api.outline({ file }, options);
  return places.each(entries, (entry) => ({
    name: entry.name,
    kind: kindOf(entry),
    location: places.locationOf(entry.at),
    containerName: entries[entry.parent]?.name,
  }));
}

export async function workspaceSymbols(
  { api, options, places }: Query,
  query: string,
): Promise<SymbolInformation[]> {
  const symbols = await api.symbols({ query, limit: MAX_SYMBOLS }, options);
  return places.each(symbols, (symbol) => ({
    // Clients filter by the name once more, and the query may have had a class in it.
    name: symbol.qualified,
    kind: KINDS[symbol.kind],
    location: places.locationOf(symbol),
  }));
}

function kindOf({ kind, isMember }: OutlineEntry): SymbolKind {
  return kind === "function" && isMember ? SymbolKind.Method : KINDS[kind];
}

function inOrder(a: Position, b: Position): number {
  return a.line - b.line || a.character - b.character;
}
