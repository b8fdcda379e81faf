import { memo } from "../../base/memo";
import { isHeaderPath } from "../../sources/languages";
import { Mention } from "../../store/mentions";
import { Access, Role, Trait } from "../../syntax/facts";
import type { Conditions } from "../files/conditions";
import type { Declared } from "../files/declared";
import type { Files } from "../files/files";
import { TrackedCache } from "../files/reads";
import { isCalling, spelledAs, spelledBetween, type Use } from "../files/use";
import { Macro } from "../macros/macro";
import { definitionsIn, type MacroNames } from "../macros/macro-names";
import type { Choice } from "../macros/macro-table";
import type { Meanings } from "../meanings/meanings";
import type { Entity } from "../names/entity";
import type { SymbolTable } from "../names/symbol-table";

interface Needs {
  conditions: Conditions;
  files: Files;
  macroNames: MacroNames;
  meanings: Meanings;
  symbols: SymbolTable;
}

/**
 * Macros are rows of a tree. A call that is the same for every use of a macro is the macro's own;
 * one that hangs on the arguments or the place belongs to the function that uses the macro.
 */
export class MacroEdges {
  private readonly owned = new Map<Declared, TrackedCache<number, boolean>>();
  private readonly spelled = new Map<Declared, Map<number, Use>>();
  private readonly used = new TrackedCache<string, boolean>();
  private readonly calling = new TrackedCache<Declared, boolean>();
  private readonly inner = new TrackedCache<Declared, Declared[] | "call">();

  constructor(private readonly parts: Needs) {}

  /** Whether some other row has this use's edges: the macro that spells it, or that macro's users. */
  belongsElsewhere(use: Use): boolean {
    const source = use.made?.source;
    if (source) {
      const spelled = this.spelledIn(source.macro).get(source.offset);
      const isSameKind =
        spelled && isCalling(spelled) === isCalling(use) && spelled.access === use.access;
      if (isSameKind && this.isOwn(source.macro, spelled)) return true;
    }
    const inside = use.file.macroAt(use.offset);
    if (!inside) return false;
    const isAsWritten = !use.made || (use.made.isSpelled && !use.made.macro);
    // With no user, the macro is all that can show the call.
    return !(isAsWritten && this.isOwn(inside, use)) && this.isUsed(inside.name);
  }

  /** Whether a name that a macro's text spells leads to the same place for every use of the macro. */
  isOwn(macro: Declared, use: Use): boolean {
    const known = memo(this.owned, macro, () => new TrackedCache<number, boolean>());
    return known.of(use.offset, () => {
      if (use.access === Access.Local || use.access === Access.Member) return false;
      if (Macro.of(macro).habits.definesFunction || this.isRedefined(macro)) return false;
      const choices = this.choicesAt(use);
      if (!this.areSameEverywhere(choices, use.name)) return false;
      if (!isCalling(use)) return choices.some(({ macro: inner }) => !inner.isFunctionLike);
      return this.isSameFunctionEverywhere(use);
    });
  }

  /** The macros that a name is a use of. One with no parameters counts if it is called, or calls. */
  usedAt(use: Use): Choice[] {
    if (use.access !== Access.Plain || use.role === Role.Construction) return [];
    const isCall = use.role === Role.Call || use.role === Role.Unevaluated;
    if (!isCall && !this.parts.macroNames.mayExpand(use.file, use.name)) return [];
    const inside = use.file.macroAt(use.offset);
    // `#define malloc debug_malloc` calls whenever it is called, but `(name)(x)` passes a macro by.
    const isAliasText =
      use.role === Role.PossibleCall && inside !== undefined && !inside.has(Trait.FunctionLike);
    return this.choicesAt(use).filter(({ macro }) => {
      if (!macro.declared) return false;
      if (macro.isFunctionLike) return isCall || isAliasText;
      // `#define stdin stdin` only says that the name exists.
      return !macro.mentionsItself && (isCall || isAliasText || this.makesCall(macro.declared));
    });
  }

  /** The names in a macro's text, by their offsets. */
  private spelledIn(macro: Declared): Map<number, Use> {
    const { file, codeStart, end } = macro;
    return memo(
      this.spelled,
      macro,
      () => new Map(spelledBetween(file, codeStart, end).map((use) => [use.offset, use])),
    );
  }

