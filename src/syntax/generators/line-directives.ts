/** The `#line`s by which generated C says where its code was written. */
import { isGenerator, languageOfName } from "../../sources/languages";
import { Tok } from "../tokens/kinds";
import type { Directive, Lexer } from "../tokens/lexer";

/** The file that a `#line 4 "g.y"` or a `# 4 "g.y"` names. Undefined for any other directive. */
export function fileNamedBy(
  { directiveTokens: tokens }: Lexer,
  directive: Directive,
): string | undefined {
  const { word, from, to } = directive;
  const at = word === "line" ? from + 1 : word[0] >= "0" && word[0] <= "9" ? from : to;
  if (at >= to || tokens.kind[at] !== Tok.String) return undefined;
  return tokens.text(at).slice(1, -1).replace(/\\+/g, "/");
}

export function isGrammar(name: string | undefined): name is string {
  return name !== undefined && isGenerator(languageOfName(name));
}
