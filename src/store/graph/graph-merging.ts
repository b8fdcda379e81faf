/** Joins segments of the stored graph into one, and leaves out the rows of stale files. */
import { groupBy } from "../../base/group-by";
import type { Pacer } from "../../base/pacer";
import { type Pages, Relation, RelationWriter, type Row } from "./relations";
import { type GraphManifest, type GraphSegment, type ShardSet, UNRESOLVED } from "./shard-set";

/** So many segments of about one size become one. Each row is then rewritten only a few times. */
const FAN_IN = 8;
/** All smaller segments count as this size. */
const SMALL_BYTES = 64 << 10;
/** Reading the clock costs more than merging a key does. */
const KEYS_PER_CLOCK_READING = 256;

/** None if there is no need. A key is looked up in every segment, so a graph that `isWhole` keeps few. */
export function graphSegmentsToMerge(
  { segments, segmentOf, nextSegment }: GraphManifest,
  isWhole: boolean,
): GraphSegment[] {
  const total = segments.reduce((sum, { bytes }) => sum + bytes, 0);
  const isFragmented = segments.every(({ bytes }) => bytes < total * (1 - 1 / FAN_IN));
  if (isWhole && isFragmented && total > FAN_IN * SMALL_BYTES) return segments;

  const tierOf = ({ bytes }: GraphSegment): number =>
    Math.ceil(Math.log(Math.max(1, bytes / SMALL_BYTES)) / Math.log(FAN_IN));
  const full = [...groupBy(segments, tierOf).values()].find(({ length }) => length >= FAN_IN);
  if (full) return full;

  const liveFiles = new Uint32Array(nextSegment);
  for (const segment of segmentOf) if (segment > UNRESOLVED) liveFiles[segment]++;
  return segments.filter(({ id, files }) => isWhole && liveFiles[id] * 2 < files).slice(0, 1);
}

/** By relation. */
export async function mergeGraphSegments(
  shards: ShardSet,
  segments: GraphSegment[],
  pacer: Pacer,
): Promise<Pages[]> {
  const merged: Pages[] = [];
  for (let relation: Relation = 0; relation < Relation.Count; relation++) {
    const writer = new RelationWriter(relation);
    const cursors = segments.map(({ id }) => {
      const keys = shards.scan(id, relation);
      return { id, keys, at: keys.next().value };
    });
    for (let count = 1; ; count++) {
      if (count % KEYS_PER_CLOCK_READING === 0 && pacer.due) await pacer.pause();
      let key = Infinity;
      for (const { at } of cursors) if (at && at.key < key) key = at.key;
      if (key === Infinity) break;
      const rows: Row[] = [];
      for (const cursor of cursors) {
        if (cursor.at?.key !== key) continue;
        cursor.at.addRows(rows, shards.manifest.segmentOf, cursor.id);
        cursor.at = cursor.keys.next().value;
      }
      if (rows.length > 0) writer.add(key, rows);
    }
    merged.push(writer.finish());
  }
  return merged;
}
