/**
 * What the sources stage takes and yields. Every path in it is a *project path*: relative to the
 * root with `/` between its parts, or absolute if it lies outside the root. A file has one.
 */

/** The user's choice of files. The index remembers it. */
export interface SourceSettings {
  /** A compilation database, or its folder. */
  database?: string;
  buildLog?: string;
  nameFile?: string;
  /** Files, and folders to scan. */
  paths?: string[];
  system?: boolean;
  all?: boolean;
  exclude?: string[];
  extraArguments?: string[];
  /** Files that joined because an editor opened them. */
  opened?: string[];
}

/** `header` is a file that either language may include: its content decides. */
export type SourceLanguage = "c" | "cpp" | "header";

export interface SourceFile {
  path: string;
  language: SourceLanguage;
}

export interface SkippedFile {
  path: string;
  /** The cause and, where there is one, the remedy. */
  reason: string;
}

export interface SourceOrigin {
  kind: "database" | "build-log" | "name-file" | "paths" | "scan";
  path?: string;
}

/** Where one `#include` leads. */
export interface IncludeLink {
  /** Which of the file's `#include` directives, from 0; -1 for a `-include` flag. */
  directive: number;
  /** An index into `SourceSet.files`. */
  target: number;
  /** False where no include folders are known and the file is only one of those that fit. */
  certain: boolean;
}

export interface LinkedFile extends SourceFile {
  includes: IncludeLink[];
  /** An index into `SourceSet.defines`, or -1 if no compiler command reaches the file. */
  defines: number;
}

/** What was read to choose the files, each with a fingerprint. Plain data, stored as it is. */
export type Evidence = Record<string, unknown>;

/** Every file to index, with the includes followed. */
export interface SourceSet {
  origin: SourceOrigin;
  files: LinkedFile[];
  /** The distinct sets of `-D` flags, each flag as `NAME=VALUE`, with `-U` applied. */
  defines: string[][];
  skipped: SkippedFile[];
  /** Things that the user should know, such as a database mapped from another machine. */
  notes: string[];
  evidence: Evidence;
}

/**
 * Gives each file's `#include` operands in order, as written: `<stdio.h>`, `"db/table.h"`. The
 * indexer parses the files to answer, so it is asked in few, large waves and once for each file.
 */
export type IncludeReader = (files: SourceFile[]) => Promise<string[][]>;
