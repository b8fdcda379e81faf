import { groupBy } from "../../base/group-by";
import { lastAtOrBefore } from "../../base/sorted";
import { isCpp, isObjc, type Language } from "../../sources/languages";
import { Column, type FileRecord } from "../../store/file-record";
import type { RecordPlaces } from "../../store/record-places";
import { DeclarationKind, Trait, type Undefinition } from "../../syntax/facts";
import type { Place } from "../answers";
import { Branches } from "./branches";
import { Declared, type Viewpoint } from "./declared";
import type { Records } from "./records";
import type { Tally } from "./tally";

/** A header that is read several times adds `|| defined(READ_AGAIN)`. */
const GUARD_TEST = /^!defined[ (]([\w$]+)\)?(?:$|\|\|)/;
/** From the `#` to the name. */
const MAX_UNDEF_LENGTH = 12;

const BRACED = [DeclarationKind.Class, DeclarationKind.Variable, DeclarationKind.Function];
const NONE: readonly Declared[] = [];
const NOWHERE: readonly number[] = [];

/** A file's declarations, by name and by place. It is light: the record stays in a bounded cache. */
export class IndexedFile {
  readonly path: string;
  readonly language: Language;
  readonly directiveDigest: number;
  private readonly declarations = new Map<number, Declared>();
  private readonly byName = new Map<string, readonly Declared[]>();
  private undefinitions?: Map<string, Undefinition[]>;
  /** Room for what `Conditions` makes of it. */
  configuration: unknown = undefined;
  private includeOffsets?: number[];
  private knownBranches?: Branches;
  private knownPlaces?: RecordPlaces;
  private latestOffset = -1;
  private latestInside: Declared | undefined = undefined;

  constructor(
    readonly number: number,
    record: FileRecord,
    private readonly records: Records,
    private readonly tally: Tally,
  ) {
    this.path = record.path;
    this.language = record.language;
    this.directiveDigest = record.directiveDigest;
  }

  /** Its part of the tally. */
  get remembered(): number {
    return 1 + this.declarations.size + this.byName.size;
  }

  get isCpp(): boolean {
    return isCpp(this.language);
  }

  get isObjc(): boolean {
    return isObjc(this.language);
  }

  get branches(): Branches {
    if (this.knownBranches) return this.knownBranches;
    const { record } = this;
    const rows =
      record.branches.length > 0
        ? [0, record.firstAside - 1, record.firstAside, record.declarationCount - 1]
        : [];
    const offsets = rows
      .filter((row) => row >= 0 && row < record.declarationCount)
      .map((row) => record.cell(row, Column.NameOffset));
    return (this.knownBranches = new Branches(
      record.branches,
      Math.min(...offsets),
      Math.max(...offsets),
      this.opensWithGuard,
    ));
  }

  /**
   * Whether its first `#if` is `#ifndef NAME`, for a name that it defines. A file that has nothing but
   * `#ifndef LEVEL`, `#define LEVEL 1` holds a default instead.
   */
  get opensWithGuard(): boolean {
    const { record } = this;
    const name = GUARD_TEST.exec(record.branches[0]?.test ?? "")?.[1];
    if (name === undefined || !record.definesMacro(name)) return false;
    const isOneMacro = record.declarationCount === 1 && record.includes.length === 0;
    return !isOneMacro || record.detail(0).type === undefined;
  }

  /** Where the file has `#undef name`. */
  undefinitionsOf(name: string): readonly number[] {
    const all = this.stepsOf(name);
    return all?.flatMap(({ offset, word }) => (word === "undef" ? offset : [])) ?? NOWHERE;
  }

  /** Whether a `#define` or `#undef` at an offset is undone by a `#pragma pop_macro` before `until`. */
  isTakenBack(name: string, offset: number, until = Infinity): boolean {
    const pushes: number[] = [];
    return (this.stepsOf(name) ?? []).some((step) => {
      if (step.word === "push_macro") pushes.push(step.offset);
      const push = step.word === "pop_macro" ? pushes.pop() : undefined;
      return push !== undefined && push < offset && offset < step.offset && step.offset < until;
    });
  }

