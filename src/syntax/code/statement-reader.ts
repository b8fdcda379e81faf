import { startsLocalType } from "../outline/outliner";
import { lastIdentifier, skipName } from "../tokens/brackets";
import { isOpener, isPunctuator, Tok } from "../tokens/kinds";
import type { Tokens } from "../tokens/tokens";
import type { LocalVariable, Step } from "./expression";
import type { ExpressionReader } from "./expression-reader";
import { expressionEnd } from "./variable";

/** The local whose declarator starts at a token, and the token after that declarator. */
export type DeclaredAt = (token: number) => { variable: LocalVariable; end: number } | undefined;

/** Reads statements as a flat list of steps. Which of them run, and how often, does not matter. */
export class StatementReader {
  constructor(
    private readonly tokens: Tokens,
    private readonly expressions: ExpressionReader,
    private readonly declaredAt: DeclaredAt,
  ) {}

  /** Of a function whose parameters are at `open`: its member initialisers, then its body. */
  readFunction(open: number): Step[] {
    const { tokens } = this;
    const { kind, count } = tokens;
    const steps: Step[] = [];
    let index = tokens.seek(tokens.skip(open), count, Tok.OpenBrace, Tok.Colon);
    while (index < count && kind[index] !== Tok.OpenBrace) {
      const end = skipName(tokens, index, false);
      const isInitializer = end > index && isOpener(kind[end]);
      if (isInitializer) {
        const [name, initializer] = [tokens.spell(index, end), this.expressions.initializerAt(end)];
        steps.push({ kind: "initialize", name, initializer, token: lastIdentifier(tokens, end) });
      }
      index = tokens.skip(isInitializer ? end : index);
    }
    this.readInto(steps, index, count, "evaluate");
    return steps;
  }

  /** Of the braces at `open`; for a lambda, with its captures that declare a name. */
  readBlock(open: number, captures = 0): Step[] {
    const { partner } = this.tokens;
    const steps: Step[] = [];
    if (captures > 0) this.readInto(steps, captures + 1, partner[captures], "evaluate");
    this.readInto(steps, open + 1, partner[open], "evaluate");
    return steps;
  }

  private readInto(steps: Step[], from: number, to: number, kind: "evaluate" | "test"): void {
    for (let index = from; index < to;) {
      index = Math.max(index + 1, this.readOne(steps, index, to, kind));
    }
  }

  /** Returns the index after what it has read. */
  private readOne(steps: Step[], from: number, to: number, as: "evaluate" | "test"): number {
    const { tokens, expressions } = this;
    const { kind } = tokens;
    const declared = this.declaredAt(from);
    if (declared) {
      const { variable, end } = declared;
      const { token } = variable;
      if (kind[end] === Tok.Colon) {
        steps.push({ kind: "iterate", variable, range: expressions.read(end + 1, to), token: end });
        return to;
      }
      steps.push({ kind: "declare", variable, initializer: expressions.initializerAt(end), token });
      if (as === "test") steps.push({ kind: as, value: { kind: "local", variable, token }, token });
      return expressionEnd(tokens, end, to);
    }
    switch (kind[from]) {
      case Tok.Control:
        return this.readHeader(steps, from, to);
      case Tok.Case:
        return tokens.seek(from, to, Tok.Colon);
      case Tok.Attribute:
      case Tok.StaticAssert:
        return tokens.skipWithArguments(from);
      case Tok.OpenBracket:
        if (kind[from + 1] === Tok.OpenBracket) return tokens.skip(from);
        break;
      case Tok.OpenBrace:
      case Tok.Comma:
        return from + 1;
      case Tok.Return: {
        const { value, end } = expressions.readFirst(from + 1, to);
        steps.push({ kind: "return", value, token: from });
        return end;
      }
    }
    if (!isPunctuator(kind[from]) && startsLocalType(tokens, from)) {
      return tokens.seek(from, to, Tok.Semicolon);
    }
    const { value, end } = expressions.readFirst(from, to);
    if (value.kind !== "unknown") steps.push({ kind: as, value, token: from });
    return end;
  }

  /** The parentheses of `if`, `for`, `while`, `switch` or `catch`. */
  private readHeader(steps: Step[], keyword: number, to: number): number {
    const { tokens } = this;
    const open = tokens.seek(keyword, Math.min(to, keyword + 2), Tok.OpenParen);
    if (tokens.kind[open] !== Tok.OpenParen) return open;
    const [word, close] = [tokens.text(keyword), tokens.partner[open]];
    for (let from = open + 1, part = 0; from < close && word !== "catch"; part++) {
      const end = tokens.seek(from, close, Tok.Semicolon);
      const isTest = word === "for" ? part === 1 : word !== "switch" && end === close;
      this.readInto(steps, from, end, isTest ? "test" : "evaluate");
      from = end + 1;
    }
    return close + 1;
  }
}
