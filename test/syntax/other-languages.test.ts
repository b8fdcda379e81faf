import path from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { languageOfName } from "../../src/sources/languages";
import { planAssembly } from "../../src/syntax/assembly/macros/splices";
import { Extractor } from "../../src/syntax/extractor";
import { DeclarationKind } from "../../src/syntax/facts";
import { Layout } from "../../src/syntax/macros/layout";
import { cPartOf } from "../../src/syntax/other-languages";
import { ALONE } from "../support/assembly";
import { readCases } from "../support/cases";

const SAMPLES = ["assembly.txt", "grammars.txt"]
  .flatMap((name) => readCases(path.join(__dirname, "../cases", name)))
  .flatMap(({ files }) => Object.entries(files))
  .filter(([name]) => /\.(s|asm|yy?|l)$/i.test(name));
const SPLINTERS = [
  ..."\n\"'{}():;#@\\=é",
  "\n%%\n",
  "%{",
  "/*",
  "\n.macro ",
  "\n.set ",
  "\n.if ",
  "\n.endm\n",
  "\n#else\n",
];

test("a damaged file gives facts that are in order and inside it", { tags: "long" }, () => {
  const extractor = new Extractor();
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(20), fc.constantFrom(...SPLINTERS)));
  const property = fc.property(fc.constantFrom(...SAMPLES), edits, ([name, sample], changes) => {
    const text = changes.reduce((before, [place, cut, put]) => {
      const at = place % (before.length + 1);
      return before.slice(0, at) + put + before.slice(at + cut);
    }, sample);
    const [source, language] = [Buffer.from(text), languageOfName(name)!];
    expect(cPartOf(source, language).length).toBe(source.length);
    const plan = () => ({ ...planAssembly(source, ALONE), needs: new Set<string>() });
    const { declarations, occurrences, instances } =
      language === "assembly"
        ? extractor.extractExpanded(source, language, plan, true)!
        : extractor.extract(source, language);
    const size = instances ? new Layout(0, source.length, instances).size : source.length;
    const code = declarations.filter(({ kind }) => kind !== DeclarationKind.Macro);
    for (const offsets of [
      code.map(({ nameOffset }) => nameOffset),
      [...occurrences.offset.subarray(0, occurrences.count)],
      ...code.map(({ start, nameOffset, codeStart, end }) => [start, nameOffset, codeStart, end]),
    ]) {
      const all = [0, ...offsets, size];
      expect(all).toEqual(all.toSorted((a, b) => a - b));
    }
  });
  fc.assert(property, { seed: 1, numRuns: 1500 });
});
