import zlib from "node:zlib";

/** Why this Node cannot run us, if it cannot. `zlib.crc32` is the newest part of it that we use. */
export function nodeFault(): string | undefined {
  if (typeof zlib.crc32 === "function") return undefined;
  return `Node.js ${process.version} is too old. Install 20.15, or 22.2 or later`;
}
