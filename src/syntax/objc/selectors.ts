/**
 * Finds selectors in code. Each part of one is renamed to the whole, `save:mode:`. The first has the
 * role, and the others only refer to it.
 */
import { Access, Role } from "../facts";
import { isCloser, isDeclarationKeyword, isLiteral, isWord, Tok } from "../tokens/kinds";
import type { Tokens } from "../tokens/tokens";

export interface Selector {
  name: string;
  /** The tokens of its words. A part may be a bare colon, and then has none. */
  words: number[];
}

/** In `Tokens.usage`, of a `[` or of the `(` of `@selector`. */
const HOLDS_SELECTOR = 1;

export function holdsSelector({ kind, usage }: Tokens, open: number): boolean {
  const isBracket = kind[open] === Tok.OpenBracket || kind[open] === Tok.OpenParen;
  return isBracket && usage[open] === HOLDS_SELECTOR;
}

export function isMessage(tokens: Tokens, open: number): boolean {
  return tokens.kind[open] === Tok.OpenBracket && holdsSelector(tokens, open);
}

export function nameSelector(tokens: Tokens, { name, words }: Selector, role: Role): void {
  const number = tokens.names.internText(name);
  for (const word of words) {
    tokens.kind[word] = Tok.Identifier;
    tokens.value[word] = number;
    tokens.usage[word] = (word === words[0] ? role : Role.Reference) | Access.Member;
  }
}

/** Leaves a subscript, a lambda or an array as it is. */
export function markMessage(tokens: Tokens, open: number): void {
  const selector = selectorOfMessage(tokens, open);
  if (!selector) return;
  tokens.usage[open] = HOLDS_SELECTOR;
  nameSelector(tokens, selector, Role.Call);
}

/** `@selector(save:mode:)` */
export function markSelectorLiteral(tokens: Tokens, keyword: number): void {
  const [open, close] = [keyword + 1, tokens.partner[keyword + 1]];
  const words: number[] = [];
  for (let index = open + 1; index < close; index++) {
    if (isWord(tokens.kind[index])) words.push(index);
    else if (tokens.kind[index] !== Tok.Colon && tokens.kind[index] !== Tok.Scope) return;
  }
  tokens.kind[keyword] = Tok.OtherKeyword;
  tokens.usage[open] = HOLDS_SELECTOR;
  nameSelector(tokens, { name: tokens.spell(open + 1, close), words }, Role.Selector);
}

/** A message has what no expression of C has: a word right after an operand. */
export function selectorOfMessage(tokens: Tokens, open: number): Selector | undefined {
  const { kind } = tokens;
  const close = tokens.partner[open];
  const isPart = (word: number): boolean =>
    word > open + 1 && isWord(kind[word]) && endsOperand(tokens, word - 1);
  const selector: Selector = { name: "", words: [] };
  for (let index = open + 1, questions = 0; index < close; index = tokens.skip(index)) {
    if (kind[index] === Tok.Question) questions++;
    if (kind[index] !== Tok.Colon) continue;
    if (questions > 0) questions--;
    else if (isPart(index - 1)) {
      selector.name += `${tokens.text(index - 1)}:`;
      selector.words.push(index - 1);
    } else if (selector.name) selector.name += ":";
    else return undefined;
  }
  if (selector.name) return selector;
  const isUnary = isPart(close - 1) && !isCastInSubscript(tokens, open, close - 1);
  return isUnary ? { name: tokens.text(close - 1), words: [close - 1] } : undefined;
}

export function endsOperand({ kind }: Tokens, index: number): boolean {
  const last = kind[index] === Tok.Increment ? kind[index - 1] : kind[index];
  return (
    last === Tok.Identifier ||
    isLiteral(last) ||
    isCloser(last) ||
    last === Tok.CloseAngle ||
    last === Tok.This ||
    last === Tok.Boolean ||
    last === Tok.Nullptr ||
    // `self.class`, where that is a keyword.
    (isWord(last) && kind[index - 1] === Tok.Dot)
  );
}

/** `table[(size_t) i]`, as against `[(object) retain]`. */
function isCastInSubscript(tokens: Tokens, open: number, word: number): boolean {
  const { kind, partner } = tokens;
  if (kind[word - 1] !== Tok.CloseParen) return false;
  const group = partner[word - 1];
  if (kind[group - 1] === Tok.Identifier || kind[group - 1] === Tok.At) return false;
  if (isDeclarationKeyword(kind[group + 1]) || kind[word + 2] === Tok.Assign) return true;
  const before = kind[open - 1];
  const followsName = before === Tok.Identifier && !tokens.followsLineBreak(open);
  // The name of a macro is followed by its text, and a subscript by no blank.
  const isTight = tokens.endOffset(open - 1) === tokens.start[open];
  return (followsName && isTight) || before === Tok.CloseBracket;
}

/** Whether the token after a name ends an argument of a message. */
export function endsArgument({ kind }: Tokens, after: number): boolean {
  return kind[after] === Tok.CloseBracket || (isWord(kind[after]) && kind[after + 1] === Tok.Colon);
}
