import { statIfAny } from "../../sources/paths";
import type { Stamp } from "../../store/catalog";

/** Some file systems keep times to the nearest two seconds. */
const COARSE_CLOCK_MS = 2000;
/** The others step with the kernel's tick. */
const FINE_CLOCK_MS = 20;

/** Matches no file, so the next update looks at the text. */
const UNTRUSTED: Stamp = { size: -1, modified: 0, changed: 0 };

export function stampOf(file: string): Stamp | undefined {
  const stats = statIfAny(file);
  return stats && { size: stats.size, modified: stats.mtimeMs, changed: stats.ctimeMs };
}

/** The stamp to remember. A file written a moment ago could be written again with the same one. */
export function trustedStampOf(file: string): Stamp {
  const stamp = stampOf(file);
  if (!stamp) return UNTRUSTED;
  const step = stamp.changed % 1000 === 0 ? COARSE_CLOCK_MS : FINE_CLOCK_MS;
  return Math.abs(Date.now() - stamp.changed) > step ? stamp : UNTRUSTED;
}

export function sameStamp(a: Stamp, b: Stamp | undefined): boolean {
  return a.size === b?.size && a.modified === b.modified && a.changed === b.changed;
}
