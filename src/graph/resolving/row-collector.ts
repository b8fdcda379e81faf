import { type Pages, Relation, RelationWriter, type Row } from "../../store/graph/relations";

/** Gathers the rows of some files into one segment. */
export class RowCollector {
  private readonly relations = Array.from(
    { length: Relation.Count },
    () => new Map<number, Row[]>(),
  );

  add(relation: Relation, key: number, row: Row): void {
    const known = this.relations[relation].get(key);
    if (known) known.push(row);
    else this.relations[relation].set(key, [row]);
  }

  finish(): Pages[] {
    return this.relations.map((byKey, relation) => {
      const writer = new RelationWriter(relation);
      for (const key of Float64Array.from(byKey.keys()).sort()) writer.add(key, byKey.get(key)!);
      return writer.finish();
    });
  }
}
