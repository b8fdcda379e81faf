/** Tells a file's encoding from its bytes. */
import { isUtf8 } from "node:buffer";
import { decodeAs } from "./code-pages";
import { guessEncoding } from "./guess-encoding";

const SAMPLE_BYTES = 8192;
const LINE_FEED = 0x0a;
const CARRIAGE_RETURN = 0x0d;

/** Names the encoding of bytes that are not valid Unicode. With no answer, it is guessed. */
export type EncodingChoice = (bytes: Buffer) => string | undefined;

export type UnicodeEncoding = "utf-8" | "utf-16le" | "utf-16be" | "utf-32le" | "utf-32be";

/** UTF-32LE stands before UTF-16LE, whose mark it begins with. */
const MARKS: [UnicodeEncoding, number[]][] = [
  ["utf-8", [0xef, 0xbb, 0xbf]],
  ["utf-32le", [0xff, 0xfe, 0, 0]],
  ["utf-32be", [0, 0, 0xfe, 0xff]],
  ["utf-16le", [0xff, 0xfe]],
  ["utf-16be", [0xfe, 0xff]],
];

/** The text as UTF-8 with no byte-order mark, or undefined if the bytes are not text. */
export function toUtf8(bytes: Buffer, choose?: EncodingChoice): Buffer | undefined {
  const { encoding, start } = detectUnicode(bytes);
  let text = start === 0 ? bytes : bytes.subarray(start);
  if (encoding !== "utf-8") text = Buffer.from(decodeWide(text, encoding));
  if (text.includes(0) || !isUtf8(text)) {
    if (looksBinary(text)) return undefined;
    // Compilers read a stray NUL as white space.
    replaceByte(text, 0, 0x20);
    if (!isUtf8(text)) text = Buffer.from(decodeAs(text, choose?.(text) || guessEncoding(text)));
  }
  if (usesLoneCarriageReturns(text)) replaceByte(text, CARRIAGE_RETURN, LINE_FEED);
  return text;
}

/** The encoding that a file's first bytes show, else UTF-8, and where the text starts. */
export function detectUnicode(bytes: Buffer): { encoding: UnicodeEncoding; start: number } {
  for (const [encoding, mark] of MARKS) {
    if (mark.every((byte, at) => bytes[at] === byte)) return { encoding, start: mark.length };
  }
  return { encoding: detectUnmarkedUtf16(bytes.subarray(0, SAMPLE_BYTES)) ?? "utf-8", start: 0 };
}

/** Code is mostly ASCII, so in UTF-16 every other byte tends to be zero. */
function detectUnmarkedUtf16(sample: Buffer): UnicodeEncoding | undefined {
  if (!sample.includes(0)) return undefined;
  const zeros = [0, 0];
  sample.forEach((byte, at) => (zeros[at % 2] += byte === 0 ? 1 : 0));
  const [even, odd] = zeros;
  if (Math.max(even, odd) < sample.length / 8) return undefined;
  if (odd > even * 8) return "utf-16le";
  return even > odd * 8 ? "utf-16be" : undefined;
}

function decodeWide(bytes: Buffer, encoding: UnicodeEncoding): string {
  if (encoding.startsWith("utf-16")) return new TextDecoder(encoding).decode(bytes);
  let text = "";
  for (let at = 0; at + 4 <= bytes.length; at += 4) {
    const point = encoding === "utf-32le" ? bytes.readUInt32LE(at) : bytes.readUInt32BE(at);
    text += String.fromCodePoint(point <= 0x10ffff ? point : 0xfffd);
  }
  return text;
}

function looksBinary(bytes: Buffer): boolean {
  const sample = bytes.subarray(0, SAMPLE_BYTES);
  // Tabs, line ends, page breaks, the DOS end-of-file mark and terminal colours are all text.
  const controls = sample.filter((byte) => byte < 0x09 || (byte > 0x0d && byte < 0x1a)).length;
  return controls > 1 && controls > sample.length / 50;
}

/** Classic Mac OS line ends. A tool may have added one line feed at the very end. */
function usesLoneCarriageReturns(text: Buffer): boolean {
  const lineFeed = text.indexOf(LINE_FEED);
  if (lineFeed < 0) return true;
  return lineFeed === text.length - 1 && text[lineFeed - 1] !== CARRIAGE_RETURN;
}

function replaceByte(bytes: Buffer, from: number, to: number): void {
  for (let at = bytes.indexOf(from); at >= 0; at = bytes.indexOf(from, at + 1)) bytes[at] = to;
}
