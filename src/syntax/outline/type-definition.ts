import { MAX_LOOKAHEAD } from "../limits";
import { lastIdentifier, skipName } from "../tokens/brackets";
import { Tok } from "../tokens/kinds";
import type { Tokens } from "../tokens/tokens";

/** The head of `class LIB_API Outer::Name<int> final : public Base { … }`, or of an enum. */
export interface TypeDefinition {
  keyword: number;
  /** The start, last identifier and end of its name. All -1 if it has none. */
  nameFrom: number;
  name: number;
  nameTo: number;
  bases: string[];
  brace: number;
}

/** `struct __packed {` has no tag. Most other names that are written like macros are tags. */
const LAYOUT_ATTRIBUTE = /(?:^|_)packed_*$/i;

/** Undefined if the `struct` or `enum` at `keyword` only refers to a type. */
export function matchTypeDefinition(tokens: Tokens, keyword: number): TypeDefinition | undefined {
  const { kind } = tokens;
  let [nameFrom, nameTo] = [-1, -1];
  let index = kind[keyword + 1] === Tok.Struct ? keyword + 2 : keyword + 1;
  while (kind[index] !== Tok.OpenBrace && kind[index] !== Tok.Colon) {
    if (index > keyword + MAX_LOOKAHEAD) return undefined;
    const end = skipName(tokens, index, false);
    if (kind[index] === Tok.Attribute) {
      index = tokens.skipWithArguments(index);
    } else if (kind[index] === Tok.OpenBracket && kind[index + 1] === Tok.OpenBracket) {
      index = tokens.skip(index);
    } else if (end === index) {
      return undefined;
    } else if (kind[end] === Tok.OpenParen) {
      // An annotation stands before the name; after it, these would be a function's parameters.
      if (!tokens.looksLikeMacro(index) || (nameFrom >= 0 && !tokens.looksLikeMacro(nameFrom))) {
        return undefined;
      }
      index = tokens.skip(end);
    } else {
      const isMacro = end === index + 1 && tokens.looksLikeMacro(index);
      const keepsName = nameFrom >= 0 && isMacro && !tokens.looksLikeMacro(nameFrom);
      const isFinal = nameFrom >= 0 && tokens.text(index) === "final";
      const isLayout = isMacro && LAYOUT_ATTRIBUTE.test(tokens.text(index));
      if (!keepsName && !isFinal && !isLayout) [nameFrom, nameTo] = [index, end];
      index = end;
    }
  }
  const bases: string[] = [];
  for (let steps = 0; kind[index] !== Tok.OpenBrace;) {
    if (kind[index] === Tok.Semicolon || kind[index] === Tok.End) return undefined;
    if (++steps > MAX_LOOKAHEAD) return undefined;
    const end = skipName(tokens, index, false);
    // `class` comes again where `#if` offers two heads for one body.
    if (end > index && kind[index - 1] !== Tok.Struct) bases.push(tokens.spell(index, end));
    index = Math.max(end, tokens.skip(index));
  }
  const name = nameFrom < 0 ? -1 : lastIdentifier(tokens, nameTo);
  return { keyword, nameFrom, name, nameTo, bases, brace: index };
}
