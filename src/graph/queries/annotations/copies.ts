/** The part of the pointer flow that trees can reach: the copies that lead to some call. */
import { memo } from "../../../base/memo";
import { isSlot, type NodeKey } from "../../../store/graph/node-key";
import { Relation, type Row } from "../../../store/graph/relations";
import type { ShardSet } from "../../../store/graph/shard-set";
import type { AnnotatedCopy } from "../../answers";
import { deservesRow } from "../../stored/edges";
import type { GraphReader } from "../../stored/graph-reader";
import type { StoredGraph } from "../../stored/stored-graph";
import type { FileSymbols } from "./file-symbols";

type InflowsByFile = Map<number, [slot: NodeKey, inflow: Row][]>;

/** Relations are not ordered by file, so they are sorted once for all of a site's pages. */
const sorted = new WeakMap<ShardSet[], InflowsByFile>();

/** Every file must be resolved. */
export function copiesIn(file: number, reader: GraphReader, symbols: FileSymbols): AnnotatedCopy[] {
  const { stored } = reader;
  const inflows = memo(sorted, stored.source.sets, () => inflowsOfCalls(stored)).get(file) ?? [];
  return inflows.flatMap(([slot, inflow]) => {
    const [from, to, by] = [inflow.other, slot, inflow.by].map((key) => symbols.nodeOf(key));
    if (!from || !to || !by) return [];
    // It takes the row of the local that it fills, and so needs a description.
    if (!deservesRow(slot) && deservesRow(inflow.other)) symbols.indexOf(inflow.other);
    const sites = isSlot(inflow.other) ? [] : reader.sitesOfCopy(inflow);
    return { from, to, by, guess: inflow.flags !== 0, sites };
  });
}

function inflowsOfCalls(stored: StoredGraph): InflowsByFile {
  const slots = new Set<NodeKey>();
  for (const set of stored.source.sets) {
    for (const { id } of set.manifest.segments) {
      for (const { key } of set.scan(id, Relation.Callers)) {
        // A segment keeps the rows of files that have since been resolved again.
        if (isSlot(key) && set.rows(Relation.Callers, key).length > 0) slots.add(key);
      }
    }
  }
  const byFile: InflowsByFile = new Map();
  for (const slot of slots) {
    for (const inflow of stored.rows(Relation.Inflows, slot)) {
      memo(byFile, inflow.file, () => []).push([slot, inflow]);
      if (isSlot(inflow.other)) slots.add(inflow.other);
    }
  }
  return byFile;
}
