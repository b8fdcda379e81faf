import { MAX_NESTING } from "../limits";
import { readLiteral, readMessage } from "../objc/expressions";
import { isMessage } from "../objc/selectors";
import { lastIdentifier, matchAngles, operatorNameEnd, skipName } from "../tokens/brackets";
import { isDeclarationKeyword, isLiteral, isPointerMark, isWord, Tok } from "../tokens/kinds";
import type { Tokens } from "../tokens/tokens";
import { typeText } from "../type-text";
import {
  type Expression,
  type Initializer,
  type LocalVariable,
  NO_INITIALIZER,
  UNKNOWN,
} from "./expression";
import { literalAt } from "./literals";
import { ASSIGNMENT, operatorAt, PRECEDENCE, skipLaunch } from "./operators";
import { expressionEnd } from "./variable";

const PREFIXES = new Set(["!", "~", "+", "-", "++", "--", "co_await"]);

/** Reads tokens as an expression, by the precedence of operators. What it cannot read is unknown. */
export class ExpressionReader {
  private at = 0;
  private limit = 0;
  private depth = 0;

  constructor(
    private readonly tokens: Tokens,
    private readonly localAt: (token: number) => LocalVariable | undefined,
  ) {}

  /** All of a range. */
  read(from: number, to: number): Expression {
    const { value, end } = this.readFirst(from, to);
    return end >= to ? value : UNKNOWN;
  }

  /** As much of a range as makes one expression. */
  readFirst(from: number, to: number): { value: Expression; end: number } {
    const outer = [this.at, this.limit];
    [this.at, this.limit] = [from, to];
    let value = this.binary(0);
    if (this.next === Tok.Ellipsis) value = { kind: "pack", base: value, token: this.at++ };
    const end = this.at;
    [this.at, this.limit] = outer;
    return { value, end };
  }

  /** What stands between the commas in the brackets at `open`. It is read once, if asked for. */
  listAt(open: number): () => Expression[] {
    const { tokens } = this;
    let list: Expression[] | undefined;
    return () => {
      if (list) return list;
      list = [];
      for (let from = open + 1, close = tokens.partner[open]; from < close;) {
        const end = expressionEnd(tokens, from, close);
        const isDesignated = tokens.kind[from] === Tok.Dot;
        list.push(this.read(isDesignated ? tokens.seek(from, end, Tok.Assign) + 1 : from, end));
        from = end + 1;
      }
      return list;
    };
  }

  /** What follows a declarator, or the type in `new T`. */
  initializerAt(index: number): Initializer {
    const { tokens } = this;
    const { kind } = tokens;
    const open =
      kind[index] === Tok.Assign && kind[index + 1] === Tok.OpenBrace ? index + 1 : index;
    if (kind[open] === Tok.OpenParen) return { form: "direct", values: this.listAt(open) };
    if (kind[open] === Tok.OpenBrace) return { form: "list", values: this.listAt(open) };
    if (kind[index] !== Tok.Assign) return NO_INITIALIZER;
    let values: Expression[] | undefined;
    const read = (): Expression => this.read(index + 1, expressionEnd(tokens, index, tokens.count));
    return { form: "copy", values: () => (values ??= [read()]) };
  }

  private get next(): Tok {
    return this.at < this.limit ? this.tokens.kind[this.at] : Tok.End;
  }

  /** Steps over a token or its brackets, and returns where it was. */
  private take(): number {
    const token = this.at;
    this.at = this.tokens.skip(token);
    return token;
  }

  private binary(loosest: number): Expression {
    let left = this.nested(() => this.unary());
    while (this.at < this.limit) {
      const token = this.at;
      const operator = operatorAt(this.tokens, token);
      const level = PRECEDENCE.get(operator?.text ?? "");
      if (level === undefined || level < loosest) break;
      this.at = operator!.end;
      const operand = (from: number): Expression => this.nested(() => this.binary(from));
      if (operator!.text === "?") {
        const first = this.next === Tok.Colon ? left : operand(0);
        if (this.next === Tok.Colon) this.at++;
        left = { kind: "either", test: left, first, second: operand(ASSIGNMENT), token };
      } else {
        const right = operand(level === ASSIGNMENT ? level : level + 1);
        left = { kind: "binary", operator: operator!.text, left, right, token };
      }
    }
    return left;
  }

  private nested(read: () => Expression): Expression {
    if (this.depth >= MAX_NESTING) return UNKNOWN;
    this.depth++;
    try {
      return read();
    } finally {
      this.depth--;
    }
  }

