/**
 * The file in the index's folder by which the owner is found. Releases read each other's notices,
 * so fields may be added but never changed.
 */
import fs from "node:fs";
import path from "node:path";
import { OwnFolder } from "../../base/writing";
import { realPath, statIfAny } from "../../sources/paths";

/** Raise it when anything in protocol.ts or api.ts changes its shape or meaning. */
export const PROTOCOL_VERSION = 5;

export interface Notice {
  protocol: number;
  pid: number;
  /** The socket or named pipe. Every ownership has a new one. */
  address: string;
  /** The real paths of the project that the owner has open. */
  root: string;
  index: string;
}

const NAME = "owner.json";

/** The last owner's notice; that process may have died since. */
export function readNotice(index: string): Notice | undefined {
  const file = path.join(index, NAME);
  if (!statIfAny(file)?.isFile()) return undefined;
  try {
    const notice: Notice = JSON.parse(fs.readFileSync(file, "utf8"));
    const isWellFormed = Number.isInteger(notice.pid) && typeof notice.address === "string";
    // A copied folder brings along the notice of the original's owner.
    return isWellFormed && notice.index === realPath(index) ? notice : undefined;
  } catch {
    return undefined;
  }
}

export function postNotice(notice: Notice): void {
  // Replaced, not overwritten: in a copy made of links, the file is also the original's.
  const folder = new OwnFolder(notice.index);
  folder.remove(NAME);
  folder.write(NAME, [JSON.stringify(notice)]);
}

export function isPosted(notice: Notice): boolean {
  return readNotice(notice.index)?.address === notice.address;
}

export function withdrawNotice(notice: Notice): void {
  try {
    if (isPosted(notice)) new OwnFolder(notice.index).remove(NAME);
  } catch {
    // A notice whose socket is gone misleads nobody.
  }
}
