/** The head of a declaration, up to its `;`, `,`, `=`, `:` or `{`, cut into parts. */
import { isPointerGroup, matchVariable } from "../code/variable";
import { Trait } from "../facts";
import { MAX_LOOKAHEAD } from "../limits";
import { lastIdentifier, operatorNameEnd, skipName } from "../tokens/brackets";
import type { Seams } from "../tokens/conditionals";
import { isKeyword, Tok } from "../tokens/kinds";
import type { Tokens } from "../tokens/tokens";
import { matchTypeDefinition, type TypeDefinition } from "./type-definition";

export const enum PartKind {
  /** A name: a type, the declared name or an annotation macro. */
  Word,
  /** A name and parentheses: a function or an annotation macro. */
  Call,
  /** Surely a type: `int`, `struct stat`. */
  Type,
  Pointer,
  /** Parentheses with no name before them. */
  Group,
  Array,
}

export interface Part {
  kind: PartKind;
  from: number;
  /** Where a name's last component starts: at an identifier, a `~` or `operator`. */
  last: number;
  /** The end of a name, which for a `Call` is its `(`. */
  nameEnd: number;
  to: number;
}

export const enum Ending {
  /** At the punctuator that ends a head, or at the end of the scope. */
  Punctuator,
  /** At a keyword that starts a statement: what came before it was a macro. */
  NewStatement,
  /** At an `#else`: another version of the same head follows. */
  Seam,
  TypeDefinition,
}

export interface Head {
  from: number;
  end: number;
  ending: Ending;
  parts: Part[];
  traits: number;
  isTypedef: boolean;
  isExtern: boolean;
  /** It has an attribute, or a word that is written like a macro. */
  hasAnnotations: boolean;
  /** The index after `->`, or -1. */
  trailingType: number;
  definition: TypeDefinition | undefined;
}

export function scanHead(tokens: Tokens, from: number, to: number, seams: Seams): Head {
  const { kind } = tokens;
  const head: Head = {
    from,
    end: from,
    ending: Ending.Punctuator,
    parts: [],
    traits: 0,
    isTypedef: false,
    isExtern: false,
    hasAnnotations: false,
    trailingType: -1,
    definition: undefined,
  };
  while (head.end < to && !endsHead(kind[head.end])) {
    const index = head.end;
    if (index > from) {
      if (startsStatement(tokens, index) || head.parts.length > MAX_LOOKAHEAD) {
        head.ending = Ending.NewStatement;
      } else if (seams.has(index)) crossSeam(tokens, head, seams.get(index)!.branchStart);
    }
    if (head.ending === Ending.Punctuator) head.end = Math.min(to, scanPart(tokens, head, index));
    if (head.ending !== Ending.Punctuator) break;
  }
  return head;
}

function endsHead(kind: Tok): boolean {
  return (
    kind === Tok.Semicolon ||
    kind === Tok.Comma ||
    kind === Tok.Assign ||
    kind === Tok.OpenBrace ||
    kind === Tok.Colon
  );
}

function startsStatement({ kind }: Tokens, index: number): boolean {
  const current = kind[index];
  if (!isKeyword(current)) return false;
  return (
    current === Tok.Namespace ||
    current === Tok.Using ||
    current === Tok.Template ||
    current === Tok.AccessLabel ||
    current === Tok.StaticAssert ||
    (current === Tok.Extern && kind[index + 1] === Tok.String)
  );
}

/** Of two versions of a few words, keeps the second. Two versions of the whole end the head. */
function crossSeam(tokens: Tokens, head: Head, branchStart: number): void {
  const namesFunction = (part: Part): boolean =>
    part.from >= branchStart && part.kind === PartKind.Call && !tokens.looksLikeMacro(part.last);
  if (branchStart <= head.from || head.parts.some(namesFunction)) head.ending = Ending.Seam;
  else head.parts = head.parts.filter((part) => part.from < branchStart);
}

