/** Recognises the declaration of a parameter or a local from its tokens alone. */
import { MAX_LOOKAHEAD } from "../limits";
import { lastIdentifier, matchAngles, skipName } from "../tokens/brackets";
import { isCloser, isDeclarationKeyword, isPointerMark, isSpecifier, Tok } from "../tokens/kinds";
import type { Tokens } from "../tokens/tokens";

export interface VariableMatch {
  /** The name's token, or the `[` of a structured binding. */
  name: number;
  /** The token after the declarator. */
  end: number;
  /** The last identifier of the type, if an object of that type is made; else -1. */
  constructed: number;
}

/** With `typed`, `from` is a further declarator, after a comma. */
export function matchVariable(
  tokens: Tokens,
  from: number,
  typed: boolean,
): VariableMatch | undefined {
  const { kind } = tokens;
  let hasType = typed;
  let name = -1;
  let constructed = -1;
  let index = from;
  while (index < from + MAX_LOOKAHEAD) {
    const current = kind[index];
    if (current === Tok.Identifier || current === Tok.Scope) {
      const end = skipName(tokens, index, true);
      if (end === index) return undefined;
      if (!hasType || end > index + 1) {
        constructed = lastIdentifier(tokens, end);
        name = -1;
      } else if (name < 0 || !tokens.looksLikeMacro(index) || tokens.looksLikeMacro(name)) {
        name = index;
      }
      hasType = true;
      index = name >= 0 && name < index ? tokens.skipWithArguments(index) : end;
    } else if (isPointerMark(current)) {
      if (!hasType) return undefined;
      name = constructed = -1;
      index++;
    } else if (current === Tok.BuiltinType || current === Tok.Auto || current === Tok.Typeof) {
      hasType = true;
      name = constructed = -1;
      index = current === Tok.Typeof ? tokens.skipWithArguments(index) : index + 1;
    } else if (current === Tok.Struct || current === Tok.Enum) {
      hasType = false;
      index++;
    } else if (current === Tok.Attribute) {
      index = tokens.skipWithArguments(index);
    } else if (isSpecifier(current) || (current === Tok.Ellipsis && hasType)) {
      index++;
    } else if (current === Tok.OpenBracket && kind[index + 1] === Tok.OpenBracket) {
      index = tokens.skip(index);
    } else {
      break;
    }
  }
  if (!hasType) return undefined;
  if (kind[index] === Tok.OpenParen && isPointerGroup(tokens, index)) {
    name = tokens.partner[index] - 1;
    while (kind[name] === Tok.CloseBracket) name = tokens.partner[name] - 1;
    if (kind[name] !== Tok.Identifier) return undefined;
    constructed = -1;
    index = tokens.skip(tokens.skip(index));
  } else if (name < 0) {
    const afterAuto = kind[index - 1] === Tok.Auto || kind[index - 2] === Tok.Auto;
    if (kind[index] !== Tok.OpenBracket || !afterAuto) return undefined;
    name = index;
  }
  while (kind[index] === Tok.OpenBracket) index = tokens.skip(index);
  return { name, end: index, constructed };
}

/** `(*name)(…)`, `(&name)[…]`, `(Class::*name)(…)` or `(CALLBACK *name)(…)`. */
export function isPointerGroup(tokens: Tokens, open: number): boolean {
  const { kind } = tokens;
  const after = kind[tokens.skip(open)];
  if (after !== Tok.OpenParen && after !== Tok.OpenBracket) return false;
  let index = skipName(tokens, open + 1, true);
  if (kind[index] === Tok.Scope) index++;
  if (!isPointerMark(kind[index]) && kind[index] !== Tok.Caret) return false;
  const close = tokens.partner[open];
  return tokens.seek(index, close, Tok.Arrow, Tok.Dot) === close;
}

export const enum ListKind {
  /** `(int n)`, `(T *)`, `(void)` */
  Parameters,
  /** `()`, `(a, b)` */
  Either,
  /** `(1)`, `(a->b)`, `(&a)` */
  Arguments,
}

/** What the parentheses at `open` hold, by the first item that tells. */
export function classifyList(tokens: Tokens, open: number): ListKind {
  const { kind } = tokens;
  const close = tokens.partner[open];
  for (let index = open + 1; index < close; index++) {
    const first = kind[index];
    if (first === Tok.BuiltinType && kind[index + 1] === Tok.OpenParen) {
      return isPointerGroup(tokens, index + 1) ? ListKind.Parameters : ListKind.Arguments;
    }
    if (isDeclarationKeyword(first)) return ListKind.Parameters;
    if (first === Tok.Ellipsis || first === Tok.Attribute) return ListKind.Parameters;
    if (first === Tok.OpenBracket && kind[index + 1] === Tok.OpenBracket) {
      return ListKind.Parameters;
    }
    const end = skipName(tokens, index, true);
    if (end === index) return ListKind.Arguments;
    const next = kind[end];
    if (next === Tok.OpenParen) {
      if (isPointerGroup(tokens, end)) return ListKind.Parameters;
      // `STACK_OF(X509) *certs`, `_In_reads_(n) char *p`
      const afterMacro = kind[tokens.skip(end)];
      const goesOn = afterMacro !== Tok.Comma && afterMacro !== Tok.CloseParen;
      if (!tokens.looksLikeMacro(index)) return ListKind.Arguments;
      if (goesOn) return ListKind.Parameters;
      index = tokens.skip(end);
    } else if (next === Tok.Comma || next === Tok.CloseParen) {
      index = end;
    } else {
      const declares =
        next === Tok.Identifier ||
        isDeclarationKeyword(next) ||
        next === Tok.Ellipsis ||
        next === Tok.Assign ||
        (next === Tok.OpenBracket && kind[end + 1] === Tok.CloseBracket) ||
        (isPointerMark(next) && kind[end + 1] !== Tok.Number);
      return declares ? ListKind.Parameters : ListKind.Arguments;
    }
  }
  return ListKind.Either;
}

/** The `,`, `;` or bracket that ends the expression at `from`, else `to`. Template arguments may hold commas. */
export function expressionEnd(tokens: Tokens, from: number, to: number): number {
  const { kind } = tokens;
  let index = from;
  while (
    index < to &&
    kind[index] !== Tok.Comma &&
    kind[index] !== Tok.Semicolon &&
    !isCloser(kind[index])
  ) {
    if (kind[index] === Tok.Less && kind[index - 1] === Tok.Identifier) {
      matchAngles(tokens, index, true);
    }
    index = tokens.skip(index);
  }
  return Math.min(index, to);
}
