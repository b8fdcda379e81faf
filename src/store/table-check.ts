/**
 * LevelDB writes a checksum for each block of a table, but `level` cannot have it verified, and a
 * damaged key aborts the process or uncovers an older value. So the tables that something else may
 * have written to are verified here, before LevelDB sees them.
 */
import fs from "node:fs";
import path from "node:path";
import { statIfAny } from "../sources/paths";
import { VarintReader } from "./varint";

const FOOTER_BYTES = 48;
const MAGIC = 0xdb4775248b80fb57n;
const CHECKSUM_BYTES = 4;
/** A block's last byte says whether it is compressed. */
const MAX_BLOCK_TYPE = 1;

export function hasDamagedTable(folder: string): boolean {
  if (!fs.existsSync(folder)) return false;
  const names = fs.readdirSync(folder);
  const named = (pattern: RegExp): string[] =>
    names.filter((name) => pattern.test(name)).map((name) => path.join(folder, name));
  // LevelDB ends a table before it enters it in the manifest, which every opening writes anew.
  const lastEntry = Math.min(...named(/^MANIFEST-/).map((file) => statIfAny(file)?.mtimeMs ?? 0));
  return named(/\.ldb$/)
    .filter((file) => (statIfAny(file)?.ctimeMs ?? 0) > lastEntry)
    .some((file) => !isSound(readIfAny(file)));
}

/** A running owner may delete a table at any time. */
function readIfAny(file: string): Buffer {
  try {
    return fs.readFileSync(file);
  } catch {
    return Buffer.alloc(0);
  }
}

function isSound(table: Buffer): boolean {
  // With no footer it is unfinished, as after a kill. LevelDB drops it, or else refuses it itself.
  if (table.length < FOOTER_BYTES || table.readBigUInt64LE(table.length - 8) !== MAGIC) return true;
  const footerStart = table.length - FOOTER_BYTES;
  const bounds = blockBounds(table, footerStart);
  if (bounds.length < 3 || bounds.at(-1) !== footerStart) return false;

  // The footer has no checksum. It gives the start and the size of the last two blocks.
  const footer = new VarintReader(table.subarray(footerStart));
  return [-3, -2].every((block) => {
    const [start, end] = [bounds.at(block)!, bounds.at(block + 1)!];
    return footer.read() === start && footer.read() === end - start - 1 - CHECKSUM_BYTES;
  });
}

/**
 * Where the blocks start and end, as far as they are sound. A block ends where its checksum
 * follows, which spares reading the table's compressed index.
 */
function blockBounds(table: Buffer, limit: number): number[] {
  const steps = crc32cTable();
  const bounds = [0];
  for (let at = 0, crc = -1; at < limit;) {
    const byte = table[at++];
    crc = steps[(crc ^ byte) & 0xff] ^ (crc >>> 8);
    if (byte > MAX_BLOCK_TYPE || masked(~crc) !== table.readInt32LE(at)) continue;
    bounds.push((at += CHECKSUM_BYTES));
    crc = -1;
  }
  return bounds;
}

/** The form in which LevelDB stores a checksum. */
function masked(crc: number): number {
  return (((crc >>> 15) | (crc << 17)) + 0xa282ead8) | 0;
}

function crc32cTable(): Int32Array {
  return Int32Array.from({ length: 256 }, (_, crc) => {
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0x82f63b78 : 0);
    return crc;
  });
}
