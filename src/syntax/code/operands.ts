/** Walks back over a chain of members, calls and subscripts, as in `a->b(x)[1].c`. */
import { isMessage } from "../objc/selectors";
import { isCloser, isMemberAccess, Tok } from "../tokens/kinds";
import type { Tokens } from "../tokens/tokens";

/** The start of the chain of members, calls and subscripts whose last token is at `last`. */
export function operandStart(tokens: Tokens, last: number): number {
  const { kind, partner } = tokens;
  let index = last;
  for (;;) {
    if (isCloser(kind[index]) || kind[index] === Tok.CloseAngle) {
      index = partner[index];
      if (isMessage(tokens, index) || !continuesOperand(tokens, index)) return index;
      index--;
    } else {
      if (kind[index] === Tok.Identifier) index = nameStart(tokens, index);
      const access = kind[index - 1] === Tok.Template ? index - 2 : index - 1;
      if (!isMemberAccess(kind[access]) || !endsOperand(kind[access - 1])) return index;
      index = access - 1;
    }
  }
}

/** The first token of the qualified name whose last identifier is at `index`. */
export function nameStart(tokens: Tokens, index: number): number {
  const { kind } = tokens;
  let start = index;
  for (;;) {
    const scope = kind[start - 1] === Tok.Template ? start - 2 : start - 1;
    if (kind[scope] !== Tok.Scope) return start;
    const outer = kind[scope - 1] === Tok.CloseAngle ? tokens.partner[scope - 1] - 1 : scope - 1;
    if (kind[outer] !== Tok.Identifier) return scope;
    start = outer;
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
