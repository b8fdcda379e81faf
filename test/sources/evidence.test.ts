import fs from "node:fs";
import path from "node:path";
import fc from "fast-check";
import { pack, unpack } from "msgpackr";
import { expect, test, vi } from "vitest";
import { Pacer } from "../../src/base/pacer";
import { isRecent } from "../../src/sources/disk/observations";
import { evidenceChanged, watchedFiles } from "../../src/sources/evidence";
import type { Evidence, SourceSettings } from "../../src/sources/model";
import { type Files, makeFolder, writeFiles } from "../support/folder";
import { collect, database, git, includes, link } from "./collecting";

const changed = (root: string, evidence: Evidence) =>
  evidenceChanged(root, unpack(pack(evidence)), new Pacer());

const SOURCES = { "src/a.c": includes("<x.h>", '"gen/y.inc"'), "two/x.h": "", "one/README": "" };
const BUILT = {
  ...SOURCES,
  "build/compile_commands.json": database(["cc @r -I../two ../src/a.c", "cc ../src/b.c"]),
  "build/r": "-I../one",
};

type Change = (root: string) => void;
const write =
  (files: Files): Change =>
  (root) =>
    writeFiles(root, files);
const remove =
  (name: string): Change =>
  (root) =>
    fs.rmSync(path.join(root, name), { recursive: true });

/** Until then, stamps are not trusted and everything is compared by content. */
async function untilSettled(root: string) {
  const names = ["", ...fs.readdirSync(root, { recursive: true, encoding: "utf8" })];
  const anyRecent = () => names.some((name) => isRecent(fs.statSync(path.join(root, name))));
  await vi.waitUntil(() => !anyRecent(), { timeout: 10_000, interval: 10 });
}

const harmless: Change = (root) => {
  writeFiles(root, { "src/.a.c.swp": "", "src/a.c~": "", "build/a.o": "", ".calltree/db/LOG": "" });
  writeFiles(root, { "src/saved": SOURCES["src/a.c"] });
  fs.renameSync(path.join(root, "src/saved"), path.join(root, "src/a.c"));
};

test.each<[string, Files, Change]>([
  ["a new source", SOURCES, write({ "two/b.c": "" })],
  ["a lost folder", SOURCES, remove("two")],
  ["an included file that no scan takes", SOURCES, write({ "src/gen/y.inc": "" })],
  ["a new database", SOURCES, write({ "build-arm/compile_commands.json": "[]" })],
  ["a new name file", SOURCES, write({ "cscope.files": "" })],
  ["a better database", BUILT, write({ "compile_commands.json": "[]" })],
  ["a response file of the same size", BUILT, write({ "build/r": "-I../two" })],
  ["a header that hides another", BUILT, write({ "one/x.h": "" })],
  ["a listed file that appears", BUILT, write({ "src/b.c": "" })],
  ["a lost header", BUILT, remove("two/x.h")],
])("%s is a change, and a save is none", async (_, files, change) => {
  for (const settled of [false, true]) {
    const root = makeFolder({ ...files, "build/old.o": "" });
    if (settled) await untilSettled(root);
    const { evidence } = await collect(root);
    expect(await changed(root, evidence)).toBe(false);
    harmless(root);
    expect(await changed(root, evidence)).toBe(false);
    change(root);
    expect(await changed(root, evidence)).toBe(true);
  }
});

test("a change is seen though the clock did not move", async () => {
  const root = makeFolder(BUILT);
  const frozen = { ctimeMs: Date.now() + 60_000, mtimeMs: Date.now() + 60_000, size: 1 };
  const stat = fs.statSync;
  const spy = vi.spyOn(fs, "statSync").mockImplementation((file, options) => {
    const stats = stat(file, options);
    return stats && Object.assign(stats, frozen);
  });
  try {
    for (const change of [write({ "build/r": "-I../two" }), write({ "src/b.c": "" })]) {
      const { evidence } = await collect(root);
      expect(await changed(root, evidence)).toBe(false);
      change(root);
      expect(await changed(root, evidence)).toBe(true);
    }
  } finally {
    spy.mockRestore();
  }
});

