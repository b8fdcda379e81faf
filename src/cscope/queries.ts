/** cscope's numbered queries. */
import type { QueryKind } from "../project/api";

/** 5 is "change this text", which in line mode only finds it. */
export const QUERIES_BY_DIGIT = new Map<string, QueryKind>([
  ["0", "symbol"],
  ["1", "definition"],
  ["2", "callees"],
  ["3", "callers"],
  ["4", "text"],
  ["5", "text"],
  ["6", "egrep"],
  ["7", "file"],
  ["8", "includers"],
  ["9", "assignments"],
]);

export interface Query {
  kind: QueryKind;
  pattern: string;
}

export function searchesText(kind: QueryKind): boolean {
  return kind === "text" || kind === "egrep";
}

/** Blanks around a name mean nothing; in a text search they are part of the text. */
export function makeQuery(kind: QueryKind, typed: string): Query {
  return { kind, pattern: searchesText(kind) ? typed : typed.trim() };
}
