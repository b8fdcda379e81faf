import { expect, test } from "vitest";
import { parseOptions } from "../../src/cscope/options";

test.each([
  "-d -L -3 add -f X.out",
  "-dL3add -fX.out",
  "-dL -3add -f X.out -P .",
  "-1 other -3 add -dLf X.out",
  "-ckqTUe -p4 -F symbols -dL3 add -f X.out",
])("%s", (line) => {
  expect(parseOptions(line.split(" "))).toMatchObject({
    mode: "query",
    update: false,
    database: "X.out",
    query: { kind: "callers", pattern: "add" },
    files: [],
  });
});

test("a pattern may start with a dash, and keeps its blanks only in a text search", () => {
  expect(parseOptions(["-L4", "->x "]).query.pattern).toBe("->x ");
  expect(parseOptions(["-L4->x-y"]).query.pattern).toBe("->x-y");
  expect(parseOptions(["-L0", "add "]).query.pattern).toBe("add");
});

test("options may follow files, up to --", () => {
  expect(parseOptions(["a.c", "-b", "--", "-k.c"])).toMatchObject({
    mode: "build",
    files: ["a.c", "-k.c"],
  });
});

test("an unknown option and a missing value are refused", () => {
  expect(() => parseOptions(["-bZ"])).toThrow("no option -Z");
  expect(() => parseOptions(["-L", "-3"])).toThrow("-3 needs a value");
});
