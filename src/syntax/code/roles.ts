/** The role of a name in code, from the tokens beside it. */
import { Access, Role } from "../facts";
import { endsArgument, isMessage } from "../objc/selectors";
import { matchAngles } from "../tokens/brackets";
import { isMemberAccess, isWord, Tok } from "../tokens/kinds";
import type { Tokens } from "../tokens/tokens";

export function accessOf(tokens: Tokens, index: number): Access {
  const { kind } = tokens;
  const before = kind[index - 1] === Tok.Template ? kind[index - 2] : kind[index - 1];
  if (isMemberAccess(before)) return Access.Member;
  if (before === Tok.Scope) return Access.Qualified;
  return before === Tok.Goto ? Access.Local : Access.Plain;
}

/** For the names that no code has: the types in declarations. */
export function usageInHead({ kind, isCpp }: Tokens, index: number): number {
  const before = kind[index - 1];
  if (before === Tok.Struct || before === Tok.Enum) return Role.Type;
  if (!isCpp) return Role.Reference;
  return (
    (kind[index + 1] === Tok.Scope ? Role.Type : Role.Reference) |
    (before === Tok.Scope ? Access.Qualified : Access.Plain)
  );
}

/** `enclosing` is the innermost open bracket, or 0. */
export function roleOf(tokens: Tokens, index: number, enclosing: number): Role {
  const { kind } = tokens;
  const before = kind[index - 1];
  if (before === Tok.Struct || before === Tok.Enum) return Role.Type;
  let after = index + 1;
  if (kind[after] === Tok.Less || kind[after] === Tok.OpenAngle) {
    if (matchAngles(tokens, after, true)) after = tokens.skip(after);
  }
  if (kind[after] === Tok.Scope && tokens.isCpp) return Role.Type;
  if (tokens.isCpp && isConstruction(tokens, index, after)) return Role.Construction;
  const isIndexed = kind[after] === Tok.OpenBracket;
  while (kind[after] === Tok.OpenBracket) after = tokens.skip(after);

  switch (kind[after]) {
    case Tok.OpenParen:
      if (holdsAttributes(tokens, enclosing)) return Role.Reference;
      return isIndexed ? Role.PossibleCall : Role.Call;
    case Tok.Assign:
    case Tok.CompoundAssign:
      return Role.Assignment;
    case Tok.CloseParen:
      if (kind[after + 1] === Tok.OpenParen && isCalledGroup(tokens, tokens.partner[after])) {
        return Role.PossibleCall;
      }
      return isIndexed ? Role.Reference : valueRole(tokens, index, false);
    case Tok.Colon:
      // Not a label or a `case`.
      return before === Tok.Question || before === Tok.Ampersand || before === Tok.CloseParen
        ? Role.Value
        : Role.Reference;
    case Tok.Comma:
    case Tok.Semicolon:
    case Tok.CloseBrace:
    case Tok.End:
      return isIndexed
        ? Role.Reference
        : valueRole(tokens, index, kind[enclosing] === Tok.OpenBrace);
    default:
      return tokens.isObjc && !isIndexed && endsArgument(tokens, after)
        ? valueRole(tokens, index, false)
        : Role.Reference;
  }
}

/** The first token of the qualified name whose last identifier is at `index`. */
export function nameStart(tokens: Tokens, index: number): number {
  const { kind } = tokens;
  let start = index;
  for (;;) {
    const scope = kind[start - 1] === Tok.Template ? start - 2 : start - 1;
    if (kind[scope] !== Tok.Scope) return start;
    const outer = kind[scope - 1] === Tok.CloseAngle ? tokens.partner[scope - 1] - 1 : scope - 1;
    if (kind[outer] !== Tok.Identifier) return scope;
    start = outer;
  }
}

function isConstruction(tokens: Tokens, index: number, after: number): boolean {
  const { kind } = tokens;
  const start = nameStart(tokens, index);
  if (kind[start - 1] === Tok.New) return kind[after] !== Tok.Star;
  if (kind[after] === Tok.OpenBrace) return kind[start - 1] !== Tok.Arrow;
  if (kind[start - 1] !== Tok.OpenAngle || kind[after] !== Tok.CloseAngle) return false;
  const maker = tokens.text(start - 2);
  return maker === "make_unique" || maker === "make_shared";
}

/** The brackets around `aligned(8)` in `__attribute__((…))`, `__declspec(…)` or `[[…]]`. */
function holdsAttributes(tokens: Tokens, open: number): boolean {
  const { kind } = tokens;
  if (open < 2 || isMessage(tokens, open)) return false;
  if (kind[open] === Tok.OpenBracket) return kind[open - 1] === Tok.OpenBracket;
  const keyword = kind[open - 1] === Tok.OpenParen ? open - 2 : open - 1;
  return kind[keyword] === Tok.Attribute && /^__(?:attribute|declspec)/.test(tokens.text(keyword));
}

/** `(*fp)(x)` and `(s->op)(x)`, but not `f(a)(x)` or `if (a) (x)`. */
function isCalledGroup(tokens: Tokens, open: number): boolean {
  const before = tokens.kind[open - 1];
  return !isWord(before) || before === Tok.Return || before === Tok.Lead;
}

function valueRole(tokens: Tokens, index: number, inBraces: boolean): Role {
  const { kind } = tokens;
  if (isMemberAccess(kind[index - 1])) return Role.Reference;
  let before = (tokens.isCpp ? nameStart(tokens, index) : index) - 1;
  if (kind[before] === Tok.Ampersand) before--;
  // Past a cast; but `if (a) name;` passes nothing on.
  if (kind[before] === Tok.CloseParen) before = tokens.partner[before] - 1;
  switch (kind[before]) {
    case Tok.OpenParen:
      return isTest(kind[before - 1]) ? Role.Reference : Role.Value;
    case Tok.Comma:
      // After a type, a macro's argument is a member's name: `offsetof(struct s, name)`.
      if (kind[before - 2] === Tok.Struct) return Role.Reference;
      return inBraces ? Role.Element : Role.Value;
    case Tok.OpenBrace:
      return Role.Element;
    case Tok.Semicolon: {
      // The last statement of `({ …; name; })`.
      const isLast = kind[index + 2] === Tok.CloseBrace && kind[index + 3] === Tok.CloseParen;
      return isLast ? Role.Value : Role.Reference;
    }
    case Tok.Assign:
    case Tok.Question:
    case Tok.Colon:
    case Tok.Return:
    case Tok.End:
      return Role.Value;
    default:
      return Role.Reference;
  }
}

function isTest(kind: Tok): boolean {
  return kind === Tok.Control || kind === Tok.Sizeof || kind === Tok.Typeof;
}
