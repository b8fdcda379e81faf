/** Tells the labels that start a function or a variable from those that only mark a place in one. */
import { lastAtOrBefore } from "../../base/sorted";
import { Role } from "../facts";
import type { Token } from "./lexer";
import type { Listing, SymbolType } from "./listing";

/** Each round may split a function, and so make more of its jumps cross from one to another. */
const MAX_ROUNDS = 4;

/** `1`, `.Lagain`, NASM's `.again`, MASM's `@@`, and a word with a macro's parameter in it. */
export function isLocalName(name: string): boolean {
  return /^[\d.$?@%]|[\\%]/.test(name);
}

/** The labels that are symbols. */
export function findSymbols(listing: Listing): Map<Token, SymbolType> {
  const { items, globals, types, locals, references } = listing;
  const called = new Set(
    references.flatMap(({ word, flow }) => (flow === "call" ? word.text : [])),
  );
  const named = new Set(references.map(({ word }) => word.text));
  const sized = new Set(items.flatMap((item) => (item.kind === "end" && item.name) || []));
  const contents = contentsOf(listing, sized);
  const symbols = new Map<Token, SymbolType>();
  const ends: number[] = [];
  let inner: Token[] = [];
  let open: Token | undefined;
  let hasLeft = false;
  for (const item of items) {
    if (item.kind === "instruction") hasLeft = item.flow === "jump" || item.flow === "return";
    if (item.kind === "end" && types.get(item.name ?? "") !== "variable") {
      ends.push(item.start);
      open = undefined;
    }
    if (item.kind !== "label") continue;
    const { word } = item;
    const { text } = word;
    if (!types.has(text) && (isLocalName(text) || locals.has(text))) continue;
    const type = types.get(text) ?? contents.get(word)!;
    const isStated = types.has(text) || globals.has(text) || sized.has(text) || called.has(text);
    const isOutside = !open || (hasLeft && !named.has(text) && !sized.has(open.text));
    if (type === "variable" || isStated || isOutside) symbols.set(word, type);
    else inner.push(word);
    if (symbols.get(word) === "function") [open, hasLeft] = [word, false];
  }

  for (let round = 0; round < MAX_ROUNDS && inner.length > 0; round++) {
    const entered = enteredFromOutside(listing, inner, [...symbols.keys()], ends);
    if (entered.size === 0) break;
    for (const word of inner) if (entered.has(word.text)) symbols.set(word, "function");
    inner = inner.filter((word) => !symbols.has(word));
  }
  return symbols;
}

/** What follows each label. Where that is a macro or nothing, its section decides. */
function contentsOf({ items, globals }: Listing, sized: Set<string>): Map<Token, SymbolType> {
  const contents = new Map<Token, SymbolType>();
  let waiting: Token[] = [];
  /** Symbols that start with bytes among code, which may be padding or an encoded instruction. */
  let mayBeCode: Token[] = [];
  let isCode = true;
  const settle = (isFunction: boolean): void => {
    for (const word of waiting) contents.set(word, isFunction ? "function" : "variable");
    waiting = [];
  };
  for (const item of items) {
    if (item.kind === "data" && isCode) {
      mayBeCode = mayBeCode.concat(
        waiting.filter(({ text }) => globals.has(text) || sized.has(text)),
      );
    } else if (item.kind === "instruction" && isCode && item.flow !== "unknown") {
      for (const word of mayBeCode.splice(0)) contents.set(word, "function");
    } else if (item.kind === "end" || (item.kind === "label" && !isLocalName(item.word.text))) {
      mayBeCode = [];
    }
    if (item.kind === "label") waiting.push(item.word);
    else if (item.kind === "instruction") settle(isCode || item.flow !== "unknown");
    else if (item.kind === "data") settle(false);
    else if (item.kind === "end") settle(isCode);
    else if (item.kind === "section") {
      settle(isCode);
      isCode = item.isCode;
    }
  }
  settle(isCode);
  return contents;
}

/** The names among `inner` that another function or a table leads to. */
function enteredFromOutside(
  { references }: Listing,
  inner: Token[],
  symbols: Token[],
  ends: number[],
): Set<string> {
  const borders = Int32Array.from([0, ...ends, ...symbols.map(({ start }) => start)]).sort();
  const keyOf = ({ start, text }: Token): string =>
    `${lastAtOrBefore(borders, borders.length, start)} ${text}`;
  const names = new Set(inner.map(({ text }) => text));
  // MASM lets each function have its own label of one name.
  const own = new Set(inner.map(keyOf));
  return new Set(
    references
      .filter(({ word, role }) => role !== Role.Reference && names.has(word.text))
      .flatMap(({ word }) => (own.has(keyOf(word)) ? [] : word.text)),
  );
}
