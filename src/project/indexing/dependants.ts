/**
 * Which files must have their macros expanded again, after some others have changed. A file's
 * expansion depends on the macros that it names, on what it includes, and on what its first few
 * includers have defined. So this follows `MacroTable`, and must change when that does.
 */
import { isDeepStrictEqual } from "node:util";
import { memo } from "../../base/memo";
import type { Pacer } from "../../base/pacer";
import type { IndexedFile } from "../../graph/files/indexed-file";
import { spelledAs } from "../../graph/files/use";
import type { MacroGraph } from "../../graph/macro-graph";
import { assemblyUsersOf } from "../../graph/macros/assembler-includes";
import { MAX_INCLUDES_TRIED } from "../../graph/macros/file-expansion";
import { Macro } from "../../graph/macros/macro";
import { MAX_INCLUDER_DEPTH, MAX_INCLUDERS } from "../../graph/macros/macro-table";
import { Summaries } from "../../graph/macros/summaries";
import { Column } from "../../store/file-record";
import { BORROWS_KEY, Mention, SPLICES_INCLUDES_KEY } from "../../store/mentions";
import { DeclarationKind as Kind } from "../../syntax/facts";
import { compareStructure, fileIn, includedBy, inclusionOf, isPrivateMacro } from "./versions";

/** Past this many changed files or names, it is quicker to expand everything than to find out what. */
const MAX_FOLLOWED = 3000;

/** `reread` are the files whose text is new. Undefined means all files. */
export async function findDependants(
  before: MacroGraph,
  after: MacroGraph,
  reread: Set<number>,
  pacer: Pacer,
): Promise<Set<number> | undefined> {
  return new DependantSearch(before, after, pacer).run(reread);
}

class DependantSearch {
  private readonly due = new Set<number>();
  /** The macros that may now expand to something else, wherever they are used. */
  private readonly names = new Set<string>();
  /** The files that may now offer other macros to the headers that they include. */
  private readonly lenders = new Set<number>();
  /** The headers with an `#include` that has come, gone, or got another `#if` around it. */
  private readonly retargeted = new Set<number>();
  private readonly graphs: MacroGraph[];

  constructor(
    private readonly before: MacroGraph,
    private readonly after: MacroGraph,
    private readonly pacer: Pacer,
  ) {
    this.graphs = [before, after];
  }

  async run(reread: Set<number>): Promise<Set<number> | undefined> {
    const { after, due, lenders, pacer } = this;
    const { relinked, reconfigured } = compareStructure(this.before, after);
    const changed = new Set([...reread, ...reconfigured]);
    if (changed.size > MAX_FOLLOWED) return undefined;

    const splicers = new Set(after.snapshot.filesWith(SPLICES_INCLUDES_KEY, Mention.Any));
    for (const number of changed) {
      if (pacer.due) await pacer.pause();
      for (const { from } of splicers.size > 0 ? after.includes.includersOf(number) : []) {
        if (splicers.has(from)) due.add(from);
      }
      const [old, now] = this.graphs.map((graph) => fileIn(graph, number));
      for (const user of now ? assemblyUsersOf(after, now) : []) due.add(user);
      if (!reconfigured.has(number) && isDeepStrictEqual(glanceAt(old), glanceAt(now))) continue;
      this.compareDirectives(number);
      if (old && now && includeOrder(old) !== includeOrder(now)) relinked.add(number);
    }

    const rearranged = new Set([...relinked, ...reconfigured]);
    for (const number of rearranged) this.retarget(number);
    for (const number of this.retargeted) {
      if (pacer.due) await pacer.pause();
      if (this.compareInclusion(number)) rearranged.add(number);
    }
    for (const number of relinked) {
      for (const { from } of after.includes.includersOf(number)) relinked.add(from);
    }
    for (const number of [...rearranged, ...relinked]) {
      due.add(number);
      lenders.add(number);
    }
    await this.addBorrowers();
    return (await this.addUsers()) ? due : undefined;
  }

  /** Of a file that may have other directives. */
  private compareDirectives(number: number): void {
    const files = this.graphs.map((graph) => fileIn(graph, number));
    const [was, is] = this.graphs.map((graph, at) => describeMacros(graph, files[at]));
    const altered = new Set(
      [...was.keys(), ...is.keys()].filter((name) => was.get(name) !== is.get(name)),
    );
    for (const name of altered) {
      if (isPrivateMacro(this.graphs, name, number)) this.lenders.add(number);
      else this.names.add(name);
    }
    const [old, now] = files.map((file) => file && describeIncludes(file, altered));
    if (isDeepStrictEqual(old, now)) return;
    this.lenders.add(number);
    this.retarget(number);
  }

  private retarget(includer: number): void {
    for (const to of includedBy(this.graphs, includer)) this.retargeted.add(to);
  }

  /** A header's macros count for more or less by how it is included. True if that has changed. */
  private compareInclusion(header: number): boolean {
    const [was, is] = this.graphs.map((graph) => inclusionOf(graph, header));
    if (was === is) return false;
    const macros = describeMacros(this.after, fileIn(this.after, header));
    for (const name of macros.keys()) this.names.add(name);
    return true;
  }

