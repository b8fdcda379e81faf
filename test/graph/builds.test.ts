/** What a build's commands decide, in the answers that test/cases cannot ask for. */
import { expect, it, onTestFinished, vi } from "vitest";
import { Expander } from "../../src/syntax/macros/expander";
import { makeFolder } from "../support/folder";
import { hitsOf, indexed, openAt, treesOf } from "../support/project";
import { writeDatabase } from "../trust/support/any-sources";

async function built(files: Record<string, string>, ...commands: string[][]) {
  const root = makeFolder(files);
  writeDatabase(
    root,
    commands.map((flags) => ({ file: "a.c", flags })),
  );
  const project = await openAt(root);
  await project.update({});
  return project;
}

it("lists a line once, as active, if any build of its file has it", async () => {
  const project = await built(
    {
      "a.c": `int count; void work(void);
void ENTRY(void) {}
void run(void) {
#if FAST
  work(); count++;
#endif
}`,
    },
    ["-DENTRY=slow", "-DFAST=0"],
    ["-DENTRY=fast", "-DFAST=1"],
  );
  const hits = await project.find({ kind: "callers", pattern: "work" });
  expect(hits.map(({ line, inactive }) => [line, inactive])).toEqual([[5, undefined]]);
  for (const [direction, target] of [
    ["callers", "work"],
    ["users", "count"],
  ] as const) {
    const [[, row]] = await treesOf(project, direction, target);
    expect(row.sites.map(({ line, inactive }) => [line, inactive])).toEqual([[5, undefined]]);
  }
});

it("puts a callee that the build has before another configuration's", async () => {
  const project = await built(
    {
      "a.c": `#ifdef _WIN32
int p_access(int);
#else
#define p_access(a) access(a)
#endif
void run(void) { p_access(1); }`,
    },
    ["--target=x86_64-linux-gnu"],
  );
  const [[, ...rows]] = await treesOf(project, "callees", "run");
  expect(rows.map(({ kind, inactive }) => [kind, inactive])).toEqual([
    ["macro", undefined],
    ["function", true],
  ]);
});

it("does not try again to expand a use that has passed the limit", async () => {
  const doublings = Array.from({ length: 30 }, (_, n) => `#define M${n + 1}(x) M${n}(x) M${n}(x)`);
  const project = await indexed({
    "a.c": `#define M0(x) x;\n${doublings.join("\n")}\nvoid f(void);\nvoid run(void) { M30(f()) }`,
  });
  expect((await project.status({})).notes.join()).toContain("M30 at a.c:33");
  const expandUse = vi.spyOn(Expander.prototype, "expandUse");
  onTestFinished(() => expandUse.mockRestore());
  expect(await hitsOf(project, "callers", "f")).toEqual(["a.c:33 run"]);
  expect(expandUse).not.toHaveBeenCalled();
});
