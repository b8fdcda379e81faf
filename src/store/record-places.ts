import { Layout } from "../syntax/macros/layout";
import { Lines } from "./lines";
import type { PackedInstance, Sections } from "./record-format";
import { unpack } from "./values";

/**
 * What turns a record's offsets into lines. It has copies of its small sections, so it can outlast
 * the record: a long answer is then put into words without a second read of thousands of them.
 */
export class RecordPlaces {
  /** Of the real text. */
  readonly size: number;
  private readonly lines: Lines;
  private instances: Buffer | Layout | undefined;

  constructor({ size, lineLengths, instances }: Sections) {
    this.size = size;
    this.lines = new Lines(Buffer.from(lineLengths));
    this.instances = instances ? Buffer.from(instances) : undefined;
  }

  /** Undefined if nothing is spliced into the text. */
  get layout(): Layout | undefined {
    const { instances } = this;
    return instances instanceof Uint8Array ? (this.instances = this.read(instances)) : instances;
  }

  toReal(offset: number): number {
    return this.layout?.toReal(offset) ?? offset;
  }

  /** For a real offset. Counted from 1. */
  lineAt(offset: number): number {
    return this.lines.at(offset);
  }

  /** A real offset. For a line past the last, the size. */
  lineStart(line: number): number {
    return this.lines.start(line) ?? this.size;
  }

  private read(packed: Buffer): Layout {
    const instances = unpack<PackedInstance[]>(packed).map(([splices, includer, build]) => ({
      splices: splices.map(([start, end, macro, text, copies, directives]) => ({
        start,
        end,
        macro,
        text,
        copies,
        directives: directives ?? undefined,
      })),
      includer: includer ?? undefined,
      build: build ?? undefined,
    }));
    return new Layout(0, this.size, instances);
  }
}
