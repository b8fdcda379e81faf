import fs from "node:fs";
import type { Allocate } from "../base/reused-buffer";
import { UserError } from "../base/user-error";
import { type EncodingChoice, toUtf8 } from "./text/encoding";
import { describeFailure } from "./text/failure";

const MEGABYTE = 1024 * 1024;
export const MAX_SOURCE_BYTES = 64 * MEGABYTE;

/**
 * A source file as UTF-8 with no byte-order mark. Line ends stay, unless all are lone CRs. A file
 * that cannot be indexed throws a `UserError` whose message is the reason, without the path.
 */
export function readSource(
  absolutePath: string,
  encoding?: EncodingChoice,
  allocate: Allocate = Buffer.allocUnsafe,
): Buffer {
  let bytes: Buffer;
  try {
    bytes = readRegularFile(absolutePath, allocate);
  } catch (error) {
    throw error instanceof UserError ? error : new UserError(describeFailure(error));
  }
  const text = toUtf8(bytes, encoding);
  if (!text) throw new UserError("binary file, not source text");
  return text;
}

/** For a file that was indexed, and may have gone or become unreadable since. `encoding` is the one it had. */
export function readSourceOrNothing(file: string, encoding?: EncodingChoice): Buffer {
  try {
    return readSource(file, encoding);
  } catch (error) {
    if (error instanceof UserError) return Buffer.alloc(0);
    throw error;
  }
}

function readRegularFile(file: string, allocate: Allocate): Buffer {
  // Without O_NONBLOCK, opening a FIFO waits for a writer.
  const descriptor = fs.openSync(file, fs.constants.O_RDONLY | fs.constants.O_NONBLOCK);
  try {
    const stats = fs.fstatSync(descriptor);
    if (!stats.isFile()) throw new UserError("not a regular file");
    if (stats.size > MAX_SOURCE_BYTES) {
      const size = Math.ceil(stats.size / MEGABYTE);
      throw new UserError(
        `too large: ${size} MB, over the ${MAX_SOURCE_BYTES / MEGABYTE} MB limit`,
      );
    }
    const bytes = allocate(stats.size);
    let filled = 0;
    while (filled < bytes.length) {
      const read = fs.readSync(descriptor, bytes, filled, bytes.length - filled, filled);
      if (read === 0) return bytes.subarray(0, filled);
      filled += read;
    }
    return bytes;
  } finally {
    fs.closeSync(descriptor);
  }
}
