/**
 * The ways in which this stage looks at the disk, and the record kept of each look. Collecting makes
 * the records; `evidenceChanged` looks again in the same ways and compares.
 */
import { createHash } from "node:crypto";
import fs from "node:fs";
import { languageOfName } from "../languages";
import { existingRealPath, statIfAny } from "../paths";

/** File (or anything else that is no folder), directory, link, nothing. */
export type Kind = "f" | "d" | "l" | "-";

/** A file that was read, or the place where one was missing. */
export interface FileRecord {
  path: string;
  stamp: string;
  /** Of the content, where the stamp alone cannot be trusted. */
  digest: string | null;
}

/** A tuple, because a kernel has thousands and they are decoded before every query. */
export type FolderRecord = [
  path: string,
  /** Null if it cannot be trusted. */
  stamp: string | null,
  /** `digestListing`, if the folder was listed. */
  listing: string | null,
  /** The names that were looked up, each after its `Kind`, joined by `/`. */
  lookups: string,
];

export type LinkRecord = [path: string, destination: string];

/** Git does not ignore what it tracks, so the names in its index count too. */
export interface RepositoryRecord {
  folder: string;
  index: string;
  /** Null if it cannot be trusted. */
  stamp: string | null;
  tracked: string;
}

export type Observations = {
  version: typeof OBSERVATIONS_VERSION;
  /** The root's real path. */
  root: string;
  /** What the search for a database found, if there was a search. */
  discovery: { database: string | null } | null;
  files: FileRecord[];
  folders: FolderRecord[];
  links: LinkRecord[];
  repositories: RepositoryRecord[];
  watched: string[];
};

/** Raise it when the records, or the rules that choose files, change. */
export const OBSERVATIONS_VERSION = 3;

export function stampOf(stats: fs.Stats | undefined): string {
  return stats ? `${stats.ctimeMs} ${stats.mtimeMs} ${stats.size} ${stats.ino}` : "";
}

/** Whether a further change could fall within the same tick of the file system's clock. */
export function isRecent(stats: fs.Stats | undefined): boolean {
  if (!stats) return false;
  const tick = stats.mtimeMs % 1000 === 0 && stats.ctimeMs % 10 === 0 ? 3000 : 50;
  return Date.now() - Math.max(stats.ctimeMs, stats.mtimeMs) < tick;
}

/** A stamp that any later change will alter, or null. */
export function trustedStamp(file: string): string | null {
  const stats = statIfAny(file);
  return isRecent(stats) ? null : stampOf(stats);
}

export function digest(data: string | Buffer): string {
  return createHash("sha256").update(data).digest("base64").slice(0, 16);
}

export function digestFile(file: string): string {
  try {
    return statIfAny(file)?.isFile() ? digest(fs.readFileSync(file)) : "";
  } catch {
    return "";
  }
}

export function kindAt(file: string): Kind {
  try {
    const stats = fs.lstatSync(file, { throwIfNoEntry: false });
    return stats ? kindOf(stats) : "-";
  } catch {
    return "-";
  }
}

function kindOf(entry: fs.Stats | fs.Dirent): Kind {
  if (entry.isDirectory()) return "d";
  return entry.isSymbolicLink() ? "l" : "f";
}

/** The `Kind` and the real path of what a link leads to, as one string. */
export function destinationOf(link: string): string {
  try {
    const real = existingRealPath(link);
    return kindAt(real) + real;
  } catch {
    return "-";
  }
}

/** Throws if the folder cannot be read. */
export function readListing(folder: string): Map<string, Kind> {
  const listing = new Map<string, Kind>();
  for (const entry of fs.readdirSync(folder, { withFileTypes: true })) {
    listing.set(entry.name, kindOf(entry));
  }
  return listing;
}

/** Swap files, backups and object files come and go without changing a scan. */
export function mattersToScan(name: string, kind: Kind): boolean {
  if (name.startsWith(".")) return name === ".git" || name === ".gitignore";
  return kind !== "f" || languageOfName(name) !== undefined;
}

export function digestListing(listing: Map<string, Kind>): string {
  const names: string[] = [];
  for (const [name, kind] of listing) if (mattersToScan(name, kind)) names.push(kind + name);
  return digest(names.sort().join("/"));
}
