import fs from "node:fs";
import { boundedCache } from "../../base/bounded-cache";
import { memo } from "../../base/memo";
import { isGenerator, languageOfName } from "../../sources/languages";
import { toAbsolutePath } from "../../sources/paths";
import { readSourceOrNothing } from "../../sources/read-source";
import { digestOf } from "../../store/catalog";
import type { Snapshot } from "../../store/snapshot";
import { cPartOf, splicedCPart } from "../../syntax/other-languages";
import type { IndexedFile } from "./indexed-file";
import { CHANGED_TEXT, noteRead, READS } from "./reads";

/** Longer lines are generated, and nobody reads them in a list. */
export const MAX_LINE_BYTES = 4096;
/** For more lines than this, one read of the whole file is quicker. */
const MAX_SINGLE_READS = 12;

const lineBuffer = Buffer.allocUnsafe(MAX_LINE_BYTES);

/** All source text that a query reads comes through here. A file that cannot be read is empty. */
export class SourceTexts {
  private readonly cache = boundedCache<string, Buffer>(32, (text) => text.length + 100);
  private readonly cParts = new WeakMap<Buffer, Buffer | null>();

  constructor(
    private readonly root: string,
    private readonly snapshot: Snapshot,
  ) {}

  /** For a pass over many files, which would only push others out of the cache. */
  readOnce({ number, path }: Pick<IndexedFile, "number" | "path">): Buffer {
    return (
      this.snapshot.unsavedText(path) ??
      readSourceOrNothing(
        toAbsolutePath(this.root, path),
        () => this.snapshot.entry(number)?.encoding,
      )
    );
  }

  /** As it is now: in the editor that asks, or else on the disk. */
  current(file: IndexedFile): Buffer {
    return memo(this.cache, file.path, () => this.readOnce(file));
  }

  /** The C that the record's offsets count in. Undefined if the file has changed since. */
  indexed(file: IndexedFile): Buffer | undefined {
    const code = this.codeOf(file, this.current(file));
    noteRead(code ? READS.text(file.number) : CHANGED_TEXT);
    return code ?? undefined;
  }

  private codeOf(file: IndexedFile, text: Buffer): Buffer | null {
    return memo(this.cParts, text, () => {
      const entry = this.snapshot.entry(file.number);
      if (!entry || digestOf(text, entry.encoding) !== entry.digest) return null;
      const language =
        isGenerator(languageOfName(file.path)) || file.language === "assembly"
          ? entry.language
          : file.language;
      const code = cPartOf(text, language);
      const { layout } = file.places;
      return layout ? splicedCPart(code, language, layout) : code;
    });
  }

  /** The trimmed text of some lines. */
  lines(file: IndexedFile, lines: number[]): string[] {
    const { record } = file;
    const spans = lines.map((line): Span => {
      const start = record.places.lineStart(line);
      return { start, length: Math.min(MAX_LINE_BYTES, record.places.lineStart(line + 1) - start) };
    });
    const isOnDisk = !this.snapshot.unsavedText(file.path);
    const few = isOnDisk && lines.length <= MAX_SINGLE_READS && this.readSpans(file, spans);
    if (few) return few;
    const text = this.current(file);
    if (text.length === record.size) {
      return spans.map(({ start, length }) => text.toString("utf8", start, start + length).trim());
    }
    const all = text.toString().split("\n");
    return lines.map((line) => (all[line - 1] ?? "").slice(0, MAX_LINE_BYTES).trim());
  }

  /** Straight from the disk, if the bytes there are the ones that were indexed. */
  private readSpans({ path, record }: IndexedFile, spans: Span[]): string[] | undefined {
    let descriptor = -1;
    try {
      descriptor = fs.openSync(
        toAbsolutePath(this.root, path),
        fs.constants.O_RDONLY | fs.constants.O_NONBLOCK,
      );
      // Another size means an edit, or an encoding other than UTF-8.
      if (fs.fstatSync(descriptor).size !== record.size) return undefined;
      return spans.map(({ start, length }) =>
        lineBuffer
          .toString("utf8", 0, fs.readSync(descriptor, lineBuffer, 0, length, start))
          .trim(),
      );
    } catch {
      return spans.map(() => "");
    } finally {
      if (descriptor >= 0) fs.closeSync(descriptor);
    }
  }
}

interface Span {
  start: number;
  length: number;
}
