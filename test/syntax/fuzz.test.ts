import fs from "node:fs";
import path from "node:path";
import fc from "fast-check";
import { expect, it } from "vitest";
import { UserError } from "../../src/base/user-error";
import { FileRecord } from "../../src/store/file-record";
import { encodeRecord } from "../../src/store/record-format";
import { unseal } from "../../src/store/values";
import { Extractor } from "../../src/syntax/extractor";
import { Tokens } from "../../src/syntax/tokens/tokens";
import { CHECKOUT } from "../support/folder";
import { indexed } from "../support/project";

const RUNS = Number(process.env.CALLTREE_FUZZ_RUNS ?? 1500);
const SEED = Number(process.env.CALLTREE_FUZZ_SEED ?? 20261218);

const SAMPLES = ["kernel-style.c", "templates.cc"].map((name) =>
  fs.readFileSync(path.join(CHECKOUT, "test/syntax/samples", name), "utf8"),
);
const SPLINTERS = [
  ...'( ) { } [ ] < > :: ; , = * & . -> ... ## ~ : ? " \' /* */ // \\ R"x( é'.split(" "),
  ..."struct enum class namespace using typedef template operator new requires catch".split(" "),
  ...[
    "\n",
    "\n#if A\n",
    "\n#if 0\n",
    "\n#else\n",
    "\n#endif\n",
    "\n#define M(",
    "\n#include <",
    "\0",
  ],
];

const SYMBOL_QUERIES = ["symbol", "definition", "callers", "callees", "assignments"] as const;

const edit = fc.record({ at: fc.nat(), cut: fc.nat(40), put: fc.constantFrom("", ...SPLINTERS) });
const mutant = fc
  .tuple(fc.constantFrom(...SAMPLES), fc.array(edit, { minLength: 1, maxLength: 25, size: "max" }))
  .map(([sample, edits]) =>
    edits.reduce((text, { at, cut, put }) => {
      const start = (at * 7919) % (text.length + 1);
      return text.slice(0, start) + ` ${put} ` + text.slice(start + (cut % 3 === 0 ? cut : 0));
    }, sample),
  );

it("makes a sound record of any text", { tags: "long" }, () => {
  const extractor = new Extractor();
  fc.assert(
    fc.property(mutant, fc.constantFrom("c", "cpp", "header"), (text, language) => {
      const source = Buffer.from(text);
      const facts = extractor.extract(source, language);
      const record = new FileRecord(unseal(encodeRecord("a", source.length, facts)));
      const astray = record
        .occurrencesIn(0, source.length)
        .filter(({ offset, name }) => source.indexOf(name, offset) !== offset);
      expect(astray).toEqual([]);
      facts.declarations.forEach((declaration, index) => {
        const { start, nameOffset, codeStart, end, parent } = declaration;
        const inOrder = start <= nameOffset && nameOffset <= codeStart && codeStart <= end;
        const isSound = inOrder && end <= source.length && parent < index;
        if (!isSound || record.declaration(index).end !== end) {
          expect.fail(JSON.stringify(declaration));
        }
      });
    }),
    { seed: SEED, numRuns: RUNS },
  );
});

it(
  "answers every kind of query on any text, with no internal error",
  { tags: "long" },
  async () => {
    const texts = fc.sample(mutant, { seed: SEED, numRuns: RUNS / 10 });
    const files = texts.map((text, index) => [
      `${index}.${index % 3 ? "cc" : "c"}`,
      text.replaceAll("\0", "").replace(/\b(?=Shape|disk_|shapes)/g, `n${index}`),
    ]);
    const project = await indexed(Object.fromEntries(files));
    expect((await project.status({})).skipped).toEqual([]);
    const warnings: string[] = [];
    project.subscribe((event) => event.type === "warning" && warnings.push(event.message));
    for (const [file] of files) {
      await project.annotate({ file });
      for (const line of [5, 20, 40]) await project.functionsAt({ file, line, column: line / 5 });
    }
    await project.tags({ files: files.map(([file]) => file) });
    const { nodes, edges } = await project.graph({});
    expect(edges.length).toBeGreaterThan(files.length);
    const chosen = fc.sample(fc.constantFrom(...nodes), { seed: SEED, numRuns: RUNS / 30 });
    for (const { id, name, qualified } of chosen) {
      await project.lookup({ target: qualified });
      await project.tree({ root: id, direction: "callers", depth: 2 });
      await project.tree({ root: id, direction: "callees", depth: 2, foldPointers: true });
      await project.path({ from: [chosen[0].id], to: [id] });
      for (const kind of /^\w+$/.test(name) ? SYMBOL_QUERIES : []) {
        await project.find({ kind, pattern: name });
      }
    }
    expect(warnings).toEqual([]);
  },
);

/** Counts the steps over tokens, which every search of the outline and the marker takes. */
function stepsFor(text: string) {
  const { skip } = Tokens.prototype;
  let steps = 0;
  Tokens.prototype.skip = function (index) {
    steps++;
    return skip.call(this, index);
  };
  try {
    new Extractor().extract(Buffer.from(text), "cpp");
  } finally {
    Tokens.prototype.skip = skip;
  }
  return steps;
}

/** Counts the looks at a token's kind. It is far slower, but sees the walks along a name too. */
function looksFor(text: string) {
  const { seal } = Tokens.prototype;
  let looks = 0;
  Tokens.prototype.seal = function (end) {
    seal.call(this, end);
    this.kind = new Proxy(this.kind, { get: (kinds, index) => (looks++, kinds[index]) });
  };
  try {
    new Extractor().extract(Buffer.from(text), "cpp");
  } finally {
    Tokens.prototype.seal = seal;
  }
  return looks;
}

/** A count that does not grow with the text has missed the work. */
function expectLinear(workFor: (count: number) => number) {
  const growth = workFor(8000) / workFor(2000);
  expect(growth).toBeGreaterThan(3);
  expect(growth).toBeLessThan(5);
}

it.each([
  ["", "a < ", ""],
  ["", "a ", ";"],
  ["", "a(b) ", ""],
  ["", "A(b)\n", ""],
  ["", "struct a : ", ""],
  ["", "int a, ", ""],
  ["", "template ", ""],
  ["", "using namespace ", ""],
  ["", "operator ", ""],
  ["", "f() : a ", ""],
  ["enum {", "a ", "};"],
  ["void f(){", "a < ", "}"],
  ["void f(){", "for (int a;;) ", "}"],
  ["void f(){", "{} a * b, ", "}"],
  ["void f(", "int a = b < c, ", "){}"],
])("takes linear time on %s%s…%s", (before, repeated, after) => {
  expectLinear((count) => stepsFor(before + repeated.repeat(count) + after));
});

it.each([
  ["", "a::", "b();"],
  ["void f(){", "a::", "b; }"],
])("takes linear time on %s%s…%s", (before, repeated, after) => {
  expectLinear((count) => looksFor(before + repeated.repeat(count) + after));
});

it.each([
  ["brackets", "{".repeat(100_000)],
  ["#ifs", "#if A\n".repeat(100_000)],
])("refuses %s nested past the limit", (what, text) => {
  const extract = () => new Extractor().extract(Buffer.from(text), "c");
  expect(extract).toThrow(UserError);
  expect(extract).toThrow(`${what} are nested more than 1000 deep`);
});
