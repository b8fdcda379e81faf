/** A place for files that cannot be named, or cannot be written, where they belong. */
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { UserError } from "../base/user-error";
import { OwnFolder } from "../base/writing";

/** A folder of this user's alone, under the temporary one, that is always the same for a key. */
export function plainFolderFor(key: string): OwnFolder {
  const user = process.getuid?.();
  const parent = path.join(os.tmpdir(), `calltree-names-${user ?? "user"}`);
  new OwnFolder(parent).make(0o700);
  const stats = fs.lstatSync(parent);
  if (!stats.isDirectory() || (user !== undefined && stats.uid !== user)) {
    throw new UserError(`${parent} belongs to another user. Set TMPDIR to a folder of your own.`);
  }
  return new OwnFolder(parent).folder(shortHash(key)).make();
}

/** 64-bit FNV-1a. Loading `node:crypto` would slow down every one-shot query. */
export function shortHash(text: string): string {
  let hash = 0xcbf29ce484222325n;
  for (const byte of Buffer.from(text)) {
    hash = BigInt.asUintN(64, (hash ^ BigInt(byte)) * 0x100000001b3n);
  }
  return hash.toString(36);
}
