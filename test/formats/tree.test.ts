import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { makeStyle } from "../../src/formats/style";
import { formatTree } from "../../src/formats/tree";
import { treeText } from "../../src/formats/tree-text";
import { run } from "../support/programs";

function row(depth, name, more = {}) {
  const place = { file: `${name}.c`, line: 1, column: 1 };
  const call = depth > 0 ? { edge: "direct", sites: [{ ...place, line: 7 }] } : { sites: [] };
  return { id: name, name, qualified: name, kind: "function", depth, ...place, ...call, ...more };
}

const site = (line, more = {}) => ({ file: "x.c", line, column: 1, ...more });

const SAMPLE = [
  row(0, "root"),
  row(1, "a", { sites: [site(3, { inactive: true }), site(4)] }),
  row(2, "root", { recursive: true }),
  row(2, "b", { edge: "pointer", through: "ops::rd", more: true }),
  row(1, "c", { edge: "guess", sites: [site(9, { inactive: true })] }),
  row(2, "a", { repeated: true }),
];

describe("text", () => {
  test("has guide lines, labels, and the places in a column", () => {
    expect(formatTree(SAMPLE, "callers", "text").split("\n")).toEqual([
      "root                     root.c:1",
      "├─ a                     x.c:4 ×2",
      "│  ├─ root (recursive)   root.c:7",
      "│  └─ b [pointer] …      b.c:7  via ops::rd",
      "└─ c [guess] [inactive]  x.c:9",
      "   └─ a (repeated)       a.c:7",
      "",
    ]);
  });

  test("can be all ASCII", () => {
    const text = [...treeText(SAMPLE, makeStyle({ colour: false, unicode: false }))].join("");
    expect(text).toMatch(/^[ -~\n]+$/);
    expect(text).toContain("|  `- b [pointer] ...");
  });

  test("shows signatures only where names alone would be alike", () => {
    const rows = [
      row(0, "f"),
      row(1, "log", { signature: "(int)" }),
      row(1, "log", { signature: "(char*)" }),
      row(1, "stop", { signature: "(int)" }),
    ];
    expect(formatTree(rows, "callees", "text")).toMatch(/log\(int\) .*log\(char\*\) .*stop /s);
  });

  test("tells apart two definitions that one call may mean", () => {
    const rows = [row(0, "f"), row(1, "ERR"), row(1, "ERR", { id: "other", line: 3 })];
    expect(formatTree(rows, "callees", "text").match(/defined at .*/g)).toEqual([
      "defined at ERR.c:1",
      "defined at ERR.c:3",
    ]);
  });

  test("passes no control character on to a terminal", () => {
    const rows = [row(0, "f", { file: "a\x1b[2J\n.c" })];
    expect(formatTree(rows, "callers", "text")).toBe("f  a?[2J?.c:1\n");
  });
});

test("JSON nests any rows as their depths say", () => {
  const depthsOf = (node, depth) => [
    depth,
    ...node.children.flatMap((c) => depthsOf(c, depth + 1)),
  ];
  const property = fc.property(fc.array(fc.integer({ min: 1, max: 6 })), (wanted) => {
    const depths = [0];
    for (const depth of wanted) depths.push(Math.min(depth, depths.at(-1) + 1));
    const rows = depths.map((depth, at) => row(depth, `f"${at}`));
    const [{ trees }] = JSON.parse(formatTree(rows, "callers", "json"));
    expect(depthsOf(trees[0], 0)).toEqual(depths);
  });
  fc.assert(property, { seed: 1 });
});

test("a tree 20,000 deep is written in every format, at a bounded size a row", () => {
  const rows = Array.from({ length: 20_001 }, (_, depth) => row(depth, `f${depth}`));
  for (const format of ["text", "json", "dot", "mermaid"] as const) {
    const text = formatTree(rows, "callees", format);
    expect(text).toContain("f20000");
    expect(text.length).toBeLessThan(200 * rows.length);
  }
  expect(formatTree(rows.slice(0, 42), "callees", "text")).toMatch(/^\+40 └─ f41 /m);
});

describe("diagrams", () => {
  const awkward = [
    row(0, "root"),
    row(1, "odd", { qualified: 'A<B>::operator""_x', file: "a\\N&lt;.c", edge: "virtual" }),
  ];

  test("Graphviz reads names as text, and arrows point from caller to callee", () => {
    const input = formatTree(awkward, "callers", "dot");
    const { stdout, stderr } = run("dot", ".", ["-Tsvg"], { input });
    expect(stderr).toBe("");
    expect(stdout).toContain(">A&lt;B&gt;::operator&quot;&quot;_x<");
    expect(stdout).toContain(">a\\N&amp;lt;.c:1<");
    expect(stdout).toContain(">virtual<");
    expect(input).toContain("n1 -> n0");
    expect(formatTree(awkward, "callees", "dot")).toContain("n0 -> n1");
  });

  test("Mermaid has each function once, and no markup from names", () => {
    expect(formatTree(SAMPLE, "callers", "mermaid").match(/\["/g)).toHaveLength(4);
    const text = formatTree(awkward, "callees", "mermaid");
    expect(text).toContain('n1["A#60;B#62;::operator#34;#34;#95;x<br>');
    expect(text).toContain("n0 -.->|virtual| n1");
  });
});
