import { Access, Role } from "../facts";
import { MAX_LOOKAHEAD } from "../limits";
import { lastIdentifier, matchAngles, skipName } from "../tokens/brackets";
import { isCloser, isOpener, isWord, Tok } from "../tokens/kinds";
import type { Tokens } from "../tokens/tokens";
import { type Local, Locals } from "./locals";
import { accessOf, roleOf } from "./roles";
import {
  classifyList,
  expressionEnd,
  ListKind,
  matchVariable,
  type VariableMatch,
} from "./variable";

export interface MarkerHooks {
  /** Takes a typedef, `using` or class in a body. Returns the index after it, or `from` to decline. */
  readLocalType?(from: number, to: number, owner: number): number;
  /** Told of each token that declares or uses a local. */
  onLocal?(token: number, local: Local): void;
}

/** Gives each name in bodies and initialisers its role, and tells locals from other names. */
export class CodeMarker {
  private readonly locals = new Locals();
  private inMacro = false;

  constructor(
    private readonly tokens: Tokens,
    private readonly hooks: MarkerHooks,
  ) {}

  /** From the parentheses of a function's parameters to the end of its body, if it has one. */
  markFunction(open: number, to: number, hasParameters: boolean, owner: number): void {
    const { tokens } = this;
    const { kind } = tokens;
    if (hasParameters) this.markParameters(open, to);
    let index = tokens.skip(open);
    if (hasParameters && !tokens.cpp) this.markOldStyleParameters(open, to);
    index = tokens.seek(index, to, Tok.OpenBrace, Tok.Colon);
    if (index < to && kind[index] === Tok.Colon) index = this.markMemberInitializers(index + 1, to);
    this.markCode(index, to, false, owner);
  }

  /** From the end of a macro's name to the end of its line. */
  markMacro(from: number, to: number, hasParameters: boolean): void {
    const { tokens } = this;
    const body = hasParameters ? tokens.skip(from) : from;
    for (let index = from + 1, position = 0; index < body - 1; index++) {
      if (tokens.kind[index] === Tok.Identifier) this.addUntyped(index, to, position++);
    }
    this.inMacro = true;
    this.markCode(body, to, true);
    this.inMacro = false;
  }

  /** `owner` is the declaration that local types belong to, or -1 to leave them unread. */
  markCode(from: number, to: number, atStatement = false, owner = -1): void {
    const { tokens } = this;
    const { kind, usage } = tokens;
    const open: number[] = [];
    for (let index = from; index < to; index++) {
      if (atStatement) {
        atStatement = false;
        const scopeEnd = open.length > 0 ? this.scopeEnd(open[open.length - 1], to) : to;
        const enclosing = open.at(-1) ?? 0;
        const mayBeType =
          owner >= 0 && kind[index] >= Tok.FirstKeyword && kind[enclosing] === Tok.OpenBrace;
        const next = mayBeType ? this.hooks.readLocalType!(index, scopeEnd, owner) : index;
        if (next > index) {
          index = next - 1;
          atStatement = true;
          continue;
        }
        this.readDeclaration(index, scopeEnd, enclosing);
      }
      const current = kind[index];
      if (current === Tok.Identifier) {
        if (usage[index] === 0) this.markName(index, kind[open.at(-1) ?? 0] === Tok.OpenBrace);
        if (kind[index + 1] === Tok.Colon && endsStatement(kind[index - 1])) {
          atStatement = true;
          index++;
        }
      } else if (isOpener(current)) {
        open.push(index);
        if (current === Tok.OpenBrace) atStatement = kind[index - 1] !== Tok.Assign;
        else if (current === Tok.OpenParen) atStatement = this.opensDeclaration(index, to);
      } else if (isCloser(current)) {
        open.pop();
        atStatement = current === Tok.CloseBrace;
      } else if (current === Tok.Semicolon) {
        atStatement = kind[open.at(-1) ?? 0] !== Tok.OpenParen;
      } else if (current === Tok.Cast) {
        matchAngles(tokens, index + 1, false);
      } else if (current === Tok.Colon) {
        atStatement = kind[index - 2] === Tok.Case || kind[index - 1] === Tok.Case;
      }
    }
  }

  private markName(index: number, inBraces: boolean): void {
    const { tokens } = this;
    const { kind, usage } = tokens;
    if (this.inMacro && (kind[index - 1] === Tok.Paste || kind[index + 1] === Tok.Paste)) {
      usage[index] = Role.Reference | Access.Local; // Only a part of some other name.
      return;
    }
    const role = roleOf(tokens, index, inBraces);
    let access = accessOf(tokens, index);
    const mayBeLocal = this.inMacro || (access === Access.Plain && role !== Role.Type);
    const local = mayBeLocal ? this.locals.find(tokens.value[index], index) : undefined;
    if (local && (access === Access.Plain || local.parameter >= 0)) {
      access = Access.Local;
      this.hooks.onLocal?.(index, local);
      if (role === Role.Assignment) local.copied = this.copiedName(index + 1);
      else if (role === Role.Call || role === Role.PossibleCall) this.markCopied(local);
    }
    usage[index] = role | access;
  }

