import { grow } from "../base/grow";
import { usageInHead } from "./code/roles";
import { IN_ARGUMENTS, type Occurrences, Role } from "./facts";
import { Tok } from "./tokens/kinds";
import type { Lexer } from "./tokens/lexer";
import type { Tokens } from "./tokens/tokens";

/** A name that no token of the text has: a blanked one, or one that a macro will make. */
export interface Extra {
  offset: number;
  name: string;
  usage: number;
}

/** Gathers a file's names into one list. It reuses its arrays. */
export class OccurrenceList {
  private readonly list: Occurrences = {
    count: 0,
    offset: new Int32Array(1024),
    name: new Int32Array(1024),
    usage: new Uint8Array(1024),
  };

  /** The names of the code and of the directives, in the file's order. `extras` are in order too. */
  gather({ code, directiveTokens, names }: Lexer, extras: Extra[] = []): Occurrences {
    const { list } = this;
    const most = code.count + directiveTokens.count + extras.length;
    if (most > list.offset.length) {
      list.offset = grow(list.offset, most);
      list.name = grow(list.name, most);
      list.usage = grow(list.usage, most);
    }
    const { offset, name, usage } = list;
    completeUsage(code);
    completeUsage(directiveTokens);
    let [count, inCode, inDirectives, inExtras] = [0, 1, 1, 0];
    const addExtrasBefore = (end: number): number => {
      for (; inExtras < extras.length && extras[inExtras].offset < end; count++) {
        const extra = extras[inExtras++];
        [offset[count], name[count], usage[count]] = [
          extra.offset,
          names.internText(extra.name),
          extra.usage,
        ];
      }
      return extras[inExtras]?.offset ?? Infinity;
    };
    let nextExtra = addExtrasBefore(0);
    while (inCode < code.count || inDirectives < directiveTokens.count) {
      const takesCode =
        inCode < code.count && code.start[inCode] <= directiveTokens.start[inDirectives];
      const tokens = takesCode ? code : directiveTokens;
      const index = takesCode ? inCode++ : inDirectives++;
      if (tokens.kind[index] !== Tok.Identifier) continue;
      if (nextExtra < tokens.start[index]) nextExtra = addExtrasBefore(tokens.start[index]);
      offset[count] = tokens.start[index];
      name[count] = tokens.value[index];
      usage[count++] = tokens.usage[index];
    }
    addExtrasBefore(Infinity);
    list.count = count;
    return list;
  }
}

/** Gives the names in declarations their roles, and marks those that a macro may take as arguments. */
function completeUsage(tokens: Tokens): void {
  const { kind, usage, partner, count } = tokens;
  for (let index = 1, argumentsEnd = 0; index < count; index++) {
    if (kind[index] !== Tok.Identifier) continue;
    const own = usage[index] || usageInHead(tokens, index);
    usage[index] = index < argumentsEnd ? own | IN_ARGUMENTS : own;
    if (own === Role.Call && index > argumentsEnd && kind[index + 1] === Tok.OpenParen) {
      argumentsEnd = partner[index + 1];
    }
  }
}
