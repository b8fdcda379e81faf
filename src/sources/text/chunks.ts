import { isUtf8 } from "node:buffer";
import fs from "node:fs";
import { detectUnicode, type EncodingChoice, toUtf8 } from "./encoding";

const CHUNK_BYTES = 4 * 1024 * 1024;

/** A file of any size as pieces of UTF-8. What is not text comes as it is. */
export function* readChunks(file: string, choose?: EncodingChoice): Generator<Buffer> {
  const descriptor = fs.openSync(file, "r");
  const readNext = (): Buffer => {
    const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
    return chunk.subarray(0, fs.readSync(descriptor, chunk));
  };
  const decoded = (piece: Buffer): Buffer =>
    isUtf8(piece) ? piece : (toUtf8(piece, choose) ?? piece);
  try {
    let chunk = readNext();
    if (chunk.length === fs.fstatSync(descriptor).size) {
      yield toUtf8(chunk, choose) ?? chunk;
      return;
    }
    const { encoding, start } = detectUnicode(chunk);
    const decoder = encoding.startsWith("utf-16") ? new TextDecoder(encoding) : undefined;
    let rest: Buffer = Buffer.alloc(0);
    for (chunk = chunk.subarray(start); chunk.length > 0; chunk = readNext()) {
      if (decoder) {
        yield Buffer.from(decoder.decode(chunk, { stream: true }));
        continue;
      }
      // No encoding has a comma inside a character.
      const cut = chunk.lastIndexOf(",") + 1;
      const whole = cut > 0 ? [rest, chunk.subarray(0, cut)] : [];
      if (cut > 0) yield decoded(rest.length > 0 ? Buffer.concat(whole) : whole[1]);
      rest = cut > 0 ? chunk.subarray(cut) : Buffer.concat([rest, chunk]);
    }
    yield decoded(rest);
  } finally {
    fs.closeSync(descriptor);
  }
}
