/** Answers from the stored graph: whole and exact once it is resolved, and honest before. */
import fs from "node:fs";
import path from "node:path";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { RecursionGuard } from "../../src/graph/names/recursion-guard";
import { indexed, neighbours, treesOf } from "../support/project";

const many = (count: number, fileOf: (n: number) => [string, string]) =>
  Object.fromEntries(Array.from({ length: count }, (_, n) => fileOf(n)));

async function pathOf(project, from: string, to: string, options = {}) {
  const idsOf = async (target) => (await project.lookup({ target })).symbols.map(({ id }) => id);
  const ends = { from: await idsOf(from), to: await idsOf(to) };
  const { chains, exhaustive } = await project.path({ ...ends, ...options });
  const words = ({ name, edge, through }) => (through ? `${name} (${edge} ${through})` : name);
  return { chains: chains.map((rows) => rows.map(words).join(" ")), exhaustive, rows: chains[0] };
}

describe("a search for a chain", () => {
  const DRIVERS = {
    "ops.h": "struct ops { void (*read)(void); void (*write)(void); };\n",
    ...many(60, (n) => [
      `drivers/d${n}.c`,
      `#include "../ops.h"
       static void read${n}(void) { ${n === 7 ? "submit();" : ""} }
       static void write${n}(void) { ${n === 9 ? "flush();" : ""} }
       struct ops ops${n} = { .read = read${n}, .write = write${n} };
       void probe${n}(struct ops *o) { o->read(); o->write(); }`,
    ]),
    "core.c": `#include "ops.h"
      void submit(void) {} void flush(void) {} void lonely(void) {} void job(void) {}
      void top(struct ops *o) { o->read(); }
      void run(void (*f)(void)) { f(); }
      void runs_write(struct ops *o) { run(o->write); }
      void runs_job(void) { run(job); }`,
  };

  it.each([false, true])("goes through a much-used pointer; resolved: %s", async (isResolved) => {
    const project = await indexed(DRIVERS);
    if (isResolved) await project.resolve({});
    expect(await pathOf(project, "top", "submit")).toMatchObject({
      chains: ["top read7 (pointer ops::read) submit"],
      exhaustive: true,
    });
    expect((await pathOf(project, "runs_write", "flush")).chains).toEqual([
      "runs_write run write9 (pointer run::f) flush",
    ]);
    for (const [from, to] of [
      ["runs_job", "flush"],
      ["top", "flush"],
      ["top", "lonely"],
    ]) {
      expect(await pathOf(project, from, to)).toMatchObject({ chains: [], exhaustive: true });
    }
  });

  it("goes through a slot again if only a guess led there before", async () => {
    const project = await indexed({
      "a.c": `struct a { void (*run)(void); }; struct b { void (*run)(void); };
        void goal(void) {} struct a table = { goal };
        void sure(struct a *p) { p->run(); }
        void top(void) { unknown()->run(); sure(0); }
        ${Array.from({ length: 5 }, (_, n) => `void other${n}(void) { goal(); }`).join("")}`,
    });
    await project.resolve({});
    const { chains } = await pathOf(project, "top", "goal", { edges: ["direct", "pointer"] });
    expect(chains).toEqual(["top sure goal (pointer a::run)"]);
  });

  it("does not say that there is no chain if it has not waited, and needs no time once resolved", async () => {
    const project = await indexed(DRIVERS);
    const hasty = { patience: { milliseconds: 0 } };
    expect(await pathOf(project, "top", "submit", hasty)).toMatchObject({
      chains: [],
      exhaustive: false,
    });
    await project.resolve({});
    expect(await pathOf(project, "top", "submit", hasty)).toEqual(
      await pathOf(project, "top", "submit"),
    );
  });
});

it("marks just the last rows that have children, however large the tree", async () => {
  const callers = Array.from({ length: 2100 }, (_, n) => `static void f${n}(void) { leaf(); }\n`);
  const project = await indexed({ "a.c": `${callers.join("")}void top(void) { f0(); }` });
  const [rows] = await treesOf(project, "callers", "leaf");
  expect(rows.filter(({ more }) => more).map(({ name }) => name)).toEqual(["f0"]);
});

it("marks a pointer's row only if it has a target", async () => {
  const project = await indexed({
    "a.c":
      "void f(void) {} void (*set)(void) = f; void (*unset)(void); void top(void) { set(); unset(); }",
  });
  const [[, ...rows]] = await treesOf(project, "callees", "top", { foldPointers: true });
  expect(rows.map(({ more }) => more)).toEqual([true, undefined]);
});

