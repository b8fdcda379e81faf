import { memo } from "../../base/memo";
import { MacroHint } from "../../store/macro-directory";
import { Extractor } from "../../syntax/extractor";
import { DeclarationKind as Kind, Trait } from "../../syntax/facts";
import {
  Expander,
  type Expansion,
  MAX_EXPANSION_TOKENS,
  unlessUnexpandable,
} from "../../syntax/macros/expander";
import { Mark, spell, tokenize } from "../../syntax/macros/pp-token";
import { isIdleText, withoutAnnotations } from "../../syntax/macros/uses";
import { hashName } from "../../syntax/name-hash";
import type { IndexedFile } from "../files/indexed-file";
import { habitsOf, type Macro } from "./macro";
import { definitionsIn, type MacroNames } from "./macro-names";
import type { MacroTable } from "./macro-table";
import { type MadeName, madeNamesIn } from "./made-names";

interface Summary {
  /** A use may call its argument, or call or hand on a name that is pasted from one. */
  makesNames: boolean;
  /** About how many tokens a use gives, and how many times it repeats an argument. */
  size: number;
  repeats: number;
}

const QUIET: Summary = { makesNames: false, size: 1, repeats: 1 };
/** Longer chains of macros are taken to make names, and so are simply expanded. */
const MAX_DEPTH = 300;
/** In the made-up arguments of a trial. */
const PLACEHOLDER = "$p";
/** A reckoned size is rough, and real macros come near the limit by it. One that explodes goes far past. */
const EXPLOSIVE_SIZE = MAX_EXPANSION_TOKENS * 2;

/**
 * Sums each macro up once, so that the second pass need expand few of the uses in code. A summary
 * is taken from where the macro stands, and so is the same whichever file asks first.
 */
export class Summaries {
  private readonly byName = new Map<string, Summary>();
  private readonly annotations = new Map<string, boolean>();
  private readonly hiders = new Map<string, boolean>();
  private readonly extractor = new Extractor();
  private depth = 0;

  /** Summaries outlive the tables that they were taken from. */
  constructor(private readonly current: () => { macroNames: MacroNames; macros: MacroTable }) {}

  /** Whether a use of it is worth expanding in code. */
  matters(macro: Macro): boolean {
    return matters(this.of(macro));
  }

  /** A quick test, by all that headers define a name as. */
  mayMatter(name: string): boolean {
    return matters(this.ofName(name));
  }

  /** Whether headers define the name only as attributes, or as nothing. */
  isAnnotation(name: string): boolean {
    return memo(this.annotations, name, () => {
      const macros = this.current().macroNames.inHeaders(name);
      const isIdle = (macro: Macro): boolean =>
        !macro.isFunctionLike &&
        isIdleText(withoutAnnotations(this.tryOut(macro)?.tokens ?? macro.parsed.body));
      return macros.length > 0 && macros.every(isIdle);
    });
  }

  /** The names that a macro pastes together whatever its arguments are. */
  fixedNamesOf(macro: Macro): MadeName[] {
    const trial = this.tryOut(macro);
    return (trial ? madeNamesIn(trial) : []).filter(
      ({ token }) => !token.text.includes(PLACEHOLDER),
    );
  }

  /** Whether all that it declares are variables with reserved names, as `MODULE_LICENSE` does. */
  onlyRegisters(macro: Macro): boolean {
    return (macro.onlyRegisters ??= this.findOnlyRegisters(macro));
  }

  private findOnlyRegisters(macro: Macro): boolean {
    const { declared, name } = macro;
    // Not by its row, which moves when the file's code is edited.
    const which =
      declared && `${declared.file.number} ${definitionsIn(declared.file, name).indexOf(declared)}`;
    return memo(this.hiders, `${name} ${which}`, () => {
      const tokens = withoutAnnotations(this.tryOut(macro)?.tokens ?? []);
      if (!tokens.some(({ marks, text }) => marks & Mark.Made && text.startsWith("__"))) {
        return false;
      }
      const { declarations, names } = this.extractor.extract(Buffer.from(`${spell(tokens)};`), "c");
      const made = declarations.filter(
        ({ kind, traits }) => kind !== Kind.Expansion && traits & Trait.Definition,
      );
      return (
        made.length > 0 &&
        made.every(({ kind, name }) => kind !== Kind.Function && names.text(name).startsWith("__"))
      );
    });
  }

  private ofName(name: string): Summary {
    const known = this.byName.get(name);
    if (known) return known;
    const macros = this.current().macroNames.inHeaders(name);
    if (macros.length === 0) return QUIET;
    // Macros may name each other in a circle, in which a name is not expanded again.
    this.byName.set(name, QUIET);
    const distinct =
      macros.length > 1
        ? [...new Map(macros.map((macro) => [macro.text, macro])).values()]
        : macros;
    const summaries = distinct.map((macro) => this.of(macro));
    const summary = summaries.reduce((a, b) => ({
      makesNames: a.makesNames || b.makesNames,
      size: Math.min(a.size, b.size),
      repeats: Math.min(a.repeats, b.repeats),
    }));
    this.byName.set(name, summary);
    return summary;
  }

