/** What a release stored still opens, and what was written against its answers still works. */
import { describe, expect, test } from "vitest";
import { calltree, calltreeCscope } from "../support/programs";
import { RELEASES } from "./releases";

/** Their values are words that scripts compare. */
const WORD_FIELDS = /\.(edge|kind|state)$/;

/** Each field that an answer has anywhere, with its type, as `[].trees[].line: number`. */
function fieldsOf(value: unknown, at = ""): string[] {
  if (Array.isArray(value)) {
    return [`${at}: array`, ...value.flatMap((item) => fieldsOf(item, `${at}[]`))];
  }
  if (value !== null && typeof value === "object") {
    // A child is a node like its parent, at whatever depth.
    const node = at.replace(/(\.children\[\])+$/, ".children[]");
    return Object.entries(value).flatMap(([key, field]) => fieldsOf(field, `${node}.${key}`));
  }
  return [`${at}: ${value === null || WORD_FIELDS.test(at) ? value : typeof value}`];
}

describe.each(RELEASES)("release $name", { tags: "long" }, (release) => {
  test.each(Object.entries(release.settings))(
    "its index %s answers unasked, and keeps its settings",
    (index, settings) => {
      const root = release.unpack();
      const ask = (...args: string[]) => calltree(root, ...args, "--index", index);
      expect(ask("callers", "demo_loop", "--no-update").stdout).toContain("demo_top");
      expect(ask("index").status).toBe(0);
      const status = JSON.parse(ask("status", "--json").stdout);
      expect(status).toMatchObject({ root, state: "ready" });
      expect(status.settings).toEqual(settings);
    },
  );

  test("its cscope.out gives the same lines", () => {
    const root = release.unpack();
    for (const { line, status, stdout } of release.cscope) {
      expect(calltreeCscope(root, ...line.split(" ")), line).toMatchObject({ status, stdout });
    }
  });

  test("every field of its JSON is still there, with its type", () => {
    const root = release.unpack();
    for (const { line, status, answer } of release.json) {
      const now = calltree(root, ...line.split(" "));
      expect(now.status, line).toBe(status);
      const fields = new Set(fieldsOf(JSON.parse(now.stdout)));
      const lost = [...new Set(fieldsOf(answer))].filter((field) => !fields.has(field));
      expect(lost, line).toEqual([]);
    }
  });
});
