/** What an expression does to the variable or field that a name in it stands for. */
import { isCloser, isLiteral, isWord, Tok } from "../tokens/kinds";
import type { Tokens } from "../tokens/tokens";
import { operandStart } from "./operands";

export type Effect = "read" | "write" | "address";

/** What is stored through a pointer is not stored in it. An array's elements are part of it. */
export type Holds = "pointer" | "array" | "value";

/** Grows the operand for as long as it is the thing itself or a part of it, and then looks around. */
export function effectAt(tokens: Tokens, token: number, holds: Holds): Effect {
  const { kind, partner } = tokens;
  let [start, end] = [operandStart(tokens, token), token + 1];
  for (;;) {
    const [before, after] = [kind[start - 1], kind[end]];
    if (after === Tok.OpenBracket) {
      if (holds === "pointer") return "read";
      [end, holds] = [partner[end] + 1, "value"];
    } else if (after === Tok.Dot && kind[end + 2] !== Tok.OpenParen) {
      [end, holds] = [end + 2, "value"];
    } else if (after === Tok.Arrow && holds === "array") {
      [end, holds] = [end + 2, "value"];
    } else if (after === Tok.Dot || after === Tok.Arrow || after === Tok.OpenParen) {
      return "read";
    } else if (after === Tok.Increment || before === Tok.Increment) {
      return "write";
    } else if (
      before === Tok.OpenParen &&
      partner[start - 1] === end &&
      isGroup(tokens, start - 1)
    ) {
      [start, end] = [start - 1, end + 1];
    } else if (before === Tok.Ampersand && isPrefix(tokens, start - 1)) {
      // `*(volatile T *)&x` is `x` again.
      const star = (kind[start - 2] === Tok.CloseParen ? partner[start - 2] : start - 1) - 1;
      if (kind[star] !== Tok.Star || !isPrefix(tokens, star)) return "address";
      start = star;
    } else if (before === Tok.Star && isPrefix(tokens, start - 1)) {
      if (holds !== "array") return "read";
      [start, holds] = [start - 1, "value"];
    } else if (after === Tok.Assign || after === Tok.CompoundAssign) {
      return "write";
    } else {
      return holds === "array" && !isMeasured(tokens, start) ? "address" : "read";
    }
  }
}

/** Parentheses that are no call's, and no keyword's but that of a statement. */
function isGroup({ kind }: Tokens, open: number): boolean {
  const before = kind[open - 1];
  return !isWord(before) || before === Tok.Return || before === Tok.Lead;
}

function isMeasured({ kind }: Tokens, start: number): boolean {
  const keyword = kind[start - 1] === Tok.OpenParen ? kind[start - 2] : kind[start - 1];
  return keyword === Tok.Sizeof || keyword === Tok.Typeof;
}

/** Whether a `&` or `*` has no left operand. */
function isPrefix(tokens: Tokens, operator: number): boolean {
  const { kind, partner } = tokens;
  const before = kind[operator - 1];
  if (before === Tok.CloseParen) {
    const last = kind[operator - 2];
    const isCast =
      last === Tok.Star || last === Tok.BuiltinType || tokens.text(operator - 2).endsWith("_t");
    const keyword = kind[partner[operator - 1] - 1];
    return keyword === Tok.Control || (isCast && keyword !== Tok.Sizeof);
  }
  if (before === Tok.CloseBrace) return true;
  return !(
    before === Tok.Identifier ||
    before === Tok.Increment ||
    isLiteral(before) ||
    isCloser(before)
  );
}
