import { parseExpression } from "../grammar/expression";
import type { Piece, ShapeNode } from "../grammar/shape-parser";
import { readLiteral, readMessage } from "../objc/expressions";
import { isMessage } from "../objc/selectors";
import { lastIdentifier, matchAngles, skipName } from "../tokens/brackets";
import {
  isDeclarationKeyword,
  isKeyword,
  isLiteral,
  isMemberAccess,
  isPointerMark,
  isPunctuator,
  isWord,
  Tok,
} from "../tokens/kinds";
import type { Tokens } from "../tokens/tokens";
import { typeText } from "../type-text";
import { type Expression, type LocalVariable, UNKNOWN } from "./expression";
import { expressionEnd } from "./variable";

const BOOL: Expression = { kind: "typed", type: "bool" };
const COMPARISONS = /^(?:[<>=!]=|[<>]|&&|\|\|)$/;
const WORD_OPERATORS = new Map([
  ["and", "&&"],
  ["or", "||"],
  ["not", "!"],
  ["xor", "^"],
]);

/**
 * Reads a range of tokens as an expression. Operands are settled here, from their tokens, and
 * tree-sitter joins them by the grammar's operators and precedence.
 */
export class ExpressionReader {
  constructor(
    private readonly tokens: Tokens,
    private readonly localAt: (token: number) => LocalVariable | undefined,
  ) {}

  read(from: number, to: number): Expression {
    const { kind } = this.tokens;
    if (from >= to) return UNKNOWN;
    if (kind[to - 1] === Tok.Ellipsis) return { kind: "pack" };
    const pieces: Piece[] = [];
    for (let index = from; index < to; index = pieces[pieces.length - 1].to) {
      pieces.push(this.pieceAt(index, to, pieces.at(-1)));
    }
    if (pieces.length === 1) return pieces[0].text === "a" ? this.operand(pieces[0]) : UNKNOWN;
    const root = parseExpression(pieces);
    return root ? this.convert(root, pieces) : UNKNOWN;
  }

  /** The arguments in the parentheses or braces at `open`. */
  readArguments(open: number): Expression[] {
    const close = this.tokens.partner[open];
    const list: Expression[] = [];
    for (let from = open + 1; from < close;) {
      const end = expressionEnd(this.tokens, from, close);
      list.push(this.read(from, end));
      from = end + 1;
    }
    return list;
  }

  private pieceAt(from: number, limit: number, previous: Piece | undefined): Piece {
    const { tokens } = this;
    const { kind } = tokens;
    const piece = (text: string, to: number): Piece => ({ text, from, to: Math.min(to, limit) });
    const followsOperand = previous !== undefined && /^(?:a|\(\)|\[a\])$/.test(previous.text);
    switch (kind[from]) {
      case Tok.Identifier:
      case Tok.Scope:
      case Tok.Template:
      case Tok.Typename: {
        const start = isKeyword(kind[from]) ? from + 1 : from;
        const end = Math.max(skipName(tokens, start, true), from + 1);
        if (kind[end] === Tok.String) return piece("a", this.stringEnd(from));
        return piece("a", kind[end] === Tok.OpenBrace ? tokens.skip(end) : end);
      }
      case Tok.String:
        return piece("a", this.stringEnd(from));
      case Tok.OpenParen:
        if (followsOperand) return piece("()", tokens.skip(from));
        if (!this.isCast(from, limit)) return piece("a", tokens.skip(from));
        if (kind[tokens.skip(from)] === Tok.OpenBrace) {
          return piece("a", tokens.skip(tokens.skip(from)));
        }
        return piece("(int)", tokens.skip(from));
      case Tok.At:
        return piece("a", tokens.skip(from + 1));
      case Tok.OpenBracket:
        if (isMessage(tokens, from)) return piece("a", tokens.skip(from));
        if (followsOperand) return piece("[a]", tokens.skip(from));
        return piece("a", tokens.skip(tokens.seek(from, limit, Tok.OpenBrace)));
      case Tok.Cast:
        matchAngles(tokens, from + 1, false);
        return piece("a", tokens.skip(tokens.skip(from + 1)));
      case Tok.Sizeof:
      case Tok.BuiltinType:
        return piece("a", tokens.skip(from + 1));
      case Tok.New:
        return piece("a", limit);
      case Tok.Greater:
        return kind[from + 1] === Tok.Greater ? piece(">>", from + 2) : piece(">", from + 1);
      case Tok.OtherKeyword:
        return piece(WORD_OPERATORS.get(tokens.text(from)) ?? "@", from + 1);
      default: {
        const isOperator = isPunctuator(kind[from]) && kind[from] !== Tok.OpenBrace;
        return piece(isOperator ? tokens.text(from) : "a", tokens.skip(from));
      }
    }
  }

  /** Strings may be joined through macros: `"%" PRIu64 "\n"`. */
  private stringEnd(from: number): number {
    const { kind } = this.tokens;
    let index = from;
    while (kind[index] === Tok.String || kind[index] === Tok.Identifier) index++;
    return Math.max(index, from + 1);
  }

  private isCast(open: number, limit: number): boolean {
    const { tokens } = this;
    const { kind } = tokens;
    const close = tokens.partner[open];
    if (close + 1 >= limit) return false;
    const first = kind[open + 1];
    if (isDeclarationKeyword(first) || isPointerMark(kind[close - 1])) {
      return true;
    }
    if (skipName(tokens, open + 1, true) !== close || this.localAt(open + 1)) return false;
    const next = kind[close + 1];
    return isWord(next) || isLiteral(next) || next === Tok.OpenParen || next === Tok.OpenBrace;
  }

