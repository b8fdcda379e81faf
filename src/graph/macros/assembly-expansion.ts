/** The second pass over assembly. This part tells `planAssembly` which macros the file sees. */
import { memo } from "../../base/memo";
import { lastAtOrBefore } from "../../base/sorted";
import { languageMacro } from "../../sources/compilers/predefined";
import type { Dialect } from "../../syntax/assembly/dialect";
import type { Header } from "../../syntax/assembly/macros/assembler";
import { MAX_RIVALS } from "../../syntax/assembly/macros/preprocessor";
import { planAssembly, type Project } from "../../syntax/assembly/macros/splices";
import type { Statement } from "../../syntax/assembly/macros/statements";
import type { Branch } from "../../syntax/facts";
import { conditionHolds, type Surroundings } from "../../syntax/macros/condition";
import type { Expansions } from "../../syntax/macros/expansions";
import type { Lexer } from "../../syntax/tokens/lexer";
import { likelyMacro } from "../files/conditions";
import type { IndexedFile } from "../files/indexed-file";
import { AssemblerIncludes } from "./assembler-includes";
import { readEachBuild } from "./file-expansion";
import type { PlannerNeeds } from "./file-reading";
import { includeBetween } from "./included-text";
import type { Macro } from "./macro";
import { type Choice, type MacroPlace, placeIn } from "./macro-table";
import { isWorthTaking, KEYWORD_NAMES } from "./use-expander";

/** `lexer` has the directives of `source`, the real text of `file`. */
export function planAssemblyExpansions(
  parts: PlannerNeeds,
  file: IndexedFile,
  lexer: Lexer,
  source: Buffer,
): Expansions {
  const needs = new Set<string>();
  const read = (given?: MacroPlace["given"]): Omit<Expansions, "needs"> =>
    planAssembly(source, new SeenFromAssembly(parts, file, lexer, needs, given));
  const plan = { ...read(), needs };
  const built = readEachBuild(parts, file, (given) => read(given).instances[0]);
  return built.length > 0 ? { ...plan, instances: built } : plan;
}

const NONE: Macro[] = [];

class SeenFromAssembly implements Project {
  private readonly includes: AssemblerIncludes;
  private readonly directives: number[];
  private readonly names = new Map<string, boolean>();
  /** Good between two directives. */
  private readonly known = new Map<string, Macro[]>();
  revision = 0;
  private lastDirective?: number;
  private place: MacroPlace;

  constructor(
    private readonly parts: PlannerNeeds,
    private readonly file: IndexedFile,
    lexer: Lexer,
    /** Gets every name that is looked up. The record has no mnemonics, and no words of included macros. */
    private readonly needs: Set<string>,
    private readonly given: MacroPlace["given"],
  ) {
    this.includes = new AssemblerIncludes(parts, file, this.needs);
    this.directives = lexer.directives.map(({ start }) => start);
    this.place = { ...placeIn(file, 0), given };
  }

  moveTo(offset: number): void {
    const last = lastAtOrBefore(this.directives, this.directives.length, offset - 1);
    if (last === this.lastDirective && !this.place.includer) return;
    this.forget();
    this.lastDirective = last;
    this.place = { ...placeIn(this.file, offset), given: this.given };
  }

  isInactive(offset: number): boolean {
    return this.parts.macros.isInactive(placeIn(this.file, offset));
  }

  includedBy(include: Statement | undefined, dialect: Dialect): Statement[][] {
    if (!include) return this.includes.broughtBy(-1, dialect);
    const directive = includeBetween(this.file, include.start, include.end);
    return directive < 0 ? [] : this.includes.broughtBy(directive, dialect);
  }

  headerAt({ start, end }: Statement, dialect: Dialect): Header | undefined {
    const directive = includeBetween(this.file, start, end);
    const header = directive < 0 ? undefined : this.includes.headerAt(directive, dialect);
    if (!header) return undefined;
    const includer = placeIn(this.file, start);
    const moveTo = (offset: number): void => {
      this.forget();
      this.place = { ...placeIn(header.file, offset), includer, given: this.given };
    };
    return { statements: header.statements, moveTo };
  }

  possible(name: string): Macro[] {
    if (!this.mayBeMacro(name)) return NONE;
    return memo(this.known, name, () => {
      const { macros } = this.parts;
      const all = macros.expandable(name, this.place).filter(isForAssembly);
      if (all.length === 0 || !isWorthTaking(all[0], macros, this.place)) return [];
      const [{ standing, macro: first }] = all;
      // What is spliced in counts as certain, so of guesses we take only those from a single file.
      const rivals = all.filter((each) => each.standing === standing).map(({ macro }) => macro);
      if (
        standing === "guess" &&
        rivals.some((each) => each.declared?.file !== first.declared?.file)
      ) {
        return [];
      }
      const distinct = rivals.filter(
        (each, at) => rivals.findIndex(({ text }) => text === each.text) === at,
      );
      // The likeliest of several numbers would decide an `.if` that is open.
      const isOpenNumber = distinct.length > 1 && /^\s*\d+\s*$/.test(first.text);
      return isOpenNumber ? [] : distinct.slice(0, MAX_RIVALS);
    });
  }

  sure(name: string): Macro | undefined {
    this.needs.add(name);
    const [first, second] = this.parts.macros
      .visible(name, this.place)
      .filter((each) => isForAssembly(each) && each.standing !== "inactive");
    return first?.standing === "certain" && !second ? first.macro : undefined;
  }

  /** Anywhere in the file. Most words are mnemonics and registers. */
  private mayBeMacro(name: string): boolean {
    return memo(this.names, name, () => {
      // A header may define `if` for C, which must leave `.if` alone.
      if (KEYWORD_NAMES.has(name)) return false;
      this.needs.add(name);
      return this.parts.macroNames.mayExpand(this.file, name);
    });
  }

  private forget(): void {
    this.known.clear();
    this.revision++;
  }
}

/** The table also has the assembler's own macros, with no text, and what a header defines only for C. */
function isForAssembly({ macro }: Choice): boolean {
  if (macro.isFunctionLike && macro.text === "") return false;
  if (!macro.declared) return true;
  const { file, nameOffset } = macro.declared;
  const { all } = file.branches;
  const isPassedOver = ({ previous }: Branch): boolean => {
    for (let at = previous; at >= 0; at = all[at].previous) {
      if (conditionHolds(all[at].test, IN_ASSEMBLY)) return true;
    }
    return false;
  };
  return !file.branches
    .around(nameOffset)
    .some((at) => conditionHolds(all[at].test, IN_ASSEMBLY) === false || isPassedOver(all[at]));
}

/** Only the macros that tell the language are known. */
const IN_ASSEMBLY: Surroundings = {
  macro: (name) =>
    languageMacro(name, "assembly") === undefined ? undefined : likelyMacro(name, "assembly"),
};
