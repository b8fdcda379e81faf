/**
 * Sorts lines of JSON that would not fit in memory. Each thread appends them to *bins* on disk, and then
 * each bin is read back whole by one thread.
 */
import fs from "node:fs";
import path from "node:path";
import { threadId } from "node:worker_threads";
import { memo } from "../../base/memo";
import { OwnFolder } from "../../base/writing";
import { explainingFailure } from "../output-folder";

/** Lines that are held longer outlive the young generation, and cost the collector more. */
const MAX_HELD_CHARACTERS = 1 << 20;
const BIN_FILE = /^bin-(.+)\.\d+$/;

export class Spool {
  private readonly bins = new Map<string, string[]>();
  private held = 0;

  constructor(private readonly folder: string) {}

  add(bin: string, value: unknown): void {
    const line = JSON.stringify(value);
    memo(this.bins, bin, () => []).push(line);
    this.held += line.length;
    if (this.held > MAX_HELD_CHARACTERS) this.flush();
  }

  flush(): void {
    for (const [bin, lines] of this.bins) {
      const text = Buffer.from(inAscii([...lines, ""].join("\n")), "latin1");
      explainingFailure(this.folder, () =>
        new OwnFolder(this.folder).write(`bin-${bin}.${threadId}`, [text], "a"),
      );
    }
    this.bins.clear();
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
    new OwnFolder(folder).remove(name);
    return text;
  });
  const lines = texts.join("").split("\n").sort();
  return lines.filter((line, index) => index > 0 && line !== lines[index - 1]);
}