  private stepsOf(name: string): Undefinition[] | undefined {
    return (this.undefinitions ??= groupBy(this.record.undefinitions, (each) => each.name)).get(
      name,
    );
  }

  /** Whether it has a `#define` or an `#undef` of the name. */
  saysOfMacro(name: string): boolean {
    return this.undefinitionsOf(name).length > 0 || this.record.definesMacro(name);
  }

  /** How many `#include`s stand before an offset. */
  includesBefore(offset: number): number {
    this.includeOffsets ??= this.record.includes.map((each) => each.offset);
    return lastAtOrBefore(this.includeOffsets, this.includeOffsets.length, offset - 1) + 1;
  }

  /** The macro in whose definition an offset is. */
  macroAt(offset: number): Declared | undefined {
    const inside = this.innermostAt(offset);
    return inside?.kind === DeclarationKind.Macro ? inside : undefined;
  }

  /**
   * In a class, a table or a function. By the real text, so that the answer is the same before and
   * after the file's second pass.
   */
  isInBraces(offset: number): boolean {
    const { record } = this;
    const holds = (row: number): boolean => {
      const [start, end] = [record.cell(row, Column.Start), record.cell(row, Column.End)];
      return start < offset && offset < end && !this.isExpanded(start) && !this.isExpanded(end - 1);
    };
    return (
      this.language !== "assembly" &&
      BRACED.some((kind) => record.rowsWhere(Column.Kind, kind).some(holds))
    );
  }

  /** Whether a name at an offset is that of an `#undef`, or is tested by an `#if`. */
  isInDirective(offset: number, name: string): boolean {
    const isUndefined = this.undefinitionsOf(name).some(
      (at) => at < offset && offset - at < MAX_UNDEF_LENGTH,
    );
    return (
      isUndefined ||
      this.branches.all.some(
        ({ start, test }) =>
          start > offset && start - offset <= 2 * test.length && test.includes(name),
      )
    );
  }

  /** Whether the second pass has put an offset's text there. */
  isExpanded(offset: number): boolean {
    return this.places.layout?.stretchAt(offset).isExpansion ?? false;
  }

  /** The macro whose use among declarations has made the name at an offset, or has declared it. */
  splicedMacroAt(offset: number): string | undefined {
    const stretch = this.places.layout?.stretchAt(offset);
    return (stretch?.isExpansion && stretch.splice!.macro) || undefined;
  }

  get record(): FileRecord {
    return this.records.get(this.number)!;
  }

  get places(): RecordPlaces {
    return (this.knownPlaces ??= this.record.places);
  }

  declared(index: number, name?: string): Declared {
    let declared = this.declarations.get(index);
    if (declared) return declared;
    this.tally.remembered++;
    this.declarations.set(index, (declared = new Declared(this, index, name)));
    return declared;
  }

  named(name: string): readonly Declared[] {
    const known = this.byName.get(name);
    if (known) return known;
    this.tally.remembered++;
    const indexes = this.record.declarationsOf(name);
    const found = indexes.length === 0 ? NONE : indexes.map((index) => this.declared(index, name));
    this.byName.set(name, found);
    return found;
  }

  /** Once its own code has been resolved, which asks for every name in it. */
  forgetNames(): void {
    this.tally.remembered -= this.byName.size;
    this.byName.clear();
  }

  declaredAt(name: string, offset: number): Declared | undefined {
    const { record } = this;
    const rows = [
      lastNamedBy(record, offset, 0, record.firstAside),
      lastNamedBy(record, offset, record.firstAside, record.declarationCount),
    ];
    const declared = rows
      .filter((row) => row >= 0)
      .map((row) => this.declared(row))
      .find((each) => each.nameOffset === offset);
    return declared?.name === name ? declared : undefined;
  }