  private of(macro: Macro): Summary {
    if (macro.isConstant) return QUIET;
    // No file spells the names that a flag has.
    if (!macro.declared) return { ...QUIET, makesNames: /[A-Za-z_]/.test(macro.text) };
    if (macro.summary) return macro.summary as Summary;
    if (this.depth > MAX_DEPTH) return { ...QUIET, makesNames: true };
    macro.summary = QUIET;
    this.depth++;
    const summary = this.sumUp(macro, macro.declared.file);
    this.depth--;
    return (macro.summary = summary);
  }

  /** A source's own macros come before those of any header. */
  private ofNameIn(file: IndexedFile, name: string): Summary {
    const own = this.current()
      .macroNames.onlyIn(file, name)
      .map((macro) => this.of(macro));
    return own.find(matters) ?? own[0] ?? this.ofName(name);
  }

  private sumUp(macro: Macro, file: IndexedFile): Summary {
    const parsed = macro.peek();
    const { body, parameterAt, parameters } = parsed;
    const { pastes, callsParameter } = habitsOf(parsed);
    let isSuspect = pastes || callsParameter;
    let [size, repeats] = [0, 0];
    /** How many times each open parenthesis has its inside repeated. */
    const factors = [1];
    const hintFor = this.current().macroNames.hints();
    const isBusy = (name: string): boolean => hintFor(hashName(name)) === MacroHint.Busy;
    let inner = QUIET;
    body.forEach(({ text, marks }, at) => {
      const factor = factors[factors.length - 1];
      if (text === "(") factors.push(factor * inner.repeats);
      else if (text === ")" && factors.length > 1) factors.pop();
      const mayAdd =
        marks & Mark.Word &&
        parameterAt[at] < 0 &&
        (marks & Mark.Called || body.length === 1 || isBusy(text));
      inner = mayAdd ? this.ofNameIn(file, text) : QUIET;
      isSuspect ||= inner.makesNames;
      size += factor * inner.size;
      if (parameterAt[at] >= 0) repeats += factor;
    });
    const makesNames = macro.isFunctionLike
      ? isSuspect && parameters.length > 0 && this.showsNames(macro)
      : isSuspect;
    return { makesNames, size, repeats: Math.max(1, repeats / Math.max(1, parameters.length)) };
  }

  /** A paste may give only a number, a constant's name, or one with a counter in it. A trial tells. */
  private showsNames(macro: Macro): boolean {
    const trial = this.tryOut(macro);
    if (!trial) return true;
    const { text = "", marks = 0 } = trial.tokens.at(-1) ?? {};
    const mayBeCalledNext =
      trial.tokens.length === 1 &&
      (marks & (Mark.Made | Mark.Unique)) === Mark.Made &&
      /^[^A-Z"]*$|[a-z]{2}/.test(text.replaceAll(PLACEHOLDER, ""));
    return (
      (mayBeCalledNext && text.includes(PLACEHOLDER)) ||
      madeNamesIn(trial, PLACEHOLDER).some(({ token }) => token.text.includes(PLACEHOLDER))
    );
  }

  /** A use with made-up arguments. Undefined if it cannot be expanded. */
  private tryOut(macro: Macro): Expansion<Macro> | undefined {
    const { declared, name, isFunctionLike, parsed } = macro;
    if (!declared) return undefined;
    const { macroNames, macros } = this.current();
    const place = { file: declared.file, offset: declared.end, isLate: true };
    const known = new Map<string, Macro | null>([[name, macro]]);
    const definitionOf = (other: string): Macro | undefined =>
      memo(known, other, () => {
        const headers = macroNames.inHeaders(other);
        // Finding out which definition this place sees costs much, and seldom changes a summary.
        const isAnyGood =
          !macroNames.isHomeOf(other, place.file) &&
          (headers.length < 2 || !this.ofName(other).makesNames);
        const found = (!isAnyGood && macros.expandable(other, place)[0]?.macro) || headers[0];
        return found && !found.isConstant ? found : null;
      }) ?? undefined;
    const given = isFunctionLike
      ? `(${parsed.parameters.map((_, index) => PLACEHOLDER + index).join()})`
      : "";
    return unlessUnexpandable(() => new Expander(definitionOf).expandAll(tokenize(name + given)));
  }
}

function matters({ makesNames, size }: Summary): boolean {
  return makesNames || size > EXPLOSIVE_SIZE;
}
