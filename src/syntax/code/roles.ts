/** The role of a name in code, from the tokens beside it. */
import { Access, Role } from "../facts";
import { endsArgument, isMessage } from "../objc/selectors";
import { matchAngles } from "../tokens/brackets";
import { isMemberAccess, isWord, Tok } from "../tokens/kinds";
import type { Tokens } from "../tokens/tokens";
import { nameStart, operandStart } from "./operands";
import { skipLaunch } from "./operators";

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
  if (tokens.isCpp) {
    const isDestructor = before === Tok.Tilde && accessOf(tokens, index - 1) !== Access.Plain;
    if (kind[after] === Tok.Scope || isDestructor) return Role.Type;
    if (isQtMethodName(tokens, index)) return Role.Reference;
    after = skipLaunch(tokens, after);
  }
  if (tokens.isCpp && isConstruction(tokens, index, after)) return Role.Construction;
  const isIndexed = kind[after] === Tok.OpenBracket;
  while (kind[after] === Tok.OpenBracket) after = tokens.skip(after);

  if (isStepped(tokens, index, after)) return Role.Assignment;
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
      return isAssignedGroup(tokens, after) ? Role.Assignment : valueRole(tokens, index, false);
    case Tok.Colon:
      // Not a label or a `case`.
      return before === Tok.Question ||
        before === Tok.Ampersand ||
        before === Tok.CloseParen ||
        isMemberAccess(before)
        ? Role.Value
        : Role.Reference;
    case Tok.Comma:
    case Tok.Semicolon:
    case Tok.CloseBrace:
    case Tok.End:
      return valueRole(tokens, index, kind[enclosing] === Tok.OpenBrace);
    default:
      return tokens.isObjc && !isIndexed && endsArgument(tokens, after)
        ? valueRole(tokens, index, false)
        : Role.Reference;
  }
}

/** `n++` and `--c->n`; not the `c` of that. */
function isStepped(tokens: Tokens, index: number, after: number): boolean {
  const { kind } = tokens;
  if (kind[after] === Tok.Increment) return true;
  if (isMemberAccess(kind[after]) || kind[after] === Tok.OpenParen) return false;
  const start = isMemberAccess(kind[index - 1]) ? operandStart(tokens, index) : index;
  return kind[start - 1] === Tok.Increment;
}

/** Qt's `SIGNAL(name(int))` and `SLOT(name(int))` make text of it. */
export function isQtMethodName(tokens: Tokens, index: number): boolean {
  const isFirstArgument =
    tokens.kind[index - 1] === Tok.OpenParen && tokens.looksLikeMacro(index - 2);
  return isFirstArgument && /^(?:SIGNAL|SLOT)$/.test(tokens.text(index - 2));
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

/** `(s->op) = f`, as a macro writes it. */
function isAssignedGroup(tokens: Tokens, close: number): boolean {
  const { kind, partner } = tokens;
  let last = close;
  while (kind[last + 1] === Tok.CloseParen && partner[last + 1] === partner[last] - 1) last++;
  const isAssigned = kind[last + 1] === Tok.Assign || kind[last + 1] === Tok.CompoundAssign;
  return (
    isAssigned && isCalledGroup(tokens, partner[last]) && kind[partner[last] - 1] !== Tok.CloseParen
  );
}

function valueRole(tokens: Tokens, index: number, inBraces: boolean): Role {
  const { kind } = tokens;
  const isPlain = !tokens.isCpp && !isMemberAccess(kind[index - 1]);
  let before = (isPlain ? index : operandStart(tokens, index)) - 1;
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
