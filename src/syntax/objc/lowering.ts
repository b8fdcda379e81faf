/**
 * Gives Objective-C's tokens the kinds of their nearest C, so that the readers of C need know little
 * more: `@catch` is a `catch`, `in` the colon of a range, and a selector one name.
 */
import { MAX_LOOKAHEAD } from "../limits";
import { isWord, Tok } from "../tokens/kinds";
import type { Tokens } from "../tokens/tokens";
import { markMessage, markSelectorLiteral } from "./selectors";

function kindsOf(...rows: [Tok, string][]): Map<string, Tok> {
  return new Map(rows.flatMap(([kind, words]) => words.split(" ").map((word) => [word, kind])));
}

/** The words after `@`, but for those that start a declaration. */
const AT_WORDS = kindsOf(
  [Tok.Control, "catch synchronized"],
  [Tok.Lead, "try finally autoreleasepool"],
  [Tok.Return, "throw"],
  [Tok.Sizeof, "encode available defs"],
  [Tok.Semicolon, "public protected private package optional required"],
);

const WORDS = kindsOf(
  [
    Tok.Specifier,
    "__weak __strong __block __kindof __autoreleasing __unsafe_unretained __covariant " +
      "__contravariant __bridge __bridge_transfer __bridge_retained __unused _Nullable _Nonnull " +
      "_Null_unspecified _Nullable_result __nullable __nonnull IBOutlet IBInspectable",
  ],
  [Tok.Attribute, "IBOutletCollection UI_APPEARANCE_SELECTOR NS_NOESCAPE"],
  [Tok.Sizeof, "__builtin_available"],
);

/** Apple's headers are seldom in the index, so their macros are known by their names. */
const APPLE_ANNOTATION =
  /^(?:API|NS|CF|UIKIT|OBJC|__[A-Z]+)_\w*(?:AVAILAB|DEPRECATED|SWIFT|FORMAT_FUNCTION|TYPED_\w*ENUM|STRING_ENUM)|^DEPRECATED_(?:MSG_)?ATTRIBUTE$/;
const APPLE_REGION = /^(?:NS|CF)_\w+_(?:BEGIN|END)$/;
const APPLE_ENUM = /^(?:NS|CF)_(?:CLOSED_|ERROR_)?(?:ENUM|OPTIONS)$/;

/** The brackets from `from` to `to` have their partners. */
export function lowerObjc(tokens: Tokens, from: number, to: number): void {
  const { kind, usage } = tokens;
  for (let index = from; index < to; index++) {
    if (kind[index] === Tok.Less) matchTypeArguments(tokens, index);
  }
  for (let index = from; index < to; index++) {
    const current = kind[index];
    if (current === Tok.OpenBracket) markMessage(tokens, index);
    else if (current === Tok.At) lowerAtWord(tokens, index + 1);
    else if (current === Tok.Caret) dropReturnType(tokens, index);
    else if (current === Tok.Control) lowerEnumeration(tokens, index + 1);
    else if (current === Tok.Identifier && usage[index] === 0) lowerName(tokens, index);
    // In Objective-C++ too, a property may be called `class`.
    else if (current === Tok.Struct && kind[index - 1] === Tok.Dot) kind[index] = Tok.Identifier;
  }
}

/** A word keeps its name in `value`, and any other token its end. */
export function retag(tokens: Tokens, index: number, kind: Tok): void {
  if (!isWord(kind)) tokens.value[index] = tokens.endOffset(index);
  tokens.kind[index] = kind;
}

function lowerAtWord(tokens: Tokens, word: number): void {
  if (!isWord(tokens.kind[word])) return;
  const text = tokens.text(word);
  const hasOperand = tokens.kind[word + 1] === Tok.OpenParen;
  const kind = text === "protocol" && hasOperand ? Tok.Sizeof : AT_WORDS.get(text);
  if (text === "selector" && hasOperand) markSelectorLiteral(tokens, word);
  else if (kind) {
    retag(tokens, word - 1, kind === Tok.Semicolon ? kind : Tok.Other);
    retag(tokens, word, kind);
  }
}

