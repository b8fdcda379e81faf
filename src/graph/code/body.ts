import { groupBy } from "../../base/group-by";
import type { CodeAnalysis } from "../../syntax/code/analysis";
import { Access, isCallingRole, isValueRole, Role } from "../../syntax/facts";
import type { Layout } from "../../syntax/macros/layout";
import { isSpelledAtUse, Mark, type PpToken } from "../../syntax/macros/pp-token";
import type { Declared } from "../files/declared";
import type { Made, Use } from "../files/use";
import type { Macro } from "../macros/macro";
import type { BodySplice } from "./expansion";

/** What is alike for one made use in each reading of a body. */
export function keyOf({ offset, name, role, access, made }: Use): string {
  return `${offset} ${name} ${role} ${access} ${made!.source?.offset}`;
}

/** The code of one function, macro or initialiser, read closely and with its macros expanded. */
export class Body {
  private knownMade?: Use[];

  constructor(
    readonly declared: Declared,
    readonly code: CodeAnalysis,
    /** Undefined if it uses no macro: `code` then counts in the file's own offsets. */
    private readonly layout?: Layout<BodySplice>,
    readonly variant = 0,
    /** Only some of its macros are expanded, so its tokens are numbered like no other's. */
    private readonly isPartial = false,
  ) {}

  get splices(): BodySplice[] {
    return this.layout?.instances[0].splices ?? [];
  }

  /** A made use from a partial body cannot be located again. Those of `expandedUses` can. */
  useAt(token: number): Use {
    const { offset: own, name, role, access } = this.code.occurrenceAt(token);
    const { file } = this.declared;
    const stretch = this.layout?.stretchAt(own);
    const offset = this.layout?.toReal(own) ?? own;
    const word = stretch?.isExpansion ? stretch.splice!.words.get(own - stretch.start) : undefined;
    const made = word && this.madeOf(word, stretch!.splice!, this.isPartial ? undefined : token);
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
    if (made?.token !== undefined && made.token < 0) {
      const key = keyOf(use);
      const alike = this.expandedUses.filter(
        (each) => each.offset === offset && each.made!.token !== undefined && keyOf(each) === key,
      );
      return alike[~made.token]?.made!.token;
    }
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
    const uses = (this.layout?.stretches ?? []).flatMap(({ start, splice, isExpansion }) =>
      isExpansion ? [...this.wordsOf(splice!, start), ...this.invocationsOf(splice!)] : [],
    );
    const inCode = this.isPartial ? uses.filter(({ made }) => made!.invoked === undefined) : [];
    for (const alike of groupBy(inCode, keyOf).values()) {
      alike.forEach(({ made }, index) => (made!.token = ~index));
    }
    return (this.knownMade = uses);
  }

  private wordsOf(splice: BodySplice, start: number): Use[] {
    const uses: Use[] = [];
    const calls = new Set<string>();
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
        calls.size === calls.add(`${word.offset} ${role}`).size;
      if (!isRepeat) uses.push(this.useAt(token));
    }
    return uses;
  }

  /** The macros within the use. Nothing stands for them in the code. */
  private invocationsOf(splice: BodySplice): Use[] {
    const seen = new Set<PpToken>();
    return splice.invocations.slice(1).flatMap(({ name, macro }) => {
      if (seen.has(name) || name.marks & Mark.Unique) return [];
      seen.add(name);
      return {
        file: this.declared.file,
        offset: isSpelledAtUse(name) ? name.offset : splice.start,
        name: name.text,
        role: macro.isFunctionLike ? Role.Call : Role.Reference,
        access: Access.Plain,
        inArguments: false,
        made: { ...this.madeOf(name, splice, undefined), invoked: macro.declared ?? null },
      };
    });
  }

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
      doubt: isAsSpelled && doubt === "guess" ? undefined : doubt,
    };
  }
}
