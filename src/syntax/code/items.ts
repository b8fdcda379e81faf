import { Access } from "../facts";
import { isOpener, Tok } from "../tokens/kinds";
import type { Tokens } from "../tokens/tokens";

/** What stands between two commas, semicolons or brackets: an argument, an element, a statement. */
export interface Item {
  /** The bracket that encloses it, or 0. */
  open: number;
  /** How many commas come before it in there. */
  position: number;
  start: number;
  /** Its `=` tokens, outside any brackets of its own. */
  assigns: number[];
}

/** Finds the item that any token is in. */
export class Items {
  private readonly ofToken: Item[];

  constructor(private readonly tokens: Tokens) {
    this.ofToken = new Array(tokens.count);
    this.divide(0, 1, tokens.count);
  }

  around(token: number): Item {
    return this.ofToken[token];
  }

  private divide(open: number, from: number, to: number): void {
    const { tokens } = this;
    let item: Item = { open, position: 0, start: from, assigns: [] };
    for (let index = from; index < to; index = tokens.skip(index)) {
      const kind = tokens.kind[index];
      this.ofToken[index] = item;
      // `for (auto handler : handlers)` assigns too.
      const isRange =
        kind === Tok.Colon &&
        item.start === open + 1 &&
        tokens.kind[open - 1] === Tok.Control &&
        tokens.text(open - 1) === "for" &&
        item.assigns.length === 0;
      if (kind === Tok.Assign || isRange) item.assigns.push(index);
      if (isOpener(kind) || kind === Tok.OpenAngle) {
        this.divide(index, index + 1, tokens.partner[index]);
      }
      if (kind === Tok.Comma || kind === Tok.Semicolon || this.opensBlock(index)) {
        const position = item.position + Number(kind === Tok.Comma);
        item = { open, position, start: tokens.skip(index), assigns: [] };
      }
    }
  }

  private opensBlock(index: number): boolean {
    const { kind, partner } = this.tokens;
    if (kind[index] === Tok.OpenBrace) return kind[partner[index] - 1] === Tok.Semicolon;
    return opensMacroParameters(this.tokens, index);
  }
}

/** The `(f)` of `#define ENTRY(f) { .run = f }` is no cast, and no part of what follows. */
export function opensMacroParameters({ kind, usage }: Tokens, index: number): boolean {
  return index === 1 && kind[1] === Tok.OpenParen && (usage[2] & Access.Mask) === Access.Local;
}
