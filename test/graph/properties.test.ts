import fs from "node:fs";
import path from "node:path";
import fc from "fast-check";
import { expect, it } from "vitest";
import { CHECKOUT, LEVELDB_SOURCES, makeFolder } from "../support/folder";
import { edgesOf, indexed, openAt } from "../support/project";
import { bothWays } from "./expect-edges";

const SEED = 20261218;

const fn = fc.constantFrom("f", "g", "h", "k");
const type = fc.constantFrom("A", "B", "C");
const member = fc.constantFrom("p", "q");
const template = (parts: TemplateStringsArray, ...values: fc.Arbitrary<string>[]) =>
  fc.tuple(...values).map((chosen) => String.raw(parts, ...chosen));

const statement = fc.oneof(
  template`${fn}(0, 0);`,
  template`${fn}(s, ${fn});`,
  template`${fn}(s, cb);`,
  template`s->${member} = ${fn};`,
  template`s->${member} = cb;`,
  template`s->${member}();`,
  template`mystery()->${member}();`,
  template`hook = ${fn};`,
  template`{ cb_t ${fn} = ${fn}; ${fn}(); }`,
  template`{ cb_t copy = s->${member}; copy(); }`,
  template`WRAP(${fn});`,
  fc.constantFrom("cb();", "hook();"),
);
const method = fc.oneof(
  template`((${type} *)s)->${fn}();`,
  template`${type}().${fn}(1);`,
  template`unknown.${fn}();`,
  template`n::${fn}(s, ${fn});`,
);
const body = (statements: fc.Arbitrary<string>) =>
  fc.array(statements, { maxLength: 4 }).map((list) => list.join(" "));
const definition = (statements: fc.Arbitrary<string>) =>
  fc.oneof(
    {
      weight: 4,
      arbitrary: template`${fc.constantFrom("", "static")} void ${fn}(struct ${fc.constantFrom("S", "T")} *s, cb_t cb) { ${body(statements)} }`,
    },
    { weight: 1, arbitrary: template`struct S table_${fn} = { ${fn}, .q = ${fn} };` },
  );
const anyStatement = fc.oneof(statement, method);
const cppDefinition = fc.oneof(
  definition(anyStatement),
  template`namespace n { ${definition(anyStatement)} }`,
  template`void ${type}::${fn}() { ${body(anyStatement)} }`,
);
const file = (definitions: fc.Arbitrary<string>, include: string) =>
  fc
    .array(definitions, { minLength: 1, maxLength: 4 })
    .map((list) => `#include "${include}"\n${list.join("\n")}`);

const program = fc.record({
  "c.h": fc.constant(`typedef void (*cb_t)(); struct S { cb_t p, q; }; struct T { cb_t p; };
    extern cb_t hook; void f(struct S *, cb_t); void g(struct S *, cb_t);\n#define WRAP(x) (hook = x, g(0, x))\n`),
  "cpp.h": fc.constant(`#include "c.h"
    struct A { virtual void f(); void g(); void g(int); }; struct B : A { void f(); void h(); }; struct C : B { void f(); void g(); };`),
  "one.c": file(definition(statement), "c.h"),
  "two.c": file(definition(statement), "c.h"),
  "three.cc": file(cppDefinition, "cpp.h"),
  "four.cc": file(cppDefinition, "cpp.h"),
});

it(
  "has g among f's callees exactly when f is among g's callers, in made-up programs",
  { tags: "long" },
  async () => {
    const kinds = new Set<string>();
    await fc.assert(
      fc.asyncProperty(program, async (files) => {
        const project = await indexed(files);
        const { fromCallees, fromCallers } = await bothWays(project);
        expect(fromCallers).toEqual(fromCallees);
        for (const { edge } of (await project.graph({})).edges) kinds.add(edge);
        await project.close();
      }),
      { seed: SEED, numRuns: Number(process.env.CALLTREE_FUZZ_RUNS ?? 40) },
    );
    expect([...kinds].sort()).toEqual([
      "address",
      "direct",
      "guess",
      "macro",
      "pointer",
      "virtual",
    ]);
  },
);

it(
  "has g among f's callees exactly when f is among g's callers, in LevelDB",
  { tags: "long" },
  async () => {
    const project = await openAt(LEVELDB_SOURCES, makeFolder());
    await project.update({});
    const { fromCallees, fromCallers } = await bothWays(project);
    expect(fromCallees.length).toBeGreaterThan(2000);
    expect(fromCallers).toEqual(fromCallees);
  },
);

it.each(["kernel-style.c", "templates.cc"])(
  "changes no edge of %s for comments, blank lines and line ends",
  async (name) => {
    const text = fs.readFileSync(path.join(CHECKOUT, "test/syntax/samples", name), "utf8");
    const expected = await edgesOf(await indexed({ [name]: text }));
    expect(expected.length).toBeGreaterThan(10);

    const noise = fc.infiniteStream(fc.nat(11));
    await fc.assert(
      fc.asyncProperty(noise, fc.constantFrom("\n", "\r\n"), async (choices, lineEnd) => {
        const pick = (options: string[]) => options[choices.next().value] ?? "";
        const noisy = text
          .replace(/"[^\n]*"|\/\*.*?\*\/|\/\/.*|<\w+(?:\.h)?>|[ (,;]/g, (piece) =>
            piece.length > 1 ? piece : piece + pick(["/* x() { */", "/**/"]),
          )
          .replace(/\n/g, () => `${pick([" // y(); }", "\n", "\n\n/* z(\n */", " \t"])}\n`)
          .replaceAll("\n", lineEnd);
        expect(await edgesOf(await indexed({ [name]: noisy }))).toEqual(expected);
      }),
      { seed: SEED, numRuns: 25, endOnFailure: true },
    );
  },
);
