import { memo } from "../../base/memo";
import { MacroHint } from "../../store/macro-directory";
import { AcrossBranches } from "../../syntax/macros/across-branches";
import {
  Expander,
  type Expansion,
  ExpansionLimit,
  UnclosedCall,
} from "../../syntax/macros/expander";
import { Mark, type PpToken } from "../../syntax/macros/pp-token";
import { CodeSource, directivePositions } from "../../syntax/macros/uses";
import { KEYWORDS } from "../../syntax/tokens/keywords";
import { Tok } from "../../syntax/tokens/kinds";
import type { Lexer } from "../../syntax/tokens/lexer";
import { newBytes } from "../../syntax/tokens/slab";
import type { Macro } from "./macro";
import type { MacroNames } from "./macro-names";
import type { Choice, MacroPlace, MacroTable } from "./macro-table";

/** Where definitions compete, a use is expanded this many times: with the first of each, the second… */
export const MAX_VARIANTS = 3;

export interface ExpandedUse extends Expansion<Macro> {
  /** The token after the use. */
  end: number;
  /** Another variant may have other calls. */
  hasNextVariant: boolean;
  /** Some other definition that may be in force might keep what these drop. */
  isContested: boolean;
  /** The worst standing of the definitions that were picked from several. */
  doubt: "guess" | "inactive" | undefined;
}

type Outcome = Pick<ExpandedUse, "hasNextVariant" | "isContested" | "doubt">;

interface Choices {
  /** The definition that each variant takes. */
  variants: Choice[];
  isContested: boolean;
}

const NO_CHOICES: Choices = { variants: [], isContested: false };
/** For C and for C++. The table gives one array to all the files that see the same. */
const weighed = [new WeakMap<Choice[], Choices>(), new WeakMap<Choice[], Choices>()];

/** Expands the uses of macros in some lexed text, with the definitions that each one sees. */
export class UseExpander {
  /** Whether some definition has come from an includer. */
  borrows = false;
  private readonly expander = new Expander<Macro>((name) => this.definitionOf(name));
  /** See `directivePositions`. */
  readonly positions: number[];
  /** A `MacroHint` for each name of the text. */
  readonly hints: Uint8Array;
  /** Good between two directives. */
  private readonly choices = new Map<string, Choices>();
  private choicesEnd = -1;
  private place!: MacroPlace;
  private variant = 0;

  constructor(
    private readonly parts: { macroNames: MacroNames; macros: MacroTable },
    private readonly lexer: Lexer,
    /** For an offset of the lexed text. */
    private readonly placeAt: (offset: number) => MacroPlace,
    /** Whether a name is to be taken as no macro here, though it may be this one. */
    private readonly isSpared: (choice: Choice) => boolean = () => false,
  ) {
    this.positions = directivePositions(lexer);
    this.expander.constantOf = (name) => this.numberOf(name);
    const hintFor = parts.macroNames.hints(placeAt(0).file);
    const { hashes } = lexer.names.view();
    this.hints = newBytes(hashes.length);
    for (let name = 0; name < hashes.length; name++) this.hints[name] = hintFor(hashes[name]);
  }

  /** A quick test. A keyword is left alone even if it is a macro: it says more as it is. */
  mayBeUse(index: number): boolean {
    const { kind, value } = this.lexer.code;
    return kind[index] === Tok.Identifier && this.hints[value[index]] !== MacroHint.None;
  }

  /** The definitions of the name at a token, whether or not it is used there. */
  variantsAt(index: number): Choice[] {
    this.moveTo(index);
    return this.choicesOf(this.lexer.code.text(index)).variants;
  }

  /** Undefined if no macro is used at the token; "limit" if the use is past the budget. */
  expand(index: number, variant = 0): ExpandedUse | "limit" | undefined {
    const { lexer, positions } = this;
    const { code } = lexer;
    const first = this.variantsAt(index)[0]?.macro;
    if (!first || (first.isFunctionLike && code.kind[index + 1] !== Tok.OpenParen)) {
      return undefined;
    }
    this.variant = variant;
    const use = this.expandFrom(new CodeSource(code, index, positions));
    if (use !== "unclosed") return use;
    const { macros } = this.parts;
    const isOff = (offset: number): boolean =>
      macros.isInactive(this.placeAt(offset)) &&
      !macros.isInactive(this.placeAt(code.start[index]));
    const source = new AcrossBranches(lexer, index, positions, variant, isOff);
    const across = this.expandFrom(source);
    if (typeof across !== "object") return across === "limit" ? across : undefined;
    across.hasNextVariant ||= variant + 1 < Math.min(source.choices, MAX_VARIANTS);
    across.isContested ||= source.choices > 1;
    return source.isWhole ? across : undefined;
  }

