/**
 * Sorts lines of JSON that would not fit in memory. Each thread appends them to *bins* on disk, and then
 * each bin is read back whole by one thread.
 */
import fs from "node:fs";
import path from "node:path";
import { threadId } from "node:worker_threads";
import { memo } from "../../base/memo";
import { explainingFailure } from "../output-folder";

/** Lines that are held longer outlive the young generation, and cost the collector more. */
const MAX_HELD_CHARACTERS = 1 << 20;
const BIN_FILE = /^bin-(.+)\.\d+$/;

export class Spool {
  private readonly bins = new Map<string, { lines: string[]; descriptor?: number }>();
  private held = 0;

  constructor(private readonly folder: string) {}

  add(bin: string, value: unknown): void {
    const line = JSON.stringify(value);
    memo(this.bins, bin, () => ({ lines: [] })).lines.push(line);
    this.held += line.length;
    if (this.held > MAX_HELD_CHARACTERS) this.flush();
  }

  close(): void {
    this.flush();
    for (const { descriptor } of this.bins.values()) fs.closeSync(descriptor!);
    this.bins.clear();
  }

  private flush(): void {
    for (const [name, bin] of this.bins) {
      if (bin.lines.length === 0) continue;
      const file = path.join(this.folder, `bin-${name}.${threadId}`);
      const text = inAscii([...bin.lines.splice(0), ""].join("\n"));
      explainingFailure(file, () =>
        fs.writeFileSync((bin.descriptor ??= fs.openSync(file, "a")), text, "latin1"),
      );
    }
    this.held = 0;
  }
}

/** Such JSON reads the same whatever encoding a host or a template declares. */
export function inAscii(json: string): string {
  const escape = (sign: string): string => `\\u${sign.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return json.replace(/[\x7f-\uffff]/g, escape);
}

export function listBins(folder: string): string[] {
  return [...new Set(fs.readdirSync(folder).flatMap((name) => BIN_FILE.exec(name)?.[1] ?? []))];
}

/** Its lines, sorted and without repeats, so that the order of the threads' work leaves no trace. */
export function takeBin(folder: string, bin: string): string[] {
  const files = fs.readdirSync(folder).filter((name) => BIN_FILE.exec(name)?.[1] === bin);
  const texts = files.map((name) => {
    const text = fs.readFileSync(path.join(folder, name), "latin1");
    fs.unlinkSync(path.join(folder, name));
    return text;
  });
  const lines = texts.join("").split("\n").sort();
  return lines.filter((line, index) => index > 0 && line !== lines[index - 1]);
}
