/** Tells, without collecting again, whether the choice of files still stands. */
import path from "node:path";
import type { Pacer } from "../base/pacer";
import type { FileRecord, FolderRecord, Observations } from "./disk/observations";
import {
  destinationOf,
  digestFile,
  digestListing,
  kindAt,
  OBSERVATIONS_VERSION,
  readListing,
  stampOf,
} from "./disk/observations";
import { findDatabase } from "./landmarks";
import type { Evidence } from "./model";
import { realPath, statIfAny } from "./paths";

/**
 * False only if `collectSources` would give the same result, for the same settings and the same
 * `#include` lines.
 */
export async function evidenceChanged(
  root: string,
  evidence: Evidence,
  pacer: Pacer,
): Promise<boolean> {
  const seen = readObservations(evidence);
  // From another place, absolute paths and `..` lead elsewhere, and a copy has all new stamps.
  if (!seen || seen.root !== realPath(path.resolve(root))) return true;
  const absolute = (projectPath: string): string => path.resolve(seen.root, projectPath);

  if (seen.discovery && seen.discovery.database !== (findDatabase(seen.root) ?? null)) return true;
  for (const file of seen.files) {
    if (fileChanged(absolute(file.path), file)) return true;
    if (pacer.due) await pacer.pause();
  }
  for (const folder of seen.folders) {
    if (folderChanged(absolute(folder[0]), folder)) return true;
    if (pacer.due) await pacer.pause();
  }
  for (const [link, destination] of seen.links) {
    if (destinationOf(absolute(link)) !== destination) return true;
    if (pacer.due) await pacer.pause();
  }
  for (const { folder, index, stamp, tracked } of seen.repositories) {
    if (stampOf(statIfAny(absolute(index))) === stamp) continue;
    const { digestTrackedNames } = await import("./disk/git");
    if ((await digestTrackedNames(absolute(folder))) !== tracked) return true;
  }
  return false;
}

/** The project paths of the few files that a long-running editor should poll. Some do not exist. */
export function watchedFiles(evidence: Evidence): string[] {
  return readObservations(evidence)?.watched ?? [];
}

function readObservations(evidence: Evidence): Observations | undefined {
  return evidence.version === OBSERVATIONS_VERSION ? (evidence as Observations) : undefined;
}

function fileChanged(file: string, { stamp, digest }: FileRecord): boolean {
  return stampOf(statIfAny(file)) !== stamp || (digest !== null && digestFile(file) !== digest);
}

function folderChanged(folder: string, [, stamp, listing, lookups]: FolderRecord): boolean {
  if (stampOf(statIfAny(folder)) === stamp) return false;
  if (listing !== null && digestFolder(folder) !== listing) return true;
  if (lookups === "") return false;
  return lookups.split("/").some((seen) => kindAt(path.join(folder, seen.slice(1))) !== seen[0]);
}

function digestFolder(folder: string): string {
  try {
    return digestListing(readListing(folder));
  } catch {
    return "";
  }
}
