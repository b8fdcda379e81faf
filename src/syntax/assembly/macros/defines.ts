/** Runs C's expander over a statement: for `#define`, and for NASM's `%define`, which works alike. */
import { memo } from "../../../base/memo";
import { MacroDefinition } from "../../macros/definition";
import { Expander, type TokenSource } from "../../macros/expander";
import { Mark, type PpToken } from "../../macros/pp-token";

/** To the preprocessor, `.L` and `$N` have a word in them. An assembler's parameter is none. */
export const C_TOKEN = /([a-z_\u0080-\uffff][\w\u0080-\uffff]*)|\d\w*|\\\w+|"(?:\\.|[^"])*"?|\S/gi;
export const NASM_TOKEN = /([a-z_.?][\w.$@?]*)|\d\w*|%+\w+|"[^"]*"?|'[^']*'?|\S/gi;

const STARTS_NAME = /^[a-z_.?\u0080-\uffff]/i;

/** `$handler` is one word to the lexer of C, and a parameter after a mark to an assembler's preprocessor. */
const forAssembly = new WeakMap<MacroDefinition, MacroDefinition>();

function withDollarsApart(macro: MacroDefinition): MacroDefinition {
  const { name, isFunctionLike, text } = macro;
  return text.includes("$")
    ? memo(
        forAssembly,
        macro,
        () =>
          new MacroDefinition(name, isFunctionLike, text.replace(/(?<!\w)\$(?=[a-z_])/gi, "$ ")),
      )
    : macro;
}

export interface Replaced {
  text: string;
  /** The macros that the statement itself uses. */
  used: MacroDefinition[];
}

/** Throws as `Expander` does. */
export function replaceDefines(
  statement: string,
  pattern: RegExp,
  definitionOf: (name: string) => MacroDefinition | undefined,
): Replaced {
  // Most statements use no macro.
  if (!statement.match(pattern)?.some((word) => STARTS_NAME.test(word) && definitionOf(word))) {
    return { text: statement, used: [] };
  }
  const tokens = tokensOf(statement, pattern);
  const expander = new Expander((name) => {
    const macro = definitionOf(name);
    return macro && withDollarsApart(macro);
  });
  let [at, copied] = [0, 0];
  const source: TokenSource = {
    next: () => tokens[at++],
    nextIsOpenParen: () => tokens[at]?.text === "(",
  };
  const replaced: Replaced = { text: "", used: [] };
  while (at < tokens.length) {
    const { text, marks, offset } = tokens[at];
    const macro = marks & Mark.Word ? definitionOf(text) : undefined;
    if (!macro || (macro.isFunctionLike && tokens[at + 1]?.text !== "(")) {
      at++;
      continue;
    }
    replaced.text += statement.slice(copied, offset) + spell(expander.expandUse(source).tokens);
    replaced.used.push(macro);
    copied = tokens[at - 1].offset + tokens[at - 1].text.length;
  }
  replaced.text += statement.slice(copied);
  return replaced;
}

function tokensOf(statement: string, pattern: RegExp): PpToken[] {
  return Array.from(statement.matchAll(pattern), ({ 0: text, 1: word, index: offset }) => ({
    text,
    marks: (word ? Mark.Word : 0) | (/\s/.test(statement[offset - 1] ?? " ") ? 0 : Mark.Attached),
    macro: undefined,
    offset,
  }));
}

/** Unlike in C, a blank matters: `.L 1` is no label, and `# 1` may start a comment. */
function spell(tokens: PpToken[]): string {
  return tokens.reduce((spelled, token, index) => {
    const before = tokens[index - 1];
    if (!before || /^[#$]$/.test(before.text)) return spelled + token.text;
    const wereNeighbours =
      before.macro === token.macro && before.offset + before.text.length === token.offset;
    // An argument is attached to its bracket, and not to the word that it now follows.
    const startsArgument = !token.macro && !wereNeighbours && /[\w:;]$/.test(before.text);
    const hasBlank = !(token.marks & Mark.Attached) || startsArgument;
    return spelled + (hasBlank ? " " : "") + token.text;
  }, "");
}
