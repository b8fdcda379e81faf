import fs from "node:fs";
import { toAbsolutePath } from "../../sources/paths";
import type { IndexedFile } from "../files/indexed-file";
import type { Graph } from "../graph";

/** Longer lines are generated, and nobody reads them in a list. */
export const MAX_LINE_BYTES = 4096;
/** For more lines than this, one read of the whole file is quicker. */
const MAX_SINGLE_READS = 12;

const buffer = Buffer.allocUnsafe(MAX_LINE_BYTES);

/** The trimmed text of some lines. Only those lines are read, if the file is as it was indexed. */
export function readLines(graph: Graph, file: IndexedFile, lines: number[]): string[] {
  const { record } = file;
  const lengthOf = (line: number): number =>
    Math.min(MAX_LINE_BYTES, record.lineStart(line + 1) - record.lineStart(line));
  if (lines.length <= MAX_SINGLE_READS) {
    let descriptor: number | undefined;
    try {
      descriptor = fs.openSync(
        toAbsolutePath(graph.root, file.path),
        fs.constants.O_RDONLY | fs.constants.O_NONBLOCK,
      );
      // Another size means an edit, or an encoding other than UTF-8.
      if (fs.fstatSync(descriptor).size === record.size) {
        return lines.map((line) =>
          buffer
            .toString(
              "utf8",
              0,
              fs.readSync(descriptor!, buffer, 0, lengthOf(line), record.lineStart(line)),
            )
            .trim(),
        );
      }
    } catch {
      return lines.map(() => "");
    } finally {
      if (descriptor !== undefined) fs.closeSync(descriptor);
    }
  }
  const source = graph.files.source(file);
  if (source.length === record.size) {
    return lines.map((line) =>
      source
        .toString("utf8", record.lineStart(line), record.lineStart(line) + lengthOf(line))
        .trim(),
    );
  }
  const all = source.toString().split("\n");
  return lines.map((line) => (all[line - 1] ?? "").slice(0, MAX_LINE_BYTES).trim());
}