  /** Those of the code whose names stand between two offsets. */
  declaredBetween(start: number, end: number): Declared[] {
    const [first, last] = [start - 1, end - 1].map((offset) =>
      lastNamedBy(this.record, offset, 0, this.record.firstAside),
    );
    return Array.from({ length: last - first }, (_, index) => this.declared(first + 1 + index));
  }

  /** The declarations whose number in `column` is `value`. */
  where(column: Column, value: number): Declared[] {
    return this.record.rowsWhere(column, value).map((index) => this.declared(index));
  }

  /** The declarations right inside the one with this index. */
  membersOf(index: number): Declared[] {
    return this.record.childrenOf(index).map((child) => this.declared(child));
  }

  all(): Declared[] {
    return Array.from({ length: this.record.declarationCount }, (_, index) => this.declared(index));
  }

  viewpoint(offset: number): Viewpoint {
    return { file: this, offset, inside: this.innermostAt(offset) };
  }

  /**
   * What a use at this offset is made by: a function, a macro, or a variable's initialiser. There
   * are several where `#if` gives one body several headers.
   */
  containersAt(offset: number): Declared[] {
    return this.containersOf(this.innermostAt(offset));
  }

  containersOf(innermost: Declared | undefined): Declared[] {
    let inner = innermost;
    // A function's own tables and types are part of it.
    for (
      let outer = inner;
      outer && inner!.kind !== DeclarationKind.Function;
      outer = outer.parent
    ) {
      if (outer.kind === DeclarationKind.Function) inner = outer;
    }
    if (!inner || inner.kind === DeclarationKind.Namespace) return [];
    const containers = [inner];
    for (let index = inner.index - 1; index >= 0; index--) {
      const isOtherHeader =
        this.record.cell(index, Column.Traits) & Trait.SharesBody &&
        this.record.cell(index, Column.End) === inner.end;
      if (!isOtherHeader) break;
      containers.unshift(this.declared(index));
    }
    return containers;
  }

  place(offset: number): Place {
    const { places } = this;
    const real = places.toReal(offset);
    const line = places.lineAt(real);
    return { file: this.path, line, column: real - places.lineStart(line) + 1 };
  }

  private asideAt(offset: number): Declared | undefined {
    const { record } = this;
    const row = lastNamedBy(record, offset, record.firstAside, record.declarationCount);
    return row >= record.firstAside && offset < record.cell(row, Column.End)
      ? this.declared(row)
      : undefined;
  }

  /** To resolve one name, many ask this of its offset. */
  private innermostAt(offset: number): Declared | undefined {
    if (offset === this.latestOffset) return this.latestInside;
    this.latestOffset = offset;
    return (this.latestInside = this.searchAt(offset));
  }

  private searchAt(offset: number): Declared | undefined {
    const aside = this.asideAt(offset);
    if (aside) return aside;
    const { record } = this;
    let index = lastNamedBy(record, offset, 0, record.firstAside);
    // A declaration starts before its name: with its type, say.
    if (
      index < 0 ||
      offset >= record.cell(index, Column.End) ||
      !isLeaf(record.cell(index, Column.Kind))
    ) {
      const next = index + 1;
      const start = next < record.firstAside ? record.cell(next, Column.Start) : Infinity;
      // The variable of `struct { … } s;` starts before the members, and holds none of them.
      if (start <= offset && (index < 0 || start >= record.cell(index, Column.Start))) index = next;
    }
    while (index >= 0 && offset >= record.cell(index, Column.End)) {
      index = record.cell(index, Column.Parent);
    }
    return index < 0 ? undefined : this.declared(index);
  }
}

function isLeaf(kind: DeclarationKind): boolean {
  return kind === DeclarationKind.Variable || kind === DeclarationKind.Field;
}

/** Of the declarations from `from` up to `to`, the last whose name starts at `offset` or before. */
function lastNamedBy(record: FileRecord, offset: number, from: number, to: number): number {
  while (from < to) {
    const middle = (from + to) >>> 1;
    if (record.cell(middle, Column.NameOffset) > offset) to = middle;
    else from = middle + 1;
  }
  return from - 1;
}
