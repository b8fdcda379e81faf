import type { CodeAnalysis } from "../../syntax/code/analysis";
import { Access, isCallingRole, isValueRole, Role } from "../../syntax/facts";
import type { Layout } from "../../syntax/macros/layout";
import { isSpelledAtUse, Mark, type PpToken } from "../../syntax/macros/pp-token";
import type { Declared } from "../files/declared";
import type { Made, Use } from "../files/use";
import type { Macro } from "../macros/macro";
import type { BodySplice } from "./expansion";

/** The code of one function, macro or initialiser, read closely and with its macros expanded. */
export class Body {
  private knownMade?: Use[];

  constructor(
    readonly declared: Declared,
    readonly code: CodeAnalysis,
    /** Undefined if it uses no macro: `code` then counts in the file's own offsets. */
    private readonly layout?: Layout<BodySplice>,
    readonly variant = 0,
  ) {}

  get splices(): BodySplice[] {
    return this.layout?.instances[0].splices ?? [];
  }

  useAt(token: number): Use {
    const { offset: own, name, role, access } = this.code.occurrenceAt(token);
    const { file } = this.declared;
    const stretch = this.layout?.stretchAt(own);
    const offset = this.layout?.toReal(own) ?? own;
    const word = stretch?.isExpansion ? stretch.splice!.words.get(own - stretch.start) : undefined;
    const made = word && this.madeOf(word, stretch!.splice!, token);
    return { file, offset, name, role, access, inArguments: false, made };
  }

  /** In the file. Token 0 stands for the declaration's own name. */
  offsetOf(token: number): number {
    if (token === 0) return this.declared.nameOffset;
    const own = this.code.offsetOf(token);
    return this.layout?.toReal(own) ?? own;
  }

  /** The use of a macro whose expansion has a token. */
  spliceAt(token: number): BodySplice | undefined {
    const stretch = token > 0 ? this.layout?.stretchAt(this.code.offsetOf(token)) : undefined;
    return stretch?.isExpansion ? stretch.splice : undefined;
  }

  /** Whether a token is this name, and calls it. */
  calls(token: number, name: string): boolean {
    return isCallingRole(this.code.roleAt(token)) && this.code.occurrenceAt(token).name === name;
  }

  tokenOf(use: Use): number | undefined {
    const { made, offset } = use;
    if (made) return made.token;
    return this.code.tokenAt(this.layout?.toSpliced(offset) ?? offset);
  }

  /** The use of a macro whose arguments have this offset in them. */
  spliceAround(offset: number): BodySplice | undefined {
    const stretch = this.layout?.stretchAt(this.layout.toSpliced(offset));
    return stretch?.splice && offset > stretch.splice.start ? stretch.splice : undefined;
  }

  /** What the expansions do with names, those of their arguments included. */
  get expandedUses(): Use[] {
    if (this.knownMade) return this.knownMade;
    const uses: Use[] = [];
    for (const { start, splice, isExpansion } of this.layout?.stretches ?? []) {
      if (!isExpansion) continue;
      this.addWords(splice!, start, uses);
      this.addInvocations(splice!, uses);
    }
    return (this.knownMade = uses);
  }

  private addWords(splice: BodySplice, start: number, uses: Use[]): void {
    const calls = new Set<number>();
    for (const [offset, word] of splice.words) {
      const token = this.code.tokenAt(start + offset);
      if (token === undefined || word.marks & Mark.Unique) continue;
      const role = this.code.roleAt(token);
      if (
        !isCallingRole(role) &&
        !isValueRole(role) &&
        role !== Role.Assignment &&
        !isSpelledAtUse(word)
      ) {
        continue;
      }
      // An argument may be copied many times, and a call that it makes is the same each time.
      const isRepeat =
        isSpelledAtUse(word) &&
        word.marks & Mark.Called &&
        calls.size === calls.add(word.offset * (Role.Mask + 1) + role).size;
      if (!isRepeat) uses.push(this.useAt(token));
    }
  }

  /** The macros within the use. Nothing stands for them in the code. */
  private addInvocations(splice: BodySplice, uses: Use[]): void {
    const seen = new Set<PpToken>();
    for (const { name, macro } of splice.invocations.slice(1)) {
      if (name.marks & Mark.Unique || seen.size === seen.add(name).size) continue;
      const made = this.madeOf(name, splice, undefined);
      made.invoked = macro.declared ?? null;
      uses.push({
        file: this.declared.file,
        offset: isSpelledAtUse(name) ? name.offset : splice.start,
        name: name.text,
        role: macro.isFunctionLike ? Role.Call : Role.Reference,
        access: Access.Plain,
        inArguments: false,
        made,
      });
    }
  }

  /** With every property, so that all that a body makes has one shape. */
  private madeOf(word: PpToken, { macro, doubt }: BodySplice, token: number | undefined): Made {
    const author = (word.macro as Macro | undefined)?.declared;
    const isAsSpelled = isSpelledAtUse(word) && (word.marks & Mark.Called) !== 0;
    return {
      macro: isAsSpelled ? undefined : macro,
      isSpelled: isSpelledAtUse(word),
      token,
      variant: this.variant,
      inside: this.declared,
      source: author && { macro: author, offset: author.codeStart + word.offset },
      invoked: undefined,
      doubt: isAsSpelled && doubt === "guess" ? undefined : doubt,
    };
  }
}
