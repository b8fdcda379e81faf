import { Access, isCallingRole, isValueRole, Role } from "../facts";
import { lastIdentifier, matchAngles, skipName } from "../tokens/brackets";
import { isCloser, isKeyword, isOpener, isWord, Tok } from "../tokens/kinds";
import type { Tokens } from "../tokens/tokens";
import { LocalDeclarer, scopeEndOf } from "./local-declarer";
import type { Local } from "./locals";
import { accessOf, roleOf } from "./roles";
import { expressionEnd } from "./variable";

export interface MarkerHooks {
  /** Takes a typedef, `using` or class in a body. Returns the index after it, or `from` to decline. */
  readLocalType?(from: number, to: number, owner: number): number;
  /** Told of each token that declares or uses a local. */
  onLocal?: (token: number, local: Local) => void;
}

/** Gives each name in bodies and initialisers its role, and tells locals from other names. */
export class CodeMarker {
  readonly declarer: LocalDeclarer;

  constructor(
    private readonly tokens: Tokens,
    private readonly hooks: MarkerHooks,
  ) {
    this.declarer = new LocalDeclarer(tokens, hooks.onLocal);
  }

  /** From the parentheses of a function's parameters to the end of its body, if it has one. */
  markFunction(open: number, to: number, owner: number): void {
    const { tokens } = this;
    const { kind } = tokens;
    this.markParameters(open, to);
    let index = tokens.skip(open);
    if (!tokens.isCpp) this.declarer.declareOldStyleParameters(open, to);
    index = tokens.seek(index, to, Tok.OpenBrace, Tok.Colon);
    if (index < to && kind[index] === Tok.Colon) index = this.markMemberInitializers(index + 1, to);
    this.markCode(index, to, false, owner);
  }

  /** From the end of a macro's name to the end of its line. */
  markMacro(from: number, to: number, hasParameters: boolean): void {
    const { tokens } = this;
    const body = hasParameters ? tokens.skip(from) : from;
    for (let index = from + 1, position = 0; index < body - 1; index++) {
      if (tokens.kind[index] === Tok.Identifier) this.declarer.addUntyped(index, to, position++);
    }
    this.declarer.inMacro = true;
    this.markCode(body, to, true);
    this.declarer.inMacro = false;
  }

  /** `owner` is the declaration that local types belong to, or -1 to leave them unread. */
  markCode(from: number, to: number, atStatement = false, owner = -1): void {
    const { tokens } = this;
    const { kind, usage } = tokens;
    const open: number[] = [];
    let unevaluatedEnd = 0;
    for (let index = from; index < to; index++) {
      if (atStatement) {
        atStatement = false;
        const scopeEnd = open.length > 0 ? scopeEndOf(this.tokens, open[open.length - 1], to) : to;
        const enclosing = open.at(-1) ?? 0;
        const mayBeType = owner >= 0 && isKeyword(kind[index]) && kind[enclosing] === Tok.OpenBrace;
        const next = mayBeType ? this.hooks.readLocalType!(index, scopeEnd, owner) : index;
        if (next > index) {
          index = next - 1;
          atStatement = true;
          continue;
        }
        this.declarer.readDeclaration(index, scopeEnd, enclosing);
      }
      const current = kind[index];
      if (current === Tok.Identifier) {
        if (usage[index] === 0) this.markName(index, open.at(-1) ?? 0);
        if (index < unevaluatedEnd) usage[index] = unevaluated(usage[index]);
        if (kind[index + 1] === Tok.Colon && endsStatement(kind[index - 1])) {
          atStatement = true;
          index++;
        }
      } else if (isOpener(current)) {
        open.push(index);
        if (current === Tok.OpenBrace) atStatement = kind[index - 1] !== Tok.Assign;
        else if (current === Tok.OpenParen) atStatement = this.opensDeclaration(index, to);
      } else if (isCloser(current)) {
        const opener = open.pop() ?? 0;
        if (current === Tok.CloseBracket && opensLambda(tokens, opener)) {
          this.declarer.declareCaptures(opener, scopeEndOf(tokens, opener, to));
        }
        atStatement = current === Tok.CloseBrace;
      } else if (current === Tok.Semicolon) {
        atStatement = kind[open.at(-1) ?? 0] !== Tok.OpenParen;
      } else if (current === Tok.Sizeof || current === Tok.Typeof) {
        // `typeid` does run its operand, if that is polymorphic.
        const hasOperand = kind[index + 1] === Tok.OpenParen && tokens.text(index) !== "typeid";
        if (hasOperand) unevaluatedEnd = Math.max(unevaluatedEnd, tokens.partner[index + 1]);
      } else if (current === Tok.Cast) {
        matchAngles(tokens, index + 1, false);
      } else if (current === Tok.Colon) {
        atStatement = kind[index - 2] === Tok.Case || kind[index - 1] === Tok.Case;
      }
    }
  }

  private markName(index: number, enclosing: number): void {
    const { tokens } = this;
    const { kind, usage } = tokens;
    if (this.declarer.inMacro && (kind[index - 1] === Tok.Paste || kind[index + 1] === Tok.Paste)) {
      usage[index] = Role.Reference | Access.Local; // Only a part of some other name.
      return;
    }
    const role = roleOf(tokens, index, enclosing);
    let access = accessOf(tokens, index);
    const mayBeLocal = this.declarer.inMacro || (access === Access.Plain && role !== Role.Type);
    const local = mayBeLocal ? this.declarer.locals.find(tokens.value[index], index) : undefined;
    if (local && (access === Access.Plain || local.parameter >= 0)) {
      access = Access.Local;
      this.hooks.onLocal?.(index, local);
    }
    usage[index] = role | access;
  }

  /** Whether a declaration may follow this `(`. Takes a lambda's parameters on the way. */
  private opensDeclaration(open: number, to: number): boolean {
    const { kind, partner } = this.tokens;
    if (kind[open - 1] === Tok.Control) return true;
    if (kind[open - 1] === Tok.Caret && kind[partner[open] + 1] === Tok.OpenBrace) {
      this.declarer.declareParameters(open, scopeEndOf(this.tokens, open, to), false); // A block's.
    }
    if (kind[open - 1] === Tok.CloseBracket && opensLambda(this.tokens, partner[open - 1])) {
      this.declarer.declareParameters(open, scopeEndOf(this.tokens, open, to), false);
    }
    return false;
  }

  private markParameters(open: number, scopeEnd: number): void {
    const { tokens } = this;
    const close = tokens.partner[open];
    this.declarer.declareParameters(open, scopeEnd, true);
    if (!tokens.isCpp) return;
    for (let index = tokens.seek(open + 1, close, Tok.Assign); index < close;) {
      const end = expressionEnd(tokens, index, close);
      this.markCode(index, end);
      index = tokens.seek(end, close, Tok.Assign);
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
}

function opensLambda({ kind, isCpp }: Tokens, bracket: number): boolean {
  const before = kind[bracket - 1];
  return isCpp && (before === Tok.Return || !(isWord(before) || isCloser(before)));
}

function unevaluated(usage: number): number {
  const [role, access] = [usage & Role.Mask, usage & Access.Mask];
  if (role === Role.Call) return Role.Unevaluated | access;
  return isCallingRole(role) || isValueRole(role) || role === Role.Assignment
    ? Role.Reference | access
    : usage;
}

function endsStatement(kind: Tok): boolean {
  return kind === Tok.Semicolon || kind === Tok.CloseBrace;
}
