/**
 * What the sources stage takes and yields. Every path in it is a *project path*: relative to the
 * root with `/` between its parts, or absolute if it lies outside the root. A file has one.
 */
import type { SourceLanguage } from "./languages";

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
  /** Of the folders that a tree has for each architecture, the ones to use. */
  architectures?: string[];
  /** Of the files that are not valid Unicode. Without it, each one's is guessed. */
  encoding?: string;
  /** Files that joined because an editor opened them. */
  opened?: string[];
}

export type { SourceLanguage };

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
  /** The `compile_flags.txt` and `.clangd` that gave flags to files with no compiler command. */
  flagFiles?: string[];
}

/** Where one `#include` leads. */
export interface IncludeLink {
  /** Which of the file's `#include` directives, from 0; -1 for a `-include` flag, or the grammar of generated C. */
  directive: number;
  /** An index into `SourceSet.files`. */
  target: number;
  /** False where no include folders are known and the file is only one of those that fit. */
  certain: boolean;
}

/** As much of a command as decides which macros are predefined. */
export interface Compiler {
  family: "gcc" | "clang" | "gcc or clang" | "msvc" | "other";
  major?: number;
  processor: string;
  system: string;
  /** Undefined for MSVC's, which we do not read. */
  options?: string[];
  /** Its target implies `-m` options that the table's row for the processor does not have. */
  hasOtherDefaults?: boolean;
}

/** What is known of the headers that commands include and the index leaves out. */
export interface Outside {
  /** The operands of `#include` that lead to such a header, for every command that has them. */
  headers: string[];
  /** The names that any of these may `#define`, and `#undef`, with blanks between them. */
  defined: string;
  undone: string;
  /** The operands of `__has_include` for which all commands have the same answer. */
  probes: [operand: string, isThere: boolean][];
}

/** What the preprocessor is given before a file's first line, in the order of these fields. */
export interface CompileContext {
  /** Only for a file that a command compiles or reaches. */
  compiler?: Compiler;
  /** A response file or a forced include could not be read, and may define anything. */
  isPartial?: boolean;
  /** In the command's order: `NAME=VALUE` or `NAME(a,b)=BODY` for a `-D`, a bare `NAME` for a `-U`. */
  macros: string[];
  /** The indexed files of `-imacros`, of which only the macros count. */
  imacros: string[];
  /** The indexed files of `-include`. */
  includes: string[];
  /** Where one `#include` leads to different headers for different commands: those of this command. */
  picks?: string[];
}

export interface LinkedFile extends SourceFile {
  includes: IncludeLink[];
  /** Whether a compiler command names it. */
  isCompiled: boolean;
  /** An index into `SourceSet.contexts`, or -1 if no flags are known for the file. */
  contexts: number;
}

/** The `#include "name"` lines that lead to no file. */
export interface MissingIncludes {
  count: number;
  /** A few, each with another name. */
  first: { file: string; name: string }[];
}

/** What was read to choose the files, each with a fingerprint. Plain data, stored as it is. */
export type Evidence = Record<string, unknown>;

/** Every file to index, with the includes followed. */
export interface SourceSet {
  origin: SourceOrigin;
  files: LinkedFile[];
  /**
   * The distinct lists of contexts. A file that is compiled has each different one of its commands,
   * in their order. One that is only included has that of the first command to reach it.
   */
  contexts: CompileContext[][];
  outside: Outside;
  missingIncludes: MissingIncludes;
  skipped: SkippedFile[];
  /** Things that the user should know, such as a database mapped from another machine. */
  notes: string[];
  evidence: Evidence;
}

/**
 * Gives each file's `#include` operands in order, as written: `<stdio.h>`, `"db/table.h"`, `CONFIG`.
 * Then come `?<name>` for a `__has_include`, `=CONFIG=<name>` for a macro that names a header,
 * `!"name"` for an operand that is an assembler's, and `@name` for a grammar that a `#line` names.
 * The indexer parses the files to answer, so it is asked in few, large waves and once for each file.
 */
export type IncludeReader = (files: SourceFile[]) => Promise<string[][]>;
