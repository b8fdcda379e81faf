/** Joins segments of postings into one, and leaves out what is no longer true. */
import type { Pacer } from "../base/pacer";
import { hashName } from "../syntax/name-hash";
import { Change } from "./change";
import { macroListOf } from "./macro-directory";
import { Mention } from "./mentions";
import {
  bitsFor,
  bucketOf,
  encodeBuckets,
  PostingBuffer,
  readBucket,
  type Segment,
} from "./postings";
import type { Snapshot } from "./snapshot";

/** Segments with fewer postings than this are merged when there are too many of them. */
const SMALL_SEGMENT = 300_000;
const MAX_SMALL_SEGMENTS = 8;
/** A name is looked up in each segment, so the many that a large build leaves become one. */
const MAX_LARGE_SEGMENTS = 3;
/** The work goes by slices of the hashes, each of `2 ** SLICE_BITS` buckets. */
const SLICE_BITS = 6;

/** Some that are many, small or mostly dead. None if there is no need. */
export function segmentsToMerge({ catalog, manifest }: Snapshot): Segment[] {
  const { segments } = manifest;
  const small = segments
    .filter(({ postings }) => postings < SMALL_SEGMENT)
    .sort((a, b) => a.postings - b.postings);
  if (segments.length - small.length > MAX_LARGE_SEGMENTS) return segments;
  const liveFiles = new Uint32Array(manifest.nextSegment);
  for (const entry of catalog) if (entry) liveFiles[entry.segment]++;
  // What one save leaves behind can wait until the small ones are merged.
  const wasted = segments.find(({ id, files }) => files > 1 && liveFiles[id] * 2 < files);
  if (wasted) return [wasted];
  return small.length > MAX_SMALL_SEGMENTS ? small.slice(0, MAX_SMALL_SEGMENTS / 2) : [];
}

export async function merge(base: Snapshot, segments: Segment[], pacer: Pacer): Promise<Change> {
  const segmentOf = new Int32Array(base.catalog.map((entry) => entry?.segment ?? -1));
  const bucketBits = bitsFor(segments.reduce((sum, { postings }) => sum + postings, 0));
  const sliceBits = Math.max(0, bucketBits - SLICE_BITS);
  // By the top bits of a hash, so it may say too much.
  const declaredBits = Math.min(bucketBits + 14, 25);
  const declared = new Uint8Array(2 ** declaredBits);
  const gathered = new PostingBuffer();
  const buckets: Buffer[] = [];
  const macros = new PostingBuffer();
  let postings = 0;

  for (let slice = 0; slice < 2 ** sliceBits; slice++) {
    if (pacer.due) await pacer.pause();
    for (const { id, bucketBits: own } of segments) {
      const width = 2 ** (own - sliceBits);
      for (let bucket = Math.floor(slice * width); bucket < (slice + 1) * width; bucket++) {
        readBucket(base.bucket(id, bucket), (file, mention, hash) => {
          if (segmentOf[file] !== id || bucketOf(hash, sliceBits) !== slice) return;
          gathered.add(hash, file, mention);
          if (mention & (Mention.DeclaresValue | Mention.DeclaresType)) {
            declared[bucketOf(hash, declaredBits)] = 1;
          }
        });
      }
    }
    postings += gathered.count;
    const pairs = gathered.take();
    macros.append(macroListOf(pairs));
    const end = (slice + 1) * 2 ** (bucketBits - sliceBits);
    buckets.push(...encodeBuckets(pairs, bucketBits, buckets.length, end));
  }

  const change = new Change();
  for (const { id } of segments) {
    if (pacer.due) await pacer.pause();
    const names = base.listedNames(id).toString().split("\n");
    const kept = names.filter((name) => name && declared[bucketOf(hashName(name), declaredBits)]);
    change.addListedNames(Buffer.from(kept.map((name) => `${name}\n`).join("")));
  }
  change.replaceSegments(base, segments, { bucketBits, buckets, postings, macros: macros.take() });
  return change;
}
