import { isPunctuator, Tok } from "../tokens/kinds";
import type { Tokens } from "../tokens/tokens";

export interface Operator {
  text: string;
  /** The token after it. */
  end: number;
}

/** The loosest first. */
const LEVELS = [
  ",",
  "= += -= *= /= %= &= |= ^= <<= >>= ?",
  "||",
  "&&",
  "|",
  "^",
  "&",
  "== !=",
  "< > <= >=",
  "<=>",
  "<< >>",
  "+ -",
  "* / %",
  ".* ->*",
];

export const PRECEDENCE = new Map(
  LEVELS.flatMap((level, index) => level.split(" ").map((text) => [text, index])),
);
/** This level alone groups from the right. */
export const ASSIGNMENT = PRECEDENCE.get("=")!;

const WORDS = new Map(Object.entries({ and: "&&", or: "||", not: "!", xor: "^" }));

/** The lexer leaves some operators in pieces, which mean other things in a declaration. */
export function operatorAt(tokens: Tokens, index: number): Operator | undefined {
  const { kind, start } = tokens;
  if (!isPunctuator(kind[index]) && kind[index] !== Tok.OtherKeyword) return undefined;
  const own = tokens.text(index);
  const touchesNext = isPunctuator(kind[index + 1]) && start[index + 1] === tokens.endOffset(index);
  const joined = touchesNext ? own + tokens.text(index + 1) : "";
  return PRECEDENCE.has(joined) && joined !== "&&"
    ? { text: joined, end: index + 2 }
    : { text: WORDS.get(own) ?? own, end: index + 1 };
}

/** Past the `<<<grid, block>>>` of a CUDA launch, if one stands at `index`. */
export function skipLaunch(tokens: Tokens, index: number): number {
  const { kind } = tokens;
  if (kind[index] !== Tok.ShiftLeft || kind[index + 1] !== Tok.Less) return index;
  let end = tokens.seek(index, tokens.count, Tok.Greater, Tok.Semicolon);
  while (kind[end] === Tok.Greater && kind[end + 3] !== Tok.OpenParen) {
    end = tokens.seek(end + 1, tokens.count, Tok.Greater, Tok.Semicolon);
  }
  return kind[end] === Tok.Greater && kind[end + 2] === Tok.Greater ? end + 3 : index;
}
