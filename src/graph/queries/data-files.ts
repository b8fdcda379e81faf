/** Which files may use a variable, field, type, enumerator or macro. */
import { memo } from "../../base/memo";
import type { Pacer } from "../../base/pacer";
import { compareText } from "../../base/sorted";
import { Mention } from "../../store/mentions";
import { Access, DeclarationKind as Kind, isDeclaringRole, Role } from "../../syntax/facts";
import { MacroClosure } from "../edges/macro-closure";
import type { Declared } from "../files/declared";
import type { IndexedFile } from "../files/indexed-file";
import { Sight } from "../files/sights";
import { spelledAs, type Use } from "../files/use";
import type { Graph } from "../graph";
import type { Entity } from "../names/entity";

export interface DataFiles {
  /** A property of Objective-C is also used by the name of its instance variable. */
  spellings: string[];
  /** Their numbers, by path. */
  files: number[];
  /** By a file: the macros that it uses, and whose expansions may have the name. */
  macros: Map<number, Set<Declared>>;
}

export async function filesUsing(graph: Graph, entity: Entity, pacer: Pacer): Promise<DataFiles> {
  const { files, includes, snapshot, useFinder } = graph;
  const { kind, internal, first } = entity;
  // What has linkage may be declared again anywhere.
  const needsSight =
    (kind === Kind.Field || kind === Kind.Macro || internal) && snapshot.manifest.complete;
  const sees = (file: number): boolean =>
    !needsSight || includes.sight(file, first.file.number) !== Sight.None;
  const spellings = [entity.name, ...graph.objcClasses.variablesOf(entity)];
  const numbers = new Set<number>();
  const macros = new Map<number, Set<Declared>>();
  const closure = new MacroClosure(graph, sees);
  for (const name of spellings) {
    const spelling = snapshot
      .filesWith(name, Mention.Any)
      .filter((file) => includes.isIncluded(file) || sees(file));
    for (const number of spelling) numbers.add(number);
    for await (const file of files.stream(isStorage(entity) ? spelling : [])) {
      if (pacer.due) await pacer.pause();
      for (const [macro, use] of sees(file.number) ? macrosSpelling(file, name) : []) {
        if (mayBeSpelledBy(use, entity)) closure.add(macro);
      }
    }
  }
  for (const { macro, files: users, passTo } of closure.leads()) {
    for await (const file of files.stream(users.filter(sees))) {
      if (pacer.due) await pacer.pause();
      numbers.add(file.number);
      memo(macros, file.number, () => new Set<Declared>()).add(macro);
      for (const [outer, use] of macrosSpelling(file, macro.name)) {
        if (useFinder.mayMean(use, macro)) passTo(outer);
      }
    }
  }
  const pathOf = (file: number): string => snapshot.pathOf(file);
  return {
    spellings,
    macros,
    files: [...numbers].sort((a, b) => compareText(pathOf(a), pathOf(b))),
  };
}

export function isStorage({ kind }: Entity): boolean {
  return kind === Kind.Variable || kind === Kind.Field;
}

export function mayBeUse({ access, role }: Use): boolean {
  return access !== Access.Local && !isDeclaringRole(role);
}

/** In a macro's text, before anything is known of its arguments. */
function mayBeSpelledBy({ name, access, inArguments, role }: Use, entity: Entity): boolean {
  if (name !== entity.name) return true;
  return entity.isMember
    ? access !== Access.Plain || (inArguments && role !== Role.Call) || entity.first.file.isCpp
    : access !== Access.Member;
}

/** The macros of a file whose text has a name. */
function macrosSpelling(file: IndexedFile, name: string): [Declared, Use][] {
  const uses = file.record.hasAsides ? spelledAs(file, name).filter(mayBeUse) : [];
  return uses.flatMap((use): [Declared, Use][] => {
    const macro = file.macroAt(use.offset);
    return macro ? [[macro, use]] : [];
  });
}
