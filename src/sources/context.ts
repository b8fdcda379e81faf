import type { Pacer } from "../base/pacer";
import type { Flags } from "./build/flags";
import type { Disk } from "./disk/disk";
import type { Exclusion } from "./exclude";
import type { EncodingChoice } from "./text/encoding";

/** What all the steps of one collection share. */
export interface Context {
  disk: Disk;
  pacer: Pacer;
  isExcluded: Exclusion;
  /** The user's `-e` arguments. Their paths start at the root. */
  extraFlags: Flags;
  /** The user's `--encoding`, which holds for lists and logs too. */
  encoding: EncodingChoice;
  /** The reason for each path that was left out. */
  skipped: Map<string, string>;
  notes: Set<string>;
}
