/** Which files must have their macros expanded again, after some others have changed. */
import { isDeepStrictEqual } from "node:util";
import type { Pacer } from "../../base/pacer";
import type { IndexedFile } from "../../graph/files/indexed-file";
import { spelledAs } from "../../graph/files/use";
import type { MacroGraph } from "../../graph/macro-graph";
import { Column } from "../../store/file-record";
import { BORROWS_KEY, Mention, SPLICES_INCLUDES_KEY } from "../../store/mentions";
import { DeclarationKind as Kind } from "../../syntax/facts";

/** Past this many changed files or names, it is quicker to expand everything than to find out what. */
const MAX_FOLLOWED = 3000;

/** `reread` are the files whose text is new. Undefined means all files. */
export async function findDependants(
  before: MacroGraph,
  after: MacroGraph,
  reread: Set<number>,
  pacer: Pacer,
): Promise<Set<number> | undefined> {
  const { relinked, reconfigured } = compareStructure(before, after);
  const changed = new Set([...reread, ...reconfigured]);
  if (changed.size > MAX_FOLLOWED) return undefined;
  const due = new Set(reconfigured);
  const names = new Set<string>();
  const [borrowers, splicers] = [BORROWS_KEY, SPLICES_INCLUDES_KEY].map(
    (key) => new Set(after.snapshot.filesWith(key, Mention.Any)),
  );

  for (const number of changed) {
    if (pacer.due) await pacer.pause();
    for (const { from } of splicers.size > 0 ? after.includes.includersOf(number) : []) {
      if (splicers.has(from)) due.add(from);
    }
    const [old, now] = [before, after].map(({ files, snapshot }) =>
      number < snapshot.manifest.fileLimit ? files.get(number) : undefined,
    );
    const isAlike =
      old?.record.directiveDigest === now?.record.directiveDigest &&
      includesInClasses(old) === includesInClasses(now);
    if (isAlike && !reconfigured.has(number)) continue;
    const [was, is] = [describeMacros(before, old), describeMacros(after, now)];
    for (const name of [...was.keys(), ...is.keys()]) {
      if (was.get(name) !== is.get(name)) names.add(name);
    }
    // An `#include` that has moved past a `#define` changes what the header borrows.
    for (const { to } of after.includes.includesOf(number)) if (borrowers.has(to)) due.add(to);
    if (old && now && includeOrder(old) !== includeOrder(now)) relinked.add(number);
  }

  for (const number of relinked) {
    due.add(number);
    for (const { from } of after.includes.includersOf(number)) relinked.add(from);
  }
  for (const number of relinked.size > 0 ? borrowers : []) {
    if (pacer.due) await pacer.pause();
    const isBelow = (from: number): boolean =>
      [before, after].some(({ includes }) => includes.reach(from, number));
    if (relinked.size > MAX_FOLLOWED || [...relinked].some(isBelow)) due.add(number);
  }

  for (const name of names) {
    if (names.size > MAX_FOLLOWED) return undefined;
    const users = after.snapshot.filesWith(name, Mention.Any);
    if (users.length > MAX_FOLLOWED * 4) return undefined;
    for (const file of after.files.each(users)) {
      if (pacer.due) await pacer.pause();
      due.add(file.number);
      for (const { offset } of spelledAs(file, name)) names.add(file.macroAt(offset)?.name ?? name);
    }
  }
  return due;
}

/** The files whose includes lead elsewhere, and those of which the build makes something else. */
export function compareStructure(
  before: MacroGraph,
  after: MacroGraph,
): { relinked: Set<number>; reconfigured: Set<number> } {
  const [relinked, reconfigured] = [new Set<number>(), new Set<number>()];
  const [old, now] = [before.snapshot, after.snapshot];
  if (old.links() === now.links() && old.configuration() === now.configuration()) {
    return { relinked, reconfigured };
  }
  now.catalog.forEach((entry, number) => {
    const [was, is] = [before, after].map(({ snapshot, includes }) => {
      const { entered, branches, rereadings } = snapshot.configuration().get(number) ?? {};
      const links = includes
        .includesOf(number)
        .map(
          ({ to, directive, certain }) => `${snapshot.catalog[to]?.path} ${directive} ${certain}`,
        );
      return {
        links: links.join(),
        build: [
          entered,
          branches?.join(),
          rereadings,
          snapshot.contexts()[snapshot.links().contexts[number]]?.[0],
        ],
      };
    });
    if (was.links !== is.links) relinked.add(number);
    if (!isDeepStrictEqual(was.build, is.build) || entry?.path !== old.catalog[number]?.path) {
      reconfigured.add(number);
    }
  });
  return { relinked, reconfigured };
}

/** For each name that a file defines or undefines, all that decides what it comes to. */
function describeMacros(
  { conditions }: MacroGraph,
  file: IndexedFile | undefined,
): Map<string, string> {
  const described = new Map<string, string>();
  if (!file) return described;
  const { record, branches } = file;
  const steps = [
    ...record.rowsWhere(Column.Kind, Kind.Macro).map((row) => ({
      name: record.names.textOf(record.cell(row, Column.Name)),
      offset: record.cell(row, Column.NameOffset),
      text: record.detail(row).type ?? "",
    })),
    ...record.undefinitions.map((each) => ({ ...each, text: "#undef" })),
  ];
  for (const { name, offset, text } of steps.sort((a, b) => a.offset - b.offset)) {
    const tests = branches.around(offset).map((branch) => branches.testsUpTo(branch));
    const state = [conditions.isInactive(file, offset), conditions.isCertain(file, offset)];
    described.set(name, [described.get(name), file.path, text, ...tests, ...state].join("\n"));
  }
  return described;
}

function includeOrder({ record }: IndexedFile): string {
  return record.includes.map(({ operand }) => operand).join();
}

/** What such an `#include` names is not expanded by itself. */
function includesInClasses(file: IndexedFile | undefined): string | undefined {
  return file?.record.includes.map(({ offset }) => file.isInClass(offset)).join();
}