function lowerName(tokens: Tokens, name: number): void {
  const text = tokens.text(name);
  const end = tokens.skipWithArguments(name);
  const retagAll = (from: number, kind: Tok): void => {
    for (let index = from; index < end; index++) retag(tokens, index, kind);
  };
  if (WORDS.has(text)) retag(tokens, name, WORDS.get(text)!);
  else if (!tokens.looksLikeMacro(name)) return;
  else if (APPLE_REGION.test(text)) retagAll(name, Tok.Semicolon);
  else if (APPLE_ENUM.test(text) && end > name + 3) lowerEnum(tokens, name, end - 1);
  else if (APPLE_ANNOTATION.test(text)) {
    retag(tokens, name, Tok.Attribute);
    // `ios(13.0)` calls nothing.
    for (let index = name + 2; index < end - 1; index++) retag(tokens, index, Tok.Other);
  }
}

/** `typedef NS_ENUM(int, Mode)` becomes `enum Mode`, which takes the place of its last tokens. */
function lowerEnum(tokens: Tokens, macro: number, close: number): void {
  const { kind, start, value } = tokens;
  const isNamed = kind[close - 2] === Tok.Comma && kind[close - 1] === Tok.Identifier;
  const keyword = isNamed ? close - 1 : close;
  if (isNamed) {
    [kind[close], start[close], value[close]] = [Tok.Identifier, start[keyword], value[keyword]];
    start[keyword] = start[keyword - 1];
  }
  const first = kind[macro - 1] === Tok.Typedef ? macro - 1 : macro;
  for (let index = first; index < keyword; index++) retag(tokens, index, Tok.Semicolon);
  [kind[keyword], value[keyword]] = [Tok.Enum, tokens.names.internText("enum")];
}

/** `^BOOL(int a) {…}`: the marker knows a block's parameters by a `^` right before them. */
function dropReturnType(tokens: Tokens, caret: number): void {
  const { kind } = tokens;
  let open = caret + 1;
  while (isWord(kind[open]) || kind[open] === Tok.Star || kind[open] === Tok.OpenAngle) {
    open = tokens.skip(open);
  }
  const isBlock = kind[open] === Tok.OpenParen && kind[tokens.skip(open)] === Tok.OpenBrace;
  if (!isBlock) return;
  for (let index = caret + 1; index < open; index++) retag(tokens, index, Tok.Caret);
}

/** `for (Item *item in items)` */
function lowerEnumeration(tokens: Tokens, open: number): void {
  if (tokens.kind[open] !== Tok.OpenParen || tokens.text(open - 1) !== "for") return;
  const close = tokens.partner[open];
  if (tokens.seek(open + 1, close, Tok.Semicolon) < close) return;
  for (let index = open + 2; index < close; index = tokens.skip(index)) {
    if (tokens.text(index) === "in") return retag(tokens, index, Tok.Colon);
  }
}

/** `id<Watcher>` and `NSArray<Item *>`. Types have capitals, which tells them from `a < b, c > d`. */
function matchTypeArguments(tokens: Tokens, open: number): void {
  const { kind, partner } = tokens;
  const isTypeName = (index: number): boolean =>
    kind[index] === Tok.Identifier && /^(?:id$|[A-Z_])/.test(tokens.text(index));
  if (!isTypeName(open - 1) || !isTypeName(open + 1)) return;
  let depth = 1;
  for (let index = open + 1; index < open + MAX_LOOKAHEAD; index = tokens.skip(index)) {
    const current = kind[index];
    if (current === Tok.Less) depth++;
    else if (current === Tok.Greater && --depth === 0) {
      [kind[open], kind[index]] = [Tok.OpenAngle, Tok.CloseAngle];
      [partner[open], partner[index]] = [index, open];
      return;
    } else if (!isWord(current) && !IN_TYPE_ARGUMENTS.has(current)) return;
  }
}

const IN_TYPE_ARGUMENTS = new Set([Tok.Star, Tok.Comma, Tok.Colon, Tok.Greater, Tok.OpenParen]);
