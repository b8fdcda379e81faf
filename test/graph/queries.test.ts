import { describe, expect, it, onTestFinished, vi } from "vitest";
import { Pacer } from "../../src/base/pacer";
import { CallWalk } from "../../src/graph/queries/call-walk";
import { writeFiles } from "../support/folder";
import { hitsOf, indexed, treesOf } from "../support/project";

const shown = (rows) =>
  rows.map(
    (row) =>
      " ".repeat(row.depth) +
      row.name +
      ["more", "recursive", "repeated"].map((mark) => (row[mark] ? ` ${mark}` : "")).join(""),
  );

const DIAMOND = {
  "a.c": `void top(){ left(); right(); }
void left(){ shared(); }
void right(){ shared(); trace_in(); }
void shared(){ leaf(); top(); }`,
};

describe("a tree", () => {
  it("marks recursion, repeated subtrees and what the depth cuts off", async () => {
    const project = await indexed(DIAMOND);
    const [whole] = await treesOf(project, "callees", "top", { depth: 0 });
    expect(shown(whole)).toEqual([
      "top",
      " left",
      "  shared",
      "   leaf",
      "   top recursive",
      " right",
      "  shared repeated",
      "  trace_in",
    ]);
    const [cut] = await treesOf(project, "callees", "right");
    expect(shown(cut)).toEqual(["right", " shared more", " trace_in"]);
  });

  it.each(["trace_in", "trace_*", "tr.*_(in|out)"])("hides %s", async (pattern) => {
    const [rows] = await treesOf(await indexed(DIAMOND), "callees", "right", { hide: [pattern] });
    expect(shown(rows)).toEqual(["right", " shared more"]);
  });

  it("is refused past its limit, and the next is answered", async () => {
    const project = await indexed(DIAMOND);
    const tree = (maxRows) => treesOf(project, "callees", "right", { maxRows });
    await expect(tree(2)).rejects.toThrow(/over 2 rows; cut it with --depth/);
    expect((await tree(3))[0]).toHaveLength(3);
  });

  it("comes a page at a time", async () => {
    const callers = Array.from({ length: 25 }, (_, index) => `void c${index}(){ f(); }`);
    const [rows] = await treesOf(await indexed({ "a.c": callers.join("\n") }), "callers", "f", {
      pageSize: 10,
      offset: 10,
    });
    expect([rows.length, rows[0].remaining, rows[1].name]).toEqual([11, 5, "c10"]);
  });

  it("gives pages that add up, and counts what remains", async () => {
    const file = (index) => [
      `d${(index * 7) % 10}/f${index}.c`,
      `void f();\nvoid a${index}(){ f(); f(); }\nvoid b${index}(){ g(f); }\nvoid c${index}(){ f(); }`,
    ];
    const project = await indexed(
      Object.fromEntries(Array.from({ length: 240 }, (_, n) => file(n))),
    );
    // The files that come first by path now have the highest numbers.
    writeFiles(project.location.root, { "a.c": "void f(){}\nvoid early(){ f(); }" });
    await project.update({});
    const [[, ...all]] = await treesOf(project, "callers", "f");
    expect(all).toHaveLength(721);

    const paged = [];
    const roots = [];
    while (roots.length === 0 || roots.at(-1).remaining) {
      const page = { pageSize: 100, offset: paged.length };
      const [[root, ...rows]] = await treesOf(project, "callers", "f", page);
      roots.push(root);
      paged.push(...rows);
    }
    expect(paged).toEqual(all);
    expect(roots[0].remaining).toBe(621);
  });

  it("finds the calls in hundreds of files, and sees an edit to one", async () => {
    const files = Array.from({ length: 250 }, (_, n) => [
      `f${n}.c`,
      `${"\n".repeat(n)}void c${n}(){ f(); }`,
    ]);
    const project = await indexed(Object.fromEntries(files));
    const expected = files.map((_, n) => `f${n}.c:${n + 1} c${n}`).sort();
    expect((await hitsOf(project, "callers", "f")).sort()).toEqual(expected);
    writeFiles(project.location.root, { "f0.c": "void other(){ f(); }" });
    await project.update({});
    expect((await hitsOf(project, "callers", "f")).sort()).toEqual(
      expected.with(0, "f0.c:1 other"),
    );
  });

  it("keeps its ids when lines move", async () => {
    const source = "namespace n { struct A { void f(int) const { g(); } }; }";
    const ids = async (text) =>
      (await treesOf(await indexed({ "a.cc": text }), "callers", "g"))[0].map(({ id }) => id);
    expect(await ids(`\n\nint x;\n${source}`)).toEqual(await ids(source));
  });

  it("follows includes both ways", async () => {
    const project = await indexed({
      "a.c": '#include "x/b.h"',
      "x/b.h": '\n#include "c.h"',
      "x/c.h": "",
    });
    const [up] = await treesOf(project, "includers", "c.h", { depth: 0 });
    expect(up.map(({ qualified, sites }) => [qualified, sites[0]?.line])).toEqual([
      ["x/c.h", undefined],
      ["x/b.h", 2],
      ["a.c", 1],
    ]);
    expect(shown((await treesOf(project, "includes", "a.c"))[0])).toEqual(["a.c", " b.h more"]);
  });

  it("can be cancelled while it grows", async () => {
    const project = await indexed(DIAMOND);
    const request = { root: "function leaf", direction: "callers", depth: 0 } as const;
    const controller = new AbortController();
    const { neighbours } = CallWalk.prototype;
    // Every slice is used up at once, and the user cancels as the first row is opened.
    vi.spyOn(Pacer.prototype, "due", "get").mockReturnValue(true);
    const opened = vi.spyOn(CallWalk.prototype, "neighbours").mockImplementation(function (...all) {
      controller.abort();
      return neighbours.apply(this, all);
    });
    onTestFinished(() => void vi.restoreAllMocks());
    await expect(project.tree(request, { signal: controller.signal })).rejects.toThrow(/abort/);
    expect(opened).toHaveBeenCalledOnce();
  });
});

