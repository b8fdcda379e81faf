import fc from "fast-check";
import { expect, test } from "vitest";
import { splicesBetween } from "../../src/editor/tree/splices";

const list = fc.uniqueArray(fc.constantFrom(..."abcdefghijkl"));

test("the splices turn any list into any other", () => {
  const property = fc.property(list, list, (before, after) => {
    const spliced = [...before];
    for (const { at, removed, rows } of splicesBetween(before, after)) {
      spliced.splice(at, removed, ...rows);
    }
    expect(spliced).toEqual(after);
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

test("rows between two changes are not sent again", () => {
  expect(splicesBetween([..."abcde"], [..."aXbcdY"])).toEqual([
    { at: 1, removed: 0, rows: ["X"] },
    { at: 5, removed: 1, rows: ["Y"] },
  ]);
});
