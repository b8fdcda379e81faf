import { expect, it, onTestFinished } from "vitest";
import { boundedCache } from "../../src/base/bounded-cache";
import { CodeAnalysis } from "../../src/syntax/code/analysis";
import { makeFolder } from "../support/folder";
import { calltree } from "../support/programs";
import { edgesOf, indexed, neighbours } from "../support/project";
import { SHAPES } from "../support/shapes.mjs";

// How long each takes is for the benchmark. With work that grows as the square, none ends at all.
it.each(SHAPES)(
  "answers on: $title",
  { tags: "long" },
  async ({ size, files, command, answer }) => {
    const { stdout, stderr, status } = await calltree(
      makeFolder(files(size)),
      ...command,
      "--root",
      ".",
    );
    expect(status).toBe(0);
    expect(stdout + stderr).toContain(answer);
  },
);

it("keeps a few values that are each larger than their cache", () => {
  const cache = boundedCache<number, Buffer>(1, ({ length }) => length);
  const large = Buffer.alloc(3 << 20);
  for (const key of [1, 2, 3, 4, 5]) cache.set(key, large);
  expect([...cache.keys()]).toEqual([5, 4, 3, 2]);
});

it("guesses at a member that may be past the 200th ancestor", async () => {
  const chain = Array.from({ length: 201 }, (_, n) => `struct C${n + 1} : C${n} {};`).join("\n");
  const project = await indexed({
    "a.cc": `struct C0 { void f() {} };\n${chain}\nvoid near(C200 c) { c.f(); }\nvoid far(C201 c) { c.f(); }`,
  });
  expect(await neighbours(project, "callers", "C0::f")).toEqual(["far (guess)", "near"]);
});

it("lets a bug of ours cost one function, with one warning", async () => {
  const project = await indexed({
    "a.cc":
      "void leaf(int) {}\nvoid good() { leaf(1); }\nvoid bad() { leaf(cursed); leaf(cursed); }",
  });
  const { argumentsAt } = CodeAnalysis.prototype;
  onTestFinished(() => void (CodeAnalysis.prototype.argumentsAt = argumentsAt));
  CodeAnalysis.prototype.argumentsAt = function (token) {
    const found = argumentsAt.call(this, token);
    if (found[0].text === "cursed") throw new RangeError("too deep");
    return found;
  };
  const warnings: string[] = [];
  project.subscribe((event) => event.type === "warning" && warnings.push(event.message));

  expect(await edgesOf(project)).toEqual(["good → leaf"]);
  expect(await neighbours(project, "callers", "leaf")).toEqual(["good"]);
  expect((await project.annotate({ file: "a.cc" })).uses.length).toBe(4);
  expect(warnings).toEqual([
    "The answer may lack calls of bad at a.cc:3 (RangeError: too deep). Please report it.",
  ]);
});
