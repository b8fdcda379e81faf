import { pathToFileURL } from "node:url";
import type { Location, Position, Range } from "vscode-languageserver";
import { boundedCache } from "../base/bounded-cache";
import { memo } from "../base/memo";
import type { Pacer } from "../base/pacer";
import type { Place } from "../project/api";
import { toAbsolutePath } from "../sources/paths";
import { readSourceOrNothing } from "../sources/read-source";
import { fromIndex, toIndex } from "./columns";
import type { Documents } from "./documents";

const NAME_AT_START = /^~?[\p{L}\p{N}_$]*/u;
const NAME_AT_END = /[\p{L}\p{N}_$]$/u;

/** Converts between the index's places and the client's positions, for one request. */
export class Places {
  private readonly lines = boundedCache<string, string[]>(16, (lines) => 50 * lines.length);

  constructor(
    private readonly root: string,
    private readonly documents: Documents,
    private readonly pacer: Pacer,
  ) {}

  /** A cursor that stands just after a name is on it. */
  placeOf(file: string, { line, character }: Position): Place {
    const text = this.lineOf(file, line + 1);
    const index = toIndex(text, character, this.documents.encoding);
    const isAfterName =
      NAME_AT_END.test(text.slice(0, index)) && NAME_AT_START.exec(text.slice(index))![0] === "";
    return {
      file,
      line: line + 1,
      column: fromIndex(text, index, "utf-8") + (isAfterName ? 0 : 1),
    };
  }

  positionOf(place: Place): Position {
    return this.rangeOf(place).start;
  }

  /** Of the name that starts there. */
  rangeOf({ file, line, column }: Place): Range {
    const text = this.lineOf(file, line);
    const start = toIndex(text, column - 1, "utf-8");
    const end = start + NAME_AT_START.exec(text.slice(start))![0].length;
    const at = (index: number): Position => {
      return { line: line - 1, character: fromIndex(text, index, this.documents.encoding) };
    };
    return { start: at(start), end: at(end) };
  }

  locationOf(place: Place): Location {
    const uri = pathToFileURL(toAbsolutePath(this.root, place.file)).href;
    return { uri, range: this.rangeOf(place) };
  }

  /** Each may need its file read, so a long list takes breaths, and can be cancelled. */
  async each<T, U>(items: T[], convert: (item: T) => U): Promise<U[]> {
    const converted: U[] = [];
    for (const item of items) {
      if (this.pacer.due) await this.pacer.pause();
      converted.push(convert(item));
    }
    return converted;
  }

  private lineOf(path: string, line: number): string {
    const file = toAbsolutePath(this.root, path);
    const read = (): string[] => readSourceOrNothing(file).toString().split("\n");
    return (this.documents.linesOf(file) ?? memo(this.lines, file, read))[line - 1] ?? "";
  }
}
