/** Evaluates an `#if` expression of which some macros may be unknown. */

/** A macro's replacement text; null if it is surely not defined; undefined if that is not known. */
export type MacroValues = (name: string) => string | null | undefined;

type Value = number | undefined;

const TOKEN = /[A-Za-z_]\w*|\d\w*|&&|\|\||[<>=!]=|<<|>>|\S/g;
const MAX_TOKENS = 1000;
const MAX_EXPANSION_DEPTH = 4;

/** Binary operators, the loosest first. */
const LEVELS: Record<string, (a: number, b: number) => number | boolean>[] = [
  { "||": (a, b) => a !== 0 || b !== 0 },
  { "&&": (a, b) => a !== 0 && b !== 0 },
  { "|": (a, b) => a | b },
  { "^": (a, b) => a ^ b },
  { "&": (a, b) => a & b },
  { "==": (a, b) => a === b, "!=": (a, b) => a !== b },
  { "<": (a, b) => a < b, ">": (a, b) => a > b, "<=": (a, b) => a <= b, ">=": (a, b) => a >= b },
  { "<<": (a, b) => a * 2 ** b, ">>": (a, b) => Math.floor(a / 2 ** b) },
  { "+": (a, b) => a + b, "-": (a, b) => a - b },
  { "*": (a, b) => a * b, "/": (a, b) => Math.trunc(a / b), "%": (a, b) => a % b },
];
const LEVEL_OF = new Map(
  LEVELS.flatMap((level, index) => Object.keys(level).map((text) => [text, index])),
);

export function conditionValue(expression: string, macros: MacroValues, depth = 0): Value {
  const tokens = expression.match(TOKEN) ?? [];
  if (tokens.length > MAX_TOKENS || depth > MAX_EXPANSION_DEPTH) return undefined;
  let at = 0;

  const binary = (lowest: number): Value => {
    let left = operand();
    for (let level; (level = LEVEL_OF.get(tokens[at]) ?? -1) >= lowest;) {
      const operator = tokens[at++];
      const right = binary(level + 1);
      if (operator === "||" && (left || right)) left = 1;
      else if (operator === "&&" && (left === 0 || right === 0)) left = 0;
      else if (left === undefined || right === undefined) left = undefined;
      else left = Number(LEVELS[level][operator](left, right));
    }
    return left;
  };

  const operand = (): Value => {
    const token = tokens[at++] ?? "";
    if (token === "!" || token === "-") {
      const value = operand();
      return value === undefined ? undefined : token === "!" ? Number(value === 0) : -value;
    }
    if (token === "(") {
      const value = binary(0);
      return tokens[at++] === ")" ? value : undefined;
    }
    if (token === "defined") {
      const isBracketed = tokens[at] === "(";
      const text = macros(tokens[isBracketed ? at + 1 : at] ?? "");
      at += isBracketed ? 3 : 1;
      return text === undefined ? undefined : Number(text !== null);
    }
    if (/^\d/.test(token)) {
      return parseInt(token, /^0x/i.test(token) ? 16 : token.startsWith("0") ? 8 : 10);
    }
    if (token === "true" || token === "false") return Number(token === "true");
    if (!/^\w/.test(token)) return undefined;
    if (tokens[at] !== "(") {
      const text = macros(token);
      return text === null
        ? 0
        : text === undefined
          ? undefined
          : conditionValue(text, macros, depth + 1);
    }
    for (
      let open = 0;
      at < tokens.length && (open += Number(tokens[at] === "(") - Number(tokens[at] === ")")) > 0;
    ) {
      at++;
    }
    at++;
    return undefined;
  };

  const value = binary(0);
  return at === tokens.length && !Number.isNaN(value) ? value : undefined;
}
