import { Access, Role } from "../facts";
import { MAX_LOOKAHEAD } from "../limits";
import { splitAtCommas } from "../tokens/brackets";
import { isWord, Tok } from "../tokens/kinds";
import type { Tokens } from "../tokens/tokens";
import { type Local, Locals } from "./locals";
import { accessOf } from "./roles";
import {
  classifyList,
  expressionEnd,
  ListKind,
  matchVariable,
  type VariableMatch,
} from "./variable";

/** Finds the declarations of parameters and locals, and brings them into scope. */
export class LocalDeclarer {
  readonly locals = new Locals();
  inMacro = false;

  constructor(
    private readonly tokens: Tokens,
    private readonly onLocal: ((token: number, local: Local) => void) | undefined,
  ) {}

  /** Declares the locals of a statement, if it has any. */
  readDeclaration(from: number, scopeEnd: number, enclosing: number): void {
    const { tokens } = this;
    const { kind } = tokens;
    const isAttribute = kind[from] === Tok.OpenBracket && kind[from + 1] === Tok.OpenBracket;
    if (!isWord(kind[from]) && kind[from] !== Tok.Scope && !isAttribute) return;
    const inBlock = kind[enclosing] !== Tok.OpenParen;
    const first = matchVariable(tokens, from, false);
    if (!first || !this.isDeclaration(from, first, enclosing)) return;
    let start = from;
    for (let match: VariableMatch | undefined = first; match;) {
      const isPrototype = kind[match.end] === Tok.OpenParen && !this.takesArguments(match.end);
      if (isPrototype || kind[from] === Tok.Extern) {
        tokens.usage[match.name] = Role.Declaration;
        if (isPrototype) {
          this.declareParameters(match.end, scopeEndOf(tokens, match.end, scopeEnd), false);
        }
      } else {
        this.add(match, { from, name: first.name }, start, scopeEnd, -1);
        if (tokens.isCpp && match.constructed >= 0 && kind[match.end] !== Tok.Assign) {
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
    if (!tokens.isCpp || tokens.partner[open] === open + 1) return false;
    if (classifyList(tokens, open) !== ListKind.Parameters) return true;
    // `Buffer b(rows * size)` reads like a parameter, unless `rows` is a variable.
    return tokens.kind[open + 1] === Tok.Identifier && tokens.kind[open + 2] === Tok.Star;
  }

  private isDeclaration(from: number, { name, end }: VariableMatch, enclosing: number): boolean {
    const { tokens } = this;
    const { kind } = tokens;
    const startsWithName = kind[from] === Tok.Identifier || kind[from] === Tok.Scope;
    // `a * b;` is a product if `a` is a variable.
    if (
      startsWithName &&
      kind[from + 1] === Tok.Star &&
      !this.inMacro &&
      this.locals.find(tokens.value[from], from)
    ) {
      return false;
    }
    if (name === from + 1 && startsWithName && standsBeforeStatement(tokens, from)) return false;
    if (kind[enclosing] === Tok.OpenParen) {
      if (kind[end] === Tok.CloseParen) return tokens.text(enclosing - 1) === "catch";
      // `a && b(c)` and `a * b` are expressions, but two names in a row are not.
      const followsType = kind[name - 1] === Tok.Identifier || kind[name - 1] === Tok.CloseAngle;
      const isMade = followsType && tokens.isCpp && tokens.text(enclosing - 1) === "for";
      return kind[end] === Tok.Assign || kind[end] === Tok.Colon || isMade || !startsWithName;
    }
    switch (kind[end]) {
      case Tok.OpenParen: {
        if (!startsWithName) return true;
        const list = classifyList(tokens, end);
        if (this.inMacro || kind[tokens.skip(end)] === Tok.CloseBrace) {
          return list === ListKind.Parameters;
        }
        return tokens.isCpp ? kind[tokens.skip(end)] !== Tok.Dot : list === ListKind.Parameters;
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

  declareParameters(open: number, scopeEnd: number, numbered: boolean): void {
    const { tokens } = this;
    const close = tokens.partner[open];
    for (let start = open + 1, position = 0; start < close; position++) {
      const match = matchVariable(tokens, start, false);
      if (match) {
        this.add(
          match,
          { from: start, name: match.name },
          start,
          scopeEnd,
          numbered ? position : -1,
        );
      }
      start = expressionEnd(tokens, start, close) + 1;
    }
  }

  /** `f(a, b) int a; char *b; { … }` */
  declareOldStyleParameters(open: number, to: number): void {
    const { tokens } = this;
    const from = tokens.skip(open);
    const body = tokens.seek(from, to, Tok.OpenBrace);
    if (body === to || tokens.kind[body - 1] !== Tok.Semicolon) return;
    for (let index = from; index < body; index = tokens.seek(index, body, Tok.Semicolon) + 1) {
      this.readDeclaration(index, to, 0);
    }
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
        isCapture: type.from === type.name && tokens.kind[end] === Tok.Assign,
        shadowed: undefined,
      };
      this.locals.add(tokens.value[index], local);
      const role = tokens.kind[end] === Tok.Assign ? Role.Initialization : Role.Definition;
      tokens.usage[index] = role | Access.Local;
      this.onLocal?.(index, local);
    }
  }

  /** The parameter of a method, `(Type *)name`. */
  addTyped(type: number, name: number, scopeEnd: number, parameter: number): void {
    this.add(
      { name, end: name + 1, constructed: -1 },
      { from: type, name },
      type,
      scopeEnd,
      parameter,
    );
  }

  /** `[p = b, &r = *b]`. A value is read outside the lambda, so call this once it has been. */
  declareCaptures(open: number, scopeEnd: number): void {
    const { tokens } = this;
    for (const [from] of splitAtCommas(tokens, open + 1, tokens.partner[open])) {
      const name = tokens.kind[from] === Tok.Ampersand ? from + 1 : from;
      if (tokens.kind[name] !== Tok.Identifier || tokens.kind[name + 1] !== Tok.Assign) continue;
      this.add({ name, end: name + 1, constructed: -1 }, { from: name, name }, from, scopeEnd, -1);
    }
  }

  addUntyped(name: number, scopeEnd: number, parameter: number): void {
    this.add(
      { name, end: name + 1, constructed: -1 },
      { from: name, name },
      name,
      scopeEnd,
      parameter,
    );
  }
}

const MAX_ELSES = 16;

/** The end of the block at `open`, or of the statement that the parentheses at `open` govern. */
export function scopeEndOf(tokens: Tokens, open: number, to: number): number {
  if (tokens.kind[open] === Tok.OpenBrace) return tokens.partner[open];
  let end = statementEnd(tokens, tokens.skip(open), to);
  // What a condition of C++ declares is there in each `else` too.
  for (let count = tokens.isCpp ? 0 : MAX_ELSES; count < MAX_ELSES && end < to; count++) {
    if (tokens.kind[end] !== Tok.Lead || tokens.text(end) !== "else") break;
    end = statementEnd(tokens, end, to);
  }
  return end;
}

function statementEnd(tokens: Tokens, from: number, to: number): number {
  const limit = Math.min(to, from + MAX_LOOKAHEAD);
  return tokens.skip(tokens.seek(from, limit, Tok.OpenBrace, Tok.Semicolon));
}

/** A macro with no semicolon, as in `LOCK ⏎ run(x);`, or Qt's `emit moved(x);`. */
function standsBeforeStatement(tokens: Tokens, word: number): boolean {
  if (tokens.kind[word + 2] === Tok.OpenParen && /^(?:emit|Q_EMIT)$/.test(tokens.text(word))) {
    return true;
  }
  const isAlone = tokens.followsLineBreak(word + 1);
  return isAlone && (tokens.looksLikeMacro(word) || /_[A-Z]+_[A-Z]+$/.test(tokens.text(word)));
}
