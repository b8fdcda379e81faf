import type { Language } from "../../sources/languages";
import { looksLikeObjc } from "../objc/recognition";
import { isWord, Tok } from "./kinds";
import type { Lexer } from "./lexer";
import type { Tokens } from "./tokens";

/** Of a header that was read with C's keywords. */
export function languageOfHeader(lexer: Lexer): Language {
  if (looksLikeObjc(lexer)) return looksLikeCpp(lexer.code) ? "objcpp" : "objc";
  return looksLikeCpp(lexer.code) ? "cpp" : "c";
}

/** Whether it has something in it that only C++ allows. */
function looksLikeCpp(tokens: Tokens): boolean {
  const { kind, value, count } = tokens;
  const { kindInCpp } = tokens.names;
  for (let index = 1; index < count; index++) {
    if (kind[index] !== Tok.Identifier) continue;
    const next = kind[index + 1];
    if (next === Tok.Scope && kind[index + 2] === Tok.Identifier) return true;
    const keyword = kindInCpp[value[index]];
    if (keyword === Tok.Identifier || kind[index - 1] === Tok.At) continue;
    // In C, a name that starts a statement is seldom followed by another.
    const startsStatement = !isWord(kind[index - 1]) && kind[index - 1] !== Tok.Star;
    switch (keyword) {
      case Tok.Namespace:
      case Tok.Struct:
      case Tok.Using:
      case Tok.Virtual:
      case Tok.Friend:
        if (isWord(next) && (startsStatement || tokens.followsLineBreak(index))) return true;
        if (keyword === Tok.Namespace && next === Tok.OpenBrace && startsStatement) return true;
        break;
      case Tok.Template:
      case Tok.Cast:
        if (next === Tok.Less) return true;
        break;
      case Tok.AccessLabel:
        if (next === Tok.Colon && startsStatement) return true;
        break;
      case Tok.Operator:
        if (kind[index + 2] === Tok.OpenParen && isOverloadedSign(tokens, index + 1)) return true;
        if (next === Tok.OpenParen && kind[index + 3] === Tok.OpenParen) return true;
        break;
    }
  }
  return false;
}

/** C may have a variable `operator`, but does nothing else with it right after its type. */
function isOverloadedSign({ kind }: Tokens, sign: number): boolean {
  const followsType = kind[sign - 2] === Tok.BuiltinType || kind[sign - 2] === Tok.Identifier;
  const endsName = [Tok.Assign, Tok.Comma, Tok.Semicolon, Tok.CloseParen, Tok.OpenBracket];
  return (
    kind[sign] === Tok.Comparison ||
    (followsType && !isWord(kind[sign]) && !endsName.includes(kind[sign]))
  );
}
