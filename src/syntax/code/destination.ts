/** Follows a value outwards through its tokens, to the assignment, call or braces that take it. */
import { Role } from "../facts";
import { lastIdentifier } from "../tokens/brackets";
import { isWord, Tok } from "../tokens/kinds";
import type { Tokens } from "../tokens/tokens";
import { typeText } from "../type-text";
import { type Destination, type Expression, NO_INITIALIZER, type Path } from "./expression";
import { type Item, Items, opensMacroParameters } from "./items";

export class DestinationFinder {
  private readonly items: Items;

  constructor(
    private readonly tokens: Tokens,
    /** Reads the target of an assignment, which may be a local's declarator. */
    private readonly targetBefore: (assign: number) => Expression,
  ) {
    this.items = new Items(tokens);
  }

  /**
   * Where the operand at `token` goes. It may have several places, as in `a = b = name`. `path`
   * leads from that operand to the value, which is then a part of it: an element of its braces.
   */
  find(token: number, path: Path = []): Destination[] {
    const { kind } = this.tokens;
    const item = this.items.around(token);
    if (!item) return [];
    const { open, start } = item;
    const assigns = item.assigns.filter((assign) => assign < token);

    if (
      open > 0 &&
      assigns.length > 0 &&
      (kind[start] === Tok.Dot || kind[start] === Tok.OpenBracket)
    ) {
      return this.leave(open, [...this.designators(start, assigns[0]), ...path]);
    }
    if (assigns.length > 0 && (open > 0 || startsTarget(kind[start]))) {
      return assigns.map((assign) => ({ kind: "stored", target: this.targetBefore(assign), path }));
    }
    if (open === 0) {
      const isTaken = path.length > 0 || assigns.length > 0;
      return isTaken ? [{ kind: "initializer", path }] : [];
    }
    if (kind[open] === Tok.OpenBrace) {
      if (this.tokens.seek(start, token, Tok.Return) < token) {
        return path.length === 0 ? [{ kind: "returned" }] : [];
      }
      const isStatement = kind[start - 1] === Tok.Semicolon;
      // The value of `({ …; value; })` is that of its last statement.
      const isLast =
        kind[open - 1] === Tok.OpenParen &&
        this.tokens.seek(token, this.tokens.partner[open], Tok.Semicolon) ===
          this.tokens.partner[open] - 1;
      if (isLast) return this.find(open - 1, path);
      return isStatement ? [] : this.leave(open, [item.position, ...path]);
    }
    return kind[open] === Tok.OpenParen && path.length === 0 ? this.leaveParentheses(item) : [];
  }

  /** For the name of a designator, where the object is that has this member. Else undefined. */
  designated(token: number): Destination[] | undefined {
    const { kind } = this.tokens;
    const item = this.items.around(token);
    if (!item || kind[item.open] !== Tok.OpenBrace || !(token < item.assigns[0])) return undefined;
    const isDesignator = kind[item.start] === Tok.Dot || kind[item.start] === Tok.OpenBracket;
    return isDesignator ? this.leave(item.open, this.designators(item.start, token)) : undefined;
  }

  /** Braces that a type stands before are an object of it. Others are a part of something more. */
  private leave(open: number, path: Path): Destination[] {
    const target = this.tokens.kind[open] === Tok.OpenBrace && this.typeBefore(open);
    return target ? [{ kind: "stored", target, path }] : this.find(open, path);
  }

  private leaveParentheses({ open, position }: Item): Destination[] {
    const callee = this.calleeBefore(open);
    if (callee === 0) return this.find(open);
    return [{ kind: "argument", callee, position }];
  }

  /** `.a[1].b` */
  private designators(from: number, to: number): Path {
    const { tokens } = this;
    const path: Path = [];
    for (let index = from; index < to; index = tokens.skip(index)) {
      if (tokens.kind[index] === Tok.OpenBracket) path.push(0);
      else if (tokens.kind[index] === Tok.Identifier) path.push(tokens.text(index));
    }
    return path;
  }

  /** The token of the name that the parentheses at `open` call, else 0. */
  private calleeBefore(open: number): number {
    const { tokens } = this;
    const name = lastIdentifier(tokens, open);
    if (tokens.kind[name] !== Tok.Identifier) return 0;
    // `Timer t(callback)` calls the type.
    const declares = (tokens.usage[name] & Role.Mask) === Role.Definition;
    return declares ? lastIdentifier(tokens, name) : name;
  }

  /** What the braces at `open` make, if it stands right before them: `(struct s){`, `S x{`. */
  private typeBefore(open: number): Expression | undefined {
    const { tokens } = this;
    const { kind } = tokens;
    if (kind[open - 1] === Tok.Identifier || kind[open - 1] === Tok.CloseAngle) {
      return this.targetBefore(open);
    }
    if (kind[open - 1] !== Tok.CloseParen) return undefined;
    const paren = tokens.partner[open - 1];
    if (isWord(kind[paren - 1]) && kind[paren - 1] !== Tok.Return) return undefined;
    if (opensMacroParameters(tokens, paren)) return undefined;
    const type = typeText(tokens, paren + 1, open - 1);
    return { kind: "cast", type, initializer: NO_INITIALIZER, token: paren };
  }
}

function startsTarget(kind: Tok): boolean {
  return kind === Tok.Identifier || kind === Tok.Star || kind === Tok.OpenParen;
}
