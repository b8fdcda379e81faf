import path from "node:path";
import fc from "fast-check";
import { expect, it } from "vitest";
import { Extractor } from "../../src/syntax/extractor";
import { Tokens } from "../../src/syntax/tokens/tokens";
import { readCases } from "../support/cases";
import { CHECKOUT } from "../support/folder";
import { indexed } from "../support/project";

const RUNS = Number(process.env.CALLTREE_FUZZ_RUNS ?? 1500);
const SEED = Number(process.env.CALLTREE_FUZZ_SEED ?? 20261218);

const SAMPLES = readCases(path.join(CHECKOUT, "test/cases/objc.txt")).map(({ files }) =>
  Object.values(files).join("\n"),
);
const SPLINTERS = [
  ..."( ) { } [ ] < > : ; , = * . ? ^ - + @ @end @interface @protocol @property @selector(".split(
    " ",
  ),
  ...[
    "@synthesize",
    "NS_ENUM(",
    "self",
    "struct",
    "\n#if A\n",
    "\n#else\n",
    "\n#endif\n",
    "\n#define M ",
  ],
];

const edit = fc.record({ at: fc.nat(), cut: fc.nat(40), put: fc.constantFrom("", ...SPLINTERS) });
const mutant = fc
  .tuple(fc.constantFrom(...SAMPLES), fc.array(edit, { minLength: 1, maxLength: 12, size: "max" }))
  .map(([sample, edits]) =>
    edits.reduce((text, { at, cut, put }) => {
      const start = (at * 7919) % (text.length + 1);
      return `${text.slice(0, start)} ${put} ${text.slice(start + (cut % 3 === 0 ? cut : 0))}`;
    }, sample),
  );

it("declares in the file's order, whatever the text", () => {
  const extractor = new Extractor();
  const property = fc.property(mutant, fc.constantFrom("objc", "objcpp"), (text, language) => {
    const { declarations, asideCount } = extractor.extract(Buffer.from(text), language);
    const rows = declarations.slice(0, declarations.length - asideCount);
    const unsound = rows.filter(({ start, nameOffset, codeStart, end, parent }, index) => {
      const offsets = [start, nameOffset, codeStart, end, text.length];
      const inOrder = offsets.every((each, at) => at === 0 || offsets[at - 1] <= each);
      return !inOrder || parent >= index || nameOffset < rows[index - 1]?.nameOffset;
    });
    expect(unsound).toEqual([]);
  });
  fc.assert(property, { seed: SEED, numRuns: RUNS });
});

it("answers queries on any text, with no internal error", { tags: "long" }, async () => {
  const texts = fc.sample(mutant, { seed: SEED, numRuns: RUNS / 15 });
  const files = texts.map((text, index) => [`${index}.${index % 3 ? "m" : "mm"}`, text]);
  const project = await indexed(Object.fromEntries(files));
  const warnings: string[] = [];
  project.subscribe((event) => event.type === "warning" && warnings.push(event.message));
  for (const [file] of files) await project.annotate({ file });
  const { nodes, edges } = await project.graph({});
  expect(edges.length).toBeGreaterThan(files.length);
  for (const { id, qualified } of fc.sample(fc.constantFrom(...nodes), {
    seed: SEED,
    numRuns: 40,
  })) {
    await project.lookup({ target: qualified });
    await project.tree({ root: id, direction: "callers", depth: 2 });
  }
  expect(warnings).toEqual([]);
});

it.each([
  ["@implementation A ", "- (void)a:(int)b ", ""],
  ["@implementation A ", "- a ", ""],
  ["@interface A ", "@property int a ", ""],
  ["void f(){ [a ", "b:c ", "]; }"],
  ["void f(){ ", "^ a ", "}"],
  ["void f(){ ", "A < ", "}"],
])("takes linear time on %s%s…%s", (before, repeated, after) => {
  const stepsFor = (count: number) => {
    const { skip } = Tokens.prototype;
    let steps = 0;
    Tokens.prototype.skip = function (index) {
      steps++;
      return skip.call(this, index);
    };
    try {
      new Extractor().extract(Buffer.from(before + repeated.repeat(count) + after), "objc");
    } finally {
      Tokens.prototype.skip = skip;
    }
    return steps + count;
  };
  expect(stepsFor(8000) / stepsFor(2000)).toBeLessThan(5);
});
