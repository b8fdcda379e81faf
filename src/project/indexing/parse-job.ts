/** What passes between the indexer and its workers. */
import { isHeaderPath } from "../../sources/languages";
import type { SourceFile } from "../../sources/model";
import { type CatalogEntry, Due, type Stamp } from "../../store/catalog";

export interface ParseJob extends SourceFile {
  number: number;
  /**
   * The first pass reads a file's `text` by itself, or only its `directives`. The second expands its
   * macros too: it may `amend` a record of the text, and must `replace` any other.
   */
  task: "directives" | "text" | "amend" | "replace";
  /** If the text still has this checksum, the first pass has nothing to do, and the second may go on. */
  knownDigest: number | undefined;
  /** See `SourceSettings.encoding`. */
  encoding: string | undefined;
  /** What stands in for the file. */
  text?: Buffer;
}

export interface ParsedFile {
  number: number;
  /** If `same`, only its stamp is filled in. */
  entry: CatalogEntry;
  same: boolean;
  /** It comes from the second pass. */
  isExpanded?: boolean;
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
  listedNames: string;
}

/** `leave` asks the thread to let go of the index. */
export type ParseRequest = ParseJob[] | "leave";

/** A worker's answer. An `obstacle` is a message for the user, and no fault of these files. */
export type ParseReply = ParsedBatch | { obstacle: string; isDamage: boolean };

export function expands({ task }: ParseJob): boolean {
  return task === "amend" || task === "replace";
}

/** The second pass will read it whole, and no other file looks for declarations in it meanwhile. */
export function isReadTwice({ path, language }: SourceFile): boolean {
  return (language === "c" || language === "cpp") && !isHeaderPath(path);
}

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
    hasCode: false,
    due: Due.Nothing,
    unexpanded: "",
    selfNaming: "",
    segment: 0,
  };
  return { number, entry, same: false, includes: "", recordLength: 0 };
}
