/** Cuts assembly into the statements that macros are made of, and tells those that steer expansion. */
import type { Dialect } from "../dialect";
import { AssemblyLexer, type Token } from "../lexer";

export type Control =
  | "if"
  | "elseIf"
  | "else"
  | "endIf"
  | "macro"
  | "repeat"
  | "endBlock"
  | "exit"
  | "purge"
  | "define"
  | "assign"
  | "alternate"
  | "include";

/** A label with its colon is a statement of its own. */
export interface Statement {
  /** Without comments. It starts with a blank unless it starts in the first column. */
  text: string;
  start: number;
  end: number;
  tokenCount: number;
  /** A line for the C preprocessor. Its `text` is only `#if`, `#else` or the like. */
  isDirective: boolean;
  control: Control | undefined;
  /** The word that makes it a `control`, in lower case and without its `.` or `%`. */
  keyword: string;
  /** The text without that word. */
  operands: string;
  /** The build surely leaves it out. */
  isOff: boolean;
}

const CONTROLS = Object.entries({
  if: "if\\w*",
  elseIf: "el(se)?if\\w*",
  else: "else",
  endIf: "endif",
  macro: "i?macro",
  repeat: "rept?|repeat|irpc?|forc?",
  endBlock: "endm|endmacro|mend|endr|endrep",
  exit: "exitm|exitmacro|mexit",
  purge: "purgem?",
  define: "x?i?define|ixdefine|i?assign|undef",
  assign: "set|equ|equiv",
  alternate: "(no)?altmacro",
  include: "include|get",
}).map(([control, words]): [Control, RegExp] => [control as Control, new RegExp(`^(${words})$`)]);

const ANY_CONTROL = new RegExp(CONTROLS.map(([, words]) => words.source).join("|"));

function controlOf(keyword: string): Control | undefined {
  return ANY_CONTROL.test(keyword)
    ? CONTROLS.find(([, words]) => words.test(keyword))![0]
    : undefined;
}

/** MASM's and Keil's have no mark before them. Their `rep` and `set` are no directives. */
const UNMARKED = /^(?!(rep|set|equ)$)[a-z]+$/i;
const DIRECTIVE_WORD = /^#\s*(if|el|endif|include)?/;

export function readStatements(
  source: Buffer,
  dialect: Dialect,
  isOff: (offset: number) => boolean = () => false,
): Statement[] {
  const lexer = new AssemblyLexer(source, dialect);
  const statements: Statement[] = [];
  let tokens: Token[] = [];
  const finish = (): void => {
    if (tokens.length === 0) return;
    const statement = statementOf(tokens, source, lexer);
    statement.isOff = !statement.isDirective && isOff(statement.start);
    statements.push(statement);
    tokens = [];
  };
  for (const token of lexer.tokens()) {
    if (token.kind === "break" || token.kind === "directive") finish();
    if (token.kind !== "break" && token.kind !== "comment") tokens.push(token);
    if (token.kind === "directive" || (tokens.length === 2 && token.text === ":")) finish();
  }
  finish();
  return statements;
}

function statementOf(tokens: Token[], source: Buffer, lexer: AssemblyLexer): Statement {
  const [head, second] = tokens;
  const { hasLabelColumn, isBare } = lexer.dialect;
  const barsOf = ({ start, end }: Token): number =>
    Number(hasLabelColumn && source[start - 1] === BAR && source[end] === BAR);
  const spell = (some: Token[]): string =>
    some.reduce((text, token, index) => {
      const [start, end] = [token.start - barsOf(token), token.end + barsOf(token)];
      const gap = index > 0 && some[index - 1].end < start ? " " : "";
      return text + gap + lexer.spell(start, end);
    }, "");

  const isDirective = head.kind === "directive";
  let text: string;
  let [keyword, operands] = ["", ""];
  if (isDirective) {
    keyword = (DIRECTIVE_WORD.exec(head.text)![1] ?? "").replace("el", "else");
    text = `#${keyword}`;
  } else {
    text = (lexer.startsInFirstColumn(head) ? "" : " ") + spell(tokens);
    const word = head.text.toLowerCase();
    if (second?.text === "=" && tokens[2]?.text !== "=") {
      [keyword, operands] = ["set", `${head.text},${spell(tokens.slice(2))}`];
    } else if (isBare && /^(macro|equ)$/i.test(second?.text ?? "") && word[0] !== "%") {
      [keyword, operands] = [second.text.toLowerCase(), `${head.text},${spell(tokens.slice(2))}`];
    } else if (
      second?.text !== ":" &&
      (isBare ? word[0] === "%" || UNMARKED.test(word) : word[0] === ".")
    ) {
      [keyword, operands] = [word.replace(/^[.%]/, ""), spell(tokens.slice(1))];
    }
  }
  const last = tokens.at(-1)!;
  return {
    text,
    start: head.start - barsOf(head),
    end: last.end + barsOf(last),
    tokenCount: tokens.length,
    isDirective,
    control: keyword ? controlOf(keyword) : undefined,
    keyword,
    operands,
    isOff: false,
  };
}

const BAR = 124;

/** It only steers expansion. An assignment also defines a symbol, which a macro may name. */
export function isSteering({ control }: Statement): boolean {
  return control !== undefined && control !== "assign";
}

/** The index of the `.endm` or `.endr` for the statement at `open`. Undefined if it has none. */
export function blockEnd(statements: Statement[], open: number): number | undefined {
  for (let at = open, depth = 0; at < statements.length; at++) {
    const { control } = statements[at];
    if (control === "macro" || control === "repeat") depth++;
    else if (control === "endBlock" && --depth === 0) return at;
  }
  return undefined;
}
