import { lastAtOrBefore } from "../base/sorted";
import type { Language } from "../sources/languages";
import {
  Access,
  type Branch,
  type Declaration,
  DeclarationKind,
  type Detail,
  type FileFacts,
  IN_ARGUMENTS,
  type Include,
  type Occurrence,
  Role,
  type Undefinition,
  USAGE_BITS,
} from "../syntax/facts";
import { Chains } from "./chains";
import { readDetail } from "./record-details";
import {
  KIND_BITS,
  nameSections,
  type PackedDirectives,
  type PackedRecord,
  type Sections,
} from "./record-format";
import { RecordNames } from "./record-names";
import { RecordPlaces } from "./record-places";
import { findOccurrences } from "./record-scans";
import { unpack } from "./values";
import { VarintReader } from "./varint";

/** The numbers of a declaration's row. `Detail` is one more than a position in the details, or 0. */
export const enum Column {
  Kind,
  Traits,
  Name,
  NameOffset,
  Start,
  CodeStart,
  End,
  Parent,
  Detail,
  Count,
}

/** What each thing takes once it is unpacked, packed form and tables included. */
const BYTES_FOR = {
  record: 1000,
  nameByte: 3,
  occurrence: 12,
  declaration: 60,
  line: 2,
  instanceByte: 3,
};

type Directives = Pick<FileFacts, "includes" | "branches" | "undefinitions" | "hasPragmaOnce">;

/** Reads one file's record, unpacking each section when it is first asked for. */
export class FileRecord {
  readonly path: string;
  readonly language: Language;
  readonly size: number;
  readonly declarationCount: number;
  readonly names: RecordNames;
  private readonly sections: Sections;
  private occurrencesByName?: Chains;
  private declarationsByName?: Chains;
  private children?: Chains;
  private occurrenceTable?: { offsets: Int32Array; codes: Int32Array };
  private declarationTable?: Int32Array;
  private directives?: Directives;
  private knownPlaces?: RecordPlaces;
  /** A search asks for its name several times in a row. */
  private latest?: { name: string; occurrences: Occurrence[] };

  constructor(packed: PackedRecord) {
    const sections = (this.sections = nameSections(packed));
    this.names = new RecordNames(sections.names, sections.nameCount);
    this.path = sections.path;
    this.language = sections.language;
    this.size = sections.size;
    this.declarationCount = sections.declarationCount;
  }

  /** Roughly the bytes that it holds once most of it has been read. */
  get weight(): number {
    const { names, occurrenceCount, declarationCount, lineLengths, details, instances } =
      this.sections;
    return (
      BYTES_FOR.record +
      BYTES_FOR.nameByte * names.length +
      BYTES_FOR.occurrence * occurrenceCount +
      BYTES_FOR.declaration * declarationCount +
      BYTES_FOR.instanceByte * (instances?.length ?? 0) +
      details.length +
      BYTES_FOR.line * lineLengths.length
    );
  }

  occurrencesOf(name: string): readonly Occurrence[] {
    if (this.latest?.name !== name) this.latest = { name, occurrences: this.search(name) };
    return this.latest.occurrences;
  }

  private search(name: string): Occurrence[] {
    const number = this.names.numberOf(name);
    if (number < 0) return [];
    if (this.names.isBusy) {
      const { offsets, codes } = (this.occurrenceTable ??= this.readOccurrences());
      this.occurrencesByName ??= new Chains(
        this.names.count,
        codes.length,
        (index) => codes[index] >> USAGE_BITS,
      );
      return this.occurrencesByName
        .of(number)
        .map((index) => occurrence(offsets[index], name, codes[index]));
    }
    return findOccurrences(this.sections.occurrences, number).map(([offset, code]) =>
      occurrence(offset, name, code),
    );
  }

  /** Those from `start` up to `end`. */
  occurrencesIn(start: number, end: number): Occurrence[] {
    const { offsets, codes } = (this.occurrenceTable ??= this.readOccurrences());
    const { names } = this;
    const found: Occurrence[] = [];
    for (
      let index = lastAtOrBefore(offsets, offsets.length, start - 1) + 1;
      offsets[index] < end;
      index++
    ) {
      found.push(
        occurrence(offsets[index], names.textOf(codes[index] >> USAGE_BITS), codes[index]),
      );
    }
    return found;
  }

  /** One number of one declaration. */
  cell(index: number, column: Column): number {
    return (this.declarationTable ??= this.readDeclarations())[index * Column.Count + column];
  }

  /** The indexes of the declarations whose number in a column is `value`. */
  rowsWhere(column: Column, value: number): number[] {
    const table = (this.declarationTable ??= this.readDeclarations());
    const rows: number[] = [];
    for (let index = 0; index < this.declarationCount; index++) {
      if (table[index * Column.Count + column] === value) rows.push(index);
    }
    return rows;
  }

