import { groupBy } from "../../base/group-by";
import type { Pacer } from "../../base/pacer";
import { isHeaderPath } from "../../sources/languages";
import type { Snapshot } from "../../store/snapshot";
import {
  Access,
  DeclarationKind as Kind,
  isDeclaringRole,
  isHintRole,
  Role,
  Trait,
} from "../../syntax/facts";
import { type Bodies, mayComeToMatter } from "../code/bodies";
import { keyOf } from "../code/body";
import type { BodySplice } from "../code/expansion";
import type { Declared } from "../files/declared";
import type { Files } from "../files/files";
import type { IncludeGraph } from "../files/include-graph";
import type { IndexedFile } from "../files/indexed-file";
import { hintsOf, isCalling, spelledAs, type Use } from "../files/use";
import type { MacroNames } from "../macros/macro-names";
import type { MacroTable } from "../macros/macro-table";
import { MacroClosure } from "./macro-closure";
import type { MacroEdges } from "./macro-edges";

interface Needs {
  bodies: Bodies;
  files: Files;
  includes: IncludeGraph;
  macroEdges: MacroEdges;
  macroNames: MacroNames;
  macros: MacroTable;
  snapshot: Snapshot;
}

export interface Sought {
  name: string;
  wanted: (use: Use) => boolean;
  /** Whether a file's code could name it. A macro's text can, wherever it stands. */
  mayHave?: (file: number) => boolean;
  /** Also those that are shown as an alias's own. */
  withOwnCalls?: boolean;
}

/** Finds the uses of a name that only the expansions of macros have. */
export class UseFinder {
  constructor(private readonly parts: Needs) {}

  /** The macros of a file that spell a name, and whose users may have the edges for it. */
  macrosHandingOn(file: IndexedFile, name: string, wanted: (use: Use) => boolean): Declared[] {
    if (!file.record.hasAsides) return [];
    const pasting = hintsOf(file, name).flatMap(({ offset }) => file.macroAt(offset) ?? []);
    return spelledAs(file, name)
      .flatMap((use) => {
        const macro = file.macroAt(use.offset);
        if (!macro || use.access === Access.Local || isDeclaringRole(use.role)) return [];
        if (isPassedBy(macro, use)) return [];
        // Another macro may use an argument up, by pasting it or by making a string of it.
        const isSettled = wanted(use) && (isCalling(use) || !use.inArguments);
        if (!isSettled && !(isOpen(use, macro) && this.handsOn(macro, name, wanted))) return [];
        const isAlias = use.role === Role.PossibleCall && !macro.has(Trait.FunctionLike);
        return isAlias || !isCalling(use) || !this.parts.macroEdges.isOwn(macro, use) ? macro : [];
      })
      .concat(pasting.filter((macro) => this.handsOn(macro, name, wanted)));
  }

  /** Whether a macro's text, with the macros in it expanded, has a use that is wanted or may become so. */
  private handsOn(macro: Declared, name: string, wanted: (use: Use) => boolean): boolean {
    const { bodies, macroNames } = this.parts;
    const mayChange = (use: Use): boolean => {
      const { body, token } = bodies.locate(use) ?? {};
      if (!body) return true;
      // What is still around it may be a macro that only the user has.
      const mayBeMacro = (call: number): boolean => {
        const callee = body.useAt(call);
        return callee.access === Access.Local || macroNames.mayExpand(macro.file, callee.name);
      };
      return body.code.isLast(token!) || body.code.callsAround(token!).some(mayBeMacro);
    };
    const mayBeWanted = (use: Use): boolean =>
      wanted(use) ||
      use.role === Role.PossibleCall ||
      (use.role !== Role.Call && use.made?.invoked === undefined && mayChange(use));
    // Each user of a list has an `X` of its own.
    const hasUsersMacro = ({ invocations }: BodySplice): boolean =>
      invocations.some(({ name: { text } }) => macroNames.isLeftToUsers(text));
    const uses = bodies.usesNamed(macro, name).filter(({ role }) => !isDeclaringRole(role));
    if (uses.some((use) => !isPassedBy(macro, use) && mayBeWanted(use))) return true;
    return !uses.some(isCalling) && (bodies.of(macro)?.splices.some(hasUsersMacro) ?? true);
  }