  private unary(): Expression {
    const { tokens } = this;
    const token = this.at;
    const operand = (from: number): Expression => {
      this.at = from;
      return this.nested(() => this.unary());
    };
    switch (this.next) {
      case Tok.End:
        return UNKNOWN;
      case Tok.Star:
        return { kind: "dereference", base: operand(token + 1), token };
      case Tok.Ampersand:
        return { kind: "address", base: operand(token + 1), token };
      case Tok.Throw:
        this.at++;
        return { kind: "throw", base: this.nested(() => this.binary(ASSIGNMENT)), token };
      case Tok.Sizeof:
        if (tokens.kind[++this.at] === Tok.Ellipsis) this.at++;
        if (tokens.kind[this.at] === Tok.OpenParen) this.take();
        else operand(this.at);
        return this.postfix(literalAt(tokens, token)!);
      case Tok.Scope:
        if (tokens.kind[token + 1] === Tok.New || tokens.kind[token + 1] === Tok.OtherKeyword) {
          return operand(token + 1);
        }
        break;
      case Tok.New:
        return this.newExpression();
      case Tok.OpenParen: {
        if (!this.isCast(token) || tokens.kind[tokens.skip(token)] === Tok.OpenBrace) break;
        const values = [operand(tokens.skip(token))];
        const type = typeText(tokens, token + 1, tokens.partner[token]);
        return { kind: "cast", type, initializer: { form: "direct", values: () => values }, token };
      }
    }
    const operator = operatorAt(tokens, token)?.text ?? "";
    if (operator === "delete") {
      const isArray = tokens.kind[token + 1] === Tok.OpenBracket;
      return { kind: "delete", base: operand(isArray ? token + 3 : token + 1), token };
    }
    return PREFIXES.has(operator)
      ? { kind: "unary", operator, base: operand(token + 1), isPostfix: false, token }
      : this.postfix(this.primary());
  }

  private postfix(first: Expression): Expression {
    const { tokens } = this;
    for (let base = first; ;) {
      if (base.kind === "name") this.at = skipLaunch(tokens, this.at);
      const token = this.at;
      switch (this.next) {
        case Tok.OpenParen:
          base = { kind: "call", callee: base, arguments: this.listAt(this.take()), token };
          break;
        case Tok.OpenBracket:
          if (isMessage(tokens, token)) return base;
          base = { kind: "index", base, arguments: this.listAt(this.take()), token };
          break;
        case Tok.Increment:
          base = { kind: "unary", operator: tokens.text(this.at++), base, isPostfix: true, token };
          break;
        case Tok.Dot:
        case Tok.Arrow: {
          if (tokens.kind[token + 1] === Tok.Star) return base;
          this.at++;
          const name = this.name();
          const arrow = tokens.kind[token] === Tok.Arrow;
          if (name.kind !== "name") return UNKNOWN;
          base = { kind: "member", base, arrow, text: name.text, token: name.token };
          break;
        }
        default:
          return base;
      }
    }
  }

  private primary(): Expression {
    const { tokens } = this;
    const { kind } = tokens;
    const token = this.at;
    switch (this.next) {
      case Tok.This:
        return { kind: "this", token: this.at++ };
      case Tok.OpenBrace:
        return { kind: "braces", elements: this.listAt(this.take()), token };
      case Tok.At:
        this.at = tokens.skip(token + 1);
        return readLiteral(tokens, token);
      case Tok.OpenBracket: {
        if (isMessage(tokens, token)) return readMessage(tokens, this.take(), this.read.bind(this));
        const brace = tokens.seek(token, this.limit, Tok.OpenBrace, Tok.Semicolon);
        this.at = tokens.skip(kind[brace] === Tok.OpenBrace ? brace : token);
        if (kind[brace] !== Tok.OpenBrace) return UNKNOWN;
        const arrow = tokens.seek(token, brace, Tok.Arrow);
        const returns = arrow < brace ? typeText(tokens, arrow + 1, brace) : "?";
        return { kind: "lambda", captures: token, returns, token: brace };
      }
      case Tok.OpenParen:
        return this.parenthesized();
      case Tok.Cast:
        if (!matchAngles(tokens, ++this.at, false)) return UNKNOWN;
        this.take();
        return this.construction(typeText(tokens, token + 2, this.at - 1), token);
      case Tok.BuiltinType:
        return this.construction(tokens.text(this.at++), token);
      case Tok.Typeof:
        this.at = tokens.skipWithArguments(token);
        return UNKNOWN;
      case Tok.Identifier:
      case Tok.Scope:
      case Tok.Operator:
      case Tok.Typename:
        return kind[token + 1] === Tok.String ? this.literal(token + 1) : this.named();
      default:
        return this.literal(token);
    }
  }

