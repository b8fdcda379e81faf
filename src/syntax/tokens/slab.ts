/**
 * Small typed arrays, cut from large blocks. A query may lex thousands of functions, each with a
 * dozen arrays, and a block of memory for each array would cost more than the lexing does.
 */
const BLOCK_BYTES = 1 << 16;
const ALIGNMENT = 4;

let block = new ArrayBuffer(0);
let used = 0;

export function newBytes(length: number): Uint8Array {
  const offset = reserve(length);
  return new Uint8Array(block, offset, length);
}

export function newBuffer(length: number): Buffer {
  const offset = reserve(length);
  return Buffer.from(block, offset, length);
}

export function newIntegers(length: number): Int32Array {
  const offset = reserve(length * Int32Array.BYTES_PER_ELEMENT);
  return new Int32Array(block, offset, length);
}

function reserve(bytes: number): number {
  if (used + bytes > block.byteLength) {
    [block, used] = [new ArrayBuffer(Math.max(BLOCK_BYTES, bytes)), 0];
  }
  const offset = used;
  used += Math.ceil(bytes / ALIGNMENT) * ALIGNMENT;
  return offset;
}