  private expandFrom(
    source: CodeSource | AcrossBranches,
  ): ExpandedUse | "limit" | "unclosed" | undefined {
    let count = this.lexer.code.start[source.at];
    this.expander.uniqueNumber = () => count++;
    try {
      const expansion = this.expander.expandUse(source);
      const { tokens, invocations, consumed } = expansion;
      if (invocations.length === 0) return undefined;
      const { hasNextVariant, isContested, doubt } = this.outcomeOf(expansion);
      return { tokens, invocations, consumed, end: source.at, hasNextVariant, isContested, doubt };
    } catch (error) {
      if (error instanceof UnclosedCall) return "unclosed";
      if (error instanceof ExpansionLimit) return "limit";
      throw error;
    }
  }

  /** The definitions that later variants of the latest use would take. */
  rivalsIn({ invocations }: ExpandedUse): Macro[] {
    const rivals: Macro[] = [];
    for (const { macro } of invocations) {
      const { variants } = this.choicesOf(macro.name);
      for (let at = this.variant + 1; at < variants.length; at++) rivals.push(variants[at].macro);
    }
    return rivals;
  }

  /** Other tokens than the text's own, as if they stood at a token of it. */
  expandAt(index: number, tokens: PpToken[]): Expansion<Macro> {
    this.moveTo(index);
    this.variant = 0;
    return this.expander.expandAll(tokens);
  }

  private moveTo(index: number): void {
    const { code } = this.lexer;
    const end = new CodeSource(code, index, this.positions).limit;
    if (end === this.choicesEnd) return;
    this.choicesEnd = end;
    this.choices.clear();
    this.place = this.placeAt(code.start[index]);
  }

  private choicesOf(name: string): Choices {
    let choices = this.choices.get(name);
    if (!choices) this.choices.set(name, (choices = this.choose(name)));
    return choices;
  }

  private choose(name: string): Choices {
    const all = KEYWORD_NAMES.has(name) ? [] : this.parts.macros.expandable(name, this.place);
    if (all.length === 0) return NO_CHOICES;
    this.borrows ||= all.some(({ isBorrowed }) => isBorrowed);
    if (!isWorthTaking(all[0], this.parts.macros, this.place) || this.isSpared(all[0])) {
      return NO_CHOICES;
    }
    if (all.length === 1) return { variants: all, isContested: all[0].standing !== "certain" };
    return memo(weighed[+this.place.file.isCpp], all, () => this.weigh(all));
  }

  private weigh(all: Choice[]): Choices {
    const rivals = [
      ...new Map(all.toReversed().map((choice) => [choice.macro.text, choice])).values(),
    ].sort((a, b) => all.indexOf(a) - all.indexOf(b));
    const [first, second] = rivals;
    const matters =
      second !== undefined && rivals.some(({ macro }) => this.dependsOnUse(macro, first.macro));
    const isContested =
      first.standing !== "certain" || (second !== undefined && second.standing !== "inactive");
    return { variants: rivals.slice(0, matters ? MAX_VARIANTS : 1), isContested };
  }

  private definitionOf(name: string): Macro | undefined {
    const { variants } = this.choicesOf(name);
    return variants.length === 0
      ? undefined
      : variants[this.variant < variants.length ? this.variant : 0].macro;
  }

  /** `#define ID 0x10`, for `op_##ID`. Constants are written in capitals, which spares most lookups. */
  private numberOf(name: string): string | undefined {
    const [choice] = /[a-z]/.test(name) ? [] : this.parts.macros.visible(name, this.place);
    return choice?.macro.isConstant ? /^\s*(0x\w+)$/i.exec(choice.macro.text)?.[1] : undefined;
  }

  private outcomeOf({ invocations }: Expansion<Macro>): Outcome {
    const outcome: Outcome = { hasNextVariant: false, isContested: false, doubt: undefined };
    for (const { macro } of invocations) {
      const { variants, isContested } = this.choicesOf(macro.name);
      outcome.isContested ||= isContested;
      if (variants.length < 2) continue;
      const { standing } = variants[this.variant] ?? variants[0];
      outcome.hasNextVariant ||= this.variant + 1 < variants.length;
      if (standing === "inactive" && variants[0].standing !== "inactive") {
        outcome.doubt = "inactive";
      } else if (standing === "guess") outcome.doubt ??= "guess";
    }
    return outcome;
  }

  /** Whether it may make calls that are not plainly in its text, and that `first` would not show. */
  private dependsOnUse(macro: Macro, first: Macro): boolean {
    const { pastes, callsParameter, usesMember, calls } = macro.habits;
    if (pastes || callsParameter || usesMember) return true;
    const isCall = ({ marks }: PpToken): boolean => (~marks & (Mark.Word | Mark.Called)) === 0;
    return calls && (this.place.file.isCpp || !first.parsed.body.some(isCall));
  }
}

/** `#ifdef PREFIXED`, `#define open my_open`: unless the build says so, a name stays what it is. */
export function isWorthTaking(
  { macro, standing, isLikely }: Choice,
  macros: MacroTable,
  place: MacroPlace,
): boolean {
  if (macro.isConstant) return false;
  if (standing === "inactive") return macros.isInactive(place);
  return isLikely || macro.isFunctionLike || !/[a-z]/.test(macro.name.replace(/^__.*/, ""));
}

export const KEYWORD_NAMES = new Set(["NULL", ...KEYWORDS.map(({ text }) => text)]);
