import fs from "node:fs";
import { detectUnicode, toUtf8 } from "./encoding";

const CHUNK_BYTES = 4 * 1024 * 1024;

/** A file of any size as pieces of UTF-8. What is not text comes as it is. */
export function* readChunks(file: string): Generator<Buffer> {
  const descriptor = fs.openSync(file, "r");
  const readNext = (): Buffer => {
    const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
    return chunk.subarray(0, fs.readSync(descriptor, chunk));
  };
  try {
    let chunk = readNext();
    if (chunk.length === fs.fstatSync(descriptor).size) {
      yield toUtf8(chunk) ?? chunk;
      return;
    }
    const { encoding, start } = detectUnicode(chunk);
    const decoder = encoding.startsWith("utf-16") ? new TextDecoder(encoding) : undefined;
    for (chunk = chunk.subarray(start); chunk.length > 0; chunk = readNext()) {
      yield decoder ? Buffer.from(decoder.decode(chunk, { stream: true })) : chunk;
    }
  } finally {
    fs.closeSync(descriptor);
  }
}
