import type { Pacer } from "../../base/pacer";
import { Mention } from "../../store/mentions";
import { Access, isDeclaringRole, Role, Trait } from "../../syntax/facts";
import type { Bodies } from "../code/bodies";
import type { Declared } from "../files/declared";
import type { Files } from "../files/files";
import type { IncludeGraph } from "../files/include-graph";
import type { IndexedFile } from "../files/indexed-file";
import { Sight } from "../files/sights";
import { hintsOf, isCalling, spelledAs, type Use } from "../files/use";
import type { MacroEdges } from "./macro-edges";

interface Needs {
  bodies: Bodies;
  files: Files;
  includes: IncludeGraph;
  macroEdges: MacroEdges;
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
        // What a text ends with, or passes to another macro, may become anything.
        const isOpen =
          use.inArguments ||
          use.role === Role.PossibleCall ||
          use.offset + name.length >= macro.codeStart + Buffer.byteLength(macro.detail.type ?? "");
        if (!wanted(use) && !isOpen) return [];
        const isAlias =
          use.role === Role.PossibleCall && !macro.has(Trait.FunctionLike) && macro.name !== name;
        return isAlias || !isCalling(use) || !this.parts.macroEdges.isOwn(macro, use)
          ? macro.name === name && isCalling(use)
            ? []
            : macro
          : [];
      })
      .concat(pasting);
  }

  /** The uses of a name that come out of these macros, in all that use them. */
  async *expandedFrom(
    macros: Declared[],
    name: string,
    pacer: Pacer,
    withOwnCalls = false,
  ): AsyncGenerator<Use> {
    const { bodies, files } = this.parts;
    const pending = new Set(macros);
    const read = new Set<Declared>();
    for (const macro of pending) {
      const text = macro.detail.type?.trim();
      // A call of an alias is the alias's own.
      const isAlias =
        !withOwnCalls &&
        text === name &&
        this.parts.macroEdges.isOwn(
          macro,
          spelledAs(macro.file, name).find(({ offset }) => offset > macro.nameOffset)!,
        );
      for (const file of files.with(macro.name, Mention.Any, (number) =>
        this.maySee(number, macro),
      )) {
        for (const { offset, role } of [
          ...spelledAs(file, macro.name),
          ...hintsOf(file, macro.name),
        ]) {
          const { inside } = file.viewpoint(offset);
          if (
            !inside ||
            role === Role.Definition ||
            (isAlias && role === Role.Call) ||
            read.has(inside)
          ) {
            continue;
          }
          read.add(inside);
          if (file.macroAt(offset)) pending.add(inside);
          if (pacer.due) await pacer.pause();
          yield* bodies.usesNamed(inside, name).filter(({ made }) => made && !made.isSpelled);
        }
      }
    }
  }

  private maySee(file: number, macro: Declared): boolean {
    const { includes } = this.parts;
    return includes.isIncluded(file) || includes.reach(file, macro.file.number) !== Sight.None;
  }
}