  /**
   * The headers that ask one of the lenders for macros, before or after. A header that has borrowed
   * nothing so far may now find something, so the postings of those that do borrow are not enough.
   */
  private async addBorrowers(): Promise<void> {
    const { after, due, lenders, pacer } = this;
    if (lenders.size === 0) return;
    const borrowers = new Set(after.snapshot.filesWith(BORROWS_KEY, Mention.Any));
    const isList = (header: number): boolean =>
      borrowers.has(header) && !fileIn(after, header)?.branches.isIncludeGuard(0);
    const asked = new Map<number, number[][]>();
    const askedBy = (header: number): number[][] =>
      memo(asked, header, () => {
        const most = isList(header) ? MAX_INCLUDES_TRIED : MAX_INCLUDERS;
        return this.graphs.map((graph) => firstIncluders(graph, header, most));
      });

    // From the furthest includers down. The further a search has come, the fewer it asks.
    for (let depth = MAX_INCLUDER_DEPTH - 1; depth >= 0; depth--) {
      const most = depth === 0 ? MAX_INCLUDES_TRIED : MAX_INCLUDERS >> depth;
      const found: number[] = [];
      for (const header of new Set([...lenders].flatMap((each) => includedBy(this.graphs, each)))) {
        if (pacer.due) await pacer.pause();
        const includers = askedBy(header).flatMap((each) => each.slice(0, most));
        if (includers.some((each) => lenders.has(each))) found.push(header);
      }
      for (const header of found) {
        lenders.add(header);
        due.add(header);
      }
    }
    await this.compareSummaries();
  }

  /** A macro is summarised with the macros that its own header sees or borrows. */
  private async compareSummaries(): Promise<void> {
    const { after, pacer } = this;
    const summaries = this.graphs.map((graph) => new Summaries(() => graph));
    for (const header of this.lenders) {
      if (!after.includes.isIncluded(header)) continue;
      if (pacer.due) await pacer.pause();
      const [was, is] = this.graphs.map((graph, at) => {
        const macros = fileIn(graph, header)?.where(Column.Kind, Kind.Macro) ?? [];
        const telling = macros.filter((each) => summaries[at].matters(Macro.of(each)));
        return new Set(telling.map(({ name }) => name));
      });
      for (const name of [...was, ...is]) if (was.has(name) !== is.has(name)) this.names.add(name);
    }
  }

  /** The files that name a changed macro, or a macro that does. False if they are too many. */
  private async addUsers(): Promise<boolean> {
    const { after, due, names, pacer } = this;
    for (const name of names) {
      if (names.size > MAX_FOLLOWED) return false;
      const users = after.snapshot.filesWith(name, Mention.Any);
      if (users.length > MAX_FOLLOWED * 4) return false;
      for (const file of after.files.each(users)) {
        if (pacer.due) await pacer.pause();
        due.add(file.number);
        for (const { offset } of spelledAs(file, name)) {
          names.add(file.macroAt(offset)?.name ?? name);
        }
      }
    }
    return true;
  }
}

function firstIncluders(graph: MacroGraph, header: number, most: number): number[] {
  const file = fileIn(graph, header);
  return file ? graph.macros.includersOf(file, most).map((place) => place.file.number) : [];
}

/**
 * All that other files take from this one, in short. Code counts too: a declaration after the
 * `#endif` undoes an include guard, and a list that is included in a class declares no globals.
 */
function glanceAt(file: IndexedFile | undefined): unknown[] {
  if (!file) return [];
  const inBraces = file.record.includes.map(({ offset }) => file.isInBraces(offset));
  return [file.directiveDigest, file.language, file.branches.isIncludeGuard(0), inBraces];
}

/** A file's `#define`s and `#undef`s, in its order. */
function macroSteps({ record }: IndexedFile): { name: string; offset: number; text: string }[] {
  return [
    ...record.rowsWhere(Column.Kind, Kind.Macro).map((row) => ({
      name: record.names.textOf(record.cell(row, Column.Name)),
      offset: record.cell(row, Column.NameOffset),
      text: `${record.cell(row, Column.Traits)} ${record.detail(row).type ?? ""}`,
    })),
    ...record.undefinitions.map((each) => ({ ...each, text: `#${each.word}` })),
  ].sort((a, b) => a.offset - b.offset);
}

/** For each name that a file defines or undefines, all that decides what it comes to. */
function describeMacros(
  { conditions }: MacroGraph,
  file: IndexedFile | undefined,
): Map<string, string> {
  const described = new Map<string, string>();
  if (!file) return described;
  for (const { name, offset, text } of macroSteps(file)) {
    const state = [conditions.isInactive(file, offset), conditions.isCertain(file, offset)];
    const parts = [described.get(name), file.path, text, ...testsAround(file, offset), ...state];
    described.set(name, parts.join("\n"));
  }
  return described;
}

/**
 * Where a file's `#include`s stand among its `#if`s and its macros, which decides what they can
 * borrow. The `altered` macros are left out, since their users are found by name.
 */
function describeIncludes(file: IndexedFile, altered: Set<string>): unknown[] {
  const { branches, record } = file;
  if (record.includes.length === 0) return [];
  const includes = record.includes.map(({ operand, offset, isImport }) => [
    operand,
    isImport,
    branches.around(offset),
    testsAround(file, offset),
    file.isInBraces(offset),
  ]);
  const lent = macroSteps(file)
    .filter(({ name, offset }) => !altered.has(name) && offset < record.includes.at(-1)!.offset)
    .map(({ name, offset }) => [name, file.includesBefore(offset), branches.around(offset)]);
  return [file.language, branches.isIncludeGuard(0), includes, lent];
}

function testsAround({ branches }: IndexedFile, offset: number): string[] {
  return branches.around(offset).map((branch) => branches.testsUpTo(branch));
}

function includeOrder({ record }: IndexedFile): string {
  return record.includes.map(({ operand }) => operand).join();
}
