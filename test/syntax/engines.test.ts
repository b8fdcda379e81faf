/** The parser in WebAssembly stands in for the native one, and nobody can tell. */
import fs from "node:fs";
import path from "node:path";
import { brotliDecompressSync } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { loadNativeEngine } from "../../src/syntax/grammar/engines/native";
import { loadWebAssemblyEngine } from "../../src/syntax/grammar/engines/webassembly";
import { CHECKOUT, LEVELDB_SOURCES, makeFolder } from "../support/folder";
import { calltree, CALLTREE, run } from "../support/programs";
import { withFault } from "../trust/support/processes";
import { generatedProject, NEEDS_PARSER, SEED } from "../trust/support/samples";

const NO_NATIVE = { env: withFault({ noNativeParser: true }) };
const NO_PARSER = { env: withFault({ noNativeParser: true, noWebAssembly: true }) };

test("our copy of the grammar is the package's", () => {
  const read = (file: string) => fs.readFileSync(path.join(CHECKOUT, file));
  const ours = brotliDecompressSync(read("vendor/tree-sitter-cpp.wasm.br"));
  const theirs = read("node_modules/tree-sitter-cpp/tree-sitter-cpp.wasm");
  expect(ours.equals(theirs), "Run node scripts/vendor-grammar.mjs").toBe(true);
});

test("both engines make the same tree of any shape", () => {
  const words = (text: string) => fc.constantFrom(...text.split(" "));
  const operand = fc
    .tuple(words("   * & ! - new sizeof ( (a)"), words("a a a 0"), words("   () [] ++ ) {}"))
    .map((parts) => parts.join(" "));
  const operator = words("* & + < > >> . -> :: , = == && ? : .* ");
  const shapes = fc
    .tuple(operand, fc.array(fc.tuple(operator, operand), { maxLength: 4 }))
    .map((parts) => parts.flat(2).join(" ").trim());
  const [native, webAssembly] = [loadNativeEngine(), loadWebAssemblyEngine()];
  let wellFormed = 0;
  for (const shape of fc.sample(shapes, { seed: SEED, numRuns: 1500 })) {
    for (const [before, after] of [
      ["int x = (", ");"],
      ["struct s { int ", "; };"],
    ]) {
      const start = before.length;
      const excerpt = { text: before + shape + after, start, end: start + shape.length };
      const tree = native(excerpt);
      expect(webAssembly(excerpt), excerpt.text).toEqual(tree);
      if (tree) wellFormed++;
    }
  }
  expect(wellFormed).toBeGreaterThan(300);
});

test.each([
  ["LevelDB", LEVELDB_SOURCES],
  ["the samples", path.join(__dirname, "samples")],
])("both give the same definitions and edges of %s", { tags: "long" }, (_, root) => {
  const answers = (options = {}) => {
    const place = ["--root", root, "--index", makeFolder()];
    return [
      ["tags", "-o", "-"],
      ["graph", "--json"],
    ].map((command) => {
      const { status, stdout, stderr } = run(CALLTREE, root, [...command, ...place], options);
      expect(status, stderr).toBe(0);
      return stdout;
    });
  };
  expect(answers(NO_NATIVE)).toEqual(answers());
});

function expectOneLine({ status, stderr }: ReturnType<typeof run>) {
  expect(stderr).toMatch(
    /^calltree: (g: )?The parser loads neither .*wrong machine.*WebAssembly.* Run "npm run setup" in .*\n$/,
  );
  expect(status).toBe(2);
}

test.each([
  ["the main thread", {}],
  ["worker threads", generatedProject(10)],
])("no parser on %s is one error, which does not outlive the repair", (_, others) => {
  const root = makeFolder({ ...others, "parsed.c": NEEDS_PARSER });
  expectOneLine(run(CALLTREE, root, ["callers", "pick"], NO_PARSER));
  expect(calltree(root, "callers", "pick")).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("user"),
  });
  expect(JSON.parse(calltree(root, "status", "--json").stdout).skipped).toEqual([]);
});

test("a query needs no parser", () => {
  const root = makeFolder({
    "a.cc": "struct S { void f(); };\nstruct T { void f(); };\nvoid g(S *s) { (*(s + 1)).f(); }\n",
  });
  expect(calltree(root, "index").status).toBe(0);
  const { stdout, stderr } = run(CALLTREE, root, ["callees", "g"], NO_PARSER);
  expect([stdout.match(/\w::f.*?\s/g), stderr]).toEqual([["S::f "], ""]);
});
