import { fileURLToPath } from "node:url";
import type { Position, TextDocumentContentChangeEvent } from "vscode-languageserver";
import type { UnsavedText } from "../project/api";
import { statIfAny } from "../sources/paths";
import { readSourceOrNothing } from "../sources/read-source";
import { type Encoding, toIndex } from "./columns";

/** Undefined for what is no file, such as `untitled:1`. */
export function fileOf(uri: string): string | undefined {
  try {
    return fileURLToPath(uri);
  } catch {
    return undefined;
  }
}

interface OpenDocument {
  /** Split at line feeds alone, as the index does. */
  lines: string[];
  /** The file's state on disk when it was last looked at. */
  stamp: string;
  /** Its text if that is not the file's, else null. Undefined while that is not known. */
  unsaved?: string | null;
}

/** The texts that the client has open. The library's own class cannot take edits in UTF-8 columns. */
export class Documents {
  encoding: Encoding = "utf-16";
  private readonly byFile = new Map<string, OpenDocument>();

  open(file: string, text: string): void {
    this.byFile.set(file, { lines: linesOf(text), stamp: stampOf(file) });
  }

  close(file: string): void {
    this.byFile.delete(file);
  }

  change(file: string, changes: TextDocumentContentChangeEvent[]): void {
    const document = this.byFile.get(file);
    if (!document) return;
    document.unsaved = undefined;
    for (const change of changes) {
      const { lines } = document;
      if (!("range" in change)) {
        document.lines = linesOf(change.text);
        continue;
      }
      const [first, from] = this.locate(lines, change.range.start);
      const [last, to] = this.locate(lines, change.range.end);
      const middle = lines[first].slice(0, from) + change.text + lines[last].slice(to);
      document.lines = lines.slice(0, first).concat(middle.split("\n"), lines.slice(last + 1));
    }
  }

  linesOf(file: string): string[] | undefined {
    return this.byFile.get(file)?.lines;
  }

  /** The open files that were written, by anybody, since the last call. */
  takeWritten(): string[] {
    return [...this.byFile].flatMap(([file, document]) => {
      const stamp = stampOf(file);
      if (stamp === document.stamp) return [];
      Object.assign(document, { stamp, unsaved: undefined });
      return file;
    });
  }

  /** The protocol has no "modified" flag, so each text is compared with its file. */
  unsaved(): UnsavedText[] {
    return [...this.byFile].flatMap(([file, document]) => {
      if (document.unsaved === undefined) {
        const text = document.lines.join("\n");
        const isSaved =
          document.stamp !== "" &&
          text.trimEnd() === readSourceOrNothing(file).toString().trimEnd();
        document.unsaved = isSaved ? null : text;
      }
      return document.unsaved === null ? [] : { file, text: document.unsaved };
    });
  }

  /** A position past the end of a line, or of the text, stands for that end. */
  private locate(lines: string[], { line, character }: Position): [line: number, index: number] {
    if (line >= lines.length) return [lines.length - 1, lines.at(-1)!.length];
    return [line, toIndex(lines[line].replace(/\r$/, ""), character, this.encoding)];
  }
}

function linesOf(text: string): string[] {
  return text.replace(/^\uFEFF/, "").split("\n");
}

function stampOf(file: string): string {
  const stats = statIfAny(file);
  return stats ? `${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}` : "";
}
