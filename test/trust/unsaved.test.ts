import fc from "fast-check";
import { expect, test } from "vitest";
import type { Project } from "../../src/project/api";
import { withUnsaved } from "../../src/project/with-unsaved";
import { makeFolder, writeFiles } from "../support/folder";
import { hitsOf, indexed, neighbours, openAt } from "../support/project";
import { everyAnswer } from "./support/answers";
import {
  anyCommand,
  anyFile,
  anyLine,
  anyText,
  ROUNDS,
  writeDatabase,
} from "./support/any-sources";
import { anySession, applyEdit, parseWithoutThreads, seedOf, tellEdit } from "./support/edits";
import { locationOf, openHere } from "./support/processes";
import { SEED } from "./support/samples";
import { SCENES } from "./support/scenes";

const MAIN = { "main.c": '#include "x.h"\nint main(void) { f(); }\n' };

function seeing(project: Project, texts: Record<string, string>) {
  return withUnsaved(project, () => Object.entries(texts).map(([file, text]) => ({ file, text })));
}

/** `status` is about the stored index. */
async function answers(project: Project) {
  const text = await project.find({ kind: "text", pattern: "void" });
  return { ...(await everyAnswer(project)), status: undefined, text };
}

test(
  "after any unsaved edits, the answers are those of an index of the saved text",
  { tags: "long" },
  async () => {
    const anyEdit = fc.record({
      // Of the files that there are, so that one is often edited again.
      which: fc.nat(3),
      at: fc.nat(5),
      removed: fc.nat(2),
      added: fc.array(fc.oneof(anyLine, fc.constantFrom("", "void broken(void) {", "/* é */")), {
        maxLength: 2,
      }),
      then: fc.constantFrom("keep", "keep", "keep", "keep", "save", "undo"),
    });
    const property = fc.asyncProperty(
      fc.dictionary(anyFile, anyText, { minKeys: 6 }),
      fc.option(fc.array(anyCommand, { maxLength: 4 })),
      fc.array(anyEdit, { minLength: 3, maxLength: 10 }),
      async (start, commands, edits) => {
        const saved: Record<string, string> = { ...start, ...MAIN };
        const indexOf = async (files: Record<string, string>) => {
          const root = makeFolder(files);
          if (commands) writeDatabase(root, [{ file: "main.c", flags: [] }, ...commands]);
          const project = await openAt(root);
          await project.update({});
          return project;
        };
        const project = await indexOf(saved);
        const unsaved: Record<string, string> = {};
        let stored = await answers(project);
        for (const { which, at, removed, added, then } of edits) {
          const file = Object.keys(saved)[which];
          const lines = (unsaved[file] ?? saved[file]).split("\n");
          unsaved[file] = lines.toSpliced(at, removed, ...added).join("\n");
          if (then === "save") {
            writeFiles(project.location.root, { [file]: (saved[file] = unsaved[file]) });
            await project.update({ only: [file], thorough: true });
            stored = await answers(project);
          }
          if (then !== "keep") delete unsaved[file];
          const fresh = await indexOf({ ...saved, ...unsaved });
          expect(await answers(seeing(project, unsaved))).toEqual(await answers(fresh));
          await fresh.close();
        }
        expect(await answers(project)).toEqual(stored);
        await project.close();
      },
    );
    await fc.assert(property, { seed: SEED, numRuns: 8 * ROUNDS });
  },
);

test.each(Object.keys(SCENES))(
  "small unsaved edits answer as saved ones: %s",
  { tags: "long" },
  async (scene) => {
    parseWithoutThreads();
    const property = fc.asyncProperty(anySession(scene, 6), async ({ start, edits }) => {
      const project = await indexed(start);
      let kept: Record<string, string> = {};
      for (const edit of edits) {
        const texts = { ...start, ...kept };
        const [file, text] = applyEdit(texts, edit);
        const unsaved = { ...kept, [file]: text };
        const fresh = await indexed({ ...start, ...unsaved });
        const story = tellEdit(texts, file, text);
        expect(await answers(seeing(project, unsaved)), story).toEqual(await answers(fresh));
        await fresh.close();
        if (edit.isKept) kept = unsaved;
      }
      await project.close();
    });
    await fc.assert(property, {
      seed: seedOf(`unsaved ${scene}`),
      numRuns: ROUNDS,
      endOnFailure: true,
    });
  },
);

test("an unsaved macro changes what other files define, and a new header joins", async () => {
  const project = await indexed({
    "a.h": "#define MAKE(n) void n##_old(void) {}\n",
    "a.c": '#include "a.h"\nMAKE(f)\n',
    "b.h": "void in_b(void) {}\n",
    "cscope.files": "a.c\n",
  });
  const editor = seeing(project, {
    "a.h": '#include "b.h"\n#define MAKE(n) void n##_new(void) {}\n',
  });
  expect(await hitsOf(editor, "definition", "f_.*|in_b")).toEqual(["a.c:2 f_new", "b.h:1 in_b"]);
  expect(await hitsOf(project, "definition", "f_.*|in_b")).toEqual(["a.c:2 f_old"]);
});

test("what was learnt of a macro is forgotten when its text is edited again", async () => {
  const project = await indexed({ "a.h": "", "a.c": '#include "a.h"\nvoid g(void) { RUN(f); }\n' });
  for (const [text, callers] of [
    ["0", []],
    ["n##_made()", ["a.c:2 g"]],
  ] as const) {
    const editor = seeing(project, { "a.h": `#define RUN(n) other(), ${text}\n` });
    expect(await hitsOf(editor, "callers", "f_made")).toEqual(callers);
  }
});

test("a buffer that was never written counts, if it lies in the project", async () => {
  const project = await indexed({ "a.h": "static void f(void) {}\n" });
  const text = '#include "a.h"\nvoid g(void) { f(); }\n';
  const editor = seeing(project, { "new.c": text, [`${makeFolder()}/other.c`]: text });
  expect(await neighbours(editor, "callers", "f")).toEqual(["g"]);
  expect(await editor.files({})).toEqual(["a.h", "new.c"]);
  const hits = await editor.find({ kind: "definition", pattern: "[fg]" });
  expect(hits.map(({ file }) => file)).toEqual(["a.h", "new.c"]);
});

test("editors that share an index each see their own text, through many edits", async () => {
  const location = locationOf(makeFolder({ "a.c": "void f(void) {}\n" }));
  const [owner, client] = [await openHere(location), await openHere(location)];
  await owner.update({});
  for (let edit = 0; edit < 12; edit++) {
    const [one, two] = [owner, client].map((project, index) =>
      neighbours(
        seeing(project, { "a.c": `void f(void) {}\nvoid g${index}_${edit}(void) { f(); }\n` }),
        "callers",
        "f",
      ),
    );
    expect([await one, await two]).toEqual([[`g0_${edit}`], [`g1_${edit}`]]);
  }
  expect(await neighbours(client, "callers", "f")).toEqual([]);
});
