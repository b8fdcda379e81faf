type NumberArray = Uint8Array | Int32Array | Uint32Array;

/** A longer copy of a typed array: at least twice as long, so that growing stays linear. */
export function grow<T extends NumberArray>(array: T, atLeast = 0): T {
  const Type = array.constructor as new (length: number) => T;
  const longer = new Type(Math.max(array.length * 2, atLeast));
  longer.set(array);
  return longer;
}
