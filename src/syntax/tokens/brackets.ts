import { MAX_LOOKAHEAD, MAX_NESTING, nestingError } from "../limits";
import { isCloser, isOpener, isWord, Tok } from "./kinds";
import type { Tokens } from "./tokens";

export function closerOf(opener: Tok): Tok {
  return opener === Tok.OpenParen ? Tok.CloseParen : opener + 2;
}

/**
 * Gives each bracket from `from` to `to` its partner. A brace left open has `to` as its partner;
 * any other odd bracket becomes `Tok.Other`.
 */
export function matchBrackets(tokens: Tokens, from: number, to: number): void {
  const odd: number[] = [];
  tokens.bracesBalance = pairUp(tokens, from, to, odd, false);
  if (!tokens.bracesBalance) {
    odd.length = 0;
    pairUp(tokens, from, to, odd, true);
  }
  for (const index of odd) tokens.kind[index] = Tok.Other;
}

/**
 * Returns whether the braces balance. Where they do not (a half-typed function, a brace hidden in
 * a macro), `trustMargin` lets a `}` at the margin end a function, and no other `}` end it.
 */
function pairUp(
  tokens: Tokens,
  from: number,
  to: number,
  odd: number[],
  trustMargin: boolean,
): boolean {
  const { kind, partner } = tokens;
  const open: number[] = [];
  let balanced = true;
  for (let index = from; index < to; index++) {
    const current = kind[index];
    if (isOpener(current)) {
      if (open.push(index) > MAX_NESTING) throw nestingError("brackets");
      partner[index] = to;
    } else if (isCloser(current)) {
      if (current === Tok.CloseBrace) {
        while (open.length > 0 && kind[open.at(-1)!] !== Tok.OpenBrace) odd.push(open.pop()!);
        if (trustMargin && !alignWithMargin(tokens, open, index, odd)) {
          odd.push(index);
          continue;
        }
      }
      if (open.length > 0 && closerOf(kind[open[open.length - 1]]) === current) {
        partner[index] = open.pop()!;
        partner[partner[index]] = index;
      } else {
        odd.push(index);
        balanced &&= current !== Tok.CloseBrace;
      }
    }
  }
  for (const index of open) {
    if (kind[index] === Tok.OpenBrace) balanced = false;
    else odd.push(index);
  }
  return balanced;
}

/** Gives up the inner braces that a `}` at the margin cannot mean. False if `closer` is the odd one. */
function alignWithMargin(tokens: Tokens, open: number[], closer: number, odd: number[]): boolean {
  const atMargin = (brace: number): boolean => {
    let index = tokens.kind[brace - 1] === Tok.CloseParen ? tokens.partner[brace - 1] : brace;
    if (tokens.followsLineBreak(brace) || index > brace) index = brace;
    const limit = Math.max(1, index - MAX_LOOKAHEAD);
    while (index > limit && !tokens.followsLineBreak(index)) index--;
    return tokens.indentation(index) === 0;
  };
  const indentation = tokens.indentation(closer);
  if (indentation < 0 || open.length === 0) return true;
  if (indentation > 0) return !atMargin(open.at(-1)!);
  while (open.length > 1 && !atMargin(open.at(-1)!)) odd.push(open.pop()!);
  return true;
}

/**
 * Decides whether the `<` at `open` starts template arguments, and if so marks it and its `>`.
 * In a declaration it always does; in code it may be a comparison, so more is asked of it.
 */
export function matchAngles(tokens: Tokens, open: number, inCode: boolean): boolean {
  const { kind, partner } = tokens;
  if (kind[open] !== Tok.Less || !tokens.isCpp) return kind[open] === Tok.OpenAngle;
  const pending = [open];
  const pairs: number[] = [];
  let hasLogic = false;
  let index = open + 1;
  for (let steps = 0; pending.length > 0; steps++, index = tokens.skip(index)) {
    const current = kind[index];
    if (steps > MAX_LOOKAHEAD || current === Tok.End || current === Tok.Semicolon) return false;
    if (isCloser(current) || current === Tok.CompoundAssign) return false;
    if (inCode && (current === Tok.Assign || current === Tok.Question)) return false;
    if (current === Tok.OpenBrace && partner[index] > index + 1) return false;
    if (current === Tok.Less && isWord(kind[index - 1])) pending.push(index);
    else if (current === Tok.Greater) pairs.push(pending.pop()!, index);
    else if (current === Tok.OrOr || current === Tok.AndAnd) {
      hasLogic ||= pending.length === 1 && !endsTypeArgument(kind[index + 1]);
    }
  }
  if (inCode && !mayFollowArguments(kind[index], hasLogic)) return false;
  for (let pair = 0; pair < pairs.length; pair += 2) {
    const [less, greater] = [pairs[pair], pairs[pair + 1]];
    kind[less] = Tok.OpenAngle;
    kind[greater] = Tok.CloseAngle;
    partner[less] = greater;
    partner[greater] = less;
  }
  return true;
}

function endsTypeArgument(kind: Tok): boolean {
  return kind === Tok.Greater || kind === Tok.Comma || kind === Tok.Ellipsis;
}

function mayFollowArguments(next: Tok, hasLogic: boolean): boolean {
  if (hasLogic) return next === Tok.Scope;
  return next !== Tok.Number && next !== Tok.Greater && next !== Tok.Minus && next !== Tok.Sizeof;
}

/** The index after a name such as `::std::map<K, V>::iterator`, or `from` if none starts there. */
export function skipName(tokens: Tokens, from: number, inCode: boolean): number {
  const { kind } = tokens;
  let end = from;
  let index = kind[from] === Tok.Scope ? from + 1 : from;
  while (kind[index] === Tok.Identifier) {
    end = index + 1;
    if (!tokens.isCpp && kind[end] !== Tok.OpenAngle) break;
    if (matchAngles(tokens, end, inCode)) end = tokens.skip(end);
    if (kind[end] !== Tok.Scope) break;
    // In `LIB_API ::std::string` the name starts after the macro.
    if (tokens.looksLikeMacro(index) && tokens.start[end] > tokens.endOffset(end - 1)) break;
    index = kind[end + 1] === Tok.Template ? end + 2 : end + 1;
  }
  return end;
}

/** The last identifier of the name that ends before `end`. */
export function lastIdentifier(tokens: Tokens, end: number): number {
  return tokens.kind[end - 1] === Tok.CloseAngle ? tokens.partner[end - 1] - 1 : end - 1;
}

/** The ranges between the commas from `from` to `to`. None if that is empty. */
export function splitAtCommas(tokens: Tokens, from: number, to: number): [number, number][] {
  const ranges: [number, number][] = [];
  for (let start = from; start < to;) {
    const end = tokens.seek(start, to, Tok.Comma);
    ranges.push([start, end]);
    start = end + 1;
  }
  return ranges;
}

/** The `(` of the parameters after `operator==`, `operator()` or `operator const T *`. */
export function operatorNameEnd(tokens: Tokens, keyword: number): number {
  const { kind } = tokens;
  let index = kind[keyword + 1] === Tok.OpenParen ? tokens.skip(keyword + 1) : keyword + 1;
  while (
    kind[index] !== Tok.OpenParen &&
    kind[index] !== Tok.Semicolon &&
    kind[index] !== Tok.End
  ) {
    if (kind[index - 1] === Tok.Identifier) matchAngles(tokens, index, false);
    index = tokens.skip(index);
  }
  return index;
}
