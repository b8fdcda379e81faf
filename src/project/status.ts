/** What `overview` and `status` say of an index. */
import fs from "node:fs";
import path from "node:path";
import type { Files } from "../graph/files/files";
import { emptyManifest, NO_FILE, UNRESOLVED } from "../store/graph/shard-set";
import { readSettings } from "../store/settings-file";
import type { Snapshot } from "../store/snapshot";
import type { IndexState, Overview, ProjectLocation, Status } from "./api";
import { sameStamp, stampOf } from "./indexing/stamp";
import { selfNamingNote, type Survey, takeInventory } from "./indexing/survey";
import { databaseFolder } from "./owned-index";

export function overviewOf(snapshot: Snapshot, files: Files, file?: string): Overview {
  const indexed = file === undefined ? undefined : files.find(file);
  const isCurrent =
    indexed !== undefined && sameStamp(snapshot.entry(indexed.number)!, stampOf(file!));
  return { state: stateOf(snapshot), files: countFiles(snapshot).of, isCurrent };
}

export function statusOf(snapshot: Snapshot, location: ProjectLocation): Status {
  const inventory = takeInventory(snapshot);
  return {
    ...location,
    state: stateOf(snapshot),
    origin: snapshot.survey<Survey>()?.origin ?? null,
    settings: readSettings(location.index)?.sources ?? {},
    ...inventory,
    notes: [...inventory.notes, ...selfNamingNote(snapshot)],
    resolved: countFiles(snapshot),
    bytes: folderSize(databaseFolder(location)),
    owner: process.pid,
  };
}

function stateOf(snapshot: Snapshot): IndexState {
  return snapshot.manifest.isFilled ? "ready" : snapshot.isEmpty ? "empty" : "partial";
}

function countFiles(snapshot: Snapshot): Status["resolved"] {
  const { manifest } = snapshot;
  const { segmentOf } = snapshot.hasCurrentShards
    ? snapshot.shards.manifest
    : emptyManifest(manifest.factsVersion, snapshot.catalog);
  const counts = { files: 0, of: 0 };
  for (const segment of segmentOf) {
    if (segment !== NO_FILE) counts.of++;
    if (segment > UNRESOLVED) counts.files++;
  }
  return counts;
}

function folderSize(folder: string): number {
  const names = fs.existsSync(folder) ? fs.readdirSync(folder) : [];
  const sizeOf = (name: string): number =>
    fs.statSync(path.join(folder, name), { throwIfNoEntry: false })?.size ?? 0;
  return names.reduce((bytes, name) => bytes + sizeOf(name), 0);
}
