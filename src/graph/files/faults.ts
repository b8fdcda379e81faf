import { IndexDamagedError } from "../../store/errors";
import type { IndexedFile } from "./indexed-file";

/** Errors that are no bug in our reading of some code, and that must end the query. */
const PASSED_ON = new Set(["UserError", "AbortError"]);

/** Lets a bug of ours cost the function that shows it, and not the whole answer. */
export class Faults {
  private readonly reported = new Set<string>();

  constructor(private readonly warn: (message: string) => void) {}

  /** What `work` gives, or `fallback` if it throws. */
  contain<T>(file: IndexedFile, offset: number, fallback: T, work: () => T): T {
    try {
      return work();
    } catch (error) {
      this.report(file, offset, error);
      return fallback;
    }
  }

  /** Warns once for each function. */
  report(file: IndexedFile, offset: number, error: unknown): void {
    if (!isBug(error)) throw error;
    const { name, nameOffset } = file.containersAt(offset)[0] ?? {
      name: "a name",
      nameOffset: offset,
    };
    const subject = `${name} at ${file.path}:${file.place(nameOffset).line}`;
    if (this.reported.has(subject)) return;
    this.reported.add(subject);
    this.warn(`The answer may lack calls of ${subject} (${String(error)}). Please report it.`);
  }
}

function isBug(error: unknown): boolean {
  // Those of Node and LevelDB have a code.
  if (!(error instanceof Error) || "code" in error) return false;
  return !(error instanceof IndexDamagedError) && !PASSED_ON.has(error.name);
}