  private convert(node: ShapeNode, pieces: Piece[]): Expression {
    const child = (index: number): Expression => this.convert(node.children[index], pieces);
    const [first, last] = [pieces[node.first], pieces[node.last]];
    const operator = (): string => pieces[node.children[0].last + 1].text;
    switch (node.type) {
      case "identifier":
        return this.operand(first);
      case "field_expression": {
        const name = this.name(last);
        if (name.kind !== "name" || !isMemberAccess(this.tokens.kind[last.from - 1])) {
          return UNKNOWN;
        }
        const { text, token } = name;
        return { kind: "member", base: child(0), arrow: operator() === "->", text, token };
      }
      case "call_expression":
        return { kind: "call", callee: child(0), arguments: () => this.readArguments(last.from) };
      case "subscript_expression":
        return { kind: "index", base: child(0) };
      case "pointer_expression":
        return { kind: first.text === "*" ? "dereference" : "address", base: child(0) };
      case "cast_expression":
        return { kind: "typed", type: typeText(this.tokens, first.from + 1, first.to - 1) };
      case "unary_expression":
        return first.text === "!" ? BOOL : child(0);
      case "update_expression":
      case "assignment_expression":
        return child(0);
      case "comma_expression":
        return child(1);
      case "conditional_expression":
        return {
          kind: "either",
          first: child(node.children.length - 2),
          second: child(node.children.length - 1),
        };
      case "binary_expression":
        if (COMPARISONS.test(operator())) return BOOL;
        return { kind: "arithmetic", operator: operator(), left: child(0), right: child(1) };
      default:
        return UNKNOWN;
    }
  }

  private operand(piece: Piece): Expression {
    const { tokens } = this;
    const { kind } = tokens;
    const { from, to } = piece;
    switch (kind[from]) {
      case Tok.Number:
        return numberLiteral(tokens.text(from));
      case Tok.Character:
        return { kind: "typed", type: "char" };
      case Tok.String:
        return {
          kind: "typed",
          type: tokens.text(from).startsWith("L") ? "const wchar_t*" : "const char*",
          literal: "string",
        };
      case Tok.Boolean:
        return BOOL;
      case Tok.Nullptr:
        return { kind: "typed", type: "nullptr_t" };
      case Tok.This:
        return { kind: "this" };
      case Tok.Sizeof:
        return tokens.text(from) === "typeid"
          ? { kind: "typed", type: "std::type_info" }
          : { kind: "typed", type: "size_t" };
      case Tok.BuiltinType:
        return { kind: "typed", type: tokens.text(from) };
      case Tok.Cast:
        if (kind[from + 1] !== Tok.OpenAngle) return UNKNOWN;
        return { kind: "typed", type: typeText(tokens, from + 2, tokens.partner[from + 1]) };
      case Tok.New:
        return this.newExpression(from, to);
      case Tok.At:
        return readLiteral(tokens, from);
      case Tok.OpenBracket:
        if (isMessage(tokens, from)) return readMessage(tokens, from, this.read.bind(this));
        return { kind: "lambda" };
      case Tok.OpenBrace:
        return { kind: "braces" };
      case Tok.OpenParen:
        if (kind[from + 1] === Tok.OpenBrace && tokens.partner[from + 1] === to - 2) {
          return this.valueOfBlock(from + 1);
        }
        if (tokens.skip(from) === to) return this.read(from + 1, to - 1);
        return { kind: "typed", type: typeText(tokens, from + 1, tokens.partner[from]) };
      default: {
        if (kind[to - 1] === Tok.String) {
          return { kind: "typed", type: "const char*", literal: "string" };
        }
        if (kind[to - 1] === Tok.CloseBrace) {
          return { kind: "typed", type: typeText(tokens, from, tokens.partner[to - 1]) };
        }
        const variable = to === from + 1 ? this.localAt(from) : undefined;
        return variable ? { kind: "local", variable } : this.name(piece);
      }
    }
  }

  /** `({ …; value; })` */
  private valueOfBlock(open: number): Expression {
    const { tokens } = this;
    const end = tokens.partner[open] - 1;
    let start = open + 1;
    for (let index = start; index < end; index = tokens.skip(index)) {
      const endsBlock = tokens.kind[index] === Tok.OpenBrace && tokens.skip(index) < end;
      if (tokens.kind[index] === Tok.Semicolon || endsBlock) start = tokens.skip(index);
    }
    return this.read(start, end);
  }

  private name({ from, to }: Piece): Expression {
    const { tokens } = this;
    const last = lastIdentifier(tokens, to);
    if (tokens.kind[last] !== Tok.Identifier) return UNKNOWN;
    const start = isKeyword(tokens.kind[from]) ? from + 1 : from;
    return { kind: "name", text: tokens.spell(start, to), token: last };
  }

  private newExpression(keyword: number, to: number): Expression {
    const { tokens } = this;
    const from =
      tokens.kind[keyword + 1] === Tok.OpenParen ? tokens.skip(keyword + 1) : keyword + 1;
    skipName(tokens, from, false);
    const end = Math.min(
      tokens.seek(from, to, Tok.OpenParen, Tok.OpenBrace),
      tokens.seek(from, to, Tok.OpenBracket),
    );
    return { kind: "typed", type: `${typeText(tokens, from, end)}*` };
  }
}

function numberLiteral(text: string): Expression {
  if (text === "0") return { kind: "typed", type: "int", literal: "zero" };
  if (!/^0x/i.test(text) && /[.e]/i.test(text)) {
    return { kind: "typed", type: /f$/i.test(text) ? "float" : "double" };
  }
  const suffix = /[ul]*$/i.exec(text)![0].toLowerCase();
  const size = suffix.includes("ll") ? "long long" : suffix.includes("l") ? "long" : "int";
  return { kind: "typed", type: suffix.includes("u") ? `unsigned ${size}` : size };
}
