import fs from "node:fs";
import path from "node:path";
import { execFileSync } from "node:child_process";
import { Pacer } from "../../src/base/pacer";
import { collectSources } from "../../src/sources/collect";
import type { IncludeReader, SourceSettings } from "../../src/sources/model";
import { readSource } from "../../src/sources/read-source";

const INCLUDE = /^#include(_next)? (.+)$/gm;

/** Enough for test files, which put each directive on a plain line. */
export function includeReader(root: string): IncludeReader {
  return async (files) =>
    files.map((file) => {
      const text = readSource(path.resolve(root, file.path)).toString();
      return [...text.matchAll(INCLUDE)].map(([, next, operand]) => (next ? "+" : "") + operand);
    });
}

/** A source set, keyed by path. An uncertain link ends in `?`. */
export async function collect(root: string, settings: SourceSettings = {}) {
  const set = await collectSources(root, settings, includeReader(root), new Pacer());
  const byPath = <T>(value: (file: (typeof set.files)[number]) => T) =>
    Object.fromEntries(set.files.map((file) => [file.path, value(file)]));
  return {
    ...set,
    paths: set.files.map((file) => file.path),
    languages: byPath((file) => file.language),
    contexts: byPath((file) =>
      set.contexts[file.contexts]?.map(({ macros, imacros, includes }) => ({
        macros,
        imacros,
        includes,
      })),
    ),
    defines: byPath((file) => set.contexts[file.contexts]?.[0].macros),
    links: byPath((file) =>
      file.includes.map((link) => set.files[link.target].path + (link.certain ? "" : "?")),
    ),
  };
}

export function includes(...operands: string[]) {
  return operands.map((operand) => `#include ${operand}\n`).join("");
}

/** A database for commands that end in their file. */
export function database(commands: string[], directory = ".") {
  const entries = commands.map((command) => ({
    directory,
    command,
    file: command.split(" ").at(-1),
  }));
  return JSON.stringify(entries, null, 2);
}

export function link(root: string, name: string, target: string) {
  fs.mkdirSync(path.dirname(path.join(root, name)), { recursive: true });
  fs.rmSync(path.join(root, name), { force: true });
  fs.symlinkSync(target, path.join(root, name));
}

export function git(folder: string, ...words: string[]) {
  execFileSync("git", words, { cwd: folder, stdio: "pipe" });
}

/** The ways in which people and tools save a text. */
export const SAVED_AS: Record<string, (text: string) => Buffer> = {
  "UTF-8": (text) => Buffer.from(text),
  "UTF-8 with a mark": (text) => Buffer.from(`\ufeff${text}`),
  "UTF-16LE with a mark": (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
  "UTF-16BE with a mark": (text) => Buffer.from(`\ufeff${text}`, "utf16le").swap16(),
  "UTF-16LE": (text) => Buffer.from(text, "utf16le"),
  "UTF-16BE": (text) => Buffer.from(text, "utf16le").swap16(),
  "UTF-32 with a mark": (text) =>
    Buffer.from(Uint32Array.from(`\ufeff${text}`, (char) => char.codePointAt(0)!).buffer),
  "Latin-1": (text) => Buffer.from(text, "latin1"),
  "lone CRs": (text) => Buffer.from(text.replaceAll("\n", "\r")),
};
