/** Decides an `#if`, as far as its macros are known. */
import { MacroDefinition } from "./definition";
import { Expander, unlessUnexpandable } from "./expander";
import { evaluate, type Operand, SPELLED_OUT, truthOf, UNKNOWN } from "./integer-expression";
import { madeToken, Mark, type PpToken, spell, tokenize } from "./pp-token";

/** A macro's definition; null if it surely has none; undefined if that is not known. */
export type MacroValue = MacroDefinition | null | undefined;

export interface Surroundings {
  macro: (name: string) => MacroValue;
  /** For `"name"` or `<name>`. Undefined if that is not known. */
  hasHeader?: (operand: string) => boolean | undefined;
}

const UNKNOWN_WORD = "__unknown_value__";
/** The text of a macro whose value we do not know. */
export const UNKNOWN_VALUE = ` ${UNKNOWN_WORD}`;
export const UNKNOWN_MACRO = new MacroDefinition("", false, UNKNOWN_VALUE);

/** Words of C++ that C has from <iso646.h> and <stdbool.h>. No header gives them another meaning. */
const STANDARD_WORDS = new Set(["true", "false", ...SPELLED_OUT.keys()]);
const IFDEF = /^(!?)defined\(([\w$]+)\)$/;
const LAST_C_WITHOUT_BOOLEANS = 201710;

/** Undefined if it depends on something that is not known, or is no valid expression. */
export function conditionHolds(test: string, surroundings: Surroundings): boolean | undefined {
  if (test === "0" || test === "1") return test === "1";
  const { macro } = surroundings;
  const [, negation, name] = IFDEF.exec(test) ?? [];
  if (name !== undefined) {
    const isSet = isDefined(macro(name));
    return isSet === undefined ? undefined : isSet === (negation === "");
  }
  const tokens = expand(tokenize(test), surroundings);
  const meanings = {
    word: (word: string) => valueOfWord(word, surroundings),
    isCharUnsigned: () => isDefined(macro("__CHAR_UNSIGNED__")),
  };
  return tokens && truthOf(evaluate(tokens, meanings));
}

/** The `"name"` or `<name>` that the operand of an `#include` comes to. */
export function headerNamed(operand: string, surroundings: Surroundings): string | undefined {
  return headerIn(tokenize(operand), surroundings);
}

function headerIn(tokens: PpToken[], surroundings: Surroundings): string | undefined {
  const isComputed = (tokens[0]?.marks & Mark.Word) !== 0;
  const text = spell((isComputed ? expand(tokens, surroundings) : tokens) ?? []);
  if (text.includes(UNKNOWN_WORD)) return undefined;
  return /^"[^"]+"$/.test(text) ? text : /^<.+>$/.exec(text.replaceAll(" ", ""))?.[0];
}

/** A name that is not known becomes `UNKNOWN_WORD`, which then counts as one operand. */
function expand(tokens: PpToken[], surroundings: Surroundings): PpToken[] | undefined {
  let isPasted = false;
  const expander = new Expander<MacroDefinition>((name) => {
    if (name.includes(UNKNOWN_WORD)) {
      // `IS_ENABLED(X)` pastes the value of X into a name, which may then expand to anything.
      isPasted ||= name !== UNKNOWN_WORD;
      return undefined;
    }
    const value = surroundings.macro(name);
    return value === undefined && !STANDARD_WORDS.has(name) ? UNKNOWN_MACRO : (value ?? undefined);
  });
  expander.operator = ({ text }, next) => {
    const isProbe = text === "__has_include";
    if (!isProbe && text !== "defined") return undefined;
    const operand = readOperand(next);
    const answer = isProbe ? isThere(operand, surroundings) : isSet(operand, surroundings);
    return madeToken(answer === undefined ? UNKNOWN_WORD : String(Number(answer)));
  };
  const expansion = unlessUnexpandable(() => expander.expandAll(tokens));
  return isPasted ? undefined : expansion?.tokens;
}

/** One token, or all that stand in a pair of parentheses. */
function readOperand(next: () => PpToken | undefined): PpToken[] {
  const first = next();
  if (first?.text !== "(") return first ? [first] : [];
  const tokens: PpToken[] = [];
  for (let depth = 0, token = next(); token; token = next()) {
    if (token.text === "(") depth++;
    else if (token.text === ")" && depth-- === 0) return tokens;
    tokens.push(token);
  }
  return [];
}

function isSet([name, extra]: PpToken[], { macro }: Surroundings): boolean | undefined {
  const isName = name?.marks & Mark.Word && !extra && !name.text.includes(UNKNOWN_WORD);
  return isName ? isDefined(macro(name.text)) : undefined;
}

function isThere(operand: PpToken[], surroundings: Surroundings): boolean | undefined {
  const header = headerIn(operand, surroundings);
  return header === undefined ? undefined : surroundings.hasHeader?.(header);
}

function isDefined(value: MacroValue): boolean | undefined {
  return value === undefined ? undefined : value !== null;
}

/** A word that is left once macros are expanded counts as 0, but for the keyword `true`. */
function valueOfWord(word: string, { macro }: Surroundings): Operand {
  if (word === UNKNOWN_WORD) return UNKNOWN;
  if (word !== "true") return { bits: 0n, isUnsigned: false };
  if (macro("__cplusplus")) return { bits: 1n, isUnsigned: false };
  const standard = parseInt(macro("__STDC_VERSION__")?.text ?? "");
  const isPlainName = macro(word) === null && standard <= LAST_C_WITHOUT_BOOLEANS;
  return { bits: isPlainName ? 0n : undefined, isUnsigned: false };
}
