/**
 * A file's record. Its sections are packed apart, so that a query unpacks only those it reads.
 * Offsets are stored as the distance from the one before.
 */
import type { Allocate } from "../base/reused-buffer";
import type { Language } from "../sources/languages";
import {
  type Branch,
  type FileFacts,
  type Include,
  type Undefinition,
  USAGE_BITS,
} from "../syntax/facts";
import type { Instance, Splice } from "../syntax/macros/layout";
import { DetailWriter } from "./record-details";
import { pack, seal } from "./values";
import { VarintWriter } from "./varint";

export type PackedRecord = [
  path: string,
  language: Language,
  /** Of the real text. */
  size: number,
  nameCount: number,
  names: Buffer,
  occurrenceCount: number,
  occurrences: Buffer,
  declarationCount: number,
  declarations: Buffer,
  lineLengths: Buffer,
  /** See `DetailWriter`. */
  details: Buffer,
  /** `PackedDirectives` */
  directives: Buffer,
  asideCount: number,
  directiveDigest: number,
  /** `PackedInstance[]`, if there are any. */
  instances: Buffer | null,
];

export interface Sections {
  path: string;
  language: Language;
  size: number;
  nameCount: number;
  names: Buffer;
  occurrenceCount: number;
  occurrences: Buffer;
  declarationCount: number;
  declarations: Buffer;
  lineLengths: Buffer;
  details: Buffer;
  directives: Buffer;
  asideCount: number;
  directiveDigest: number;
  instances: Buffer | null;
}

export function nameSections(packed: PackedRecord): Sections {
  const [
    path,
    language,
    size,
    nameCount,
    names,
    occurrenceCount,
    occurrences,
    declarationCount,
    declarations,
    lineLengths,
    details,
    directives,
    asideCount,
    directiveDigest,
    instances,
  ] = packed;
  return {
    path,
    language,
    size,
    nameCount,
    names,
    occurrenceCount,
    occurrences,
    declarationCount,
    declarations,
    lineLengths,
    details,
    directives,
    asideCount,
    directiveDigest,
    instances,
  };
}

export type PackedDirectives = [
  includes: [Include["operand"], Include["offset"], Include["isImport"]][],
  branches: [Branch["start"], Branch["end"], Branch["test"], Branch["previous"]][],
  undefinitions: [Undefinition["name"], Undefinition["offset"], Undefinition["word"]][],
  hasPragmaOnce: boolean,
];

export type PackedInstance = [
  splices: [
    Splice["start"],
    Splice["end"],
    Splice["macro"],
    Splice["text"],
    Splice["copies"],
    Splice["directives"],
  ][],
  includer: Instance["includer"],
  build: Instance["build"],
];

export const KIND_BITS = 4;

const occurrenceWriter = new VarintWriter();
const declarationWriter = new VarintWriter();
const detailWriter = new DetailWriter();
const lineWriter = new VarintWriter();

export function encodeRecord(
  path: string,
  size: number,
  facts: FileFacts,
  allocate?: Allocate,
): Buffer {
  const directives: PackedDirectives = [
    facts.includes.map(({ operand, offset, isImport }) => [operand, offset, isImport]),
    facts.branches.map(({ start, end, test, previous }) => [start, end, test, previous]),
    facts.undefinitions.map(({ name, offset, word }) => [name, offset, word]),
    facts.hasPragmaOnce,
  ];
  const instances = facts.instances?.map(({ splices, includer, build }): PackedInstance => [
    splices.map(({ start, end, macro, text, copies, directives }) => [
      start,
      end,
      macro,
      text,
      copies,
      directives,
    ]),
    includer,
    build,
  ]);
  const record: PackedRecord = [
    path,
    facts.language,
    size,
    facts.names.count,
    facts.names.bytes,
    facts.occurrences.count,
    encodeOccurrences(facts),
    facts.declarations.length,
    encodeDeclarations(facts),
    encodeLines(facts),
    detailWriter.take(),
    pack(directives),
    facts.asideCount,
    facts.directiveDigest,
    instances ? pack(instances) : null,
  ];
  return seal(record, allocate);
}

function encodeOccurrences({ occurrences: { count, offset, name, usage } }: FileFacts): Buffer {
  for (let index = 0, previous = 0; index < count; previous = offset[index++]) {
    occurrenceWriter.write(offset[index] - previous);
    occurrenceWriter.write((name[index] << USAGE_BITS) | usage[index]);
  }
  return occurrenceWriter.take();
}

function encodeLines({ lineStarts }: FileFacts): Buffer {
  for (let line = 1; line < lineStarts.length; line++) {
    lineWriter.write(lineStarts[line] - lineStarts[line - 1]);
  }
  return lineWriter.take();
}

function encodeDeclarations({ declarations }: FileFacts): Buffer {
  const writer = declarationWriter;
  let [previousName, previousOffset] = [0, 0];
  for (let index = 0; index < declarations.length; index++) {
    const { kind, traits, name, nameOffset, start, codeStart, end, parent, detail } =
      declarations[index];
    writer.write((traits << KIND_BITS) | kind);
    writer.writeSigned(name - previousName);
    writer.writeSigned(nameOffset - previousOffset);
    writer.write(nameOffset - start);
    writer.write(codeStart - nameOffset);
    writer.write(end - codeStart);
    writer.write(parent < 0 ? 0 : index - parent);
    writer.write(detail ? detailWriter.add(detail) + 1 : 0);
    previousName = name;
    previousOffset = nameOffset;
  }
  return writer.take();
}
