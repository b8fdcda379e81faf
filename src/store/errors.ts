/** Another process has the index open. */
export class IndexLockedError extends Error {
  override name = "IndexLockedError";
}

/** Something that was stored cannot be read back. The facts must be built again. */
export class IndexDamagedError extends Error {
  override name = "IndexDamagedError";
}