test.each<[string, Change]>([
  ["an edited .gitignore", write({ ".gitignore": "" })],
  ["a new .gitignore", write({ "src/.gitignore": "a.c" })],
  ["info/exclude", write({ ".git/info/exclude": "src" })],
  ["a file added by force", (root) => git(root, "add", "-f", "gen/deep/b.gen.c")],
  ["a source among ignored files", write({ "gen/deep/c.c": "" })],
])("in a work tree, %s is a change", async (_, change) => {
  const root = makeFolder({ ...SOURCES, ".gitignore": "*.gen.c", "gen/deep/b.gen.c": "" });
  writeFiles(root, { README: "" });
  git(root, "init");
  git(root, "add", "README");
  const { evidence, paths } = await collect(root);
  writeFiles(root, { README: "edited" });
  git(root, "add", "README");
  expect(await changed(root, evidence)).toBe(false);
  change(root);
  expect(await changed(root, evidence)).toBe(true);
  expect((await collect(root)).paths).not.toEqual(paths);
});

test("a link retargeted further down its chain is a change", async () => {
  const top = makeFolder({ "p/a.c": includes('"x.h"'), "v1/x.h": "", "v2/x.h": "" });
  link(top, "current", "v1");
  link(top, "p/x.h", "../current/x.h");
  const { evidence } = await collect(path.join(top, "p"));
  link(top, "current", "v2");
  expect(await changed(path.join(top, "p"), evidence)).toBe(true);
});

test("evidence from another place or another release is not believed", async () => {
  const [root, copy] = [makeFolder(BUILT), makeFolder(BUILT)];
  expect(await changed(copy, (await collect(root)).evidence)).toBe(true);
  expect(await changed(root, {})).toBe(true);
});

test("an editor polls the lists, their better places, and git", async () => {
  const root = makeFolder(BUILT);
  git(root, "init");
  expect(watchedFiles((await collect(root)).evidence)).toEqual([
    "compile_commands.json",
    "build/compile_commands.json",
    ".git/HEAD",
    ".git/index",
  ]);
});

test(
  "after any changes, unchanged evidence means an unchanged result",
  { tags: "long" },
  async () => {
    const everywhere = includes("<x.h>", '"y.inc"', '"sub/x.h"', "<lib/z>");
    const folder = fc.constantFrom("", "src/", "include/", "src/sub/", "include/lib/", "far/lib/");
    const name = fc
      .tuple(folder, fc.constantFrom("a.c", "x.h", "y.inc", "z", "a.o"))
      .map((parts) => parts.join(""));
    const change = fc.oneof(
      { weight: 4, arbitrary: name.map((file) => write({ [file]: everywhere })) },
      name.map(
        (file): Change =>
          (root) =>
            fs.rmSync(path.join(root, file), { force: true }),
      ),
      name.map(
        (file): Change =>
          (root) =>
            link(root, file, path.join(root, "main.c")),
      ),
      fc
        .constantFrom("include", "src")
        .map((to) =>
          write({ "compile_commands.json": database([`cc -I${to} main.c`, "cc src/a.c"]) }),
        ),
      fc.constant(write({ "cscope.files": "main.c\nsrc/a.c" })),
    );
    const settings = fc.constantFrom<SourceSettings>(
      {},
      { all: true },
      { paths: ["main.c"] },
      { opened: ["src/a.c"] },
    );

    const property = fc.asyncProperty(
      settings,
      fc.array(change, { minLength: 8 }),
      async (chosen, changes) => {
        const root = makeFolder({ "main.c": everywhere });
        let before = await collect(root, chosen);
        for (const apply of changes) {
          apply(root);
          const after = await collect(root, chosen);
          if (await changed(root, before.evidence)) before = after;
          expect({ ...after, evidence: null }).toEqual({ ...before, evidence: null });
        }
      },
    );
    await fc.assert(property, { seed: 20260101, numRuns: 40 });
  },
);
