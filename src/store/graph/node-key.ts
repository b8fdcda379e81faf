/**
 * A node of the stored graph is one number: its home file, the serial number of its declaration in
 * that file, and which part of that declaration it is. Serial numbers outlast edits (see
 * `Serials`), so an edit leaves true the keys that other files' shards hold.
 */
import type { VarintReader, VarintWriter } from "../varint";

export type NodeKey = number;

export const enum Part {
  /** A function, type or enumerator itself. */
  Whole,
  Macro,
  /** A variable or field. */
  Storage,
  /** That variable or field, as a slot for a function's address. */
  Slot,
  /** What a function returns, as a slot. */
  Result,
  /** The members that the compiler writes for a class. */
  FirstUnwritten = 8,
  /** A function's parameters by position, and then its other locals, as slots. */
  FirstParameter = 16,
  FirstLocal = 272,
  Limit = 1024,
}

/** A node that no file declares, as `printf`, has a hash of its id for a file and a serial number. */
const FIRST_HASHED_FILE = 2 ** 20;
export const SERIAL_LIMIT = 2 ** 22;
const PER_FILE = SERIAL_LIMIT * Part.Limit;

export function nodeKey(file: number, serial: number, part: Part): NodeKey {
  return file * PER_FILE + serial * Part.Limit + part;
}

/** Takes 42 of the hash's bits. */
export function hashedKey(hash: Buffer, part: Part): NodeKey {
  const file = FIRST_HASHED_FILE + (hash.readUInt32LE(0) % FIRST_HASHED_FILE);
  return nodeKey(file, hash.readUInt32LE(4) % SERIAL_LIMIT, part);
}

export function homeOf(key: NodeKey): number {
  return Math.floor(key / PER_FILE);
}

export function isHashed(key: NodeKey): boolean {
  return key >= FIRST_HASHED_FILE * PER_FILE;
}

export function serialOf(key: NodeKey): number {
  return key >>> 10;
}

export function partOf(key: NodeKey): Part {
  return key & (Part.Limit - 1);
}

export function withPart(key: NodeKey, part: Part): NodeKey {
  return key - partOf(key) + part;
}

export function isSlot(key: NodeKey): boolean {
  const part = partOf(key);
  return part === Part.Slot || part === Part.Result || isLocal(key);
}

/** A parameter is one too. */
export function isLocal(key: NodeKey): boolean {
  return partOf(key) >= Part.FirstParameter;
}

export function isUnwritten(key: NodeKey): boolean {
  return partOf(key) >= Part.FirstUnwritten && !isLocal(key);
}

/** The commonest parts fit in the serial number's last bits. This one says that the part follows. */
const OTHER_PART = 3;

/** A key at home in `file` takes two bytes or so. */
export function writeKey(writer: VarintWriter, key: NodeKey, file: number): void {
  const home = homeOf(key);
  const part = partOf(key);
  writer.write((serialOf(key) << 3) | (Math.min(part, OTHER_PART) << 1) | Number(home !== file));
  if (part >= OTHER_PART) writer.write(part);
  if (home !== file) writer.write(home);
}

export function readKey(reader: VarintReader, file: number): NodeKey {
  const code = reader.read();
  const short = (code >> 1) & 3;
  const part = short === OTHER_PART ? reader.read() : short;
  return nodeKey(code & 1 ? reader.read() : file, code >> 3, part);
}