  /** For `= a->b;` the index of `b`, else -1. */
  private copiedName(assign: number): number {
    const { kind } = this.tokens;
    let index = assign + 1;
    while (kind[index + 1] === Tok.Arrow || kind[index + 1] === Tok.Dot) index += 2;
    const end = kind[index + 1] === Tok.OpenBracket ? this.tokens.skip(index + 1) : index + 1;
    const isWhole = kind[end] === Tok.Semicolon || kind[end] === Tok.CloseParen;
    return kind[assign] === Tok.Assign && kind[index] === Tok.Identifier && isWhole ? index : -1;
  }

  private markCopied({ copied }: Local): void {
    if (copied < 0) return;
    const { usage } = this.tokens;
    const access = usage[copied] & Access.Mask;
    if (access !== Access.Local) usage[copied] = Role.CopiedForCall | access;
  }

  /** Whether a declaration may follow this `(`. Takes a lambda's parameters on the way. */
  private opensDeclaration(open: number, to: number): boolean {
    const { kind, partner, cpp } = this.tokens;
    if (kind[open - 1] === Tok.Control) return true;
    if (cpp && kind[open - 1] === Tok.CloseBracket) {
      const before = kind[partner[open - 1] - 1];
      const isLambda = before === Tok.Return || !(isWord(before) || isCloser(before));
      if (isLambda) this.declareParameters(open, this.scopeEnd(open, to), false);
    }
    return false;
  }

  /** The end of the block at `open`, or of the statement that the parentheses at `open` govern. */
  private scopeEnd(open: number, to: number): number {
    const { tokens } = this;
    if (tokens.kind[open] === Tok.OpenBrace) return tokens.partner[open];
    const after = tokens.skip(open);
    const limit = Math.min(to, after + MAX_LOOKAHEAD);
    return tokens.skip(tokens.seek(after, limit, Tok.OpenBrace, Tok.Semicolon));
  }

  /** Declares the locals of a statement, if it has any. */
  private readDeclaration(from: number, scopeEnd: number, enclosing: number): void {
    const { tokens } = this;
    const { kind } = tokens;
    if (!isWord(kind[from]) && kind[from] !== Tok.Scope) return;
    const inBlock = kind[enclosing] !== Tok.OpenParen;
    const first = matchVariable(tokens, from, false);
    if (!first || !this.isDeclaration(from, first, enclosing)) return;
    let start = from;
    for (let match: VariableMatch | undefined = first; match;) {
      const isPrototype = kind[match.end] === Tok.OpenParen && !this.takesArguments(match.end);
      if (isPrototype || kind[from] === Tok.Extern) {
        tokens.usage[match.name] = Role.Declaration;
        if (isPrototype)
          this.declareParameters(match.end, this.scopeEnd(match.end, scopeEnd), false);
      } else {
        this.add(match, { from, name: first.name }, start, scopeEnd, -1);
        if (tokens.cpp && match.constructed >= 0 && kind[match.end] !== Tok.Assign) {
          const access = accessOf(tokens, match.constructed);
          if (inBlock) tokens.usage[match.constructed] = Role.Construction | access;
        }
      }
      const limit = Math.min(scopeEnd, match.end + MAX_LOOKAHEAD);
      const end = expressionEnd(tokens, match.end, limit);
      start = end + 1;
      match =
        end < limit && kind[end] === Tok.Comma ? matchVariable(tokens, start, true) : undefined;
    }
  }

  private takesArguments(open: number): boolean {
    const { tokens } = this;
    if (!tokens.cpp || tokens.partner[open] === open + 1) return false;
    if (classifyList(tokens, open) !== ListKind.Parameters) return true;
    // `Buffer b(rows * size)` reads like a parameter, unless `rows` is a variable.
    return tokens.kind[open + 1] === Tok.Identifier && tokens.kind[open + 2] === Tok.Star;
  }