  declarationsOf(name: string): number[] {
    const number = this.names.numberOf(name);
    if (number < 0) return [];
    if (!this.names.isBusy) return this.rowsWhere(Column.Name, number);
    this.declarationsByName ??= new Chains(this.names.count, this.declarationCount, (index) =>
      this.cell(index, Column.Name),
    );
    return this.declarationsByName.of(number);
  }

  definesMacro(name: string): boolean {
    const isMacro = (row: number): boolean => this.cell(row, Column.Kind) === DeclarationKind.Macro;
    return this.hasAsides && this.declarationsOf(name).some(isMacro);
  }

  childrenOf(index: number): number[] {
    const count = this.declarationCount;
    this.children ??= new Chains(count + 1, count, (row) => this.cell(row, Column.Parent) + 1);
    return this.children.of(index + 1);
  }

  declaration(index: number): Omit<Declaration, "detail"> {
    return {
      kind: this.cell(index, Column.Kind),
      traits: this.cell(index, Column.Traits),
      name: this.cell(index, Column.Name),
      nameOffset: this.cell(index, Column.NameOffset),
      start: this.cell(index, Column.Start),
      codeStart: this.cell(index, Column.CodeStart),
      end: this.cell(index, Column.End),
      parent: this.cell(index, Column.Parent),
    };
  }

  detail(index: number): Detail {
    const position = this.cell(index, Column.Detail) - 1;
    return position < 0 ? {} : readDetail(this.sections.details, position);
  }

  get includes(): Include[] {
    return (this.directives ??= this.readDirectives()).includes;
  }

  get branches(): Branch[] {
    return (this.directives ??= this.readDirectives()).branches;
  }

  get undefinitions(): Undefinition[] {
    return (this.directives ??= this.readDirectives()).undefinitions;
  }

  get hasPragmaOnce(): boolean {
    return (this.directives ??= this.readDirectives()).hasPragmaOnce;
  }

  get directiveDigest(): number {
    return this.sections.directiveDigest;
  }

  /** The row of the first macro, or spliced use of one. */
  get firstAside(): number {
    return this.declarationCount - this.sections.asideCount;
  }

  get hasAsides(): boolean {
    return this.sections.asideCount > 0;
  }

  get places(): RecordPlaces {
    return (this.knownPlaces ??= new RecordPlaces(this.sections));
  }

  private readOccurrences(): { offsets: Int32Array; codes: Int32Array } {
    const count = this.sections.occurrenceCount;
    const [offsets, codes] = [new Int32Array(count), new Int32Array(count)];
    const reader = new VarintReader(this.sections.occurrences);
    for (let index = 0, offset = 0; index < count; index++) {
      offsets[index] = offset += reader.read();
      codes[index] = reader.read();
    }
    return { offsets, codes };
  }

  private readDeclarations(): Int32Array {
    const table = new Int32Array(this.declarationCount * Column.Count);
    const reader = new VarintReader(this.sections.declarations);
    for (let index = 0, name = 0, offset = 0; index < this.declarationCount; index++) {
      const row = index * Column.Count;
      const code = reader.read();
      table[row + Column.Kind] = code & ((1 << KIND_BITS) - 1);
      table[row + Column.Traits] = code >> KIND_BITS;
      table[row + Column.Name] = name += reader.readSigned();
      table[row + Column.NameOffset] = offset += reader.readSigned();
      table[row + Column.Start] = offset - reader.read();
      table[row + Column.CodeStart] = offset + reader.read();
      table[row + Column.End] = table[row + Column.CodeStart] + reader.read();
      const distance = reader.read();
      table[row + Column.Parent] = distance === 0 ? -1 : index - distance;
      table[row + Column.Detail] = reader.read();
    }
    return table;
  }

  private readDirectives(): Directives {
    const [includes, branches, undefinitions, hasPragmaOnce] = unpack<PackedDirectives>(
      this.sections.directives,
    );
    return {
      includes: includes.map(([operand, offset, isImport]) => ({ operand, offset, isImport })),
      branches: branches.map(([start, end, test, previous]) => ({ start, end, test, previous })),
      undefinitions: undefinitions.map(([name, offset, word]) => ({ name, offset, word })),
      hasPragmaOnce,
    };
  }
}

function occurrence(offset: number, name: string, code: number): Occurrence {
  return {
    offset,
    name,
    role: code & Role.Mask,
    access: code & Access.Mask,
    inArguments: (code & IN_ARGUMENTS) !== 0,
  };
}
