/** What passes between the indexer and its workers. */
import type { SourceFile } from "../../sources/model";
import type { CatalogEntry } from "../../store/catalog";
import { UNTRUSTED } from "./stamp";

export interface ParseJob extends SourceFile {
  number: number;
  /** If the text still has this checksum, it is not parsed. */
  knownDigest: number | undefined;
}

export interface ParsedFile {
  number: number;
  /** If `same`, only its stamp is filled in. */
  entry: CatalogEntry;
  same: boolean;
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

export function skippedEntry({ path, language }: SourceFile, skipped: string): CatalogEntry {
  return {
    path,
    language,
    ...UNTRUSTED,
    digest: -1,
    includes: "",
    skipped,
    definitions: 0,
    references: 0,
    segment: 0,
  };
}
