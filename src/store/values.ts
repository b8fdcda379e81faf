/** Keys, and values as msgpack behind a checksum: LevelDB does not verify what it reads. */
import { crc32 } from "node:zlib";
import { Packr, RESET_BUFFER_MODE } from "msgpackr";
import type { Allocate } from "../base/reused-buffer";
import { IndexDamagedError } from "./errors";

const packr = new Packr({ useRecords: false, moreTypes: true });

export const enum Table {
  /** `Manifest` */
  Manifest = "m",
  /** What chose the files; the project stage says what is in it. */
  Survey = "s",
  /** `Links` */
  Links = "l",
  /** The flags that files are compiled with. */
  Contexts = "d",
  /** `CatalogEntry`s, by page. */
  Catalog = "c",
  /** The `#include` operands of the same files, by page. */
  Includes = "i",
  /** `FileRecord`s, by file number. */
  Records = "r",
  /** Posting lists, by segment and bucket. */
  Postings = "p",
  /** `MacroList`s, by segment. */
  Macros = "x",
  /** `Configuration` */
  Configuration = "f",
  /** The names that completion and searches list, by segment. */
  ListedNames = "n",
  /** `GraphManifest` */
  Graph = "g",
  /** The graph's shards, by file number. The graph stage says what is in them. */
  Shards = "h",
  /** The first key of each page of the graph's relations, by segment. */
  Directories = "o",
  /** Those pages, by segment and page number. */
  Pages = "q",
  /** The latest commit's number, as a key with no value. It is the last table. */
  Commits = "z",
}

export function keyOf(table: Table, first = 0, second = 0): Buffer {
  const key = Buffer.allocUnsafe(9);
  key[0] = table.charCodeAt(0);
  key.writeUInt32BE(first, 1);
  key.writeUInt32BE(second, 5);
  return key;
}

export function pack(value: unknown): Buffer {
  return packr.pack(value);
}

export function unpack<T>(bytes: Uint8Array): T {
  return packr.unpack(bytes) as T;
}

export function seal(value: unknown, allocate: Allocate = Buffer.allocUnsafe): Buffer {
  const packed = packr.pack(value, RESET_BUFFER_MODE);
  const sealed = allocate(packed.length + 4);
  sealed.writeUInt32BE(crc32(packed), 0);
  packed.copy(sealed, 4);
  return sealed;
}

export function unseal<T>(sealed: Buffer): T {
  const packed = sealed.subarray(4);
  if (sealed.length < 5 || sealed.readUInt32BE(0) !== crc32(packed)) {
    throw new IndexDamagedError("a stored value fails its checksum");
  }
  return unpack(packed);
}

/** Every key that a manifest leads to is written, so a missing one is damage. */
export function valueIn<T>(bytes: Buffer | undefined): T {
  if (!bytes) throw new IndexDamagedError("a stored value is missing");
  return unseal(bytes);
}
