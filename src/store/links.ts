/** The include graph, as arrays by file number. */
export interface Links {
  /** File `n`'s links are those from `first[n]` up to `first[n + 1]`. */
  first: Int32Array;
  target: Int32Array;
  /** Which of the file's `#include`s makes the link, or -1 for a `-include` flag. */
  directive: Int32Array;
  certain: Uint8Array;
  /** For each file, whether a compiler command names it. */
  isCompiled: Uint8Array;
  /** For each file, an index into `Snapshot.contexts`, or -1. */
  contexts: Int32Array;
}

export const NO_LINKS: Links = {
  first: new Int32Array(1),
  target: new Int32Array(0),
  directive: new Int32Array(0),
  certain: new Uint8Array(0),
  isCompiled: new Uint8Array(0),
  contexts: new Int32Array(0),
};
