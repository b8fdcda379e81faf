import { crc32 } from "node:zlib";
import type { SourceLanguage } from "../sources/model";

/** How a file looked from outside when it was read. If this is the same, so is the file. */
export interface Stamp {
  size: number;
  modified: number;
  changed: number;
}

/** What the second pass, which expands macros, has yet to do for a file. */
export const enum Due {
  Nothing,
  /** It has been through it, but a macro that it may use has changed since. */
  Again,
  /** Its record has what its text alone says. */
  Expansion,
  /** Its record has only its directives. */
  Everything,
}

/** What the indexer remembers of a file, to tell whether it must be read again. */
export interface CatalogEntry extends Stamp {
  path: string;
  language: SourceLanguage;
  /** A checksum of its text. */
  digest: number;
  /** What it was decoded from, or "" if it is Unicode. A query must read it in the same way. */
  encoding: string;
  encodingIsGuessed: boolean;
  /** Why it has no record, or "". */
  skipped: string;
  definitions: number;
  references: number;
  /** Whether it has code, or a busy macro, and so may use a macro. */
  hasCode: boolean;
  due: Due;
  /** The uses of macros that were given up, each a `useNote`, with spaces between. */
  unexpanded: string;
  /** The macros that name themselves, likewise. */
  selfNaming: string;
  /** The segment that has its postings. */
  segment: number;
  /** The `Manifest.factsVersion` of the commit that wrote its record. The store fills in both. */
  recordVersion?: number;
}

/** For `CatalogEntry.digest`. */
export function digestOf(text: Buffer, encoding: string): number {
  return crc32(text, crc32(encoding));
}

/** A file's number is its place here. The number of a removed file is given out again. */
export type Catalog = readonly (CatalogEntry | undefined)[];

/** Entries are stored in pages, by file number, so that a save rewrites few of them. */
export const PAGE_SIZE = 256;

export function pageOf(file: number): number {
  return Math.floor(file / PAGE_SIZE);
}

/** Every command that updates reads all pages, and two long values unpack faster than many short. */
export type PackedPage = [texts: string, numbers: Float64Array];

/** No path holds it. */
const SEPARATOR = "\0";
const [TEXTS, NUMBERS] = [6, 11];

export function packPage(entries: Catalog): PackedPage {
  const texts = entries.flatMap((entry) =>
    entry
      ? [
          entry.path,
          entry.language,
          entry.skipped.replaceAll(SEPARATOR, ""),
          entry.encoding,
          entry.unexpanded,
          entry.selfNaming,
        ]
      : ["", "", "", "", "", ""],
  );
  const numbers = new Float64Array(entries.length * NUMBERS);
  entries.forEach((entry, index) => {
    if (!entry) return;
    const { size, modified, changed, digest, definitions, references, segment } = entry;
    numbers.set(
      [
        size,
        modified,
        changed,
        digest,
        definitions,
        references,
        segment,
        +entry.encodingIsGuessed,
        +entry.hasCode,
        entry.due,
        entry.recordVersion ?? 0,
      ],
      index * NUMBERS,
    );
  });
  return [texts.join(SEPARATOR), numbers];
}

export function unpackPage([joined, numbers]: PackedPage): Catalog {
  const texts = joined.split(SEPARATOR);
  const entries: (CatalogEntry | undefined)[] = [];
  for (let text = 0, at = 0; text < texts.length; text += TEXTS, at += NUMBERS) {
    if (texts[text] === "") {
      entries.push(undefined);
      continue;
    }
    // Without the `| 0`, V8 keeps each small number in an object of its own.
    entries.push({
      path: texts[text],
      language: texts[text + 1] as SourceLanguage,
      skipped: texts[text + 2],
      size: numbers[at],
      modified: numbers[at + 1],
      changed: numbers[at + 2],
      digest: numbers[at + 3],
      definitions: numbers[at + 4] | 0,
      references: numbers[at + 5] | 0,
      segment: numbers[at + 6] | 0,
      encoding: texts[text + 3],
      encodingIsGuessed: numbers[at + 7] === 1,
      hasCode: numbers[at + 8] === 1,
      due: numbers[at + 9] | 0,
      recordVersion: numbers[at + 10] | 0,
      unexpanded: texts[text + 4],
      selfNaming: texts[text + 5],
    });
  }
  return entries;
}

export function useNote(macro: string, line: number): string {
  return `${macro}:${line}`;
}
