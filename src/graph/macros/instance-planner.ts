import { lastAtOrBefore } from "../../base/sorted";
import { MacroHint } from "../../store/macro-directory";
import { SPLICES_INCLUDES_KEY } from "../../store/mentions";
import { Role, Trait } from "../../syntax/facts";
import { type Expansion, ExpansionLimit, UnclosedCall } from "../../syntax/macros/expander";
import type { Expansions, NamedSplice, PlannedInstance } from "../../syntax/macros/expansions";
import { isDeclaredName, visitLevels } from "../../syntax/macros/levels";
import { isSpelledAtUse, madeToken, Mark, type PpToken } from "../../syntax/macros/pp-token";
import { isIdleText, spliceText, withoutAnnotations } from "../../syntax/macros/uses";
import { macroUseNames } from "../../syntax/outline/signature";
import { Tok } from "../../syntax/tokens/kinds";
import type { Lexer } from "../../syntax/tokens/lexer";
import type { Tokens } from "../../syntax/tokens/tokens";
import type { Declared } from "../files/declared";
import type { IndexedFile } from "../files/indexed-file";
import { type IncludedNeeds, includedTokens } from "./included-text";
import { Macro } from "./macro";
import { definitionsIn, type MacroNames } from "./macro-names";
import type { Choice, MacroPlace, MacroTable } from "./macro-table";
import { madeNamesIn } from "./made-names";
import type { Summaries } from "./summaries";
import { type ExpandedUse, UseExpander } from "./use-expander";

export interface PlannerNeeds extends IncludedNeeds {
  macroNames: MacroNames;
  macros: MacroTable;
  summaries: Summaries;
}

export type Circumstances = Pick<MacroPlace, "includer" | "given">;

