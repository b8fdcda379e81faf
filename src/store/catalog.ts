import type { SourceLanguage } from "../sources/model";

/** How a file looked from outside when it was read. If this is the same, so is the file. */
export interface Stamp {
  size: number;
  modified: number;
  changed: number;
}

/** What the indexer remembers of a file, to tell whether it must be read again. */
export interface CatalogEntry extends Stamp {
  path: string;
  language: SourceLanguage;
  /** A checksum of its text. */
  digest: number;
  /** Its `#include` operands, a line each. */
  includes: string;
  /** Why it has no record, or "". */
  skipped: string;
  definitions: number;
  references: number;
  /** The segment that has its postings. */
  segment: number;
}

/** Entries are stored in pages, by file number, so that a save rewrites few of them. */
export const PAGE_SIZE = 256;

export type PackedEntry = [
  string,
  SourceLanguage,
  number,
  number,
  number,
  number,
  string,
  string,
  number,
  number,
  number,
];

export function packEntry(entry: CatalogEntry): PackedEntry {
  const {
    path,
    language,
    size,
    modified,
    changed,
    digest,
    includes,
    skipped,
    definitions,
    references,
    segment,
  } = entry;
  return [
    path,
    language,
    size,
    modified,
    changed,
    digest,
    includes,
    skipped,
    definitions,
    references,
    segment,
  ];
}

export function unpackEntry(packed: PackedEntry): CatalogEntry {
  const [
    path,
    language,
    size,
    modified,
    changed,
    digest,
    includes,
    skipped,
    definitions,
    references,
    segment,
  ] = packed;
  return {
    path,
    language,
    size,
    modified,
    changed,
    digest,
    includes,
    skipped,
    definitions,
    references,
    segment,
  };
}

/** A file's number is its place here. The number of a removed file is given out again. */
export type Catalog = readonly (CatalogEntry | undefined)[];
