/**
 * The hot loops of a query that asks thousands of records for one name each. They read the packed
 * bytes in place, and avoid branches that the processor would guess wrongly.
 */
import { USAGE_BITS } from "../syntax/facts";
import { Byte } from "../syntax/tokens/spans";

export function countLineFeeds(bytes: Uint8Array, end: number): number {
  let count = 0;
  for (let at = 0; at < end; at++) count += isLineFeed(bytes[at]);
  return count;
}

/** 1 or 0. */
function isLineFeed(byte: number): number {
  return ((byte ^ Byte.LineFeed) - 1) >>> 31;
}

/** The occurrences of the name with this number. `bytes` has two varints for each: a step, a code. */
export function findOccurrences(bytes: Uint8Array, name: number): [offset: number, code: number][] {
  const found: [number, number][] = [];
  for (let at = 0, offset = 0, end = bytes.length; at < end;) {
    let byte = bytes[at++];
    offset += byte & 0x7f;
    for (let shift = 7; byte > 0x7f; shift += 7) offset += ((byte = bytes[at++]) & 0x7f) << shift;

    // A code has one byte or two about as often, and seldom more.
    const first = bytes[at++];
    const hasSecond = first >> 7;
    byte = bytes[at - 1 + hasSecond] & -hasSecond;
    at += hasSecond;
    let code = (first & 0x7f) | ((byte & 0x7f) << 7);
    for (let shift = 14; byte > 0x7f; shift += 7) code |= ((byte = bytes[at++]) & 0x7f) << shift;
    if (code >> USAGE_BITS === name) found.push([offset, code]);
  }
  return found;
}
