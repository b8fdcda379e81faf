import { isCpp, type Language } from "../../sources/languages";
import { Column, type FileRecord } from "../../store/file-record";
import { DeclarationKind, Trait } from "../../syntax/facts";
import type { Place } from "../answers";
import { Branches } from "./branches";
import { Declared, type Viewpoint } from "./declared";
import type { Records } from "./records";
import type { Tally } from "./tally";

const NONE: readonly Declared[] = [];

/** A file's declarations, by name and by place. It is light: the record stays in a bounded cache. */
export class IndexedFile {
  readonly path: string;
  readonly language: Language;
  private readonly declarations = new Map<number, Declared>();
  private readonly byName = new Map<string, readonly Declared[]>();
  private knownFirstMacro?: number;
  private knownBranches?: Branches;

  constructor(
    readonly number: number,
    record: FileRecord,
    private readonly records: Records,
    private readonly tally: Tally,
  ) {
    this.path = record.path;
    this.language = record.language;
  }

  get isCpp(): boolean {
    return isCpp(this.language);
  }

  get branches(): Branches {
    return (this.knownBranches ??= new Branches(this.record.branches));
  }

  get record(): FileRecord {
    return this.records.get(this.number)!;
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

  declaredAt(name: string, offset: number): Declared | undefined {
    const { record } = this;
    const rows = [
      lastNamedBy(record, offset, 0, this.firstMacro),
      lastNamedBy(record, offset, this.firstMacro, record.declarationCount),
    ];
    const declared = rows
      .filter((row) => row >= 0)
      .map((row) => this.declared(row))
      .find((each) => each.nameOffset === offset);
    return declared?.name === name ? declared : undefined;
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
    const { names, declarationCount } = this.record;
    return Array.from({ length: declarationCount }, (_, index) =>
      this.declared(index, names[this.record.cell(index, Column.Name)]),
    );
  }

  viewpoint(offset: number): Viewpoint {
    return { file: this, offset, inside: this.innermostAt(offset) };
  }

  /**
   * What a use at this offset is made by: a function, a macro, or a variable's initialiser. There
   * are several where `#if` gives one body several headers.
   */
  containersAt(offset: number): Declared[] {
    let inner = this.innermostAt(offset);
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
    const { record } = this;
    const line = record.lineAt(offset);
    return { file: this.path, line, column: offset - record.lineStart(line) + 1 };
  }

  /** A record has the declarations of the code first, and then the macros. */
  private get firstMacro(): number {
    return (this.knownFirstMacro ??=
      this.record.rowsWhere(Column.Kind, DeclarationKind.Macro)[0] ?? this.record.declarationCount);
  }

  private innermostAt(offset: number): Declared | undefined {
    const { record } = this;
    const count = record.declarationCount;
    const macro = lastNamedBy(record, offset, this.firstMacro, count);
    if (macro >= this.firstMacro && offset < record.cell(macro, Column.End)) {
      return this.declared(macro);
    }

    let index = lastNamedBy(record, offset, 0, this.firstMacro);
    // A declaration starts before its name: with its type, say.
    if (
      index < 0 ||
      offset >= record.cell(index, Column.End) ||
      !isLeaf(record.cell(index, Column.Kind))
    ) {
      const next = index + 1;
      if (next < this.firstMacro && record.cell(next, Column.Start) <= offset) index = next;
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
