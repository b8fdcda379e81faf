/**
 * Where an owner listens. The socket is not in the index's folder, whose path may be too long for
 * one and whose file system may not hold one.
 */
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { OwnFolder } from "../../base/writing";

const PREFIX = "calltree-";
const SOCKET_NAME = "owner.sock";
const PIPE_PREFIX = `\\\\.\\pipe\\${PREFIX}`;
/** The least among the systems: macOS's. A longer path is cut short without an error. */
const MAX_SOCKET_PATH_BYTES = 103;

const usesPipes = process.platform === "win32";

/** A new address that only this user can reach. */
export function createAddress(): string {
  if (usesPipes) return PIPE_PREFIX + crypto.randomUUID();
  try {
    return createSocketPath(path.resolve(os.tmpdir()));
  } catch {
    return createSocketPath("/tmp");
  }
}

function createSocketPath(parent: string): string {
  const longest = path.join(parent, `${PREFIX}XXXXXX`, SOCKET_NAME);
  if (Buffer.byteLength(longest) > MAX_SOCKET_PATH_BYTES) throw new Error(`${parent} is too long`);
  return new OwnFolder(parent).makeUnique(PREFIX).reach(SOCKET_NAME);
}

/**
 * Whether `createAddress` made it for this user, and it is still there. A notice can come with a
 * downloaded project, and must not lead us to some other socket.
 */
export function isOwnAddress(address: string): boolean {
  if (usesPipes) {
    return address.startsWith(PIPE_PREFIX) && /^[\w-]+$/.test(address.slice(PIPE_PREFIX.length));
  }
  const folder = path.dirname(address);
  if (path.basename(address) !== SOCKET_NAME || !path.basename(folder).startsWith(PREFIX)) {
    return false;
  }
  try {
    const stats = fs.lstatSync(folder);
    const isOurs = stats.isDirectory() && stats.uid === process.geteuid?.();
    return isOurs && fs.lstatSync(address).isSocket();
  } catch {
    return false;
  }
}

/** For an address that this process created, or that `isOwnAddress` vouches for. */
export function removeAddress(address: string): void {
  if (usesPipes) return;
  const folder = path.dirname(address);
  try {
    new OwnFolder(folder).remove(SOCKET_NAME);
    new OwnFolder(path.dirname(folder)).removeIfEmpty(path.basename(folder));
  } catch {
    // What is left in the temporary folder does no harm.
  }
}
