import { UserError } from "../base/user-error";

/** Another process has the index open. */
export class IndexLockedError extends Error {
  override name = "IndexLockedError";
}

/** Something that was stored cannot be read back. The facts must be built again. */
export class IndexDamagedError extends Error {
  override name = "IndexDamagedError";
}

/** The system's words alone. Node's messages end with the call and the path, LevelDB's with these. */
export function reasonIn(message: string): string {
  return message
    .replace(/, \w+( '.*')?$/s, "")
    .split(": ")
    .at(-1)!;
}

export function cannotWrite(folder: string, reason: string): UserError {
  const remedy = /space|quota|too large/i.test(reason) ? "make room there" : "mend that";
  return new UserError(
    `cannot write the index in ${folder}: ${reason}; ${remedy}, or choose another place with --index`,
  );
}
