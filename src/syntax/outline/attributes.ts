/** What a declaration's attributes tell the linker. */
import { Role } from "../facts";
import { Tok } from "../tokens/kinds";
import type { Tokens } from "../tokens/tokens";

/** In `__attribute__((weak))`, or as a macro that the index does not have: `__weak`, `WEAK`. */
const WEAK = /^_*weak_*$|_WEAK$/i;

/** `from` to `to` is a head, in which `name` is what it declares and `open` starts its parameters. */
export function isWeak(
  tokens: Tokens,
  from: number,
  to: number,
  name: number,
  open: number,
): boolean {
  for (let index = from; index < to; index = index === open ? tokens.skip(open) : index + 1) {
    const isAnnotation = tokens.kind[index] === Tok.Identifier && index !== name;
    if (isAnnotation && WEAK.test(tokens.text(index))) return true;
  }
  return false;
}

/** Finds `alias("target")`, and makes a call of the string. Returns its token, else -1. */
export function markAliasTarget(tokens: Tokens, from: number, to: number): number {
  const { kind } = tokens;
  for (let index = from + 2; index < to; index++) {
    if (kind[index] !== Tok.String || kind[index - 1] !== Tok.OpenParen) continue;
    if (!/^_*alias_*$/i.test(tokens.text(index - 2)) || kind[index + 1] !== Tok.CloseParen) {
      continue;
    }
    const target = /^"(\w+)"$/.exec(tokens.text(index))?.[1];
    if (!target) continue;
    kind[index] = Tok.Identifier;
    tokens.start[index]++;
    tokens.value[index] = tokens.names.internText(target);
    tokens.usage[index] = Role.Call;
    return index;
  }
  return -1;
}
