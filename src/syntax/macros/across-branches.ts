import { lastAtOrBefore } from "../../base/sorted";
import type { Directive, Lexer } from "../tokens/lexer";
import type { TokenSource } from "./expander";
import { type PpToken, ppTokenAt } from "./pp-token";

/** Reads a macro's use that has whole `#if`s among its arguments, and takes one branch of each. */
export class AcrossBranches implements TokenSource {
  /** The most branches that any one `#if` has left open. */
  choices = 1;
  /** The next directive. */
  private directive: number;
  /** How many `#if`s it is inside of. */
  private depth = 0;

  constructor(
    private readonly lexer: Lexer,
    /** The next token to read; in the end, the one after the use. */
    public at: number,
    /** See `directivePositions`. */
    private readonly positions: number[],
    /** Which of the branches that may be on it takes. */
    private readonly variant: number,
    private readonly isOff: (offset: number) => boolean,
  ) {
    this.directive = lastAtOrBefore(positions, positions.length, at) + 1;
  }

  /** A use that ends inside a branch has another end in the next, and cannot be replaced. */
  get isWhole(): boolean {
    return this.depth === 0;
  }

  next(): PpToken | undefined {
    return this.passDirectives() ? ppTokenAt(this.lexer.code, this.at++) : undefined;
  }

  nextIsOpenParen(): boolean {
    return !(this.positions[this.directive] <= this.at) && this.lexer.code.text(this.at) === "(";
  }

  /** False at the end of the text, or at a directive that it cannot pass. */
  private passDirectives(): boolean {
    const { directives, code } = this.lexer;
    while (this.positions[this.directive] <= this.at) {
      const { word } = directives[this.directive];
      const opens = word.startsWith("if");
      const group = opens || this.depth > 0 ? restOfGroup(directives, this.directive) : undefined;
      if (!group || !(opens || word.startsWith("el") || word === "endif")) return false;
      const end = group.pop()!;
      const open = opens ? group.filter((each) => !this.isOff(directives[each].end)) : [];
      this.choices = Math.max(this.choices, open.length);
      const taken = open[this.variant] ?? open[0] ?? end;
      this.depth += Number(opens) - Number(taken === end);
      [this.directive, this.at] = [taken + 1, this.positions[taken]];
    }
    return this.at < code.count;
  }
}

/** From a directive of one `#if` up to its `#endif`. */
function restOfGroup(directives: Directive[], first: number): number[] | undefined {
  const group = [first];
  if (directives[first].word === "endif") return group;
  for (let at = first + 1, depth = 0; at < directives.length; at++) {
    const { word } = directives[at];
    if (word.startsWith("if")) depth++;
    else if (word === "endif" && depth-- === 0) return [...group, at];
    else if (word.startsWith("el") && depth === 0) group.push(at);
  }
  return undefined;
}
