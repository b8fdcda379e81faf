import fs from "node:fs";
import path from "node:path";
import { UserError } from "../base/user-error";

const NO_ROOM = /no space|enough space|quota|too large|disk (is )?full/i;
/** The system's other reasons to refuse a file, which throwing the facts away would not mend. */
const REFUSALS =
  /read-only|write.protected|denied|not permitted|too many open|cannot allocate|not enough memory|insufficient|another process|sharing violation/i;
/** What `fcntl` or LevelDB says of a lock that is held. Any other failure is the file system's. */
const LOCK_IS_HELD = /temporarily unavailable|try again|denied|already held/i;
/** LevelDB removes a table that it could not finish, so a disk that was full has this much again. */
const NEARLY_FULL_BYTES = 32 << 20;

/** Another process has the index open. */
export class IndexLockedError extends Error {
  override name = "IndexLockedError";
}

/** Something that was stored cannot be read back. The facts must be built again. */
export class IndexDamagedError extends Error {
  override name = "IndexDamagedError";
}

/** The files that a query needs were resolved for newer facts than it has. It must start again. */
export class SupersededError extends Error {
  override name = "SupersededError";
}

/** The system refuses to write the index, as on a full disk. */
export class UnwritableError extends UserError {}

/** The system's words alone. Node's messages end with the call and the path, LevelDB's with these. */
export function reasonIn(message: string): string {
  return message
    .replace(/, \w+( '.*')?$/s, "")
    .split(": ")
    .at(-1)!
    .replace(/\.?\s*$/, "");
}

export function cannotWrite(folder: string, reason: string): UserError {
  const remedy = NO_ROOM.test(reason) ? "make room there" : "mend that";
  return new UnwritableError(
    `cannot write the index in ${folder}: ${reason}; ${remedy}, or choose another place with --index`,
  );
}

/** Damage shows in more ways than can be listed, so it is whatever is not known to be another fault. */
export function classify(error: unknown, folder: string): Error {
  if (error instanceof IndexDamagedError) return error;
  const { code, message } = ((error as Error).cause ?? error) as Error & { code?: string };
  const reason = reasonIn(message);
  if (code === "LEVEL_LOCKED") return classifyLockFailure(message, folder);
  if (NO_ROOM.test(reason) || REFUSALS.test(reason)) return cannotWrite(folder, reason);
  // Windows words its reasons, which end in a line break, in the user's language.
  if (code === "LEVEL_IO_ERROR" && message.endsWith("\n") && isNearlyFull(folder)) {
    return cannotWrite(folder, `no space is left (${reason})`);
  }
  return new IndexDamagedError(reason);
}

/** The binding reports every failure to take the lock as a lock that is held. */
function classifyLockFailure(message: string, folder: string): Error {
  const reason = reasonIn(message);
  if (message.startsWith("IO error: LockFile ")) {
    // On Windows, to lock the file is only to create or open it.
    if (NO_ROOM.test(reason) || /denied|protected/i.test(reason)) {
      return cannotWrite(folder, reason);
    }
  } else if (!LOCK_IS_HELD.test(reason)) {
    return new UserError(
      `the file system of ${folder} has no working locks (${reason}); ` +
        "keep the index on a local disk with --index",
    );
  }
  return new IndexLockedError(`${folder} is in use`);
}

function isNearlyFull(folder: string): boolean {
  try {
    const { bavail, bsize } = fs.statfsSync(path.dirname(folder));
    return bavail * bsize < NEARLY_FULL_BYTES;
  } catch {
    return false;
  }
}
