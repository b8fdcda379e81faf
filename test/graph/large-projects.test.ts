/** What queries do to stay quick among thousands of files, and what they say of it. */
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { indexed, treesOf } from "../support/project";

const many = (count: number, fileOf: (n: number) => [string, string]) =>
  Object.fromEntries(Array.from({ length: count }, (_, n) => fileOf(n)));
const FILLER = many(2000, (n) => [`filler/f${n}.c`, ""]);

/** A machine on which each look at the clock takes a tenth of a second. */
function slowDown() {
  let now = performance.now();
  const clock = vi.spyOn(performance, "now").mockImplementation(() => (now += 100));
  onTestFinished(() => clock.mockRestore());
}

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

  it("meets at a much-used pointer, and has the rows of a whole search", async () => {
    const project = await indexed({ ...FILLER, ...DRIVERS });
    const quick = await pathOf(project, "top", "submit");
    const whole = await pathOf(project, "top", "submit", { exhaustive: true });
    expect(quick.chains).toEqual(["top read7 (pointer ops::read) submit"]);
    expect(quick.rows).toEqual(whole.rows);
    expect([quick.exhaustive, whole.exhaustive]).toEqual([false, true]);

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

  it("passes nothing over in a small project", async () => {
    expect((await pathOf(await indexed(DRIVERS), "top", "submit")).exhaustive).toBe(true);
  });

  it("ends at its limit, and does not then say that there is no chain", async () => {
    const links = Array.from({ length: 300 }, (_, n) => `void f${n}(void) { f${n + 1}(); }\n`);
    const project = await indexed({ ...FILLER, "chain.c": links.join("") });
    slowDown();
    expect(await pathOf(project, "f0", "f299")).toMatchObject({ chains: [], exhaustive: false });
    for (const options of [{ seconds: 1e6 }, { exhaustive: true }]) {
      expect((await pathOf(project, "f0", "f299", options)).rows).toHaveLength(300);
    }
  });
});

it("marks all last rows of a large tree as having more, but only in a large project", async () => {
  const callers = Array.from({ length: 2100 }, (_, n) => `static void f${n}(void) { leaf(); }\n`);
  const files = { "a.c": `${callers.join("")}void top(void) { f0(); }` };
  const markedIn = async (project) =>
    (await treesOf(project, "callers", "leaf"))[0].filter(({ more }) => more).length;
  expect(await markedIn(await indexed(files))).toBe(1);
  expect(await markedIn(await indexed({ ...FILLER, ...files }))).toBe(2100);
});

it("marks a last row whose search takes long as having more, but only in a large project", async () => {
  const files = {
    ...many(20, (n) => [`u${n}.c`, `static void lonely(void) {} void u${n}(void) { lonely(); }`]),
    "a.c": "void lonely(void) { leaf(); }",
  };
  const projects = [await indexed(files), await indexed({ ...FILLER, ...files })];
  const isMarkedIn = async (project) => (await treesOf(project, "callers", "leaf"))[0][1].more;
  slowDown();
  expect([await isMarkedIn(projects[0]), await isMarkedIn(projects[1])]).toEqual([undefined, true]);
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