it("finds every shortest chain and no longer one", async () => {
  const project = await indexed(DIAMOND);
  const ids = async (target) => (await project.lookup({ target })).symbols.map(({ id }) => id);
  const chains = async (from, to, more = {}) =>
    (await project.path({ from: await ids(from), to: await ids(to), ...more })).chains.map((rows) =>
      rows.map(({ name }) => name).join(" "),
    );
  expect(await chains("top", "leaf")).toEqual(["top left shared leaf", "top right shared leaf"]);
  expect(await chains("top", "leaf", { hide: ["left"] })).toEqual(["top right shared leaf"]);
  expect(await chains("leaf", "top")).toEqual([]);
});

it("suggests and completes names", async () => {
  const project = await indexed({
    "a.cc": "struct File { void read_all(); void read_one(); }; void read_line(){} SYSCALL(nap){}",
  });
  expect((await project.lookup({ target: "raed_line" })).suggestions).toEqual(["read_line"]);
  expect((await project.lookup({ target: "nap" })).suggestions).toEqual(["SYSCALL(nap)"]);
  expect(await project.complete({ prefix: "read_", limit: 2 })).toEqual(["read_all", "read_line"]);
  expect(await project.complete({ prefix: "File::r", limit: 9 })).toEqual([
    "File::read_all",
    "File::read_one",
  ]);
});

it("takes the function under the cursor, else the one around it", async () => {
  const project = await indexed({ "a.c": "static int\nouter(int n)\n{\n  inner(n);\n\n}\nint x;" });
  const at = async (line, column) =>
    (await project.functionsAt({ file: "a.c", line, column })).map(({ name }) => name).join();
  expect(await Promise.all([at(4, 4), at(4, 9), at(1, 1), at(5, 1), at(6, 1), at(7, 5)])).toEqual([
    "inner",
    "outer",
    "outer",
    "outer",
    "outer",
    "",
  ]);
});

