/** Writes a declarator without its annotations, for tree-sitter to read. */
import { classifyList, ListKind } from "../code/variable";
import { parseDeclarator } from "../grammar/declarator";
import type { Piece } from "../grammar/shape-parser";
import { lastIdentifier, skipName } from "../tokens/brackets";
import { isPointerMark, Tok } from "../tokens/kinds";
import type { Tokens } from "../tokens/tokens";
import { type Head, type Part, PartKind } from "./head";

export interface Subject {
  /** The name, as in `Part`. */
  from: number;
  last: number;
  nameEnd: number;
  /** Where the base type's tokens end. */
  typeEnd: number;
  suffix: string;
  /** The `(` of a function's parameters or a macro's arguments, else -1. */
  open: number;
  /** It is the use of a macro, with no type: `TEST(a, b)`, `static DEFINE_LOCK(l)`. */
  isMacroUse: boolean;
}

/** Reads the declarator around `parts[center]`, which is a name or the group that holds it. */
export function readDeclarator(
  tokens: Tokens,
  { parts }: Head,
  center: number,
): Subject | undefined {
  const pieces: Piece[] = [];
  const part = parts[center];
  let typeEnd = part.from;
  for (let index = 0; index < center; index++) {
    const { kind, from, to } = parts[index];
    if (kind !== PartKind.Pointer) continue;
    pieces.push({ text: tokens.text(from), from, to });
    typeEnd = Math.min(typeEnd, from);
  }
  let named: Pick<Part, "from" | "last" | "nameEnd"> = part;
  if (part.kind === PartKind.Group) {
    addGroup(tokens, part.from, pieces);
  } else if (
    part.kind === PartKind.Call &&
    tokens.kind[part.nameEnd + 1] === Tok.OpenParen &&
    center > 0 &&
    parts[center - 1].kind === PartKind.Word &&
    tokens.looksLikeMacro(part.last)
  ) {
    // `int name OF((int a))`, for compilers without prototypes.
    named = parts[center - 1];
    typeEnd = Math.min(typeEnd, named.from);
    pieces.push(
      { text: "a", from: named.from, to: named.nameEnd },
      bracketPiece(tokens, part.nameEnd + 1),
    );
  } else {
    pieces.push({ text: "a", from: part.from, to: part.nameEnd });
    const isFunction =
      part.kind === PartKind.Call && classifyList(tokens, part.nameEnd) !== ListKind.Arguments;
    if (isFunction || (part.kind === PartKind.Call && !endsVariable(tokens.kind[part.to]))) {
      pieces.push(bracketPiece(tokens, part.nameEnd));
    }
  }
  for (let index = center + 1; index < parts.length; index++) {
    const { kind, from, nameEnd } = parts[index];
    const wrapsParameters = kind === PartKind.Call && tokens.kind[nameEnd + 1] === Tok.OpenParen;
    if (kind === PartKind.Group || kind === PartKind.Array) pieces.push(bracketPiece(tokens, from));
    else if (wrapsParameters && index === center + 1 && part.kind === PartKind.Group) {
      pieces.push(bracketPiece(tokens, nameEnd + 1));
    } else break;
  }

  const declarator = parseDeclarator(pieces);
  if (!declarator) return undefined;
  if (part.kind === PartKind.Group) {
    const { from, to } = pieces[declarator.name];
    named = { from, last: lastIdentifier(tokens, to), nameEnd: to };
  }
  const open = declarator.parameters < 0 ? -1 : pieces[declarator.parameters].from;
  const { from, last, nameEnd } = named;
  // The grammar has one kind of node for both kinds of reference.
  const moves = pieces.some(({ text }) => text === "&&");
  const suffix = moves ? declarator.suffix.replace("&", "&&") : declarator.suffix;
  return { from, last, nameEnd, typeEnd, suffix, open, isMacroUse: false };
}

function endsVariable(kind: Tok): boolean {
  return kind === Tok.Semicolon || kind === Tok.Comma;
}

function bracketPiece(tokens: Tokens, open: number): Piece {
  return {
    text: tokens.kind[open] === Tok.OpenParen ? "()" : "[]",
    from: open,
    to: tokens.skip(open),
  };
}

/** The pieces of `(CALLBACK *const name[4])`. */
function addGroup(tokens: Tokens, open: number, pieces: Piece[]): void {
  const { kind } = tokens;
  const close = tokens.partner[open];
  let named = false;
  pieces.push({ text: "(", from: open, to: open + 1 });
  for (let index = open + 1; index < close;) {
    const end = Math.max(skipName(tokens, index, false), tokens.skip(index));
    if (isPointerMark(kind[index]) || kind[index] === Tok.Caret) {
      pieces.push({ text: "*", from: index, to: end });
    } else if (kind[index] === Tok.Identifier) {
      const isLast =
        kind[end] === Tok.CloseParen ||
        kind[end] === Tok.OpenParen ||
        kind[end] === Tok.OpenBracket;
      if (isLast && !named) pieces.push({ text: "a", from: index, to: end });
      named ||= isLast;
    } else if (kind[index] === Tok.OpenParen && !named && kind[index - 1] !== Tok.Attribute) {
      addGroup(tokens, index, pieces);
      named = true;
    } else if (named && (kind[index] === Tok.OpenParen || kind[index] === Tok.OpenBracket)) {
      pieces.push(bracketPiece(tokens, index));
    }
    index = end;
  }
  pieces.push({ text: ")", from: close, to: close + 1 });
}
