import type { Project } from "../../src/syntax/assembly/macros/splices";

/** What a file of assembly sees if it has no `#define` and includes nothing. */
export const ALONE: Project = {
  possible: () => [],
  sure: () => undefined,
  moveTo: () => undefined,
  isInactive: () => false,
  includedBy: () => [],
  headerAt: () => undefined,
};
