/** The parts of a function's header that tell overloads and macro-made functions apart. */
import { expressionEnd, matchVariable } from "../code/variable";
import { splitAtCommas } from "../tokens/brackets";
import { isWord, Tok } from "../tokens/kinds";
import type { Tokens } from "../tokens/tokens";
import { baseTypeText, suffixText } from "../type-text";

export function parameterTypes(tokens: Tokens, open: number): string[] {
  const close = tokens.partner[open];
  const types: string[] = [];
  for (let from = open + 1; from < close;) {
    const end = expressionEnd(tokens, from, close);
    const assign = tokens.seek(from, end, Tok.Assign);
    const typeEnd = Math.min(assign, matchVariable(tokens, from, false)?.name ?? assign);
    const type = baseTypeText(tokens, from, typeEnd) + suffixText(tokens, from, assign);
    if (tokens.kind[from] === Tok.Ellipsis) types.push("...");
    else if (type !== "void") types.push(assign < end ? `${type}=` : type);
    from = end + 1;
  }
  return types;
}

/** The names in `template <class T, int N = 4>`, whose `<` is at `open`. */
export function templateParameters(tokens: Tokens, open: number): string[] {
  return splitAtCommas(tokens, open + 1, tokens.partner[open]).map(([from, to]) => {
    const assign = tokens.seek(from, to, Tok.Assign);
    const isNamed = tokens.kind[assign - 1] === Tok.Identifier && assign - 1 > from;
    const name = isNamed && tokens.kind[assign - 2] !== Tok.Scope ? tokens.text(assign - 1) : "";
    return name + tokens.spell(assign, to);
  });
}

const MAX_ARGUMENT_LENGTH = 60;

/**
 * Names for the use of a macro, the best first: `TEST(Suite,Case)`, `SYSCALL_DEFINE3(read)`. The
 * second has every argument, for when the first is taken.
 */
export function macroUseNames(tokens: Tokens, name: number, open: number): [string, string] {
  const ranges = splitAtCommas(tokens, open + 1, tokens.partner[open]);
  const texts = ranges.map(([from, to]) =>
    tokens
      .spell(from, Math.min(to, from + MAX_ARGUMENT_LENGTH))
      .replaceAll('"', "")
      .replace(/[\s@]+/g, "_")
      .slice(0, MAX_ARGUMENT_LENGTH),
  );
  // A type before the name, as in `DEFINE_PER_CPU(int, count)`, does not tell two uses apart.
  const [from, to] = ranges[0] ?? [0, 0];
  const startsWithType =
    to > from + 1 ? isWord(tokens.kind[from]) : tokens.kind[from] === Tok.BuiltinType;
  const telling = texts.length <= 2 || startsWithType ? 2 : 1;
  const spell = (count: number): string =>
    `${tokens.text(name)}(${texts.slice(0, count).join(",")})`;
  return [spell(telling), spell(texts.length)];
}
