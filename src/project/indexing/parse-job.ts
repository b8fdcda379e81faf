/** What passes between the indexer and its workers. */
import type { SourceFile } from "../../sources/model";
import type { CatalogEntry, Stamp } from "../../store/catalog";

export interface ParseJob extends SourceFile {
  number: number;
  /** If the text still has this checksum, it is not parsed. */
  knownDigest: number | undefined;
  /** See `SourceSettings.encoding`. */
  encoding: string | undefined;
}

export interface ParsedFile {
  number: number;
  /** If `same`, only its stamp is filled in. */
  entry: CatalogEntry;
  same: boolean;
  /** Its `#include` operands, a line each. */
  includes: string;
  /** 0 if it has no new record. */
  recordLength: number;
}

export interface ParsedBatch {
  files: ParsedFile[];
  /** The files' records, one after another. */
  records: Uint8Array<ArrayBuffer>;
  postings: Uint32Array<ArrayBuffer>;
  /** Names, each followed by a line feed. */
  callables: string;
}

/** A worker's answer. An `obstacle` is a message for the user, and no fault of these files. */
export type ParseReply = ParsedBatch | { obstacle: string };

/** A file with no facts, for the reason given. */
export function unparsed(
  { number, path, language }: ParseJob,
  stamp: Stamp,
  skipped: string,
): ParsedFile {
  const entry = {
    path,
    language,
    ...stamp,
    digest: -1,
    encoding: "",
    encodingIsGuessed: false,
    skipped,
    definitions: 0,
    references: 0,
    segment: 0,
  };
  return { number, entry, same: false, includes: "", recordLength: 0 };
}
