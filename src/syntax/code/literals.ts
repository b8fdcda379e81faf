import { Tok } from "../tokens/kinds";
import type { Tokens } from "../tokens/tokens";
import type { ExpressionOf } from "./expression";

/** Undefined if the token is none. */
export function literalAt(tokens: Tokens, token: number): ExpressionOf<"literal"> | undefined {
  const of = (type: string, is?: "zero" | "string"): ExpressionOf<"literal"> => ({
    kind: "literal",
    type,
    is,
    token,
  });
  switch (tokens.kind[token]) {
    case Tok.Number:
      return tokens.text(token) === "0" ? of("int", "zero") : of(numberType(tokens.text(token)));
    case Tok.Character:
      return of("char");
    case Tok.String:
      return of(tokens.text(token).startsWith("L") ? "const wchar_t*" : "const char*", "string");
    case Tok.Boolean:
      return of("bool");
    case Tok.Nullptr:
      return of("nullptr_t");
    case Tok.Sizeof:
      return of(tokens.text(token) === "typeid" ? "const std::type_info&" : "size_t");
    default:
      return undefined;
  }
}

function numberType(text: string): string {
  if (!/^0x/i.test(text) && /[.e]/i.test(text)) return /f$/i.test(text) ? "float" : "double";
  const suffix = /[ul]*$/i.exec(text)![0].toLowerCase();
  const size = suffix.includes("ll") ? "long long" : suffix.includes("l") ? "long" : "int";
  return suffix.includes("u") ? `unsigned ${size}` : size;
}
