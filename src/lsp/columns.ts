/** The index counts columns in bytes. A client counts in bytes or in UTF-16 code units. */

export type Encoding = "utf-8" | "utf-16";

/** From the client's column to an index into the line's string. */
export function toIndex(line: string, column: number, encoding: Encoding): number {
  if (encoding === "utf-16") return Math.min(column, line.length);
  return Buffer.from(line).toString("utf8", 0, column).length;
}

export function fromIndex(line: string, index: number, encoding: Encoding): number {
  return encoding === "utf-16" ? index : Buffer.byteLength(line.slice(0, index));
}