/** Returns the index after what it took. */
function scanPart(tokens: Tokens, head: Head, index: number): number {
  const { kind } = tokens;
  head.hasAnnotations ||= kind[index] === Tok.Attribute || tokens.looksLikeMacro(index);
  switch (kind[index]) {
    case Tok.Identifier:
    case Tok.Scope:
    case Tok.Tilde:
    case Tok.Operator:
      return scanName(tokens, head, index);
    case Tok.Star:
    case Tok.Ampersand:
    case Tok.AndAnd:
      return addPart(head, PartKind.Pointer, index, index + 1);
    case Tok.BuiltinType:
    case Tok.Auto:
      return addPart(head, PartKind.Type, index, index + 1);
    case Tok.Typeof:
      return addPart(head, PartKind.Type, index, tokens.skipWithArguments(index));
    case Tok.Struct:
    case Tok.Enum:
      head.definition = matchTypeDefinition(tokens, index);
      if (head.definition) head.ending = Ending.TypeDefinition;
      return head.definition ? index : addPart(head, PartKind.Type, index, tagEnd(tokens, index));
    case Tok.OpenParen:
      return addPart(head, PartKind.Group, index, tokens.skip(index));
    case Tok.OpenBracket:
      if (kind[index + 1] === Tok.OpenBracket) return tokens.skip(index);
      return addPart(head, PartKind.Array, index, tokens.skip(index));
    case Tok.Attribute:
    case Tok.Throw:
      return tokens.skipWithArguments(index);
    case Tok.Requires:
      return skipRequiresClause(tokens, index);
    case Tok.Arrow:
      if (head.trailingType < 0) head.trailingType = index + 1;
      break;
    case Tok.Static:
      head.traits |= Trait.Static;
      break;
    case Tok.Specifier:
      if (tokens.isCpp && tokens.text(index) === "explicit") head.traits |= Trait.Explicit;
      break;
    case Tok.Virtual:
      head.traits |= Trait.Virtual;
      break;
    case Tok.Friend:
      head.traits |= Trait.Friend;
      break;
    case Tok.Typedef:
      head.isTypedef = true;
      break;
    case Tok.Extern:
      head.isExtern = true;
      break;
  }
  return tokens.skip(index);
}

function addPart(
  head: Head,
  kind: PartKind,
  from: number,
  to: number,
  last = from,
  nameEnd = to,
): number {
  if (head.trailingType < 0) head.parts.push({ kind, from, last, nameEnd, to });
  return to;
}

function tagEnd(tokens: Tokens, keyword: number): number {
  let index = keyword + 1;
  while (tokens.kind[index] === Tok.Struct || tokens.kind[index] === Tok.Attribute) {
    index = tokens.skipWithArguments(index);
  }
  // `class LIB_API Shape;` declares no variable.
  const { kind, isCpp } = tokens;
  const twoNames = kind[index + 1] === Tok.Identifier && kind[index + 2] === Tok.Semicolon;
  if (isCpp && twoNames && tokens.looksLikeMacro(index)) return index + 2;
  return skipName(tokens, index, false);
}

function scanName(tokens: Tokens, head: Head, from: number): number {
  const { kind } = tokens;
  let end = skipName(tokens, from, false);
  let last = lastIdentifier(tokens, end);
  if (end === from || (kind[end] === Tok.Scope && kind[end + 1] !== Tok.Identifier)) {
    last = kind[end] === Tok.Scope ? end + 1 : end;
    if (kind[last] === Tok.Star) return last;
    if (kind[last] === Tok.Operator) end = operatorNameEnd(tokens, last);
    else if (kind[last] === Tok.Tilde && kind[last + 1] === Tok.Identifier) end = last + 2;
    else return Math.max(last, from + 1);
  }
  if (end === from + 1 && wrapsHeader(tokens, from)) return end + 1;
  const isCall = kind[end] === Tok.OpenParen && !isDeclaratorGroup(tokens, end);
  if (isCall) return addPart(head, PartKind.Call, from, tokens.skip(end), last, end);
  return addPart(head, PartKind.Word, from, end, last);
}

/** `NORETURN(void die(int status))`: a macro whose one argument is the function's header. */
export function wrapsHeader(tokens: Tokens, name: number): boolean {
  const { kind, partner } = tokens;
  if (kind[name + 1] !== Tok.OpenParen) return false;
  const close = partner[name + 1];
  if (kind[close - 1] !== Tok.CloseParen || !tokens.looksLikeMacro(name)) return false;
  const open = partner[close - 1];
  if (kind[open - 1] !== Tok.Identifier || tokens.seek(name + 2, open, Tok.Comma) < open) {
    return false;
  }
  if (open > name + 3) return matchVariable(tokens, name + 2, false)?.name === open - 1;
  return kind[open + 1] === Tok.BuiltinType || matchVariable(tokens, open + 1, false) !== undefined;
}

/** The parentheses in `size_t (*fn)(int)` and `size_t (fn)(int)`. */
function isDeclaratorGroup(tokens: Tokens, open: number): boolean {
  const holdsOneName =
    tokens.kind[open + 1] === Tok.Identifier && tokens.partner[open] === open + 2;
  return (holdsOneName && tokens.kind[open + 3] === Tok.OpenParen) || isPointerGroup(tokens, open);
}

export function skipRequiresClause(tokens: Tokens, keyword: number): number {
  const { kind } = tokens;
  let index = keyword;
  do {
    index++;
    if (kind[index] === Tok.Requires) index = tokens.skipWithArguments(index);
    index = Math.max(skipName(tokens, index, false), tokens.skip(index));
  } while (kind[index] === Tok.AndAnd || kind[index] === Tok.OrOr);
  return index;
}
