import fc from "fast-check";
import { expect, it } from "vitest";
import { fileRow, PageReader, Relation, RelationWriter } from "../../src/store/graph/relations";

it("finds each key's rows in a page, in whatever order it is asked", () => {
  const key = fc.nat(120);
  const written = fc.uniqueArray(key, { minLength: 1, maxLength: 60, size: "max" });
  const asked = fc.array(key, { minLength: 400, maxLength: 400 });
  const rowsOf = (each: number) => Array.from({ length: 1 + (each % 50) }, () => fileRow(each));
  fc.assert(
    fc.property(written, asked, (keys, random) => {
      const [first, last] = [Math.min(...keys), Math.max(...keys)];
      const questions = [...random, first, last + 1, last];
      const writer = new RelationWriter(Relation.Users);
      for (const each of keys.toSorted((a, b) => a - b)) writer.add(each, rowsOf(each));
      const { pages, firstKeys } = writer.finish();
      const reader = new PageReader(Relation.Users, pages[0], firstKeys[0]);
      const answers = questions.map((each) => {
        const rows = [];
        if (reader.seek(each)) reader.addRows(rows, new Int32Array(121), 0);
        return rows.map(({ file }) => file).join();
      });
      const expected = (each: number) => (keys.includes(each) ? rowsOf(each) : []);
      expect(answers).toEqual(
        questions.map((each) =>
          expected(each)
            .map(({ file }) => file)
            .join(),
        ),
      );
    }),
    { seed: 1, numRuns: 50 },
  );
});