  private isDeclaration(from: number, { name, end }: VariableMatch, enclosing: number): boolean {
    const { tokens } = this;
    const { kind } = tokens;
    const startsWithName = kind[from] === Tok.Identifier;
    // A macro with no semicolon, and then a statement: `LOCK ⏎ run(x);`
    if (name === from + 1 && tokens.looksLikeMacro(from) && tokens.followsLineBreak(name))
      return false;
    if (kind[enclosing] === Tok.OpenParen) {
      if (kind[end] === Tok.CloseParen) return tokens.text(enclosing - 1) === "catch";
      return kind[end] === Tok.Assign || kind[end] === Tok.Colon || !startsWithName;
    }
    switch (kind[end]) {
      case Tok.OpenParen: {
        if (!startsWithName) return true;
        const list = classifyList(tokens, end);
        if (this.inMacro || kind[tokens.skip(end)] === Tok.CloseBrace)
          return list === ListKind.Parameters;
        return tokens.cpp ? kind[tokens.skip(end)] !== Tok.Dot : list === ListKind.Parameters;
      }
      case Tok.Comma: {
        // In `{ a * b, c }` the braces are a list.
        const limit = Math.min(
          enclosing > 0 ? tokens.partner[enclosing] : tokens.count,
          end + MAX_LOOKAHEAD,
        );
        return !startsWithName || tokens.seek(end, limit, Tok.Semicolon) < limit;
      }
      case Tok.Assign:
      case Tok.Semicolon:
      case Tok.OpenBrace:
      case Tok.Identifier:
      case Tok.Attribute:
        return true;
      default:
        return false;
    }
  }

  private markParameters(open: number, scopeEnd: number): void {
    const { tokens } = this;
    const close = tokens.partner[open];
    this.declareParameters(open, scopeEnd, true);
    if (!tokens.cpp) return;
    for (let index = tokens.seek(open + 1, close, Tok.Assign); index < close;) {
      const end = expressionEnd(tokens, index, close);
      this.markCode(index, end);
      index = tokens.seek(end, close, Tok.Assign);
    }
  }

  private declareParameters(open: number, scopeEnd: number, numbered: boolean): void {
    const { tokens } = this;
    const close = tokens.partner[open];
    for (let start = open + 1, position = 0; start < close; position++) {
      const match = matchVariable(tokens, start, false);
      if (match)
        this.add(
          match,
          { from: start, name: match.name },
          start,
          scopeEnd,
          numbered ? position : -1,
        );
      start = expressionEnd(tokens, start, close) + 1;
    }
  }

  /** `f(a, b) int a; char *b; { … }` */
  private markOldStyleParameters(open: number, to: number): void {
    const { tokens } = this;
    const from = tokens.skip(open);
    const body = tokens.seek(from, to, Tok.OpenBrace);
    if (body === to || tokens.kind[body - 1] !== Tok.Semicolon) return;
    for (let index = from; index < body; index = tokens.seek(index, body, Tok.Semicolon) + 1) {
      this.readDeclaration(index, to, 0);
    }
  }

  /** `member(x), Base{y}`. Returns the index of the body. */
  private markMemberInitializers(from: number, to: number): number {
    const { tokens } = this;
    const { kind } = tokens;
    let index = from;
    while (index < to && kind[index] !== Tok.OpenBrace) {
      const end = skipName(tokens, index, false);
      if (end > index && isOpener(kind[end])) {
        const name = lastIdentifier(tokens, end);
        tokens.usage[name] = Role.Construction | accessOf(tokens, name);
        index = tokens.skip(end);
        this.markCode(end, Math.min(index, to));
      } else {
        index = Math.max(end, tokens.skip(index));
      }
    }
    return index;
  }

  private add(
    { name, end }: VariableMatch,
    type: { from: number; name: number },
    declaratorStart: number,
    scopeEnd: number,
    parameter: number,
  ): void {
    const { tokens } = this;
    const isBinding = tokens.kind[name] === Tok.OpenBracket;
    const last = isBinding ? tokens.partner[name] : name;
    for (let index = name; index <= last; index++) {
      if (tokens.kind[index] !== Tok.Identifier) continue;
      const local: Local = {
        name: index,
        typeStart: type.from,
        typeEnd: type.name,
        declaratorStart,
        declaratorEnd: end,
        scopeEnd,
        parameter,
        copied: this.copiedName(end),
        shadowed: undefined,
      };
      this.locals.add(tokens.value[index], local);
      const role = tokens.kind[end] === Tok.Assign ? Role.Initialization : Role.Definition;
      tokens.usage[index] = role | Access.Local;
      this.hooks.onLocal?.(index, local);
    }
  }

  private addUntyped(name: number, scopeEnd: number, parameter: number): void {
    this.add(
      { name, end: name + 1, constructed: -1 },
      { from: name, name },
      name,
      scopeEnd,
      parameter,
    );
  }
}

function endsStatement(kind: Tok): boolean {
  return kind === Tok.Semicolon || kind === Tok.CloseBrace;
}
