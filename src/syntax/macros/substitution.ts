/** Puts a macro's arguments into its body: `#`, `##`, `__VA_OPT__` and GNU's comma. */
import type { MacroDefinition } from "./definition";
import { closingParen, isWordCode, madeToken, Mark, type PpToken, spell } from "./pp-token";

/** What an empty operand of `##` is, until the pasting is done. */
const PLACEMARKER = madeToken("");

export interface Arguments {
  written: PpToken[][];
  /** An argument with its own macros expanded. */
  expanded(index: number): PpToken[];
  /** Told of each token that `#` or `##` uses up. */
  consume(token: PpToken): void;
  /** What a token adds to the one that `##` makes. */
  pastedText(token: PpToken): string;
}

export function substitute(macro: MacroDefinition, given: Arguments): PpToken[] {
  const { body, parameterAt, isPlain } = macro.parsed;
  if (isPlain) {
    // Most bodies have no operator, and this loop is most of the second pass.
    const out: PpToken[] = [];
    for (let at = 0; at < body.length; at++) {
      if (parameterAt[at] < 0) out.push(body[at]);
      else for (const token of given.expanded(parameterAt[at])) out.push(token);
    }
    return out;
  }
  const tokens = substituteRange(macro, 0, body.length, given);
  return tokens.includes(PLACEMARKER) ? tokens.filter((token) => token !== PLACEMARKER) : tokens;
}

function substituteRange(
  macro: MacroDefinition,
  from: number,
  to: number,
  given: Arguments,
): PpToken[] {
  const { body, parameterAt, parameters, isVariadic } = macro.parsed;
  const rest = isVariadic ? parameters.length - 1 : -2;
  const out: PpToken[] = [];
  let pastes = false;
  for (let at = from; at < to; at++) {
    const token = body[at];
    if (token.text === "##" && out.length > 0 && at + 1 < to) {
      pastes = true;
      continue;
    }
    const quotes = token.text === "#" && (parameterAt[at + 1] >= 0 || isOptional(macro, at + 1));
    if (quotes) at++;
    const parameter = parameterAt[at];
    if (parameter < 0 && !pastes && !isOptional(macro, at)) {
      out.push(token);
      continue;
    }

    let operand: PpToken[] = [body[at]];
    if (isOptional(macro, at)) {
      const close = Math.min(closingParen(body, at + 1), to);
      operand = given.expanded(rest).length > 0 ? substituteRange(macro, at + 2, close, given) : [];
      at = close;
    } else if (parameter >= 0) {
      const isRaw = quotes || pastes || body[at + 1]?.text === "##";
      operand = isRaw ? (given.written[parameter] ?? []) : given.expanded(parameter);
    }
    if (quotes) operand = [quote(operand, given)];

    let first = 0;
    if (pastes && parameter === rest && !quotes && out.at(-1)!.text === ",") {
      // `, ## __VA_ARGS__` pastes nothing, and loses its comma if there are no such arguments.
      if (given.written.length <= rest) out.pop();
    } else if (pastes) {
      out.push(paste(out.pop()!, operand[first++] ?? PLACEMARKER, given));
    }
    if (operand.length === 0 && !pastes) out.push(PLACEMARKER);
    for (; first < operand.length; first++) out.push(operand[first]);
    pastes = false;
  }
  return out;
}

function isOptional({ parsed }: MacroDefinition, at: number): boolean {
  const { isVariadic, body } = parsed;
  return isVariadic && body[at]?.text === "__VA_OPT__" && body[at + 1]?.text === "(";
}

function quote(tokens: PpToken[], given: Arguments): PpToken {
  tokens.forEach(given.consume);
  const escaped = tokens.map((token) =>
    /["']$/.test(token.text) ? madeToken(token.text.replace(/["\\]/g, "\\$&"), token.marks) : token,
  );
  return madeToken(`"${spell(escaped)}"`);
}

/** Two tokens that make no valid one are joined all the same, as old compilers do. */
function paste(left: PpToken, right: PpToken, given: Arguments): PpToken {
  if (left === PLACEMARKER) return right;
  if (right === PLACEMARKER) return left;
  // `a->##b` and `##(`: the names stay what they are.
  if (startsWord(left) === startsWord(right)) {
    given.consume(left);
    given.consume(right);
  }
  const kept = ((left.marks | right.marks) & Mark.Unique) | (left.marks & Mark.Attached);
  return madeToken(given.pastedText(left) + given.pastedText(right), kept);
}

function startsWord({ text }: PpToken): boolean {
  return isWordCode(text.charCodeAt(0));
}
