import type { Pacer } from "../../base/pacer";
import { MacroGraph } from "../../graph/macro-graph";
import { configure } from "../../graph/macros/configure";
import { Due } from "../../store/catalog";
import type { Snapshot } from "../../store/snapshot";
import type { Store } from "../../store/store";
import type { BatchWriter } from "./batch-writer";
import { findDependants } from "./dependants";
import type { DraftCatalog } from "./draft-catalog";

interface Host {
  root: string;
  store: Pick<Store, "snapshot">;
  draft: DraftCatalog;
  writer: BatchWriter;
  pacer: Pacer;
}

/**
 * After files have been read by themselves: decides the `#if`s anew if need be, and marks the files
 * whose macros may now expand to something else. `before` is the index as the update found it.
 */
export async function planSecondPass(
  { root, store, draft, writer, pacer }: Host,
  before: Snapshot,
): Promise<void> {
  if (!store.snapshot.manifest.dependantsAreUnknown) return;
  const graphOf = (snapshot: Snapshot): MacroGraph => new MacroGraph(root, snapshot);
  // After a run that was cut short, nobody knows what had changed.
  const isComparable = before.manifest.complete && !before.manifest.dependantsAreUnknown;
  const changesBuild = (number: number): boolean =>
    before.configuration().has(number) &&
    before.configuration().get(number)!.digest !== store.snapshot.record(number)?.directiveDigest;
  const hasNewLinks = before.links() !== store.snapshot.links();
  const isBuilt = store.snapshot.links().isCompiled.includes(1) || before.configuration().size > 0;
  if (isBuilt && (!isComparable || hasNewLinks || [...writer.reread].some(changesBuild))) {
    const configuration = await configure(graphOf(store.snapshot), pacer);
    await writer.flush((change) => change.putConfiguration(configuration));
  }

  const dependants = isComparable
    ? await findDependants(graphOf(before), graphOf(store.snapshot), writer.reread, pacer)
    : undefined;
  await writer.flush((change) => {
    for (const number of dependants ?? draft.entries.keys()) {
      const entry = draft.entries[number];
      if (entry?.due !== Due.Nothing || !entry.hasCode) continue;
      change.putEntry(number, (draft.entries[number] = { ...entry, due: Due.Again }));
    }
    change.markDependantsKnown();
  });
}
