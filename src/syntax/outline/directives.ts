import { asHeaderOperand } from "../../sources/includes/header-macros";
import { CodeMarker } from "../code/marker";
import {
  type Declaration,
  DeclarationKind,
  type Include,
  Role,
  Trait,
  type Undefinition,
} from "../facts";
import { fileNamedBy, isGrammar } from "../generators/line-directives";
import { lowerObjc } from "../objc/lowering";
import { matchBrackets } from "../tokens/brackets";
import { isWord, Tok } from "../tokens/kinds";
import type { Directive, Lexer } from "../tokens/lexer";
import type { Tokens } from "../tokens/tokens";
import { DeclarationList } from "./declaration-list";

/** A file with more directives than this is a map of registers. The text of its constants is not kept. */
const MAX_DIRECTIVES_WITH_VALUES = 5000;

export interface Directives {
  macros: Declaration[];
  includes: Include[];
  headerNotes: string[];
  undefinitions: Undefinition[];
  /** The names of `#pragma weak`. */
  weakNames: Set<number>;
  hasPragmaOnce: boolean;
}

/** Records what the directives say, and leaves as names only the tokens that can be such. */
export function readDirectives(lexer: Lexer): Directives {
  const tokens = lexer.directiveTokens;
  const macros = new DeclarationList(tokens);
  const marker = new CodeMarker(tokens, {});
  const found: Directives = {
    macros: macros.all,
    includes: [],
    headerNotes: [],
    undefinitions: [],
    weakNames: new Set(),
    hasPragmaOnce: false,
  };
  const keepsValues = lexer.directives.length <= MAX_DIRECTIVES_WITH_VALUES;
  for (const directive of lexer.directives) {
    const { word, from, to } = directive;
    if (word === "define") {
      if (isWord(tokens.kind[from])) readDefinition(tokens, directive, macros, marker, keepsValues);
      const header = headerDefinedBy(tokens, directive);
      if (header) found.headerNotes.push(`=${tokens.text(from)}=${header}`);
    } else if (word === "undef") {
      if (isWord(tokens.kind[from])) {
        found.undefinitions.push({ name: tokens.text(from), offset: directive.start, word });
      }
    } else if (word.startsWith("if") || word.startsWith("elif")) {
      for (let index = from; index < to; index++) {
        const header = tokens.kind[index] === Tok.OpenParen && headerAt(tokens, index + 1, to);
        if (header) found.headerNotes.push(`?${header}`);
      }
      dropNames(tokens, from, to, (index) => tokens.text(index) === "defined");
    } else {
      const origin = fileNamedBy(lexer, directive);
      if (isGrammar(origin)) found.headerNotes.push(`@${origin}`);
      const include = readInclude(tokens, directive);
      if (include) found.includes.push(include);
      const saving = word === "pragma" && readSaving(tokens, directive);
      if (saving) found.undefinitions.push(saving);
      if (word === "pragma" && tokens.text(from) === "weak") {
        found.weakNames.add(tokens.value[from + 1]);
      }
      found.hasPragmaOnce ||= word === "pragma" && tokens.text(from) === "once";
      const isComputed = include && tokens.kind[from] === Tok.Identifier;
      if (!isComputed) dropNames(tokens, from, to, () => true);
    }
  }
  return found;
}

function readDefinition(
  tokens: Tokens,
  { from, to, start, end }: Directive,
  macros: DeclarationList,
  marker: CodeMarker,
  keepsValues: boolean,
): void {
  tokens.kind[from] = Tok.Identifier;
  const isFunctionLike = hasParameters(tokens, from);
  const isConstant = !isFunctionLike && isConstantText(tokens, from + 1, to, keepsValues);
  const traits =
    Trait.Definition |
    (isFunctionLike ? Trait.FunctionLike : 0) |
    (isConstant
      ? Trait.Constant
      : isBusyText(tokens, isFunctionLike ? tokens.seek(from + 2, to, Tok.CloseParen) : from, to)
        ? Trait.Busy
        : 0);
  const macro = macros.add(DeclarationKind.Macro, traits, from, { from, parent: -1 });
  macro.start = start;
  macro.end = end;
  if (to > from + 1 && (keepsValues || !isConstant)) {
    macro.detail = {
      type: tokens.source.toString("utf8", macro.codeStart, tokens.endOffset(to - 1)),
    };
  }
  markReplacement(tokens, marker, from + 1, to, isFunctionLike);
}

function hasParameters(tokens: Tokens, name: number): boolean {
  return (
    tokens.kind[name + 1] === Tok.OpenParen && tokens.start[name + 1] === tokens.endOffset(name)
  );
}

