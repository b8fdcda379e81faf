/** Where things are in a site. Its writer and its script must agree on all of this. */
import type { SymbolKind } from "../../graph/answers";
import type { Key, Named, Page, SymbolFact } from "./facts";
import { keyOf } from "./key";

/** The folder of the script, the styles and the pieces. */
export const DATA_FOLDER = "calltree-data";

/** C lets a function share its name with a tag or a macro. */
const ANCHOR_PREFIXES: Partial<Record<SymbolKind, string>> = {
  macro: "macro.",
  expansion: "use.",
  class: "type.",
  enum: "type.",
  typedef: "typedef.",
};

const ANCHOR_HASH_LENGTH = 6;
/** One letter, a tilde and the hash. */
export const MIN_ANCHOR_LIMIT = ANCHOR_HASH_LENGTH + 2;

/** It stays the same when lines move, and never starts with a digit, as a line's anchor does. */
export function anchorOf({ kind, qualified, signature = "" }: Named, limit?: number): string {
  const text = qualified + signature;
  const joined = text.includes(" ") ? text.replace(/\b +\b/g, "-").replaceAll(" ", "") : text;
  return shortened((ANCHOR_PREFIXES[kind] ?? "") + joined, limit);
}

/** It has no name of its own in the text, so links lead to a line. */
export function lacksAnchor({
  kind,
  unwritten,
  isUsing,
}: Pick<SymbolFact, "kind" | "unwritten" | "isUsing">): boolean {
  return kind === "slot" || kind === "file" || unwritten === true || isUsing === true;
}

/** A hash of the whole anchor stands for what is cut. */
export function shortened(anchor: string, limit = Infinity): string {
  if (anchor.length <= limit) return anchor;
  const start = anchor.slice(0, limit - ANCHOR_HASH_LENGTH - 1).replace(/[\ud800-\udbff]$/, "");
  return `${start}~${keyOf(anchor).slice(0, ANCHOR_HASH_LENGTH)}`;
}

export function fragmentOf(anchor: string): string {
  return `#${/^[\w.:]*$/.test(anchor) ? anchor : encodeURI(anchor).replaceAll("#", "%23")}`;
}

export function encodePath(path: string): string {
  return path.split("/").map(encodeURIComponent).join("/");
}

/** Relative to the top of the site. */
export function urlOfPage(page: Page): string {
  return `${encodePath(page)}.html`;
}

export function symbolPiece(key: Key, digits: number): string {
  return `symbols/${key.slice(0, digits)}`;
}

export function ownPiece(key: Key): string {
  return `large/${key}`;
}

export function quotesPiece(page: Page): string {
  return `quotes/${keyOf(page)}`;
}

/** Case and leading underscores do not count. For a short name, the start of several pieces' names. */
export function namePiece(name: string, letters: number): string {
  const start = name.replace(/^[_~]+/, "").slice(0, letters);
  // The prefix keeps a piece from being called `aux` or `con`, which Windows reserves.
  return `names/n${start.replace(/\W/g, "_").toLowerCase()}`;
}
