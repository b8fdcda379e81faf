/** What graph/conditions.test.ts cannot ask a compiler: operands that are not known, and broken tests. */
import { expect, test } from "vitest";
import { conditionHolds } from "../../src/syntax/macros/condition";
import { MacroDefinition } from "../../src/syntax/macros/definition";

const MACROS = new Map([
  ["ON", new MacroDefinition("ON", false, " 1")],
  ["OFF", null],
]);

test.each([
  ["MAYBE && OFF", false],
  ["MAYBE || ON", true],
  ["MAYBE * 0", false],
  ["MAYBE ? 2 : 2", true],
  ["ON ? 1 : MAYBE", true],
  ["(ON ? -1 : MAYBE) < 0", undefined],
  ["MAYBE && ON", undefined],
  ["HAS(x, (y)) && ON", undefined],
  ["HAS(x, (y)) || ON", true],
  ["not OFF and ON", true],
  ["'a' == 97", true],
  ["'\\377' < 0", undefined],
  ["OFF && 1 / 0", false],
  ["1 / 0", undefined],
  ["1 << 64", undefined],
  ["1'000 == 1000", true],
  ["1 +", undefined],
  ["1 1", undefined],
  ["1.5", undefined],
  ["__has_include(<x.h>)", undefined],
])("#if %s is %s", (text, holds) => {
  expect(conditionHolds(text, { macro: (name) => MACROS.get(name) })).toBe(holds);
});

test("a test that is nested without end is not known", () => {
  expect(conditionHolds(`${"(!".repeat(50_000)}1`, { macro: () => null })).toBeUndefined();
});