  private literal(token: number): Expression {
    const literal = literalAt(this.tokens, token);
    if (literal) this.at = token + 1;
    const { tokens, at } = this;
    const touches = this.next === Tok.Identifier && tokens.start[at] === tokens.endOffset(token);
    if (literal && touches && tokens.text(at).startsWith("_")) {
      const callee: Expression = {
        kind: "name",
        text: `operator""${tokens.text(this.at++)}`,
        token: at,
      };
      const values: Expression[] = [literal, { kind: "literal", type: "size_t", token }];
      return { kind: "call", callee, arguments: () => values, token };
    }
    // Strings may be joined through macros: `"%" PRIu64 "\n"`.
    while (literal?.is === "string" && (this.next === Tok.String || this.next === Tok.Identifier)) {
      this.at++;
    }
    return literal ?? UNKNOWN;
  }

  private named(): Expression {
    const { tokens } = this;
    const token = this.at;
    const variable = this.localAt(token);
    if (variable && tokens.kind[token + 1] !== Tok.Scope) {
      return { kind: "local", variable, token: this.at++ };
    }
    const name = this.name();
    // Not a macro, and then the block that it governs.
    const makesObject =
      name.kind === "name" && this.next === Tok.OpenBrace && !holdsStatements(tokens, this.at);
    return makesObject ? this.construction(name.text, name.token) : name;
  }

  private name(): Expression {
    const { tokens } = this;
    const { kind } = tokens;
    if (this.next === Tok.Template || this.next === Tok.Typename) this.at++;
    const from = this.at;
    let end = skipName(tokens, from, true);
    let token = lastIdentifier(tokens, end);
    const last = kind[end] === Tok.Scope ? end + 1 : end === from ? from : 0;
    if (kind[last] === Tok.Operator) [token, end] = [last, operatorNameEnd(tokens, last)];
    else if (kind[last] === Tok.Tilde) [token, end] = [last + 1, last + 2];
    if (end === from) return UNKNOWN;
    this.at = Math.min(end, this.limit);
    return { kind: "name", text: tokens.spell(from, this.at), token };
  }

  private parenthesized(): Expression {
    const { tokens } = this;
    const isCast = this.isCast(this.at);
    const open = this.take();
    const close = tokens.partner[open];
    if (isCast) return this.construction(typeText(tokens, open + 1, close), open);
    const isBlock = tokens.kind[open + 1] === Tok.OpenBrace && tokens.skip(open + 1) === close;
    return isBlock
      ? { kind: "block", value: this.lastValueOf(open + 1), token: open + 1 }
      : this.read(open + 1, close);
  }

  private lastValueOf(open: number): Expression {
    const { tokens } = this;
    const end = tokens.partner[open] - 1;
    let start = open + 1;
    for (let index = start; index < end; index = tokens.skip(index)) {
      const endsBlock = tokens.kind[index] === Tok.OpenBrace && tokens.skip(index) < end;
      if (tokens.kind[index] === Tok.Semicolon || endsBlock) start = tokens.skip(index);
    }
    return this.read(start, end);
  }

  /** The reader stands at the parentheses or braces, if there are any. */
  private construction(type: string, token: number, kind: "cast" | "new" = "cast"): Expression {
    const hasValues = this.next === Tok.OpenParen || this.next === Tok.OpenBrace;
    const initializer = hasValues ? this.initializerAt(this.take()) : NO_INITIALIZER;
    return { kind, type, initializer, token };
  }

  private newExpression(): Expression {
    const { tokens } = this;
    const keyword = this.at++;
    if (this.next === Tok.OpenParen) this.take();
    const from = this.at;
    let token = keyword;
    while (isWord(this.next) || this.next === Tok.Scope || this.next === Tok.Star) {
      const end = skipName(tokens, this.at, false);
      if (end > this.at) token = lastIdentifier(tokens, end);
      this.at = Math.max(end, this.at + 1);
    }
    const type = typeText(tokens, from, this.at);
    while (this.next === Tok.OpenBracket) this.take();
    return this.construction(type, token, "new");
  }

  private isCast(open: number): boolean {
    const { tokens } = this;
    const { kind } = tokens;
    const close = tokens.partner[open];
    if (close + 1 >= this.limit) return false;
    const isConversion = kind[open + 1] === Tok.BuiltinType && kind[open + 2] === Tok.OpenParen;
    if (isConversion && kind[open + 3] !== Tok.Star) return false;
    if (isDeclarationKeyword(kind[open + 1]) || isPointerMark(kind[close - 1])) return true;
    if (skipName(tokens, open + 1, true) !== close || this.localAt(open + 1)) return false;
    const next = kind[close + 1];
    return (
      isWord(next) ||
      isLiteral(next) ||
      isMessage(tokens, close + 1) ||
      next === Tok.OpenParen ||
      next === Tok.OpenBrace
    );
  }
}

function holdsStatements(tokens: Tokens, open: number): boolean {
  const close = tokens.partner[open];
  return (
    tokens.kind[open + 1] === Tok.Control || tokens.seek(open + 1, close, Tok.Semicolon) < close
  );
}
