import { Trait } from "../facts";
import { MAX_LOOKAHEAD } from "../limits";
import { Tok } from "../tokens/kinds";
import type { Tokens } from "../tokens/tokens";

/** `@interface Name<T> : Base <Protocol>`, or the like of a category, implementation or protocol. */
export interface ClassHeader {
  name: number;
  traits: number;
  bases: string[];
  end: number;
}

/**
 * An implementation, category or extension adds to a class that is declared elsewhere. It goes by
 * this name, so that it can be found and yet is never taken for the type.
 */
export function extensionName(className: string): string {
  return `${className}()`;
}

/** `keyword` is the word after the `@`. Undefined if it starts no such thing. */
export function readClassHeader(tokens: Tokens, keyword: number): ClassHeader | undefined {
  const { kind } = tokens;
  const word = tokens.text(keyword);
  const name = keyword + 1;
  const isForward = kind[name + 1] === Tok.Semicolon || kind[name + 1] === Tok.Comma;
  const starts =
    word === "protocol" ? !isForward : word === "interface" || word === "implementation";
  if (!starts || kind[name] !== Tok.Identifier) return undefined;

  let traits = Trait.Interface | (word === "protocol" ? Trait.Protocol : 0);
  if (word === "implementation") traits |= Trait.Implementation;
  let isExtension = word === "implementation";
  let bases: string[] = [];
  let index = readProtocols(tokens, name + 1, bases);
  // What came before either of these were the class's type parameters.
  if (kind[index] === Tok.OpenParen) {
    [isExtension, bases, index] = [true, [], tokens.skip(index)];
  }
  if (kind[index] === Tok.Colon && kind[index + 1] === Tok.Identifier) {
    traits |= Trait.Subclass;
    [bases, index] = [[tokens.text(index + 1)], index + 2];
  }
  const end = readProtocols(tokens, index, bases);
  return {
    name,
    traits: traits | (isExtension ? Trait.Transparent : Trait.Definition),
    bases,
    end,
  };
}

/** Adds the bare names in any number of `<…>`, and returns the index after those. */
function readProtocols({ kind, names, value }: Tokens, from: number, protocols: string[]): number {
  let depth = 0;
  for (let index = from; index < from + MAX_LOOKAHEAD; index++) {
    const [current, next] = [kind[index], kind[index + 1]];
    if (current === Tok.Less || current === Tok.OpenAngle) depth++;
    else if (depth === 0 || current === Tok.At || current === Tok.End) return index;
    else if (current === Tok.Greater || current === Tok.CloseAngle) depth--;
    else if (current === Tok.Identifier && depth === 1 && next !== Tok.Star) {
      protocols.push(names.text(value[index]));
    }
  }
  return from;
}
