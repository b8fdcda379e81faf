/**
 * The hash that leads from a name to its files. It ignores the case of letters, so a query that
 * folds case is as quick as any. It is part of the index's format.
 */
export const HASH_SEED = 0x811c9dc5 | 0;

export function hashStep(hash: number, byte: number): number {
  return Math.imul(hash ^ (byte | 0x20), 0x01000193);
}

export function hashFinish(hash: number): number {
  const mixed = Math.imul(hash ^ (hash >>> 15), 0x85ebca6b);
  return mixed ^ (mixed >>> 13);
}

export function hashBytes(bytes: Uint8Array): number {
  return hashFinish(bytes.reduce(hashStep, HASH_SEED));
}

export function hashName(name: string): number {
  let hash = HASH_SEED;
  for (let at = 0; at < name.length; at++) {
    const code = name.charCodeAt(at);
    if (code > 0x7f) return hashBytes(Buffer.from(name)) >>> 0;
    hash = hashStep(hash, code);
  }
  return hashFinish(hash) >>> 0;
}
