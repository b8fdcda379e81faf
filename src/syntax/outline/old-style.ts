import { matchVariable } from "../code/variable";
import { MAX_LOOKAHEAD } from "../limits";
import { Tok } from "../tokens/kinds";
import type { Tokens } from "../tokens/tokens";

/** The `{` of `f(a, b) int a; char *b; {` if the `(` at `open` starts such a thing, else 0. */
export function oldStyleBody(tokens: Tokens, open: number): number {
  const { kind } = tokens;
  const close = tokens.partner[open];
  if (close === open + 1 || !matchVariable(tokens, close + 1, false)) return 0;
  const names = new Set<number>();
  for (let index = open + 1; index < close; index += 2) {
    if (kind[index] !== Tok.Identifier || (kind[index + 1] !== Tok.Comma && index + 1 < close)) {
      return 0;
    }
    names.add(tokens.value[index]);
  }
  let index = close + 1;
  while (kind[index] !== Tok.OpenBrace) {
    const declared = index < close + MAX_LOOKAHEAD && matchVariable(tokens, index, false);
    if (!declared || !names.has(tokens.value[declared.name])) return 0;
    index = tokens.seek(index, Math.min(tokens.count, index + MAX_LOOKAHEAD), Tok.Semicolon) + 1;
  }
  return index;
}
