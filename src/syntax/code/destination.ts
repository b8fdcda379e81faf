/** Follows a value outwards through its tokens, to the assignment, call or braces that take it. */
import { Access, Role } from "../facts";
import { lastIdentifier } from "../tokens/brackets";
import { isCloser, isMemberAccess, isOpener, isWord, Tok } from "../tokens/kinds";
import type { Tokens } from "../tokens/tokens";
import { typeText } from "../type-text";
import type { Destination, Expression } from "./expression";
import { nameStart } from "./roles";

type Path = (string | number)[];

/** The start of the chain of members, calls and subscripts whose last token is at `last`. */
export function operandStart(tokens: Tokens, last: number): number {
  const { kind, partner } = tokens;
  let index = last;
  for (;;) {
    if (isCloser(kind[index]) || kind[index] === Tok.CloseAngle) {
      index = partner[index];
      if (!continuesOperand(tokens, index)) return index;
      index--;
    } else {
      if (kind[index] === Tok.Identifier) index = nameStart(tokens, index);
      const access = kind[index - 1] === Tok.Template ? index - 2 : index - 1;
      if (!isMemberAccess(kind[access]) || !endsOperand(kind[access - 1])) return index;
      index = access - 1;
    }
  }
}

function endsOperand(kind: Tok): boolean {
  return kind === Tok.Identifier || kind === Tok.This || isCloser(kind);
}

/** Whether the bracket at `open` applies to what stands before it, which a cast or an `if` is not. */
function continuesOperand({ kind, partner }: Tokens, open: number): boolean {
  const before = kind[open - 1];
  if (before === Tok.CloseParen) {
    return kind[open] === Tok.OpenBracket || kind[partner[open - 1] - 1] === Tok.Identifier;
  }
  if (before === Tok.Cast || before === Tok.Sizeof) return true;
  return before === Tok.Identifier || before === Tok.CloseAngle || before === Tok.CloseBracket;
}

export class DestinationFinder {
  /** For each token, the bracket that encloses it (or 0), and the commas before it in there. */
  private readonly enclosing: Int32Array;
  private readonly position: Int32Array;
  /** For each token, the first token after the comma, semicolon or bracket before it. */
  private readonly itemStart: Int32Array;

  constructor(
    private readonly tokens: Tokens,
    /** Reads the target of an assignment, which may be a local's declarator. */
    private readonly targetBefore: (assign: number) => Expression,
  ) {
    this.enclosing = new Int32Array(tokens.count);
    this.position = new Int32Array(tokens.count);
    this.itemStart = new Int32Array(tokens.count);
    this.index(0, 1, tokens.count);
  }

  /** The value may have several, as in `a = b = name`. */
  find(value: number): Destination[] {
    const { tokens } = this;
    const { kind } = tokens;
    const path: Path = [];
    let outermost = 0;
    for (let at = value; ; at = this.enclosing[at]) {
      const [open, start] = [this.enclosing[at], this.itemStart[at]];
      const assigns = this.assignmentsBefore(start, at);
      const isDesignated =
        kind[start] === Tok.Dot || (kind[start] === Tok.OpenBracket && assigns.length > 0);
      const isAssignment =
        assigns.length > 0 &&
        (kind[start] === Tok.Identifier ||
          kind[start] === Tok.Star ||
          kind[start] === Tok.OpenParen);
      if (open === 0 && !isAssignment) {
        // In a macro, designators may stand without their braces.
        if (kind[start] === Tok.Dot && assigns.length > 0) {
          path.unshift(...this.designators(start, assigns[0]));
          outermost = 0;
        }
        if (path.length === 0 && assigns.length === 0) return [{ kind: "result" }];
        return [{ kind: "initializer", path, members: this.membersIn(outermost) }];
      }
      if (isDesignated && assigns.length > 0) {
        outermost = open;
        path.unshift(...this.designators(start, assigns[0]));
      } else if (assigns.length > 0) {
        return assigns.map((assign) => ({
          kind: "stored",
          target: this.targetBefore(assign),
          path,
        }));
      } else if (kind[open] === Tok.OpenBrace) {
        if (kind[start - 1] === Tok.Semicolon || kind[start] === Tok.Return) return [];
        path.unshift(this.position[at]);
      } else if (kind[open] !== Tok.OpenParen || path.length > 0) {
        return [];
      } else if (this.calleeBefore(open) > 0) {
        const callee = this.calleeBefore(open);
        const onwards = (): Destination[] => this.find(callee);
        return [
          { kind: "argument", callee: tokens.start[callee], position: this.position[at], onwards },
        ];
      }
      const typed = kind[open] === Tok.OpenBrace && this.typeBefore(open);
      if (typed) return [{ kind: "stored", target: typed, path }];
    }
  }

  private index(open: number, from: number, to: number): void {
    const { tokens } = this;
    let [position, start] = [0, from];
    for (let index = from; index < to; index = tokens.skip(index)) {
      const kind = tokens.kind[index];
      this.enclosing[index] = open;
      this.position[index] = position;
      this.itemStart[index] = start;
      if (isOpener(kind) || kind === Tok.OpenAngle) {
        this.index(index, index + 1, tokens.partner[index]);
      }
      if (kind === Tok.Comma) position++;
      const endsBlock =
        kind === Tok.OpenBrace && tokens.kind[tokens.partner[index] - 1] === Tok.Semicolon;
      if (
        kind === Tok.Comma ||
        kind === Tok.Semicolon ||
        endsBlock ||
        this.opensParameters(index)
      ) {
        start = tokens.skip(index);
      }
    }
  }

  /** The `(f)` of `#define ENTRY(f) { .run = f }` is no cast, and no part of what follows. */
  private opensParameters(index: number): boolean {
    const { kind, usage } = this.tokens;
    return index === 1 && kind[1] === Tok.OpenParen && (usage[2] & Access.Mask) === Access.Local;
  }

  private assignmentsBefore(from: number, to: number): number[] {
    const assigns: number[] = [];
    for (let index = this.tokens.seek(from, to, Tok.Assign); index < to;) {
      assigns.push(index);
      index = this.tokens.seek(index + 1, to, Tok.Assign);
    }
    return assigns;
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

  /** The members that are designated right inside a bracket, or with 0 outside all. */
  private membersIn(open: number): string[] {
    const { tokens } = this;
    const members: string[] = [];
    const end = open > 0 ? tokens.partner[open] : tokens.count;
    for (let index = open + 1; index < end; index = tokens.skip(index)) {
      const isDesignator = tokens.kind[index] === Tok.Dot && this.itemStart[index] === index;
      if (isDesignator && tokens.kind[index + 1] === Tok.Identifier) {
        members.push(tokens.text(index + 1));
      }
    }
    return members;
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
    if (this.opensParameters(paren)) return undefined;
    return { kind: "typed", type: typeText(tokens, paren + 1, open - 1) };
  }
}