it("assumes a mark that would take much resolving, until the project is resolved", async () => {
  const project = await indexed({
    "a.c": "void lonely(void) { leaf(); }",
    "b.c": `static void lonely(void) {} void b(void) { lonely(); }${" ".repeat(300_000)}`,
  });
  const isMarked = async () => (await treesOf(project, "callers", "leaf"))[0][1].more;
  expect(await isMarked()).toBe(true);
  await project.resolve({});
  expect(await isMarked()).toBeUndefined();
});

it("marks a tree that has not waited as incomplete, and resolves what that lacks", async () => {
  const project = await indexed({
    "a.c": "void f(void) {}",
    "b.c": "void g(void) { f(); }",
    "c.c": "int n;",
  });
  const hasty = { patience: { milliseconds: 0, fillsIn: true } };
  const resolved = new Promise((resolve) =>
    project.subscribe((event) => event.type === "resolving" && resolve(event)),
  );
  expect(await treesOf(project, "callers", "f", hasty)).toMatchObject([[{ incomplete: true }]]);
  await resolved;
  const [[root, caller]] = await treesOf(project, "callers", "f", hasty);
  expect([root.incomplete, caller.name]).toEqual([undefined, "g"]);
  expect((await project.status({})).resolved).toEqual({ files: 2, of: 3 });
});

it("counts only the files that are left", async () => {
  const project = await indexed({ "a.c": "", ...many(30, (n) => [`gone/f${n}.c`, ""]) });
  fs.rmSync(path.join(project.location.root, "gone"), { recursive: true });
  await project.update({});
  expect((await project.overview({})).files).toBe(1);
});

it("resolves a circle of typedefs in a few steps", async () => {
  const versions = (name: string, others: string[]) =>
    others.map((other, n) => `#if V${n}\ntypedef ${other} ${name};\n#endif\n`).join("");
  const project = await indexed({
    "a.h": versions("u32", ["uint32", "word"]) + versions("uint32", ["u32", "word"]),
    "b.h": versions("word", ["u32", "uint32"]),
    "a.c": `#include "a.h"\n#include "b.h"\nstruct s { u32 n; };\nvoid f(struct s *p) { ${"use(p->n);".repeat(50)} }`,
  });
  const ask = vi.spyOn(RecursionGuard.prototype, "ask");
  onTestFinished(() => ask.mockRestore());
  expect(await neighbours(project, "users", "s::n")).toEqual(["f"]);
  expect(ask.mock.calls.length).toBeGreaterThan(0);
  expect(ask.mock.calls.length).toBeLessThan(1000);
});

describe("a function with callers in hundreds of files", () => {
  const BUSY = {
    "a.h": "void f(void);\n#define APPLY() apply(f)\n",
    "a.c": '#include "a.h"\nvoid f(void) {}\nvoid by_macro(void) { APPLY(); }',
    ...many(300, (n) => [
      `d/f${n}.c`,
      `void f(void);\nvoid a${n}(void) { f(); }\nvoid b${n}(void) { f(); a${n}(); a${299 - n}(); }`,
    ]),
  };

  it("has pages that add up, though some callers come from a macro", async () => {
    const project = await indexed(BUSY);
    const [[, ...all]] = await treesOf(project, "callers", "f");
    const [[, ...first]] = await treesOf(project, "callers", "f", { pageSize: 100 });
    expect(first).toEqual(all.slice(0, 100));
    expect(all.at(-1)!.name).toBe("by_macro");
  });

  it.each([1, 2])("hands its tree of depth %i over in parts", async (depth) => {
    const project = await indexed(BUSY);
    const [whole] = await treesOf(project, "callers", "f", { depth });
    const [handed, sizes] = [[], []];
    const onPart = (rows, start) => {
      expect(start).toBe(handed.length);
      handed.push(...rows);
      sizes.push(rows.length);
    };
    const rows = await project.tree({ root: whole[0].id, direction: "callers", depth }, { onPart });
    expect(rows.slice(0, handed.length)).toEqual(handed);
    expect(sizes[0]).toBeLessThan(5);
    expect(handed.length).toBeGreaterThan(500);
    const shape = (all) => all.map((row) => `${row.depth} ${row.name}`);
    expect(shape(rows)).toEqual(shape(whole));
  });
});