/** `from` is the token before the text. */
function isBusyText({ kind, value }: Tokens, from: number, to: number): boolean {
  for (let index = from + 1; index < to; index++) {
    if (kind[index] === Tok.Paste) return true;
    if (kind[index] !== Tok.Identifier) continue;
    const isCalled =
      kind[index + 1] === Tok.OpenParen ||
      (kind[index + 1] === Tok.CloseParen && kind[index + 2] === Tok.OpenParen);
    if (isCalled) return true;
    // `#define TWICE ONCE, ONCE`: such chains may explode.
    for (let earlier = Math.max(from + 1, index - 2); earlier < index; earlier++) {
      if (kind[earlier] === Tok.Identifier && value[earlier] === value[index]) return true;
    }
  }
  return false;
}

/** `0x10`, `"text"`, `(1 << 3)`, `BIT(3)`. A plain `2` is not one: it may be pasted into a name. */
function isConstantText(tokens: Tokens, from: number, to: number, mayBePasted: boolean): boolean {
  const { kind, source, start } = tokens;
  if (to === from + 1 && kind[from] === Tok.Number) {
    return !mayBePasted || (source[start[from] + 1] | 0x20) === 0x78;
  }
  let [hasLiteral, depth] = [false, 0];
  for (let index = from; index < to; index++) {
    const current = kind[index];
    if (current === Tok.Number || current === Tok.String || current === Tok.Character) {
      hasLiteral = true;
    } else if (current === Tok.OpenParen) depth++;
    else if (current === Tok.CloseParen) depth--;
    else if (isWord(current)) {
      const takesNumber = kind[index + 1] === Tok.OpenParen && kind[index + 2] === Tok.Number;
      if (!takesNumber || !tokens.looksLikeMacro(index)) return false;
    } else if (
      current === Tok.Assign ||
      current === Tok.Semicolon ||
      current === Tok.OpenBrace ||
      (current === Tok.Comma && depth === 0)
    ) {
      return false;
    }
  }
  return hasLiteral && depth === 0;
}

/** Marks what follows a macro's name. */
export function markReplacement(
  tokens: Tokens,
  marker: CodeMarker,
  from: number,
  to: number,
  functionLike: boolean,
): void {
  if (to === from || (to === from + 1 && tokens.kind[from] !== Tok.Identifier)) return;
  matchBrackets(tokens, from, to);
  if (tokens.isObjc) lowerObjc(tokens, from, to);
  marker.markMacro(from, to, functionLike && tokens.kind[from] === Tok.OpenParen);
  // `#define malloc debug_malloc` calls whenever it is called.
  if (to === from + 1) tokens.usage[from] = Role.PossibleCall;
}

function readInclude(tokens: Tokens, { word, from, to }: Directive): Include | undefined {
  if (word !== "include" && word !== "include_next" && word !== "import") return undefined;
  const isComputed = tokens.kind[from] === Tok.Identifier;
  const header = isComputed ? tokens.spell(from, to) : headerAt(tokens, from, to);
  if (header === undefined || header.includes("\n")) return undefined;
  const operand = (word === "include_next" ? "+" : "") + header;
  return { operand, offset: tokens.start[from], isImport: word === "import" };
}

/** The `"name"` or `<name>` that starts at a token. */
function headerAt({ kind, source, start }: Tokens, at: number, to: number): string | undefined {
  if (at >= to || (kind[at] !== Tok.String && kind[at] !== Tok.Less)) return undefined;
  return /^"[^"\n]+"|^<[^>\n]+>/.exec(source.toString("utf8", start[at], start[to]))?.[0];
}

/** The text of a `#define` that is a header's name. */
function headerDefinedBy(tokens: Tokens, { from, to }: Directive): string | undefined {
  const { kind, source, start } = tokens;
  const isString = to === from + 2 && kind[from + 1] === Tok.String;
  const hasExtension =
    kind[to - 2] === Tok.Dot || (kind[to - 3] === Tok.Dot && kind[from + 1] === Tok.Less);
  if (to < from + 2 || !(isString || hasExtension)) return undefined;
  return asHeaderOperand(source.toString("utf8", start[from + 1], tokens.endOffset(to - 1)));
}

/** `#pragma push_macro("NAME")`, and its `pop_macro`. */
function readSaving(tokens: Tokens, { from, to, start }: Directive): Undefinition | undefined {
  const word = tokens.text(from);
  if (word !== "push_macro" && word !== "pop_macro") return undefined;
  const name = /^\("([\w$]+)"\)/.exec(tokens.spell(from + 1, to))?.[1];
  return name === undefined ? undefined : { name, offset: start, word };
}

function dropNames(
  tokens: Tokens,
  from: number,
  to: number,
  drops: (index: number) => boolean,
): void {
  for (let index = from; index < to; index++) {
    if (tokens.kind[index] === Tok.Identifier && drops(index)) {
      tokens.kind[index] = Tok.OtherKeyword;
    }
  }
}
