/** The assemblers' expressions, and the tests of their `.if`s. */
import { evaluate, UNKNOWN } from "../../macros/integer-expression";
import { tokenize } from "../../macros/pp-token";
import { splitAtCommas, unquoted } from "./arguments";
import type { Statement } from "./statements";

export interface Values {
  /** Undefined if that is not known. */
  valueOf: (expression: string) => bigint | undefined;
  isSurelyDefined: (name: string) => boolean;
}

const C_OPERATORS = new Map(
  Object.entries({
    "=": "==",
    "<>": "!=",
    eq: "==",
    ne: "!=",
    lt: "<",
    gt: ">",
    le: "<=",
    ge: ">=",
  }),
);
const OTHER_OPERATOR = /<>|(?<![=!<>])=(?!=)|\b(?:eq|ne|[lg][te])\b/gi;
const INNERMOST_BRACKETS = /\([^()]*\)/;

export function valueOf(
  expression: string,
  symbol: (name: string) => bigint | undefined,
): bigint | undefined {
  const text = expression.replace(OTHER_OPERATOR, (word) => C_OPERATORS.get(word.toLowerCase())!);
  if (text.length > MAX_EXPRESSION || hangsOnPrecedence(text)) return undefined;
  // A name may have dots, which C would take for operators.
  const names: string[] = [];
  const inC = text.replace(/(?<![\w.$])[a-z_.$][\w.$]*/gi, (name) => `n${names.push(name) - 1}`);
  const { bits } = evaluate(tokenize(inC), {
    word: (word) => {
      const value = symbol(names[Number(word.slice(1))] ?? "");
      return value === undefined ? UNKNOWN : { bits: BigInt.asUintN(64, value), isUnsigned: false };
    },
    isCharUnsigned: () => undefined,
  });
  return bits === undefined ? undefined : BigInt.asIntN(64, bits);
}

const MAX_EXPRESSION = 1000;

/** Assemblers rank `&`, `|`, `^` and shifts otherwise than C does, and than each other. */
function hangsOnPrecedence(expression: string): boolean {
  const group = INNERMOST_BRACKETS.exec(expression)?.[0];
  const operators = new Set((group ?? expression).match(/&&|\|\||<<|>>|[=!<>]=|[-+*/%&|^<>]/g));
  const isMixed = operators.size > 1 && ["&", "|", "^", "<<", ">>"].some((op) => operators.has(op));
  return isMixed || (group !== undefined && hangsOnPrecedence(expression.replace(group, "0")));
}

/** Of an `if` or an `elseIf`. Undefined if that is not known. */
export function testHolds({ keyword, operands }: Statement, values: Values): boolean | undefined {
  const test = keyword.replace(/^(el(se)?)?if/, "");
  const compare = (holds: (value: bigint) => boolean): boolean | undefined => {
    const value = values.valueOf(operands);
    return value === undefined ? undefined : holds(value);
  };
  const areSame = (): boolean => {
    const text = test.endsWith("i") ? operands.toLowerCase() : operands;
    const [left, ...right] = splitAtCommas(text).map(unquoted);
    return (left ?? "") === right.join();
  };
  const isBlank = /^(<\s*>)?$/.test(operands);
  if (test === "" || test === "ne") return compare((value) => value !== 0n);
  if (/^(eq?|n)$/.test(test)) return compare((value) => value === 0n);
  if (/^(gt|le)$/.test(test)) return compare((value) => value > 0n === (test === "gt"));
  if (/^(lt|ge)$/.test(test)) return compare((value) => value < 0n === (test === "lt"));
  if (/^n?(b|empty)$/.test(test)) return isBlank !== test.startsWith("n");
  if (/^(c|eqs|idni?)$/.test(test)) return areSame();
  if (/^(nc|nes|nidni?|difi?)$/.test(test)) return !areSame();
  // What we have not seen may be defined on the command line.
  return /^(n|not)?def$/.test(test) && values.isSurelyDefined(operands)
    ? test === "def"
    : undefined;
}
