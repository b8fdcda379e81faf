import type { CodeMarker } from "../code/marker";
import { Role } from "../facts";
import { isWord, Tok } from "../tokens/kinds";
import type { Tokens } from "../tokens/tokens";
import { nameSelector, type Selector } from "./selectors";

/** `save:(NSString *)key mode:(Mode)mode`, and what follows it. All numbers are tokens. */
export interface MethodHeader extends Selector {
  parameters: { type: number; name: number }[];
  /** The `{` of its body, or 0. */
  body: number;
  /** After the body, or after the header's last word. */
  end: number;
}

const ENDS_HEADER = new Set([Tok.OpenBrace, Tok.Semicolon, Tok.At, Tok.Minus, Tok.Plus, Tok.End]);

/** `from` is the selector's first word. */
export function readMethodHeader(tokens: Tokens, from: number): MethodHeader | undefined {
  const { kind } = tokens;
  if (!isWord(kind[from])) return undefined;
  const header: MethodHeader = { name: "", words: [], parameters: [], body: 0, end: from + 1 };
  const startsPart = (index: number): boolean =>
    kind[index] === Tok.Colon || (isWord(kind[index]) && kind[index + 1] === Tok.Colon);
  let index = from;
  while (startsPart(index)) {
    if (kind[index] !== Tok.Colon) {
      header.name += tokens.text(index);
      header.words.push(index++);
    }
    header.name += ":";
    const type = kind[++index] === Tok.OpenParen ? index + 1 : index;
    if (type > index) index = tokens.skip(index);
    // Past annotations, as in `(id) __unused sender`.
    while (kind[index] === Tok.Attribute || kind[index] === Tok.Specifier || isAnnotation(index)) {
      index = tokens.skipWithArguments(index);
    }
    if (isWord(kind[index])) header.parameters.push({ type, name: index++ });
  }
  if (index === from) Object.assign(header, { name: tokens.text(from), words: [index++] });
  while (!ENDS_HEADER.has(kind[index])) index = tokens.skip(index);
  // A definition may keep the semicolon of its declaration.
  const brace = kind[index] === Tok.Semicolon ? index + 1 : index;
  if (kind[brace] === Tok.OpenBrace) header.body = brace;
  header.end = Math.min(header.body ? tokens.skip(brace) : index, tokens.count);
  return header;

  function isAnnotation(word: number): boolean {
    const next = word + 1;
    const isNameNext = kind[next] === Tok.Identifier && !tokens.looksLikeMacro(next);
    return tokens.looksLikeMacro(word) && isNameNext && !startsPart(next);
  }
}

/** Marks the selector, the parameters and the body. `owner` is as for `markFunction`. */
export function markMethod(
  tokens: Tokens,
  marker: CodeMarker,
  header: MethodHeader,
  owner: number,
): void {
  const { words, parameters, body, end } = header;
  nameSelector(tokens, header, Role.Reference);
  tokens.usage[words[0]] = body ? Role.Definition : Role.Declaration;
  parameters.forEach(({ type, name }, position) => {
    marker.declarer.addTyped(type, name, end, position);
  });
  if (body) marker.markCode(body, end, false, owner);
}
