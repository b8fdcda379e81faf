/** Tells Objective-C from what shares its extensions. */
import { isWord, Tok } from "../tokens/kinds";
import type { Lexer } from "../tokens/lexer";

/** Of a header. Every C header is asked, so its tokens are only searched for one kind. */
export function looksLikeObjc({ code, directives, directiveTokens }: Lexer): boolean {
  const kinds = code.kind.subarray(0, code.count);
  for (let at = kinds.indexOf(Tok.At); at >= 0; at = kinds.indexOf(Tok.At, at + 1)) {
    const word = isWord(kinds[at + 1]) ? code.text(at + 1) : "";
    if (/^(?:interface|implementation|protocol|class|import)$/.test(word)) return true;
  }
  return directives.some(({ word, from, to }) => {
    if (word !== "define") {
      return word === "import" && /\.h[">]$/.test(directiveTokens.spell(from, to));
    }
    // `#define RELEASE(x) [(x) release]`
    const { kind } = directiveTokens;
    if (kind[to - 1] !== Tok.CloseBracket || kind[to - 2] !== Tok.Identifier) return false;
    const before = kind[to - 3];
    const open = directiveTokens.kind.lastIndexOf(Tok.OpenBracket, to);
    const body =
      kind[from + 1] === Tok.OpenParen ? kind.indexOf(Tok.CloseParen, from) + 1 : from + 1;
    return open === body && (before === Tok.Identifier || before === Tok.CloseParen);
  });
}

/** MATLAB, Mathematica and Mercury have `.m` too, with no directive and comments of their own. */
export function isOtherLanguageOfM(source: Buffer): boolean {
  const text = source.toString("latin1");
  return (
    !/^[ \t]*(?:#[ \t]*(?:import|include)\b|@(?:interface|implementation|import)\b)/m.test(text) &&
    /^[ \t]*(?:%|\(\*\s|function\b|classdef\b|end[ \t\r]*$)/m.test(text)
  );
}
