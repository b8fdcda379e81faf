/** Kinds of token. A one-character punctuator is its own character code. */
export const enum Tok {
  /** Before the first token and after the last. */
  End = 0,
  Identifier = 1,
  Number,
  String,
  Character,
  /** A bracket that has no partner, or anything else without a meaning here. */
  Other,

  Not = 33,
  Hash = 35,
  Ampersand = 38,
  OpenParen = 40,
  CloseParen = 41,
  Star = 42,
  Plus = 43,
  Comma = 44,
  Minus = 45,
  Dot = 46,
  Colon = 58,
  Semicolon = 59,
  Less = 60,
  Assign = 61,
  /** `>>` is two of these. */
  Greater = 62,
  Question = 63,
  At = 64,
  OpenBracket = 91,
  CloseBracket = 93,
  Caret = 94,
  OpenBrace = 123,
  Bar = 124,
  CloseBrace = 125,
  Tilde = 126,

  Arrow = 128,
  Scope,
  CompoundAssign,
  Comparison,
  AndAnd,
  OrOr,
  ShiftLeft,
  Increment,
  Ellipsis,
  Paste,
  /** A `<` or `>` that has been found to enclose template arguments. */
  OpenAngle,
  CloseAngle,

  FirstKeyword = 160,
  BuiltinType = FirstKeyword,
  Auto,
  Typeof,
  Const,
  /** A keyword of declarations that changes nothing that we record: `inline`, `volatile`. */
  Specifier,
  Static,
  Extern,
  Typedef,
  Virtual,
  Friend,
  Struct,
  Enum,
  Namespace,
  Using,
  Template,
  Typename,
  Operator,
  AccessLabel,
  /** A keyword whose parentheses say nothing of the declarator: `__attribute__`, `asm`, `noexcept`. */
  Attribute,
  StaticAssert,
  Requires,
  Sizeof,
  /** `if`, `for`, `while`, `switch`, `catch` */
  Control,
  /** A keyword that a statement follows: `else`, `do`, `try`. */
  Lead,
  Case,
  Goto,
  Return,
  Throw,
  New,
  This,
  Cast,
  Boolean,
  Nullptr,
  OtherKeyword,
}

export function isOpener(kind: Tok): boolean {
  return kind === Tok.OpenParen || kind === Tok.OpenBracket || kind === Tok.OpenBrace;
}

export function isCloser(kind: Tok): boolean {
  return kind === Tok.CloseParen || kind === Tok.CloseBracket || kind === Tok.CloseBrace;
}

export function isKeyword(kind: Tok): boolean {
  return kind >= Tok.FirstKeyword;
}

export function isWord(kind: Tok): boolean {
  return kind === Tok.Identifier || isKeyword(kind);
}

export function isLiteral(kind: Tok): boolean {
  return kind === Tok.Number || kind === Tok.String || kind === Tok.Character;
}

export function isPunctuator(kind: Tok): boolean {
  return kind !== Tok.End && kind !== Tok.Other && !isWord(kind) && !isLiteral(kind);
}

/** A test for some kinds, by a table: it is asked of nearly every token. */
function anyOf(...kinds: Tok[]): (kind: Tok) => boolean {
  const table = new Uint8Array(256);
  for (const kind of kinds) table[kind] = 1;
  return (kind) => table[kind] === 1;
}

const SPECIFIERS = [Tok.Const, Tok.Specifier, Tok.Static, Tok.Extern, Tok.Typename];

/** A keyword that may stand beside a variable's type. */
export const isSpecifier = anyOf(...SPECIFIERS);

/** A keyword that only a type or a declaration has, and no expression starts with. */
export const isDeclarationKeyword = anyOf(
  ...SPECIFIERS,
  ...[Tok.BuiltinType, Tok.Auto, Tok.Typeof, Tok.Struct, Tok.Enum, Tok.Typedef],
  ...[Tok.Virtual, Tok.Friend, Tok.Namespace, Tok.Using, Tok.Template],
);

export function isPointerMark(kind: Tok): boolean {
  return kind === Tok.Star || kind === Tok.Ampersand || kind === Tok.AndAnd;
}

export function isMemberAccess(kind: Tok): boolean {
  return kind === Tok.Dot || kind === Tok.Arrow;
}
