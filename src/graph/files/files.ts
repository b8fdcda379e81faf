import { memo } from "../../base/memo";
import { compareText } from "../../base/sorted";
import { toProjectPath } from "../../sources/paths";
import { Mention, pathKey } from "../../store/mentions";
import type { Snapshot } from "../../store/snapshot";
import { DeclarationKind } from "../../syntax/facts";
import { IndexedFile } from "./indexed-file";
import { noteRead, READS } from "./reads";
import { Records } from "./records";
import type { Tally } from "./tally";

const MIN_STREAMED = 200;
/** Many searches want only their first find, and end within this many files. */
const READ_ALONE = 8;

/** The indexed files, by number, by path and by the names in them. */
export class Files {
  private readonly byNumber = new Map<number, IndexedFile | null>();
  private readonly functionNames = new Map<string, boolean>();
  private readonly records: Records;

  constructor(
    private readonly root: string,
    private snapshot: Snapshot,
    private readonly tally: Tally,
  ) {
    this.records = new Records(snapshot);
  }

  get(number: number): IndexedFile | undefined {
    const file = memo(this.byNumber, number, () => {
      this.tally.remembered++;
      const record = this.records.get(number);
      return record ? new IndexedFile(number, record, this.records, this.tally) : null;
    });
    return file ?? undefined;
  }

  /** False, with nothing done, if the snapshot has another record for a file that has been read. */
  moveTo(snapshot: Snapshot): boolean {
    const [before, after] = [this.snapshot.catalog, snapshot.catalog];
    for (const number of this.byNumber.keys()) if (before[number] !== after[number]) return false;
    this.snapshot = snapshot;
    this.records.moveTo(snapshot);
    return true;
  }

  /** For a pass over all files: lets go of one that nothing else will ask for. */
  forget(file: IndexedFile): void {
    this.tally.remembered -= file.remembered;
    this.byNumber.delete(file.number);
  }

  /** `path` is absolute or relative to the root. */
  find(path: string): IndexedFile | undefined {
    const exact = (projectPath: string): IndexedFile | undefined =>
      [...this.each(this.snapshot.filesWith(pathKey(projectPath), Mention.Any))].find(
        (file) => file.path === projectPath,
      );
    return exact(path) ?? exact(toProjectPath(this.root, path));
  }

  /**
   * The files that may mention a name in one of these ways. Each is read when it is reached. Whoever
   * looks for the declarations of anything but a field keeps them in a cache, and notes that read.
   */
  with(
    name: string,
    mentions: Mention,
    wanted?: (number: number) => boolean,
  ): Generator<IndexedFile> {
    if (mentions === Mention.Any) noteRead(READS.mentions(name));
    else if (mentions === Mention.DeclaresOther) noteRead(READS.fields(name));
    return this.each(this.snapshot.filesWith(name, mentions), wanted);
  }

  /** Whether any function has this name. Most values that code passes are variables and constants. */
  declareFunction(name: string): boolean {
    noteRead(READS.name(name));
    return memo(this.functionNames, name, () => {
      this.tally.remembered++;
      for (const file of this.with(name, Mention.DeclaresFunction)) {
        if (file.named(name).some(({ kind }) => kind === DeclarationKind.Function)) return true;
      }
      return false;
    });
  }

  /** Those that are still indexed. Each is read when it is reached. */
  *each(numbers: number[], wanted?: (number: number) => boolean): Generator<IndexedFile> {
    for (const number of numbers) {
      const file = !wanted || wanted(number) ? this.get(number) : undefined;
      if (file) yield file;
    }
  }

  /**
   * Like `each`, but another thread reads the next records meanwhile, and they push no others out
   * of the cache.
   */
  async *stream(numbers: number[]): AsyncGenerator<IndexedFile> {
    if (numbers.length < MIN_STREAMED) return yield* this.each(numbers);
    yield* this.each(numbers.slice(0, READ_ALONE));
    const rest = numbers.slice(READ_ALONE);
    const ahead = rest.filter((number) => !this.snapshot.hasCached(number));
    const records = this.snapshot.streamRecords(ahead);
    let next = 0;
    for (const number of rest) {
      if (number === ahead[next]) {
        const { value: record } = await records.next();
        if (record) this.records.keepAtHand(number, record);
        next++;
      }
      const file = this.get(number);
      if (file) yield file;
    }
  }

  /** Every file, by path. It reads no records. */
  listing(): { number: number; path: string }[] {
    return this.snapshot.catalog
      .flatMap((entry, number) => (entry && !entry.skipped ? { number, path: entry.path } : []))
      .sort((a, b) => compareText(a.path, b.path));
  }
}
