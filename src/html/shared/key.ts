import type { Key } from "./facts";

export const KEY_LENGTH = 11;
export const KEY_RADIX = 32;

const DIGITS = [..."0123456789abcdefghijklmnopqrstuv"].map((digit) => digit.charCodeAt(0));

/** 55 bits from two multiplicative hashes. Threads agree on it with no word between them. */
export function keyOf(id: string): Key {
  let a = 0x811c9dc5 | 0;
  let b = 0x9e3779b9 | 0;
  for (let at = 0; at < id.length; at++) {
    const code = id.charCodeAt(at);
    a = Math.imul(a ^ code, 0x85ebca6b);
    a ^= a >>> 15;
    b = Math.imul(b ^ code, 0xc2b2ae35);
    b ^= b >>> 13;
  }
  const codes: number[] = [];
  for (let shift = 27; shift > 0; shift -= 5) codes.push(DIGITS[(a >>> shift) & 31]);
  for (let shift = 27; shift > 2; shift -= 5) codes.push(DIGITS[(b >>> shift) & 31]);
  return String.fromCharCode(...codes);
}
