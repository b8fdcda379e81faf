import { Pacer } from "../../src/base/pacer";
import { Graph } from "../../src/graph/graph";
import { StoredGraph } from "../../src/graph/stored/stored-graph";
import { homeOf, isHashed } from "../../src/store/graph/node-key";
import { Relation } from "../../src/store/graph/relations";

const QUESTIONS = [
  [Relation.Callers, "callers"],
  [Relation.Outflows, "callers"],
  [Relation.Inflows, "inflows"],
  [Relation.Users, "users"],
  [Relation.Guests, "callees"],
] as const;

/**
 * What a query on an unresolved index would miss: the stored rows whose files it would not have had
 * resolved. `project` is one of `openIndex`.
 */
export async function rowsBeyondCandidates(project) {
  await project.resolve({});
  const { snapshot } = project.index.store;
  const { shards } = snapshot;
  const graph = new Graph(project.location.root, snapshot, () => {});
  const stored = new StoredGraph(graph, { serials: shards.manifest.serials, sets: [shards] });
  const missed: string[] = [];
  for (const { id } of shards.manifest.segments) {
    for (const [relation, about] of QUESTIONS) {
      for (const { key } of shards.scan(id, relation)) {
        // These have no calls of their own, or stand for all fields of a name.
        if (isHashed(key) && (about === "callees" || about === "users")) continue;
        const named = stored.candidates.named({ about, key });
        const candidates = new Set(named);
        const rows = shards.rows(relation, key).filter(({ file }) => !candidates.has(file));
        if (rows.length === 0) continue;
        const others = await stored.candidates.throughMacros({ about, key }, new Pacer());
        for (const { file } of rows.filter((row) => !others.includes(row.file))) {
          const name = stored.factsOf(key)?.info.id ?? `a slot in ${snapshot.pathOf(homeOf(key))}`;
          missed.push(`${about} of ${name}: ${snapshot.pathOf(file)}`);
        }
      }
    }
  }
  return [...new Set(missed)];
}
