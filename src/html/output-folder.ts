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
import { OwnFolder, RefusedWrite } from "../base/writing";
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
export function openOutput(folder: string, project: string, planned: string[]): OutputState {
  return explainingFailure(folder, () => {
    const site = OwnFolder.named(folder, project);
    const scratch = site.folder(SCRATCH).path;
    const leftOver = readJournals(scratch);
    const list = `${readIfAny(site, LIST) ?? ""}\n${leftOver}`;
    const state = { folder, scratch, ours: parseList(list) };
    for (const name of planned) claim(site, state.ours, name);
    if (leftOver.trim()) site.replace(LIST, list);
    site.remove(SCRATCH);
    site.folder(SCRATCH).make();
    return state;
  });
}

/** Removes our files that this run did not write, and returns how many. */
export function closeOutput({ folder, scratch, ours }: OutputState): number {
  return explainingFailure(folder, () => {
    const site = new OwnFolder(folder);
    const journal = readJournals(scratch);
    const current = parseList(journal);
    let removed = 0;
    for (const [name, checksums] of ours) {
      if (current.has(name)) continue;
      const bytes = readIfAny(site, name);
      if (!bytes || !checksums.includes(crc32(bytes))) continue;
      site.remove(name);
      for (let up = path.dirname(name); site.removeIfEmpty(up);) up = path.dirname(up);
      removed++;
    }
    const list = journal.split("\n").filter(Boolean).sort().join("\n") + "\n";
    if (list !== readIfAny(site, LIST)?.toString()) {
      site.write(`${SCRATCH}/${LIST}`, [list]);
      site.rename(`${SCRATCH}/${LIST}`, LIST);
    }
    site.remove(SCRATCH);
    return removed;
  });
}

/** Writes for one thread. Names are relative to the folder, with `/`. */
export class OutputWriter {
  /** Those whose content was new. */
  written = 0;
  private readonly site: OwnFolder;
  private readonly scratch: OwnFolder;

  constructor(private readonly state: OutputState) {
    this.site = new OwnFolder(state.folder);
    this.scratch = new OwnFolder(state.scratch);
  }

  write(name: string, content: Buffer[] | string): void {
    const { folder, ours } = this.state;
    const parts = typeof content === "string" ? [Buffer.from(content)] : content;
    // zlib takes an empty buffer as a request to start anew.
    const checksum = parts.reduce((sum, part) => (part.length > 0 ? crc32(part, sum) : sum), 0);
    const file = path.join(folder, name);
    explainingFailure(file, () => {
      claim(this.site, ours, name);
      // The journal comes first, so that a kill leaves no file that the next run would not know.
      this.scratch.write(JOURNAL + threadId, [`${JSON.stringify([name, checksum])}\n`], "a");
      if (ours.has(name) && readIfAny(this.site, name)?.equals(Buffer.concat(parts))) return;
      this.site.write(name, parts);
      this.written++;
    });
  }
}

export function explainingFailure<T>(file: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    const { code, syscall } = error as NodeJS.ErrnoException;
    if (!syscall && !(error instanceof RefusedWrite)) throw error;
    const reason = /^(EEXIST|ENOTDIR)$/.test(code!)
      ? "a file stands where a folder is needed"
      : describeFailure(error).replace(/^E[A-Z]+: ([^,]*).*/s, "$1");
    throw new UserError(
      `Cannot write ${file}: ${reason}. Mend that, or name another folder with -o.`,
    );
  }
}

function claim(site: OwnFolder, ours: Checksums, name: string): void {
  const file = site.reach(name);
  const stats = fs.lstatSync(file, { throwIfNoEntry: false });
  if (!stats || (stats.isFile() && ours.has(name))) return;
  throw new UserError(
    `${file} is in the way, and calltree did not write it. Move it, or name another folder with -o.`,
  );
}

/** Only a regular file that is really in the folder: a list may be a stranger's, and name any. */
function readIfAny(folder: OwnFolder, name: string): Buffer | undefined {
  try {
    const file = folder.reach(name);
    return fs.existsSync(file) && fs.lstatSync(file).isFile() ? fs.readFileSync(file) : undefined;
  } catch (error) {
    if (error instanceof RefusedWrite) return undefined;
    throw error;
  }
}

function readJournals(scratch: string): string {
  return (fs.existsSync(scratch) ? fs.readdirSync(scratch) : [])
    .filter((name) => name.startsWith(JOURNAL))
    .map((name) => readIfAny(new OwnFolder(scratch), name) ?? "")
    .join("\n");
}

/** A damaged line gives no right to any file. */
function parseList(text: string): Checksums {
  const checksums: Checksums = new Map();
  for (const line of text.split("\n")) {
    try {
      const [name, checksum] = JSON.parse(line) as [string, number];
      memo(checksums, `${name}`, () => []).push(checksum);
    } catch {
      continue;
    }
  }
  return checksums;
}
