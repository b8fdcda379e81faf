type NumberArray = Uint8Array | Int32Array | Uint32Array;

/** A longer copy of a typed array: at least twice as long, so that growing stays linear. */
export function grow<T extends NumberArray>(array: T, atLeast = 0): T {
  const Type = array.constructor as new (length: number) => T;
  const longer = new Type(Math.max(array.length * 2, atLeast));
  longer.set(array);
  return longer;
}

/** Room for twice the `needed` bytes. The new part is not cleared, so it costs nothing until it is used. */
export function growBuffer(bytes: Buffer, needed: number): Buffer<ArrayBuffer> {
  const longer = Buffer.allocUnsafeSlow(2 * needed);
  longer.set(bytes);
  return longer;
}
