/**
 * Finds what a head declares. Annotation macros are told from the name by shape and position.
 */
import { classifyList, ListKind, matchVariable } from "../code/variable";
import { Tok } from "../tokens/kinds";
import type { Tokens } from "../tokens/tokens";
import { readDeclarator, type Subject } from "./declarator";
import { type Head, type Part, PartKind } from "./head";
import { oldStyleBody } from "./old-style";

export interface HeadContext {
  /** The base type was given earlier, as it is after a comma. */
  typed: boolean;
  /** The name of the class around it, else -1. */
  className: number;
}

export function findSubject(tokens: Tokens, head: Head, context: HeadContext): Subject | undefined {
  const { parts } = head;
  const call = bestCall(tokens, head, context);
  const group = parts.findIndex((part) => part.kind === PartKind.Group);
  // In `int JOIN(a, b)(int n)` the macro makes the name, and the parameters follow.
  const makesName =
    call >= 0 &&
    group === call + 1 &&
    tokens.looksLikeMacro(parts[call].last) &&
    startsWithParameter(tokens, parts[group].from);
  if (
    !makesName &&
    group >= 0 &&
    (call < 0 || !hasParameters(tokens, parts[call].nameEnd) || call > group)
  ) {
    const subject = readDeclarator(tokens, head, group);
    if (subject) return subject;
  }
  if (makesName || (call >= 0 && isMacroUse(tokens, head, call, context))) {
    const { from, last, nameEnd } = parts[call];
    const open = makesName ? parts[group].from : nameEnd;
    return { from, last, nameEnd, typeEnd: from, suffix: "", open, isMacroUse: true };
  }
  const isAnnotation = call >= 0 && annotatesVariable(tokens, head, call, context);
  const name = call >= 0 && !isAnnotation ? call : variableName(tokens, parts, context.typed);
  return name < 0 ? undefined : readDeclarator(tokens, head, name);
}

/** A constructor, destructor or operator: a function that needs no type before it. */
function isSpecialMember(tokens: Tokens, part: Part, { className }: HeadContext): boolean {
  if (tokens.kind[part.last] !== Tok.Identifier) return true;
  return part.last > part.from || tokens.value[part.last] === className;
}

function hasParameters(tokens: Tokens, open: number): boolean {
  return classifyList(tokens, open) === ListKind.Parameters;
}

function isEmpty(tokens: Tokens, open: number): boolean {
  return tokens.partner[open] === open + 1;
}

/** The `Call` part that is likeliest to be the function, else -1. */
function bestCall(tokens: Tokens, { parts }: Head, context: HeadContext): number {
  let [best, bestIsMacro, bestList] = [-1, true, ListKind.Arguments];
  for (let index = 0; index < parts.length && parts[index].kind !== PartKind.Array; index++) {
    const part = parts[index];
    if (part.kind !== PartKind.Call) continue;
    if (isSpecialMember(tokens, part, context)) return index;
    const isMacro = tokens.looksLikeMacro(part.last);
    // What the rest of a declaration follows is an annotation or a type: `STACK_OF(X) *certs`.
    if (isMacro && parts.slice(index + 1).some((later) => isSubstantial(tokens, later))) {
      if (oldStyleBody(tokens, part.nameEnd) === 0) continue;
    }
    const list = isEmpty(tokens, part.nameEnd)
      ? ListKind.Parameters
      : classifyList(tokens, part.nameEnd);
    // A name that is not written like a macro counts for more than what its parentheses hold.
    const isBetter = isMacro === bestIsMacro ? isLikerParameters(list, bestList) : !isMacro;
    if (best < 0 || isBetter) [best, bestIsMacro, bestList] = [index, isMacro, list];
  }
  return best;
}

function isLikerParameters(list: ListKind, other: ListKind): boolean {
  return list !== other && (list === ListKind.Parameters || other === ListKind.Arguments);
}

function isSubstantial(tokens: Tokens, part: Part): boolean {
  if (part.kind === PartKind.Pointer) return tokens.kind[part.from] === Tok.Star;
  if (part.kind !== PartKind.Word) return part.kind === PartKind.Type;
  return !tokens.looksLikeMacro(part.last) && !/^(override|final)$/.test(tokens.text(part.last));
}

function isUpperCase(tokens: Tokens, index: number): boolean {
  return tokens.looksLikeMacro(index) && !/[a-z]/.test(tokens.text(index));
}

function isMacroUse(tokens: Tokens, head: Head, call: number, context: HeadContext): boolean {
  const { kind } = tokens;
  const part = head.parts[call];
  const open = part.nameEnd;
  if (context.typed || isSpecialMember(tokens, part, context)) return false;
  if (call > 0) {
    const isMacro = (other: Part): boolean => tokens.looksLikeMacro(other.from);
    if (!head.parts.slice(0, call).every(isMacro) || !isUpperCase(tokens, part.last)) return false;
    return !startsWithParameter(tokens, open);
  }
  if (isUpperCase(tokens, part.last)) return true;
  if (oldStyleBody(tokens, open) > 0) return false;
  // A function may lack a type: C allows it, or a macro on the line above gave it.
  const mayLackType = kind[head.end] !== Tok.Semicolon || kind[head.from - 1] === Tok.CloseParen;
  return !(mayLackType && startsWithParameter(tokens, open));
}

function startsWithParameter(tokens: Tokens, open: number): boolean {
  if (isEmpty(tokens, open) || tokens.kind[open + 1] === Tok.BuiltinType) return true;
  return matchVariable(tokens, open + 1, false) !== undefined;
}

/** `int count GUARDED_BY(lock);` */
function annotatesVariable(
  tokens: Tokens,
  head: Head,
  call: number,
  context: HeadContext,
): boolean {
  const part = head.parts[call];
  if (!tokens.looksLikeMacro(part.last) || tokens.kind[head.end] === Tok.OpenBrace) return false;
  if (isSpecialMember(tokens, part, context) || tokens.kind[part.nameEnd + 1] === Tok.OpenParen) {
    return false;
  }
  const list = classifyList(tokens, part.nameEnd);
  if (list !== ListKind.Either) return list === ListKind.Arguments;
  const hasRoom = call >= (context.typed ? 1 : 2);
  return hasRoom && head.parts[call - 1].kind === PartKind.Word && !isEmpty(tokens, part.nameEnd);
}

/** The last word that is not written like a macro, if a type stands before it; else the last word. */
function variableName(tokens: Tokens, parts: Part[], typed: boolean): number {
  let name = -1;
  for (let index = typed ? 0 : 1; index < parts.length; index++) {
    const { kind, last } = parts[index];
    if (kind === PartKind.Array) break;
    if (kind === PartKind.Pointer || kind === PartKind.Type) name = -1;
    if (kind !== PartKind.Word) continue;
    if (name < 0 || !tokens.looksLikeMacro(last) || tokens.looksLikeMacro(parts[name].last)) {
      name = index;
    }
  }
  return name;
}