  /**
   * Its file defines it again further on, as an X-macro is, or in a branch that other commands take.
   * One row would join the users of both.
   */
  private isRedefined({ file, name, nameOffset }: Declared): boolean {
    const isTaken = (offset: number): boolean =>
      this.parts.conditions.isLikely(file, offset, file.language);
    return definitionsIn(file, name).some((other) => {
      const [first, last] = [nameOffset, other.nameOffset].sort((a, b) => a - b);
      return file.branches.excludeEachOther(first, last)
        ? isTaken(first) && isTaken(last)
        : file.undefinitionsOf(name).some((at) => first < at && at < last);
    });
  }

  private choicesAt(use: Use): Choice[] {
    return this.parts.meanings.macroChoicesAt(use);
  }

  private areSameEverywhere(choices: Choice[], name: string): boolean {
    const { macroNames } = this.parts;
    const [home, other] = macroNames.definers(name);
    const active = choices.filter(({ standing }) => standing !== "inactive");
    const lendersOf = (some: Choice[]): Set<string> =>
      new Set(some.map(({ macro }) => macro.declared?.file.path ?? ""));
    // A header may rely on its includers, if they all have it from the same other header.
    const isAgreed =
      active.length > 0 &&
      [...lendersOf(active)].every(isHeaderPath) &&
      lendersOf(active.filter(({ standing }) => standing !== "guess")).size < 2 &&
      !macroNames.isLeftToUsers(name);
    const isSeen = isAgreed || active.some(({ isBorrowed }) => !isBorrowed);
    if (!home || (!other && choices.length > 0)) return true;
    // A default that a source file may replace, as with a prefix for its messages.
    const isDefault =
      choices[0]?.macro.isDefault &&
      !macroNames.definers(name, (path) => !isHeaderPath(path)).next().done;
    return (
      (isSeen && !isDefault) || (choices.length === 0 && this.parts.files.declareFunction(name))
    );
  }

  private isSameFunctionEverywhere(use: Use): boolean {
    const { symbols, meanings } = this.parts;
    const namesakes = [...symbols.values(use.name).values()].flat();
    if (namesakes.length === 0) return !use.file.isCpp || symbols.types(use.name).size === 0;
    const mayOverload = namesakes.some(({ first }) => first.file.isCpp);
    if (mayOverload && (namesakes.length > 1 || namesakes[0].isMember)) return false;
    const { entities } = meanings.ofUse(use);
    const isPrivateToUser = ({ internal, first }: Entity): boolean =>
      internal && first.file !== use.file && !isHeaderPath(first.file.path);
    const isMacroHere = entities.length === 0 && this.choicesAt(use).length > 0;
    return isMacroHere || (entities.length > 0 && !entities.some(isPrivateToUser));
  }

  private isUsed(name: string): boolean {
    return this.used.of(name, () => isMacroUsed(this.parts.files, name));
  }

  /** Whether a function is called in its text, or in that of the macros that it uses. */
  private makesCall(macro: Declared): boolean {
    return this.calling.of(macro, () => {
      const reached = new Set([macro]);
      for (const each of reached) {
        const inner = this.inner.of(each, () => this.macrosOrCallIn(each));
        if (inner === "call") return true;
        for (const used of inner) reached.add(used);
      }
      return false;
    });
  }

  /** The macros that its text uses, unless that calls a function. */
  private macrosOrCallIn(macro: Declared): Declared[] | "call" {
    const macros: Declared[] = [];
    const { file, codeStart, end } = macro;
    for (const use of macro.has(Trait.Constant) ? [] : spelledBetween(file, codeStart, end)) {
      if (use.access === Access.Local || use.role === Role.Unevaluated) continue;
      const choices = use.access === Access.Plain ? this.choicesAt(use) : [];
      const inner = choices.flatMap((each) => each.macro.declared ?? []);
      macros.push(...inner);
      // The compiler's own functions, and another library's macros, are not worth a row.
      const isCall = use.role === Role.Call && !/^__builtin|^[^a-z]*$/.test(use.name);
      // `#define skip skip_local` only renames the function, and in some configurations at that.
      const mayStayCall = choices.every(
        ({ macro, standing }) =>
          !macro.isFunctionLike ||
          (standing !== "certain" && this.parts.files.declareFunction(use.name)),
      );
      if (isCall && mayStayCall) return "call";
    }
    return macros;
  }
}

export function isMacroUsed(files: Files, name: string): boolean {
  for (const file of files.with(name, Mention.Any)) {
    if (spelledAs(file, name).some(mayUseMacro)) return true;
  }
  return false;
}

export function mayUseMacro({ file, offset, name, role }: Use): boolean {
  return role !== Role.Definition && !file.isInDirective(offset, name);
}
