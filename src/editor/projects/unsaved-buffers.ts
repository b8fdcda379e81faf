import type { UnsavedText } from "../../project/api";

/** The texts of an editor's modified buffers. */
export class UnsavedBuffers {
  private readonly texts = new Map<string, UnsavedText>();
  private modified = new Set<string>();
  private readonly saves = new Set<Promise<unknown>>();

  constructor(private readonly onChange: () => void) {}

  readonly all = (): UnsavedText[] => [...this.texts.values()];

  /** `files` are all that are modified. The new texts count at once. */
  async take(files: string[], changed: UnsavedText[]): Promise<void> {
    this.modified = new Set(files);
    for (const each of changed) this.texts.set(each.file, each);
    if (changed.length > 0) this.onChange();
    // Until the index has read a saved file, its last unsaved text is the nearer to it.
    if (this.saves.size > 0) await Promise.allSettled(this.saves);
    const gone = [...this.texts.keys()].filter((file) => !this.modified.has(file));
    for (const file of gone) this.texts.delete(file);
    if (gone.length > 0) this.onChange();
  }

  /** `update` is the one that follows a save. */
  async during(update: Promise<unknown>): Promise<void> {
    this.saves.add(update);
    await update.finally(() => this.saves.delete(update));
  }
}
