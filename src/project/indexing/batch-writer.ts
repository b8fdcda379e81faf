import type { CompileContext, LinkedFile } from "../../sources/model";
import { Due } from "../../store/catalog";
import { Change } from "../../store/change";
import type { Store } from "../../store/store";
import type { DraftCatalog } from "./draft-catalog";
import { makeLinks } from "./link-table";
import type { ParsedBatch } from "./parse-job";
import type { Survey } from "./survey";

/** A commit is made at this size, which bounds the memory of a build. */
const MAX_CHANGE_BYTES = 24 << 20;
/** Or after this long, and then twice as long, so that a first build has early answers. */
const FIRST_COMMIT_MS = 400;

/** Gathers parsed files into commits. One is written while the next is gathered. */
export class BatchWriter {
  /** Files whose text was new, or that could no longer be read. */
  readonly reread = new Set<number>();
  /** Those of them that were parsed. */
  parsed = 0;
  private change = new Change();
  private writing: Promise<void> = Promise.resolve();
  private interval = FIRST_COMMIT_MS;
  private lastCommit = performance.now();

  constructor(
    private readonly store: Pick<Store, "commit">,
    private readonly draft: DraftCatalog,
    private readonly onCommit: () => void,
  ) {}

  /** Enters the files in the draft at once. Waits if the store has fallen behind. */
  async add(batch: ParsedBatch): Promise<void> {
    const { change, draft } = this;
    let at = 0;
    for (const { number, entry, same, isExpanded, includes, recordLength } of batch.files) {
      const before = draft.entries[number];
      if (same) {
        const { size, modified, changed } = entry;
        const due = isExpanded ? Due.Nothing : before!.due;
        change.putEntry(
          number,
          (draft.entries[number] = { ...before!, size, modified, changed, due }),
        );
        continue;
      }
      const record =
        recordLength > 0 ? Buffer.from(batch.records.buffer, at, recordLength) : undefined;
      at += recordLength;
      if (entry.skipped !== before?.skipped || includes !== draft.includesOf(number)) {
        change.markLinksStale();
      }
      change.putFile(number, entry, includes, record);
      draft.put(number, entry, includes);
      if (isExpanded) continue;
      change.markDependantsUnknown();
      this.reread.add(number);
      if (record) this.parsed++;
    }
    change.postings.append(batch.postings);
    change.addListedNames(Buffer.from(batch.listedNames));

    const isDue = performance.now() - this.lastCommit > this.interval;
    if (isDue) this.interval *= 2;
    if (isDue || change.bytes > MAX_CHANGE_BYTES) {
      const earlier = this.writing;
      this.startCommit();
      await earlier;
    }
  }

  /** Commits the links of these files, and removes all others. Returns how many those were. */
  async link(files: LinkedFile[], contexts: CompileContext[][], survey: Survey): Promise<number> {
    const { draft } = this;
    const numbers = files.map((file) => draft.numberOf(file.path)!);
    const wanted = new Set(numbers);
    const unwanted = [...draft.entries.keys()].filter(
      (each) => draft.entries[each] && !wanted.has(each),
    );
    await this.flush((change) => {
      for (const number of unwanted) {
        change.removeFile(number);
        draft.remove(number);
      }
      change.putLinks(makeLinks(files, numbers), contexts, survey);
    });
    return unwanted.length;
  }

  /** Commits what is left, with whatever `finish` adds to it. */
  async flush(finish?: (change: Change) => void): Promise<void> {
    finish?.(this.change);
    this.startCommit();
    await this.writing;
  }

  private startCommit(): void {
    const { change } = this;
    if (change.isEmpty) return;
    this.change = new Change();
    this.lastCommit = performance.now();
    this.writing = this.writing.then(async () => {
      await this.store.commit(change);
      if (change.altersFacts) this.onCommit();
    });
    // A failure is reported by the next `add` or `flush`.
    this.writing.catch(() => undefined);
  }
}
