/** The expressions that Objective-C adds to C, read from tokens that `lowerObjc` has prepared. */
import { type Expression, UNKNOWN } from "../code/expression";
import { operandStart } from "../code/operands";
import { isCloser, isOpener, Tok } from "../tokens/kinds";
import type { Tokens } from "../tokens/tokens";
import { holdsSelector, isMessage, selectorOfMessage } from "./selectors";

type Read = (from: number, to: number) => Expression;

/** The class of a literal, by the token after its `@`. */
const LITERAL_CLASSES = new Map([
  [Tok.String, "NSString"],
  [Tok.OpenBracket, "NSArray"],
  [Tok.OpenBrace, "NSDictionary"],
  [Tok.Number, "NSNumber"],
]);

export function readLiteral({ kind }: Tokens, at: number): Expression {
  const name = LITERAL_CLASSES.get(kind[at + 1]);
  return name ? { kind: "literal", type: `${name}*`, token: at } : UNKNOWN;
}

export function readMessage(tokens: Tokens, open: number, read: Read): Expression {
  const word = selectorOfMessage(tokens, open)?.words[0];
  if (word === undefined) return UNKNOWN;
  return { kind: "message", selector: tokens.text(word), receiver: read(open + 1, word) };
}

/** The message or `@selector` that a token is a part of the selector of. */
export function selectorExpressionAt(
  tokens: Tokens,
  token: number,
  read: Read,
): Expression | undefined {
  const open = openerAround(tokens, token);
  if (!holdsSelector(tokens, open)) return undefined;
  if (isMessage(tokens, open)) {
    const isPart = selectorOfMessage(tokens, open)?.words.includes(token);
    return isPart ? readMessage(tokens, open, read) : undefined;
  }
  const outer = openerAround(tokens, open);
  const beside = isMessage(tokens, outer) ? operandsOf(tokens, outer) : [];
  return {
    kind: "selector",
    selector: tokens.text(token),
    beside: beside
      .filter(([, to]) => to < token)
      .map(([from, to]) => read(from, to))
      .reverse(),
  };
}

/** What is done with the property that a name after a dot may be. */
export function accessorsAt(tokens: Tokens, token: number): { gets: boolean; sets: boolean } {
  const { kind } = tokens;
  const next = kind[token + 1];
  const endsChain = next !== Tok.Dot && next !== Tok.Arrow && !isOpener(next);
  const isChanged =
    next === Tok.CompoundAssign ||
    next === Tok.Increment ||
    (endsChain && kind[operandStart(tokens, token) - 1] === Tok.Increment);
  return { gets: next !== Tok.Assign, sets: next === Tok.Assign || isChanged };
}

/** The ranges of a message's receiver and arguments. */
function operandsOf(tokens: Tokens, open: number): [number, number][] {
  const ends = [...(selectorOfMessage(tokens, open)?.words ?? []), tokens.partner[open]];
  return ends.map((end, at) => [at === 0 ? open + 1 : ends[at - 1] + 2, end]);
}

/** 0 if there is none before the statement's start. */
function openerAround({ kind, partner }: Tokens, token: number): number {
  for (let index = token - 1; index > 0 && kind[index] !== Tok.Semicolon; index--) {
    if (isOpener(kind[index])) return index;
    if (isCloser(kind[index])) index = partner[index];
  }
  return 0;
}
