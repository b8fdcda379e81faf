import fs from "node:fs";
import path from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import type { Project } from "../../src/project/api";
import { openProject } from "../../src/project/open";
import { makeFolder, writeFiles } from "../support/folder";
import { openAt } from "../support/project";
import { cleanAnswers, everyAnswer } from "./support/answers";
import {
  anyCommand,
  anyFile,
  anyName,
  anyText,
  DATABASE,
  HEADERS,
  ROUNDS,
  SOURCES,
  writeDatabase,
} from "./support/any-sources";
import { anySession, applyEdit, parseWithoutThreads, seedOf, tellEdit } from "./support/edits";
import { locationOf, openHere } from "./support/processes";
import { SEED } from "./support/samples";
import { SCENES } from "./support/scenes";

const anyStep = fc.oneof(
  { weight: 3, arbitrary: fc.record({ write: anyFile, text: anyText }) },
  fc.record({ retype: anyFile, from: anyName, to: anyName }),
  fc.record({ rename: anyFile, to: anyFile }),
  fc.record({ remove: fc.oneof(anyFile, fc.constantFrom(DATABASE, "cscope.files", "two")) }),
  fc.record({ commands: fc.array(anyCommand, { maxLength: 4 }) }),
  fc.record({ list: fc.subarray([...SOURCES, ...HEADERS]) }),
);
type Step = typeof anyStep extends fc.Arbitrary<infer Value> ? Value : never;

/** Changes a file's text but not its size, and always leaves the same time of modification. */
function retype(file: string, from: string, to: string) {
  fs.writeFileSync(file, fs.readFileSync(file, "utf8").replaceAll(` ${from}(`, ` ${to}(`));
  fs.utimesSync(file, 1e9, 1e9);
}

function apply(root: string, step: Step) {
  const at = (file: string) => path.join(root, file);
  if ("write" in step) writeFiles(root, { [step.write]: step.text });
  if ("retype" in step && fs.existsSync(at(step.retype))) {
    retype(at(step.retype), step.from, step.to);
  }
  if ("rename" in step && fs.existsSync(at(step.rename))) {
    fs.mkdirSync(path.dirname(at(step.to)), { recursive: true });
    fs.renameSync(at(step.rename), at(step.to));
  }
  if ("remove" in step) fs.rmSync(at(step.remove), { force: true, recursive: true });
  if ("list" in step) writeFiles(root, { "cscope.files": ["main.c", ...step.list].join("\n") });
  if ("commands" in step) writeDatabase(root, [{ file: "main.c", flags: [] }, ...step.commands]);
}

/** An editor names the file that was saved; anything else is found by looking. */
function updateAfter(project: Project, steps: Step[], asEditor: boolean) {
  const saved = steps.flatMap((step) => ("write" in step ? [step.write] : []));
  return project.update(
    asEditor && saved.length === steps.length ? { only: saved, thorough: true } : {},
  );
}

test(
  "after any series of changes, the updated index answers as a fresh one",
  { tags: "long" },
  async () => {
    const anyRound = fc.record({
      steps: fc.array(anyStep, { minLength: 1, maxLength: 3 }),
      asEditor: fc.boolean(),
      reopen: fc.boolean(),
    });
    const anyStart = fc.dictionary(anyFile, anyText, { minKeys: 4 });
    const anyRounds = fc.array(anyRound, { minLength: 1, maxLength: 10 });

    const property = fc.asyncProperty(anyStart, anyRounds, async (files, rounds) => {
      const root = makeFolder({ ...files, "main.c": '#include "x.h"\nint main(void) { f(); }\n' });
      let project = await openProject(locationOf(root));
      try {
        await project.update({});
        for (const { steps, asEditor, reopen } of rounds) {
          for (const step of steps) apply(root, step);
          if (reopen) {
            await project.close();
            project = await openProject(locationOf(root));
          }
          await updateAfter(project, steps, asEditor);
          expect(await everyAnswer(project)).toEqual(await cleanAnswers(root));
        }
      } finally {
        await project.close();
      }
    });
    await fc.assert(property, { seed: SEED, numRuns: 20 * ROUNDS });
  },
);