/** An expansion that starts so is a piece of a table or a `switch`, in a list that is read elsewhere. */
const STARTS_CODE = /^(?:case$|[{[."\d])/;

const enum Verdict {
  None,
  Suspect,
  Quiet,
}

/** Plans one reading of a file. */
export class InstancePlanner {
  readonly instance: PlannedInstance = { splices: [], extras: [] };
  private readonly placeAt: (offset: number) => MacroPlace;
  private readonly expander: UseExpander;
  /** By the number of a name. */
  private readonly verdicts: Uint8Array;
  private readonly ownMakers: Set<string>;
  /** Its macros may come from an includer or a flag, and so not from any header. */
  private readonly isUnusual: boolean;
  /** The token after the last `#include`. */
  private readonly lastInclude: number;
  private readonly titles = new Set<string>();
  /** The splices that open or close a brace, and how many they leave open. */
  private readonly unbalanced = new Set<NamedSplice>();
  private openBraces = 0;

  constructor(
    private readonly parts: PlannerNeeds,
    private readonly file: IndexedFile,
    private readonly lexer: Lexer,
    private readonly plan: Expansions,
    circumstances: Circumstances,
  ) {
    // The stored record may be of an earlier expansion of this text.
    const { layout } = file.places;
    this.placeAt = (offset: number): MacroPlace => ({
      file,
      offset: layout?.toSpliced(offset) ?? offset,
      ...circumstances,
    });
    this.expander = new UseExpander(parts, lexer, this.placeAt);
    this.verdicts = new Uint8Array(lexer.names.count);
    this.ownMakers = this.findOwnMakers();
    const hasFlagMacro =
      parts.conditions.flagsOf(file)?.macros.some((flag) => /^\w+\(/.test(flag)) ?? false;
    this.isUnusual =
      hasFlagMacro || (parts.includes.isIncluded(file.number) && !file.branches.isIncludeGuard(0));
    this.lastInclude = lexer.directives.findLast(({ word }) => word === "include")?.codeIndex ?? 0;
  }

  get borrows(): boolean {
    return this.expander.borrows;
  }

  run(): this {
    const inBraces: [from: number, to: number][] = [];
    const amongMethods: [from: number, to: number][] = [];
    visitLevels(this.lexer.code, {
      name: (index, startsStatement) =>
        this.expander.mayBeUse(index) ? this.splice(index, startsStatement) : index,
      code: (from, to) => this.noteMadeNames(from, to),
      braces: (from, to) => inBraces.push([from, to]),
      methods: (from, to) => amongMethods.push([from + 1, to]),
    });
    this.spliceIncludes(inBraces);
    this.spliceIncludes(amongMethods, /^[-+]$/);
    this.noteFixedNames();
    // An opening macro whose closing one was not found would swallow the rest of the file.
    if (this.openBraces !== 0 && this.lexer.code.bracesBalance) {
      this.instance.splices = this.instance.splices.filter((each) => !this.unbalanced.has(each));
    }
    this.instance.splices.sort((a, b) => a.start - b.start);
    return this;
  }

  /** A use among declarations. Returns the index after it. */
  private splice(index: number, startsStatement: boolean): number {
    const { code } = this.lexer;
    const name = code.text(index);
    if (
      name.startsWith("__") &&
      code.kind[index - 1] !== Tok.Struct &&
      this.parts.summaries.isAnnotation(name)
    ) {
      return index;
    }
    const [choice, ...variants] = this.expander.variantsAt(index);
    if (!choice || (choice.isBorrowed && choice.standing === "guess" && !choice.isLikely)) {
      return index;
    }
    // `#ifdef FEATURE void f(void); #else #define f() #endif`: what declares `f` is for the first.
    const isSure =
      choice.standing === "certain" && !(choice.isBorrowed && this.file.branches.isIncludeGuard(0));
    const isOff = (): boolean => this.parts.macros.isInactive(this.placeAt(code.start[index]));
    if (isDeclaredName(code, index) && (!isSure || (!code.looksLikeMacro(index) && isOff()))) {
      return index;
    }
    const { macro } = choice;
    if (
      startsStatement &&
      macro.isFunctionLike &&
      code.kind[index + 1] === Tok.OpenParen &&
      this.parts.summaries.onlyRegisters(macro)
    ) {
      this.noteMadeNames(index + 2, code.partner[index + 1]);
      return code.skip(index + 1);
    }
    const use = this.expand(index, 0);
    if (!use) return index;
    const tokens = withoutAnnotations(use.tokens);
    if (!this.isWorthSplicing(index, use, tokens, startsStatement)) return use.end;
    if (startsStatement && variants.length > 0) this.addVariants(index, use, tokens);

    const { text, copies } = spliceText(tokens);
    const [start, end] = [code.start[index], code.endOffset(use.end - 1)];
    const title = this.titleOf(index, use, tokens);
    const splice = { start, end, macro: macro.name, text, copies, title };
    this.instance.splices.push(splice);
    this.noteNeeds(use);
    const copied = new Set(copies.filter((_, at) => at % 2 === 1));
    for (let at = index; at < use.end; at++) {
      if (code.kind[at] !== Tok.Identifier || (at > index && copied.has(code.start[at]))) continue;
      const usage = at === index && title ? Role.Call : Role.Reference;
      this.instance.extras.push({ offset: code.start[at], name: code.text(at), usage });
    }
    const opened = tokens.reduce(
      (count, { text: each }) => count + Number(each === "{") - Number(each === "}"),
      0,
    );
    if (opened !== 0) this.unbalanced.add(splice);
    this.openBraces += opened;
    return use.end;
  }

  private isWorthSplicing(
    index: number,
    { end }: ExpandedUse,
    tokens: PpToken[],
    startsStatement: boolean,
  ): boolean {
    const { code } = this.lexer;
    if (isIdleText(tokens)) {
      // `EXPORT(f);` stays a caller of `f`, and the outliner knows `__init` for what it is.
      const isStatement = end > index + 1 && startsStatement && code.kind[end] === Tok.Semicolon;
      return (
        !isStatement && (!code.text(index).startsWith("__") || code.kind[index - 1] === Tok.Struct)
      );
    }
    // `#define readl readl`, `#define N 2`: a splice would cost much, and change no answer.
    if (
      tokens.length === 1 &&
      (tokens[0].text === code.text(index) || /^\d/.test(tokens[0].text))
    ) {
      return false;
    }
    return !(startsStatement && tokens.length > 1 && STARTS_CODE.test(tokens[0].text));
  }

  /** Where `#if` leaves open what a whole statement declares, it declares all of it. */
  private addVariants(index: number, first: ExpandedUse, tokens: PpToken[]): void {
    const { code } = this.lexer;
    const isWhole =
      code.kind[first.end] === Tok.Semicolon || /^[;}]$/.test(tokens.at(-1)?.text ?? ";");
    if (!isWhole || code.kind[index - 1] === Tok.Static) return;
    const madeBy = (list: PpToken[]): string[] =>
      list
        .filter(
          ({ marks }, at) =>
            (marks & (Mark.Made | Mark.Word | Mark.Unique)) === (Mark.Made | Mark.Word) &&
            list[at + 1]?.text === "(",
        )
        .map(({ text }) => text);
    const known = new Set(madeBy(tokens));
    for (
      let variant = 1, use: ExpandedUse | undefined = first;
      use && this.hasTellingVariant(use);
      variant++
    ) {
      use = this.expand(index, variant);
      const other =
        use?.end === first.end && use.doubt === undefined ? withoutAnnotations(use.tokens) : [];
      const names = madeBy(other);
      if (names.every((name) => known.has(name))) continue;
      names.forEach((name) => known.add(name));
      tokens.push(SEMICOLON, ...other);
    }
  }

  /** Whether another definition may make other names. */
  private hasTellingVariant(use: ExpandedUse): boolean {
    const tells = (macro: Macro): boolean =>
      macro.habits.pastes || this.parts.summaries.matters(macro);
    return use.hasNextVariant && this.expander.rivalsIn(use).some(tells);
  }

  /** A use that only stands for a type or an annotation has none. */
  private titleOf(index: number, { end }: ExpandedUse, tokens: PpToken[]): string | undefined {
    const { code } = this.lexer;
    if (end === index + 1) {
      const namesSomething =
        tokens.some(({ text }) => text === "(") || code.kind[end] === Tok.OpenParen;
      return namesSomething ? code.text(index) : undefined;
    }
    const [short, full] = macroUseNames(code, index, index + 1);
    const title = this.titles.has(short) ? full : short;
    this.titles.add(short);
    return title;
  }

  /** Expands the uses in code that may make names, and notes those names so that searches find them. */
  private noteMadeNames(from: number, to: number): void {
    const { code } = this.lexer;
    let next = this.nextThatMatters(from, to);
    for (let index = from; next < to; index++) {
      if (index > next) next = this.nextThatMatters(index, to);
      if (!this.expander.mayBeUse(index)) continue;
      const reach = code.kind[index + 1] === Tok.OpenParen ? code.partner[index + 1] : index;
      let use = next <= reach ? this.expand(index, 0) : undefined;
      const end = use?.end;
      const noted = new Set<string>();
      for (
        let variant = 1;
        use;
        use = this.hasTellingVariant(use) ? this.expand(index, variant++) : undefined
      ) {
        this.noteNeeds(use);
        // `NS(init)()`: what follows the use may be what calls its last name.
        if (code.kind[use.end] === Tok.OpenParen) use.tokens.push(OPEN_PAREN);
        for (const { token, usage } of madeNamesIn(use)) {
          const offset = isSpelledAtUse(token) ? token.offset : code.start[index];
          if (noted.size < noted.add(`${token.text} ${usage} ${offset}`).size) {
            this.instance.extras.push({ offset, name: token.text, usage });
          }
        }
      }
      if (end) index = end - 1;
    }
  }

  private nextThatMatters(from: number, to: number): number {
    const { kind, value } = this.lexer.code;
    for (let index = from; index < to; index++) {
      if (kind[index] !== Tok.Identifier || !this.mayMatter(this.lexer.code, index)) continue;
      const matters = ({ macro }: Choice): boolean =>
        this.parts.summaries.matters(macro) || this.usesOwnMacro(macro);
      if (this.expander.variantsAt(index).some(matters)) return index;
      if (
        index > this.lastInclude &&
        !this.parts.macroNames.isHomeOf(this.lexer.code.text(index), this.file)
      ) {
        this.verdicts[value[index]] = Verdict.Quiet;
      }
    }
    return to;
  }

  /** A quick test, once for each name. */
  private mayMatter(tokens: Tokens, index: number): boolean {
    const name = tokens.value[index];
    const hint: MacroHint = this.expander.hints[name];
    if (hint === MacroHint.None) return false;
    if (this.verdicts[name] === Verdict.None) {
      const { summaries, macroNames } = this.parts;
      const isBusy = hint === MacroHint.Busy || tokens.kind[index + 1] === Tok.OpenParen;
      const text = isBusy ? tokens.text(index) : "";
      const matters =
        isBusy &&
        (this.isUnusual ||
          summaries.mayMatter(text) ||
          macroNames.onlyIn(this.file, text).some((macro) => summaries.matters(macro)) ||
          (this.ownMakers.size > 0 &&
            macroNames.inHeaders(text).some((macro) => this.usesOwnMacro(macro))));
      this.verdicts[name] = matters ? Verdict.Suspect : Verdict.Quiet;
    }
    return this.verdicts[name] === Verdict.Suspect;
  }

  /** A header's list `X(a) X(b)` makes names only by the `X` that this file defines. */
  private usesOwnMacro({ parsed }: Macro): boolean {
    return this.ownMakers.size > 0 && parsed.body.some(({ text }) => this.ownMakers.has(text));
  }

  /** The macros that this file has for one use of a list, and that make names. */
  private findOwnMakers(): Set<string> {
    const { file, parts } = this;
    const isMaker = (declared: Declared): boolean =>
      declared.has(Trait.FunctionLike) && parts.summaries.matters(Macro.of(declared));
    const busy = this.lexer.directives.flatMap(({ word, from, to }) => {
      const { kind } = this.lexer.directiveTokens;
      const mayMake =
        word === "define" &&
        kind[from + 1] === Tok.OpenParen &&
        kind.subarray(from, to).includes(Tok.Paste);
      return mayMake ? this.lexer.directiveTokens.text(from) : [];
    });
    const undone = file.record.undefinitions.map(({ name }) => name);
    return new Set([...busy, ...undone].filter((name) => definitionsIn(file, name).some(isMaker)));
  }

  /** What a macro pastes together for every use is noted once, in the macro. */
  private noteFixedNames(): void {
    const { file, lexer } = this;
    const { summaries } = this.parts;
    const tokens = lexer.directiveTokens;
    for (const { word, from, to } of lexer.directives) {
      let isSuspect = false;
      for (let index = from + 1; index < to && word === "define" && !isSuspect; index++) {
        isSuspect =
          (tokens.kind[index] === Tok.Paste && !pastesParameter(tokens, from, index)) ||
          (tokens.kind[index] === Tok.Identifier && this.mayMatter(tokens, index));
      }
      const offset = tokens.start[from + 1];
      const declared = isSuspect
        ? file.macroAt(file.places.layout?.toSpliced(offset) ?? offset)
        : undefined;
      const names = declared ? summaries.fixedNamesOf(Macro.of(declared)) : [];
      for (const [name, { usage }] of new Map(names.map((each) => [each.token.text, each]))) {
        this.instance.extras.push({ offset, name, usage });
      }
    }
  }

  /**
   * An `#include` in an enum, a table or a body is a part of that: most often a list for an X-macro.
   * Among methods it is so only if it gives methods, which its first token shows.
   */
  private spliceIncludes(inBraces: [from: number, to: number][], firstToken = /./): void {
    const { code, directives } = this.lexer;
    const includes = directives.filter(({ word }) => word === "include");
    for (const { start, end } of includes) {
      const next = lastAtOrBefore(code.start, code.count, start) + 1;
      if (!inBraces.some(([from, to]) => from <= next && next <= to)) continue;
      this.plan.needs.add(SPLICES_INCLUDES_KEY);
      const lines = includedTokens(this.parts, this.file, start, end);
      const tokens: PpToken[] = [];
      try {
        for (const line of lines) {
          const expansion = this.expander.expandAt(next, line);
          for (const { macro } of expansion.invocations) this.plan.needs.add(macro.name);
          for (const token of withoutAnnotations(expansion.tokens)) tokens.push(token);
        }
      } catch (error) {
        if (!(error instanceof ExpansionLimit || error instanceof UnclosedCall)) throw error;
        this.plan.failures.push({ macro: "#include", offset: start });
        continue;
      }
      const isTaken = this.instance.splices.some((each) => each.start < end && start < each.end);
      if (!firstToken.test(tokens[0]?.text ?? "") || isTaken) continue;
      this.instance.splices.push({
        start,
        end,
        macro: "",
        text: `\n${spliceText(tokens).text}`,
        copies: [],
      });
    }
  }

  private expand(index: number, variant: number): ExpandedUse | undefined {
    const use = this.expander.expand(index, variant);
    if (use !== "limit") return use;
    const { code } = this.lexer;
    this.plan.failures.push({ macro: code.text(index), offset: code.start[index] });
    return undefined;
  }

  /** A pasted macro's name is spelled nowhere, so nothing else would lead from its change to here. */
  private noteNeeds({ invocations }: Expansion<Macro>): void {
    for (const { name } of invocations) if (name.marks & Mark.Made) this.plan.needs.add(name.text);
  }
}

/** `name` is the token of the macro's name. What is pasted to a parameter hangs on the use. */
function pastesParameter({ kind, value }: Tokens, name: number, paste: number): boolean {
  const isOperand = (at: number, operand: number): boolean =>
    kind[operand] === Tok.Identifier && value[operand] === value[at];
  for (let at = name + 2; at < paste && kind[at] !== Tok.CloseParen; at++) {
    if (kind[at] === Tok.Identifier && (isOperand(at, paste - 1) || isOperand(at, paste + 1))) {
      return kind[name + 1] === Tok.OpenParen;
    }
  }
  return false;
}

const [SEMICOLON, OPEN_PAREN] = [";", "("].map((text) => madeToken(text));
