/** Tokens as the preprocessor moves them about: each is an object that knows where it was spelled. */
import { isWord } from "../tokens/kinds";
import { Lexer } from "../tokens/lexer";
import { WORD_BYTE } from "../tokens/spans";
import type { Tokens } from "../tokens/tokens";
import type { MacroDefinition } from "./definition";

export const enum Mark {
  /** An identifier or a keyword. */
  Word = 1 << 0,
  /** No blank stands between it and the token before it. */
  Attached = 1 << 1,
  /** A `(` follows it where it is spelled. */
  Called = 1 << 2,
  /** It was met inside the macro of its name, and is never expanded. */
  Painted = 1 << 3,
  /** `##` or `#` has made it, so it is spelled nowhere. */
  Made = 1 << 4,
  /** It has a `__LINE__` or `__COUNTER__` in it: no other place can name it. */
  Unique = 1 << 5,
  /** It was a whole argument that has been expanded. If it names a constant, it stands for the value. */
  Scanned = 1 << 6,
}

export interface PpToken {
  readonly text: string;
  readonly marks: number;
  /** The macro in whose text it is spelled. Undefined for the text that is being expanded. */
  readonly macro: MacroDefinition | undefined;
  /** In that text. */
  readonly offset: number;
}

export function ppTokenAt(tokens: Tokens, index: number, macro?: MacroDefinition): PpToken {
  const offset = tokens.start[index];
  let marks = isWord(tokens.kind[index]) ? Mark.Word : 0;
  if (index > 1 && tokens.endOffset(index - 1) === offset) marks |= Mark.Attached;
  if (tokens.source[tokens.start[index + 1]] === OPEN_PAREN) marks |= Mark.Called;
  return { text: tokens.text(index), marks, macro, offset };
}

const OPEN_PAREN = 40;
const lexer = new Lexer();

export function tokenize(text: string, macro?: MacroDefinition): PpToken[] {
  const source = Buffer.from(text);
  const tokens = lexer.readLine(source);
  const list: PpToken[] = [];
  for (let index = 1; index < tokens.count; index++) list.push(ppTokenAt(tokens, index, macro));
  return list;
}

export function madeToken(text: string, marks = 0): PpToken {
  const isName = /^[A-Za-z_$\u0080-\uffff][\w$\u0080-\uffff]*$/.test(text);
  return {
    text,
    marks: marks | Mark.Made | (isName ? Mark.Word : 0),
    macro: undefined,
    offset: -1,
  };
}

export function withMarks({ text, marks, macro, offset }: PpToken, more: number): PpToken {
  return { text, marks: marks | more, macro, offset };
}

/** Whether the text being expanded spells it, as an argument's token does. */
export function isSpelledAtUse({ macro, marks }: PpToken): boolean {
  return macro === undefined && !(marks & Mark.Made);
}

/** Whether a blank must stand between two tokens, to keep them what they are. */
export function needsBlank(before: PpToken, token: PpToken): boolean {
  if (!(token.marks & Mark.Attached)) return true;
  if (before.macro === token.macro && before.offset + before.text.length === token.offset) {
    return false;
  }
  const [last, first] = [before.text.charCodeAt(before.text.length - 1), token.text.charCodeAt(0)];
  if (BRACKETS.includes(token.text[0]) || BRACKETS.includes(before.text)) return false;
  return isWordCode(last) === isWordCode(first) || token.text.endsWith('"') || token.text === ".";
}

const BRACKETS = "()[]{},;";

export function isWordCode(code: number): boolean {
  return code > 0xff || WORD_BYTE[code] === 1;
}

export function spell(tokens: readonly PpToken[]): string {
  return tokens.reduce(
    (text, token, index) =>
      text + (index > 0 && needsBlank(tokens[index - 1], token) ? " " : "") + token.text,
    "",
  );
}

/** The index of the `)` for the `(` at `open`, or the length if there is none. */
export function closingParen(tokens: readonly PpToken[], open: number): number {
  for (let index = open, depth = 0; index < tokens.length; index++) {
    const { text } = tokens[index];
    if (text === "(") depth++;
    else if (text === ")" && --depth === 0) return index;
  }
  return tokens.length;
}