  /** The uses of a name that come out of these macros, in all that use them. */
  async *expandedFrom(macros: Declared[], sought: Sought, pacer: Pacer): AsyncGenerator<Use> {
    const { bodies, files } = this.parts;
    const { name, wanted, mayHave = () => true } = sought;
    const closure = new MacroClosure(this.parts, mayHave);
    for (const macro of macros) closure.add(macro);
    // One use of a macro may have several of them in it.
    const found = new Set<string>();
    const isNew = (use: Use): boolean =>
      use.made?.isSpelled === false &&
      wanted(use) &&
      found.size <
        found.add(`${use.file.number} ${keyOf(use)} ${use.made.variant} ${use.made.token}`).size;
    for (const { macro, files: users, passTo } of closure.leads()) {
      const mayGive = this.testOfUses(macro, sought);
      for await (const file of files.stream(users)) {
        const uses = [...spelledAs(file, macro.name), ...hintsOf(file, macro.name)].filter(mayGive);
        for (const [inside, at] of groupBy(uses, ({ offset }) => file.viewpoint(offset).inside)) {
          if (!inside) continue;
          if (pacer.due) await pacer.pause();
          const isMacro = inside.kind === Kind.Macro;
          if (isMacro && (closure.has(inside) || this.handsOn(inside, name, wanted))) {
            passTo(inside);
          }
          for (const use of bodies.usesAround(inside, name, at).filter(isNew)) yield use;
        }
      }
    }
  }

  /** Whether a place that spells a macro's name may expand this definition. */
  mayMean({ file, offset }: Use, macro: Declared): boolean {
    return file.macroAt(offset)
      ? !this.hasRival(macro, file, offset)
      : this.isInForce(macro, file, offset);
  }

  /** Which of the places that spell a macro's name are worth expanding. */
  private testOfUses(
    macro: Declared,
    { name, wanted, mayHave = () => true, withOwnCalls = false }: Sought,
  ): (use: Use) => boolean {
    const text = macro.detail.type?.trim() ?? "";
    // A call of an alias is the alias's own.
    const isAlias =
      !withOwnCalls &&
      text === name &&
      this.parts.macroEdges.isOwn(
        macro,
        spelledAs(macro.file, name).find(({ offset }) => offset > macro.nameOffset)!,
      );
    const isOneWord = !macro.has(Trait.FunctionLike) && text === name;
    return (use) => {
      const { file, offset, role } = use;
      if (role === Role.Definition || (isAlias && role === Role.Call)) return false;
      if (file.macroAt(offset)) return this.mayMean(use, macro);
      // A name that only stands for another is used just as that one is.
      if (isOneWord && !isHintRole(role) && !mayComeToMatter({ ...use, name }, wanted)) {
        return false;
      }
      return mayHave(file.number) && this.mayMean(use, macro);
    };
  }

  /** Whether another macro's text has, by its own includes, a different definition in sight. */
  private hasRival(macro: Declared, file: IndexedFile, offset: number): boolean {
    const { macroNames, macros } = this.parts;
    const choices = macros.expandable(macro.name, macros.placeAt(file, offset, true));
    return (
      choices.some(({ standing }) => standing === "certain") &&
      choices.every((choice) => choice.macro.declared !== macro) &&
      isHeaderPath(macro.file.path) &&
      !macroNames.isLeftToUsers(macro.name)
    );
  }

  /** Most that is spelled like a macro with a short name, as `free`, is something else. */
  private isInForce(macro: Declared, file: IndexedFile, offset: number): boolean {
    const { macros } = this.parts;
    return macros
      .expandable(macro.name, macros.placeAt(file, offset))
      .some((choice) => choice.macro.declared === macro);
  }
}

/** A macro that calls the function of its own name: each of its uses spells that call already. */
function isPassedBy(macro: Declared, use: Use): boolean {
  return macro.name === use.name && isCalling(use) && use.access !== Access.Member;
}

/** What a text ends with, or passes to another macro, may become anything. */
function isOpen(
  { inArguments, role, offset, name }: Use,
  { codeStart, detail }: Declared,
): boolean {
  const end = codeStart + Buffer.byteLength(detail.type ?? "");
  return inArguments || role === Role.PossibleCall || offset + name.length >= end;
}
