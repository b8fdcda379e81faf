/**
 * The graph by its far ends: who calls a node, what fills a slot, who has read a name. A relation
 * is a sorted list of keys, each with its rows, cut into pages.
 */
import { lastAtOrBefore } from "../../base/sorted";
import { VarintReader, VarintWriter } from "../varint";
import { type NodeKey, readKey, writeKey } from "./node-key";

export const enum Relation {
  /** By the callee. `other` is the caller, and the place is that of its first such call. */
  Callers,
  /** By a slot. `other` is the function or slot that `by` copies into it. */
  Inflows,
  /** The same by the source. `other` is the slot. */
  Outflows,
  /** The rest only name files. These use a variable, field, type, enumerator or macro. */
  Users,
  /** They have an entry for a node that is at home elsewhere. */
  Guests,
  /** They expand a macro whose text uses a variable or field. */
  Expanders,
  /** By the hash of what they looked up in other files. */
  Readers,
  /** By a question about the include graph. */
  Askers,
  Count,
}

export interface Row {
  /** The file whose shard this comes from. The row counts for as long as that shard does. */
  file: number;
  other: NodeKey;
  by: NodeKey;
  flags: number;
  line: number;
  column: number;
}

/** One relation of one segment. */
export interface Pages {
  firstKeys: number[];
  pages: Buffer[];
}

/** About one block of LevelDB's. A key's rows are never split, so a page may be far longer. */
const PAGE_BYTES = 4000;
const MARK_BYTES = 128;
const HIGH = 2 ** 31;

export function fileRow(file: number): Row {
  return { file, other: 0, by: 0, flags: 0, line: 0, column: 0 };
}

export class RelationWriter {
  private readonly written: Pages = { firstKeys: [], pages: [] };
  private readonly page = new VarintWriter();
  private readonly rows = new VarintWriter();
  private lastKey = 0;

  constructor(private readonly relation: Relation) {}

  /** The keys must ascend. */
  add(key: number, rows: Row[]): void {
    const { page, relation } = this;
    if (page.length === 0) this.written.firstKeys.push((this.lastKey = key));
    const step = key - this.lastKey;
    page.write((step % HIGH) * 2 + Number(step >= HIGH));
    if (step >= HIGH) page.write(Math.floor(step / HIGH));
    this.lastKey = key;

    const writer = this.rows;
    let lastFile = 0;
    for (const { file, other, by, flags, line, column } of rows) {
      writer.writeSigned(file - lastFile);
      lastFile = file;
      if (relation > Relation.Outflows) continue;
      writeKey(writer, other, file);
      if (relation !== Relation.Callers) writeKey(writer, by, file);
      writer.write(flags);
      writer.write(line);
      if (line > 0) writer.write(column);
    }
    page.writeBytes(writer.take());
    if (page.length >= PAGE_BYTES) this.endPage();
  }

  finish(): Pages {
    if (this.page.length > 0) this.endPage();
    return this.written;
  }

  private endPage(): void {
    this.written.pages.push(Buffer.from(this.page.take()));
  }
}

/** Goes through the keys of one page. */
export class PageReader {
  private readonly reader: VarintReader;
  /** Of the present key's rows. */
  private start = 0;
  private end = 0;
  /** Some keys that `seek` has passed, and where their rows end. It goes on from the nearest. */
  private readonly marks: { keys: number[]; ends: number[] };
  key: number;

  constructor(
    private readonly relation: Relation,
    readonly page: Uint8Array,
    firstKey: number,
  ) {
    this.reader = new VarintReader(page);
    this.key = firstKey;
    this.marks = { keys: [firstKey], ends: [0] };
  }

  /** False if the page lacks the key. */
  seek(key: number): boolean {
    const { keys, ends } = this.marks;
    const mark = Math.max(0, lastAtOrBefore(keys, keys.length, key - 1));
    if (key <= this.key || ends[mark] > this.end) [this.key, this.end] = [keys[mark], ends[mark]];
    while (this.end === 0 || this.key < key) {
      if (!this.next()) return false;
      if (this.end - ends[ends.length - 1] < MARK_BYTES) continue;
      keys.push(this.key);
      ends.push(this.end);
    }
    return this.key === key;
  }

  /** False at the end. */
  next(): boolean {
    const { reader } = this;
    if ((reader.at = this.end) >= this.page.length) return false;
    const code = reader.read();
    this.key += (code >>> 1) + (code & 1 ? reader.read() * HIGH : 0);
    this.end = reader.read() + reader.at;
    this.start = reader.at;
    return true;
  }

  /** Adds the rows of the present key whose files still belong to this segment. */
  addRows(rows: Row[], segmentOf: Int32Array, segment: number): void {
    const { reader, relation } = this;
    reader.at = this.start;
    for (let file = 0; reader.at < this.end;) {
      const row = fileRow((file += reader.readSigned()));
      if (relation <= Relation.Outflows) {
        row.other = readKey(reader, file);
        if (relation !== Relation.Callers) row.by = readKey(reader, file);
        row.flags = reader.read();
        row.line = reader.read();
        if (row.line > 0) row.column = reader.read();
      }
      if (segmentOf[file] === segment) rows.push(row);
    }
  }
}
