import { lastAtOrBefore } from "../../base/sorted";
import { SPLICES_INCLUDES_KEY } from "../../store/mentions";
import { Role } from "../../syntax/facts";
import { ExpansionLimit, UnclosedCall } from "../../syntax/macros/expander";
import type { NamedSplice } from "../../syntax/macros/expansions";
import type { Splice } from "../../syntax/macros/layout";
import { isDeclaredName, visitLevels } from "../../syntax/macros/levels";
import { madeToken, Mark, type PpToken } from "../../syntax/macros/pp-token";
import { isIdleText, spliceText, withoutAnnotations } from "../../syntax/macros/uses";
import { macroUseNames } from "../../syntax/outline/signature";
import { Tok } from "../../syntax/tokens/kinds";
import type { FileReading } from "./file-reading";
import { includedTokens } from "./included-text";
import { NameNotes } from "./name-notes";
import type { ExpandedUse } from "./use-expander";

/** An expansion that starts so is a piece of a table or a `switch`, in a list that is read elsewhere. */
const STARTS_CODE = /^(?:case$|[{[."\d])/;

type TokenRange = [first: number, last: number];

/** Chooses what one reading of a file splices in: the uses of macros among declarations, and some `#include`s. */
export class InstancePlanner {
  private readonly notes: NameNotes;
  private readonly titles = new Set<string>();
  /** The splices that open or close a brace, and how many they leave open. */
  private readonly unbalanced = new Set<NamedSplice>();
  private openBraces = 0;

  constructor(private readonly reading: FileReading) {
    this.notes = new NameNotes(reading);
  }

  run(): void {
    const inBraces: TokenRange[] = [];
    const amongMethods: TokenRange[] = [];
    visitLevels(this.reading.lexer.code, {
      name: (index, startsStatement) =>
        this.reading.expander.mayBeUse(index) ? this.splice(index, startsStatement) : index,
      code: (from, to) => this.notes.noteMadeNames(from, to),
      braces: (from, to) => inBraces.push([from, to]),
      methods: (from, to) => amongMethods.push([from + 1, to]),
    });
    this.spliceIncludes(inBraces);
    this.spliceIncludes(amongMethods, /^[-+]$/);
    this.spliceAliases(inBraces);
    this.notes.noteFixedNames();
    // An opening macro whose closing one was not found would swallow the rest of the file.
    if (this.openBraces !== 0 && this.reading.lexer.code.bracesBalance) {
      this.reading.instance.splices = this.reading.instance.splices.filter(
        (each) => !this.unbalanced.has(each),
      );
    }
    this.reading.instance.splices.sort((a, b) => a.start - b.start);
  }

  /** For a list that only stands in braces: it declares nothing, and its names are noted as those of code. */
  runAsCode(): void {
    this.notes.noteMadeNames(1, this.reading.lexer.code.count);
    this.notes.noteFixedNames();
  }

  /** A use among declarations. Returns the index after it. */
  private splice(index: number, startsStatement: boolean): number {
    const { code } = this.reading.lexer;
    const name = code.text(index);
    if (
      name.startsWith("__") &&
      code.kind[index - 1] !== Tok.Struct &&
      this.reading.parts.summaries.isAnnotation(name)
    ) {
      return index;
    }
    const [choice, ...variants] = this.reading.expander.variantsAt(index);
    if (!choice || (choice.isBorrowed && choice.standing === "guess" && !choice.isLikely)) {
      return index;
    }
    // `#ifdef FEATURE void f(void); #else #define f() #endif`: what declares `f` is for the first.
    const isSure =
      choice.standing === "certain" &&
      !(choice.isBorrowed && this.reading.file.branches.isIncludeGuard(0));
    const isOff = (): boolean =>
      this.reading.parts.macros.isInactive(this.reading.placeAt(code.start[index]));
    const { macro } = choice;
    // `#define get(x, label) get(x)` leaves the function its name.
    const keepsName = (): boolean =>
      !isSure || macro.mentionsItself || (!code.looksLikeMacro(index) && isOff());
    if (isDeclaredName(code, index) && keepsName()) return index;
    if (
      startsStatement &&
      macro.isFunctionLike &&
      code.kind[index + 1] === Tok.OpenParen &&
      this.reading.parts.summaries.onlyRegisters(macro)
    ) {
      this.notes.noteMadeNames(index + 2, code.partner[index + 1]);
      return code.skip(index + 1);
    }
    const use = this.reading.expand(index, 0);
    if (!use) return index;
    const tokens = withoutAnnotations(use.tokens);
    if (!this.isWorthSplicing(index, use, tokens, startsStatement)) return use.end;
    const [start, end] = [code.start[index], code.endOffset(use.end - 1)];
    const directives = this.directivesIn(index, use.end);
    if (startsStatement && (variants.length > 0 || directives)) {
      this.addVariants(index, use, tokens, directives !== undefined);
    }

    const { text, copies } = spliceText(tokens);
    const title = this.titleOf(index, use, tokens);
    const splice = { start, end, macro: macro.name, text, copies, directives, title };
    this.reading.instance.splices.push(splice);
    this.reading.noteNeeds(use);
    const copied = new Set(copies.filter((_, at) => at % 2 === 1));
    for (let at = index; at < use.end; at++) {
      if (code.kind[at] !== Tok.Identifier || (at > index && copied.has(code.start[at]))) continue;
      // A call in a branch that the expansion has left out is still one in another configuration.
      const isCall = at === index ? title : directives && code.kind[at + 1] === Tok.OpenParen;
      const usage = isCall ? Role.Call : Role.Reference;
      this.reading.instance.extras.push({ offset: code.start[at], name: code.text(at), usage });
    }
    const opened = tokens.reduce(
      (count, { text: each }) => count + Number(each === "{") - Number(each === "}"),
      0,
    );
    if (opened !== 0) this.unbalanced.add(splice);
    this.openBraces += opened;
    return use.end;
  }

  /** See `Splice.directives`. */
  private directivesIn(first: number, end: number): Splice["directives"] {
    const { directives } = this.reading.lexer;
    const { positions } = this.reading.expander;
    const [from, to] = [first, end - 1].map(
      (at) => lastAtOrBefore(positions, positions.length, at) + 1,
    );
    return from < to ? directives.slice(from, to).map(({ start, end }) => [start, end]) : undefined;
  }

  private isWorthSplicing(
    index: number,
    { end }: ExpandedUse,
    tokens: PpToken[],
    startsStatement: boolean,
  ): boolean {
    const { code } = this.reading.lexer;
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
  private addVariants(
    index: number,
    first: ExpandedUse,
    tokens: PpToken[],
    hasBranches: boolean,
  ): void {
    const { code } = this.reading.lexer;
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
      use && this.reading.hasTellingVariant(use);
      variant++
    ) {
      use = this.reading.expand(index, variant);
      const other =
        use?.end === first.end && use.doubt === undefined ? withoutAnnotations(use.tokens) : [];
      const names = madeBy(other);
      if (!hasBranches && names.every((name) => known.has(name))) continue;
      names.forEach((name) => known.add(name));
      tokens.push(SEMICOLON, ...other);
    }
  }

  /** A use that only stands for a type or an annotation has none. */
  private titleOf(index: number, { end }: ExpandedUse, tokens: PpToken[]): string | undefined {
    const { code } = this.reading.lexer;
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

  /** `#pragma weak name = target` is read as the attribute that means the same. */
  private spliceAliases(inBraces: TokenRange[]): void {
    const { directives, directiveTokens: tokens } = this.reading.lexer;
    const { splices } = this.reading.instance;
    for (const { word, from, to, start, end, codeIndex } of directives) {
      if (word !== "pragma" || to !== from + 4) continue;
      const [, name, target] = /^weak (\w+)=(\w+)$/.exec(tokens.spell(from, to)) ?? [];
      if (!name || isWithin(inBraces, codeIndex)) continue;
      const lead = "\nvoid ";
      const text = `${lead}${name}() __attribute__((weak, alias("${target}")));`;
      splices.push({ start, end, macro: "", text, copies: [lead.length, tokens.start[from + 1]] });
    }
  }

  /**
   * An `#include` in an enum, a table or a body is a part of that: most often a list for an X-macro.
   * Among methods it is so only if it gives methods, which its first token shows.
   */
  private spliceIncludes(inBraces: TokenRange[], firstToken = /./): void {
    const { code, directives } = this.reading.lexer;
    const includes = directives.filter(({ word }) => word === "include");
    for (const { start, end } of includes) {
      const next = lastAtOrBefore(code.start, code.count, start) + 1;
      if (!isWithin(inBraces, next)) continue;
      this.reading.plan.needs.add(SPLICES_INCLUDES_KEY);
      const lines = includedTokens(this.reading.parts, this.reading.file, start, end);
      const tokens: PpToken[] = [];
      try {
        for (const line of lines) {
          const expansion = this.reading.expander.expandAt(next, line);
          for (const { macro } of expansion.invocations) this.reading.plan.needs.add(macro.name);
          for (const token of withoutAnnotations(expansion.tokens)) tokens.push(token);
        }
      } catch (error) {
        if (!(error instanceof ExpansionLimit || error instanceof UnclosedCall)) throw error;
        this.reading.plan.failures.push({ macro: "#include", offset: start });
        continue;
      }
      const isTaken = this.reading.instance.splices.some(
        (each) => each.start < end && start < each.end,
      );
      if (!firstToken.test(tokens[0]?.text ?? "") || isTaken) continue;
      this.reading.instance.splices.push({
        start,
        end,
        macro: "",
        text: `\n${spliceText(tokens).text}`,
        copies: [],
      });
    }
  }
}

const SEMICOLON = madeToken(";");

function isWithin(ranges: TokenRange[], token: number): boolean {
  return ranges.some(([first, last]) => first <= token && token <= last);
}