test.each(Object.keys(SCENES))(
  "small edits leave the index fresh: %s",
  { tags: "long" },
  async (scene) => {
    parseWithoutThreads();
    const property = fc.asyncProperty(anySession(scene, 10), async ({ start, edits }) => {
      const root = makeFolder(start);
      const project = await openAt(root);
      await project.update({});
      let [texts, expected] = [start, await everyAnswer(project)];
      for (const edit of edits) {
        const [file, text] = applyEdit(texts, edit);
        const story = tellEdit(texts, file, text);
        writeFiles(root, { [file]: text });
        await project.update(edit.asEditor ? { only: [file], thorough: true } : {});
        const clean = await cleanAnswers(root);
        expect(await everyAnswer(project), story).toEqual(clean);
        if (edit.isKept) {
          [texts, expected] = [{ ...texts, [file]: text }, clean];
          continue;
        }
        // That tries the opposite edit with no new index, and keeps the scene from falling apart.
        if (file in texts) writeFiles(root, { [file]: texts[file] });
        else fs.rmSync(path.join(root, file));
        await project.update({});
        expect(await everyAnswer(project), `Undone: ${story}`).toEqual(expected);
      }
      await project.close();
    });
    await fc.assert(property, { seed: seedOf(scene), numRuns: 3 * ROUNDS, endOnFailure: true });
  },
);

test("a macro's only definition is borrowed, once its rival is gone", async () => {
  const make = "#define MAKE(n) void n##_made(void) {}\n";
  const root = makeFolder({ "a.h": make, "b.h": make, "orphan.h": "MAKE(f)\n" });
  const project = await openHere(locationOf(root));
  await project.update({});
  writeFiles(root, { "b.h": "" });
  await project.update({});
  expect(await project.find({ kind: "definition", pattern: "f_made" })).toHaveLength(1);
});

test("a list declares globals only while its #include stands outside a struct", async () => {
  const [define, include] = ["#define X(n) int n##_count;\n", '#include "list.def"\n'];
  const outside = `${define}struct s {\n};\n${include}`;
  const root = makeFolder({ "a.c": outside, "list.def": "X(a)\n" });
  const project = await openHere(locationOf(root));
  const homeAfter = async (text: string) => {
    writeFiles(root, { "a.c": text });
    await project.update({});
    return (await project.find({ kind: "definition", pattern: "a_count" })).map(({ file }) => file);
  };
  expect(await homeAfter(outside)).toEqual(["list.def"]);
  expect(await homeAfter(`${define}struct s {\n${include}};\n`)).toEqual(["a.c"]);
  expect(await homeAfter(outside)).toEqual(["list.def"]);
});

test("an edit that keeps the size is seen within the same second", async () => {
  const root = makeFolder({ "a.c": "void a(void) { f(); }\n" });
  const project = await openHere(locationOf(root));
  await project.update({});
  for (const [from, to] of ["fg", "gh", "hf", "fk"]) {
    retype(path.join(root, "a.c"), from, to);
    await project.update({});
    expect(await project.find({ kind: "callees", pattern: "a" })).toMatchObject([{ scope: to }]);
  }
});

test("a header that appears later joins, and hides the one that was found before", async () => {
  const root = makeFolder({ "a.c": '#include "config.h"\n' });
  writeDatabase(root, [{ file: "a.c", flags: ["-Ibuild/generated", "-Idefaults"] }]);
  const project = await openHere(locationOf(root));
  const filesAfter = async (added = {}) => {
    writeFiles(root, added);
    await project.update({});
    return project.files({});
  };
  expect(await filesAfter()).toEqual(["a.c"]);
  expect(await filesAfter({ "defaults/config.h": "" })).toEqual(["a.c", "defaults/config.h"]);
  expect(await filesAfter({ "build/generated/config.h": "" })).toEqual([
    "a.c",
    "build/generated/config.h",
  ]);
});
