/** Writes a type's tokens as the text that `Detail` describes, without annotation macros. */
import { skipName } from "./tokens/brackets";
import { isPointerMark, Tok } from "./tokens/kinds";
import type { Tokens } from "./tokens/tokens";

/** The base type among specifiers such as `static LIB_API const Slice`. Ends at the first `*`. */
export function baseTypeText(tokens: Tokens, from: number, to: number): string {
  const { kind } = tokens;
  let isConst = false;
  let certain = "";
  let word = "";
  let wordIsMacro = true;
  for (let index = from; index < to && !isPointerMark(kind[index]);) {
    const current = kind[index];
    let next = tokens.skip(index);
    if (current === Tok.Const) {
      isConst = true;
    } else if (current === Tok.BuiltinType || current === Tok.Auto) {
      certain = certain ? `${certain} ${tokens.text(index)}` : tokens.text(index);
    } else if (current === Tok.Typeof) {
      next = tokens.skipWithArguments(index);
      certain = kind[index + 2] === Tok.Nullptr ? "nullptr_t" : "?";
    } else if (current === Tok.Identifier || current === Tok.Scope) {
      next = Math.min(to, Math.max(next, skipName(tokens, index, false)));
      const isMacro = next === index + 1 && tokens.looksLikeMacro(index);
      const isCalled = kind[next] === Tok.OpenParen && next < to;
      if (kind[index - 1] === Tok.Struct || kind[index - 1] === Tok.Enum) {
        certain = tokens.spell(index, next);
      } else if (!isCalled && (wordIsMacro || !isMacro)) {
        word = tokens.spell(index, next);
        wordIsMacro = isMacro;
      }
    }
    index = next;
  }
  const base = certain || word || "?";
  return isConst ? `const ${base}` : base;
}

/** The suffix for a declarator that need not have a name: `*const p`, `[]`, `(*)(int)`. */
export function suffixText(tokens: Tokens, from: number, to: number): string {
  const { kind } = tokens;
  let suffix = "";
  for (let index = from; index < to; index = tokens.skip(index)) {
    const current = kind[index];
    if (current === Tok.Star) suffix += "*";
    else if (current === Tok.Ampersand) suffix += "&";
    else if (current === Tok.AndAnd) suffix += "&&";
    else if (current === Tok.OpenBracket && kind[index + 1] !== Tok.OpenBracket) suffix += "[]";
    else if (current === Tok.Ellipsis) suffix += "...";
    else if (current === Tok.OpenParen && kind[tokens.skip(index)] === Tok.OpenParen) {
      return `${suffix}()*`;
    }
  }
  return suffix;
}

/** A whole type with no name in it, as in a cast. */
export function typeText(tokens: Tokens, from: number, to: number): string {
  return baseTypeText(tokens, from, to) + suffixText(tokens, from, to);
}