describe("find", () => {
  const FILES = {
    "a.cc": `struct A { int size(); int n; operator bool() { return size(); } };
struct B { int size(); int n; };
int A::size() { int n = 1; return n; }
void f(A a, B b) { a.size();
  b.size();
  b.n = 2; }`,
  };

  it("takes a plain name for every symbol of that name, and a qualified one for that symbol", async () => {
    const project = await indexed(FILES);
    expect(await hitsOf(project, "callers", "size")).toEqual([
      "a.cc:1 A::operator·bool",
      "a.cc:4 f",
      "a.cc:5 f",
    ]);
    expect(await hitsOf(project, "callers", "B::size")).toEqual(["a.cc:5 f"]);
    expect(await hitsOf(project, "callees", "A::operator·bool")).toEqual(["a.cc:1 A::size"]);
  });

  it("is about the very symbol at a place", async () => {
    const project = await indexed(FILES);
    const at = (line, column) => ({ at: { file: "a.cc", line, column } });
    expect(await hitsOf(project, "symbol", "n", at(6, 5))).toEqual(["a.cc:2", "a.cc:6 f"]);
    expect(await hitsOf(project, "symbol", "n", at(3, 35))).toEqual(["a.cc:3 A::size"]);
    expect(await hitsOf(project, "definition", "size", at(5, 5))).toEqual(["a.cc:2 B::size"]);
  });

  it("folds case and takes POSIX expressions", async () => {
    const project = await indexed(FILES);
    expect(await hitsOf(project, "definition", "SIZE", { ignoreCase: true })).toEqual([
      "a.cc:3 A::size",
    ]);
    expect(await hitsOf(project, "definition", "[[:upper:]]")).toEqual(["a.cc:1 A", "a.cc:2 B"]);
    expect(await hitsOf(project, "egrep", "^ +b\\.[^;]*= 2")).toEqual(["a.cc:6"]);
  });

  it.each([
    ["xfs_.*alloc.*", ["xfs_alloc", "xfs_realloc2"]],
    ["xfs_allocs?", ["xfs_alloc"]],
    ["xfs_allocs{0,1000000000000}", ["xfs_alloc"]],
    ["(longer_prefix_)?xfs_free", ["xfs_free"]],
    ["xfs_(re(allocate|alloc)2|free)", ["xfs_realloc2", "xfs_free"]],
    ["xfs_alloc|.*free", ["xfs_alloc", "xfs_free"]],
    ["[abcdefghijklmx)|]fs_free", ["xfs_free"]],
    ["\\x78fs_free", ["xfs_free"]],
    ["\\wfs_free", ["xfs_free"]],
    ["größe_.*", ["größe_Max"]],
  ])("finds all that %s matches, though it passes over most names", async (pattern, names) => {
    const all = ["xfs_alloc", "xfs_realloc2", "xfs_free", "größe_Max"];
    const project = await indexed({ "a.c": all.map((name) => `int ${name};`).join("\n") });
    const hits = names.map((name) => `a.c:${all.indexOf(name) + 1} ${name}`);
    expect(await hitsOf(project, "definition", pattern)).toEqual(hits);
    const folded = pattern.replace("fs_", "FS_");
    expect(await hitsOf(project, "definition", folded, { ignoreCase: true })).toEqual(hits);
  });

  it("refuses an expression that is unsound or never ends, and goes on", async () => {
    const project = await indexed({ "a.c": `int ${"a".repeat(60)}c;` });
    await expect(hitsOf(project, "egrep", "(")).rejects.toThrow("is not a regular expression");
    await expect(hitsOf(project, "egrep", "(a*)*b")).rejects.toThrow("takes over 3 s");
    expect(await hitsOf(project, "egrep", "a+c")).toEqual(["a.c:1"]);
  });
});
