import { CodeMarker } from "../code/marker";
import { type Declaration, DeclarationKind, type Include, Role, Trait } from "../facts";
import { matchBrackets } from "../tokens/brackets";
import { isWord, Tok } from "../tokens/kinds";
import type { Directive, Lexer } from "../tokens/lexer";
import type { Tokens } from "../tokens/tokens";
import { DeclarationList } from "./declaration-list";
import { namespacesOpenedBy } from "./namespace-macros";

/** Records `#define`s and `#include`s, and leaves as names only the tokens that can be such. */
export function readDirectives(lexer: Lexer): { macros: Declaration[]; includes: Include[] } {
  const tokens = lexer.directiveTokens;
  const macros = new DeclarationList(tokens);
  const marker = new CodeMarker(tokens, {});
  const includes: Include[] = [];
  for (const directive of lexer.directives) {
    const { word, from, to } = directive;
    if (word === "define") {
      if (!isWord(tokens.kind[from])) continue;
      tokens.kind[from] = Tok.Identifier;
      const traits = Trait.Definition | (hasParameters(tokens, from) ? Trait.FunctionLike : 0);
      const macro = macros.add(DeclarationKind.Macro, traits, from, { from, parent: -1 });
      macro.start = directive.start;
      macro.end = directive.end;
      markReplacement(tokens, marker, from + 1, to, (traits & Trait.FunctionLike) !== 0);
      const namespaces = to > from + 2 ? namespacesOpenedBy(tokens, from + 1, to) : undefined;
      if (namespaces) macro.detail = { type: namespaces };
    } else if (word.startsWith("if") || word.startsWith("elif") || word === "undef") {
      dropNames(tokens, from, to, (index) => tokens.text(index) === "defined");
    } else {
      const include = readInclude(tokens, directive);
      if (include) includes.push(include);
      if (include || !word.startsWith("include")) dropNames(tokens, from, to, () => true);
    }
  }
  return { macros: macros.all, includes };
}

function hasParameters(tokens: Tokens, name: number): boolean {
  return (
    tokens.kind[name + 1] === Tok.OpenParen && tokens.start[name + 1] === tokens.endOffset(name)
  );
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
  marker.markMacro(from, to, functionLike && tokens.kind[from] === Tok.OpenParen);
  // `#define malloc debug_malloc` calls whenever it is called.
  if (to === from + 1) tokens.usage[from] = Role.PossibleCall;
}

function readInclude(tokens: Tokens, { word, from, to }: Directive): Include | undefined {
  if (word !== "include" && word !== "include_next" && word !== "import") return undefined;
  const { kind, source } = tokens;
  if (kind[from] !== Tok.String && kind[from] !== Tok.Less) return undefined;
  const offset = tokens.start[from];
  const line = source.toString("utf8", offset, tokens.start[to]);
  const length = line.indexOf(kind[from] === Tok.String ? '"' : ">", 1) + 1;
  if (length <= 2 || line.lastIndexOf("\n", length - 1) >= 0) return undefined;
  return { operand: (word === "include_next" ? "+" : "") + line.slice(0, length), offset };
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
