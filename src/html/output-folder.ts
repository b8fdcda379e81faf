/**
 * The folder that a site is written to, which may hold the user's files too. A list in it has the
 * path and checksum of each file that is ours. No other file is ever replaced or removed.
 */
import fs from "node:fs";
import path from "node:path";
import { threadId } from "node:worker_threads";
import { crc32 } from "node:zlib";
import { memo } from "../base/memo";
import { UserError } from "../base/user-error";
import { describeFailure } from "../sources/text/failure";

const LIST = ".calltree-site";
/** It exists while a run lasts, and after one that was cut short. */
const SCRATCH = ".calltree-site.tmp";
const JOURNAL = "journal-";

/** After a run that was cut short, a file has either its old checksum or its new one. */
type Checksums = Map<string, number[]>;

/** All that a thread needs to write into the folder. */
export interface OutputState {
  folder: string;
  scratch: string;
  ours: Checksums;
}

/** Touches nothing if a file of somebody else's has one of the `planned` names. */
export function openOutput(folder: string, planned: string[]): OutputState {
  return explainingFailure(folder, () => {
    const scratch = path.join(folder, SCRATCH);
    const leftOver = `\n${readJournals(scratch)}`;
    const list = readIfAny(path.join(folder, LIST))?.toString() ?? "";
    const state = { folder, scratch, ours: parseList(list + leftOver) };
    for (const name of planned) claim(state, name);
    if (leftOver.trim()) fs.appendFileSync(path.join(folder, LIST), leftOver);
    fs.rmSync(scratch, { recursive: true, force: true });
    fs.mkdirSync(scratch, { recursive: true });
    return state;
  });
}

/** Removes our files that this run did not write, and returns how many. */
export function closeOutput({ folder, scratch, ours }: OutputState): number {
  return explainingFailure(folder, () => {
    const journal = readJournals(scratch);
    const current = parseList(journal);
    let removed = 0;
    for (const [name, checksums] of ours) {
      if (current.has(name)) continue;
      const file = path.join(folder, name);
      const bytes = readIfAny(file);
      if (!bytes || !checksums.includes(crc32(bytes))) continue;
      fs.unlinkSync(file);
      removeEmptyFolders(folder, name);
      removed++;
    }
    const list = journal.split("\n").filter(Boolean).sort().join("\n") + "\n";
    if (list !== readIfAny(path.join(folder, LIST))?.toString()) {
      fs.writeFileSync(path.join(scratch, LIST), list);
      fs.renameSync(path.join(scratch, LIST), path.join(folder, LIST));
    }
    fs.rmSync(scratch, { recursive: true });
    return removed;
  });
}

/** Writes for one thread. Names are relative to the folder, with `/`. */
export class OutputWriter {
  /** Those whose content was new. */
  written = 0;
  private readonly madeFolders = new Set<string>();

  constructor(private readonly state: OutputState) {}

  write(name: string, content: Buffer[] | string): void {
    const { folder, scratch, ours } = this.state;
    const parts = typeof content === "string" ? [Buffer.from(content)] : content;
    // zlib takes an empty buffer as a request to start anew.
    const checksum = parts.reduce((sum, part) => (part.length > 0 ? crc32(part, sum) : sum), 0);
    const file = path.join(folder, name);
    explainingFailure(file, () => {
      claim(this.state, name);
      // The journal comes first, so that a kill leaves no file that the next run would not know.
      fs.appendFileSync(
        path.join(scratch, JOURNAL + threadId),
        `${JSON.stringify([name, checksum])}\n`,
      );
      if (ours.has(name) && readIfAny(file)?.equals(Buffer.concat(parts))) return;
      if (!this.madeFolders.has(path.dirname(file))) {
        fs.mkdirSync(path.dirname(file), { recursive: true });
        this.madeFolders.add(path.dirname(file));
      }
      const descriptor = fs.openSync(file, "w");
      try {
        for (const part of parts) fs.writeFileSync(descriptor, part);
      } finally {
        fs.closeSync(descriptor);
      }
      this.written++;
    });
  }
}

export function explainingFailure<T>(file: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    const { code, syscall } = error as NodeJS.ErrnoException;
    if (!syscall) throw error;
    const reason = /^(EEXIST|ENOTDIR)$/.test(code!)
      ? "a file stands where a folder is needed"
      : describeFailure(error).replace(/^E[A-Z]+: ([^,]*).*/s, "$1");
    throw new UserError(
      `Cannot write ${file}: ${reason}. Mend that, or name another folder with -o.`,
    );
  }
}

function claim({ folder, ours }: OutputState, name: string): void {
  const file = path.join(folder, name);
  const stats = fs.lstatSync(file, { throwIfNoEntry: false });
  if (!stats || (stats.isFile() && ours.has(name))) return;
  throw new UserError(
    `${file} is in the way, and calltree did not write it. Move it, or name another folder with -o.`,
  );
}

/** Only a regular file: ours are never links. */
function readIfAny(file: string): Buffer | undefined {
  const isFile = fs.existsSync(file) && fs.lstatSync(file).isFile();
  return isFile ? fs.readFileSync(file) : undefined;
}

function readJournals(scratch: string): string {
  return (fs.existsSync(scratch) ? fs.readdirSync(scratch) : [])
    .filter((name) => name.startsWith(JOURNAL))
    .map((name) => fs.readFileSync(path.join(scratch, name), "utf8"))
    .join("\n");
}

/** A line that is damaged, or that leads out of the folder, gives no right to any file. */
function parseList(text: string): Checksums {
  const checksums: Checksums = new Map();
  for (const line of text.split("\n")) {
    try {
      const [name, checksum] = JSON.parse(line) as [string, number];
      if (!/(^|[/\\])\.\.([/\\]|$)/.test(name)) memo(checksums, `${name}`, () => []).push(checksum);
    } catch {
      continue;
    }
  }
  return checksums;
}

function removeEmptyFolders(top: string, name: string): void {
  for (let folder = path.dirname(name); folder !== path.dirname(folder);) {
    try {
      fs.rmdirSync(path.join(top, folder));
    } catch {
      return;
    }
    folder = path.dirname(folder);
  }
}
