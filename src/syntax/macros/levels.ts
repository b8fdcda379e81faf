/** Tells where declarations stand from where code does, before any macro is expanded. */
import { expressionEnd, matchVariable } from "../code/variable";
import { matchTypeDefinition } from "../outline/type-definition";
import { matchAngles } from "../tokens/brackets";
import { isPointerMark, Tok } from "../tokens/kinds";
import type { Tokens } from "../tokens/tokens";

export interface LevelVisitor {
  /** A name among declarations. Returns the index after the use of a macro that it has taken. */
  name(index: number, startsStatement: boolean): number;
  /** A function's body, an initialiser or an array's size. */
  code(from: number, to: number): void;
  /** The inside of a class, an enum or code: all that is in braces but for a namespace. */
  braces(from: number, to: number): void;
  /** From an `@implementation` to its `@end`. */
  methods(from: number, to: number): void;
}

export function visitLevels(tokens: Tokens, visitor: LevelVisitor): void {
  visitScope(tokens, 1, tokens.count, visitor);
}

function visitScope(tokens: Tokens, from: number, to: number, visitor: LevelVisitor): void {
  const { kind, partner } = tokens;
  /** The brace that the latest `struct` or `namespace` leads to. */
  let scope = { brace: -1, isNamespace: false };
  let statement = from;
  let implementation = to;
  for (let index = from; index < to;) {
    let next = index + 1;
    switch (kind[index]) {
      case Tok.Identifier: {
        const isFirst = statement === index || kind[index - 1] === Tok.Static;
        next = Math.max(next, visitor.name(index, isFirst));
        if (kind[next - 1] === Tok.CloseParen && tokens.followsLineBreak(next)) statement = next;
        break;
      }
      case Tok.Struct:
      case Tok.Enum:
        if (scope.brace < index) {
          scope = { brace: matchTypeDefinition(tokens, index)?.brace ?? -1, isNamespace: false };
        }
        break;
      case Tok.Namespace:
        scope = { brace: tokens.seek(index, to, Tok.OpenBrace, Tok.Semicolon), isNamespace: true };
        break;
      case Tok.Template:
        if (matchAngles(tokens, next, false)) next = tokens.skip(next);
        break;
      case Tok.Extern:
        if (kind[next] === Tok.String) scope = { brace: index + 2, isNamespace: true };
        break;
      case Tok.OpenBrace: {
        const close = Math.min(partner[index], to);
        const isScope = scope.brace === index;
        if (!isScope || !scope.isNamespace) visitor.braces(next, close);
        if (isScope) visitScope(tokens, next, close, visitor);
        else visitor.code(next, close);
        statement = next = close + 1;
        break;
      }
      case Tok.OpenBracket:
        next = Math.min(tokens.skip(index), to);
        break;
      case Tok.Assign:
        if (kind[index - 1] === Tok.Operator || kind[next] === Tok.OpenBrace) break;
        next = Math.max(next, expressionEnd(tokens, next, to));
        visitor.code(index + 1, next);
        break;
      case Tok.At:
        if (tokens.text(next) === "implementation") implementation = index;
        else if (tokens.text(next) === "end" && implementation < index) {
          visitor.methods(implementation, index);
          implementation = to;
        }
        break;
      case Tok.Semicolon:
      case Tok.Colon:
        statement = next;
        break;
    }
    index = next;
  }
}

const ENDS_DECLARATOR = new Set([
  Tok.Semicolon,
  Tok.Comma,
  Tok.Assign,
  Tok.OpenBracket,
  Tok.CloseParen,
  Tok.OpenBrace,
]);

/** Whether a name stands where a function's or a variable's own does, and is written like one. */
export function isDeclaredName(tokens: Tokens, index: number): boolean {
  const { kind, partner } = tokens;
  const before = kind[index - 1];
  const followsType =
    isPointerMark(before) ||
    before === Tok.Identifier ||
    before === Tok.BuiltinType ||
    before === Tok.Struct;
  // `API(int) name(int a)`
  const followsMacro =
    before === Tok.CloseParen &&
    tokens.looksLikeMacro(partner[index - 1] - 1) &&
    !tokens.looksLikeMacro(index);
  if (!followsType && !followsMacro) return false;
  if (kind[index + 1] !== Tok.OpenParen) {
    return followsType && ENDS_DECLARATOR.has(kind[index + 1]) && !tokens.looksLikeMacro(index);
  }
  const takesNone =
    partner[index + 1] === index + 2 ||
    (partner[index + 1] === index + 3 && tokens.text(index + 2) === "void");
  return (
    takesNone ||
    matchVariable(tokens, index + 2, false) !== undefined ||
    (followsType && !tokens.looksLikeMacro(index) && !tokens.followsLineBreak(index))
  );
}
