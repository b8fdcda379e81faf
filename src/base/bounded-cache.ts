import { LRUCache } from "lru-cache";

/** However large its values are, a cache keeps this many: work goes back and forth among a few. */
const ALWAYS_KEPT = 4;

/** Drops the least recently used values once all weigh over `megabytes`. `weigh` gives bytes. */
export function boundedCache<K extends NonNullable<unknown>, V extends NonNullable<unknown>>(
  megabytes: number,
  weigh: (value: V) => number,
): LRUCache<K, V> {
  const maxSize = megabytes << 20;
  return new LRUCache<K, V>({
    maxSize,
    sizeCalculation: (value) => Math.max(1, Math.min(weigh(value), maxSize / ALWAYS_KEPT)),
  });
}
