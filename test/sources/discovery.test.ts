/** The build's files that are found with no help, and what is said when headers are not. */
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { makeFolder, writeFiles } from "../support/folder";
import { calltree } from "../support/programs";
import { edgesOf, indexed } from "../support/project";
import { collect, database, includes, SAVED_AS } from "./collecting";

const DATABASE = "compile_commands.json";
const FILES = {
  "src/a.c": `${includes("<pick.h>")}void run(void) { pick(); }\n`,
  "one/pick.h": "static inline void pick(void) { one(); }\n",
  "two/pick.h": "static inline void pick(void) { two(); }\n",
};

function builtIn(folder: string) {
  const up = folder.replace(/[^/]+/g, "..");
  return { [`${folder}/${DATABASE}`]: database(["cc -Ione src/a.c"], up) };
}

test.each(["build/Debug", "out/build/x64-debug", "out/Default", "build-arm/release"])(
  "a database is found in %s",
  async (folder) => {
    const root = makeFolder({ ...FILES, ...builtIn(folder) });
    for (const settings of [{}, { database: path.dirname(folder) }]) {
      const { origin, paths } = await collect(root, settings);
      expect([origin.path, paths]).toEqual([`${folder}/${DATABASE}`, ["one/pick.h", "src/a.c"]]);
    }
  },
);

test.each([
  "CompileFlags:\n  CompilationDatabase: obj/x\n",
  'CompileFlags: { CompilationDatabase: "./obj/x/" } # flow\r\n',
  "CompileFlags:\n  CompilationDatabase: obj\\x\n---\nIf: {PathMatch: t/.*}\nCompileFlags: {CompilationDatabase: build}",
])(".clangd names the database: %j", async (text) => {
  const root = makeFolder({ ...FILES, ...builtIn("obj/x"), ...builtIn("build"), ".clangd": text });
  expect((await collect(root)).origin.path).toBe(`obj/x/${DATABASE}`);
});

test("a broken .clangd, or one that leads nowhere, does not stop the search", async () => {
  const root = makeFolder({ ...FILES, ...builtIn("build"), ".clangd": "CompileFlags: [\n" });
  expect(await collect(root)).toMatchObject({
    origin: { path: `build/${DATABASE}` },
    notes: [expect.stringMatching(/^\.clangd is not used until it is mended: .*line 2/)],
  });
  writeFiles(root, { ".clangd": "CompileFlags: {CompilationDatabase: gone}" });
  expect(await collect(root)).toMatchObject({ origin: { path: `build/${DATABASE}` }, notes: [] });
});

test.each([
  ["compile_flags.txt", "-Itwo\n-DX\n"],
  ["compile_flags.txt", " -I\r\ntwo \r\n\r\n-D X"],
  ["compile_flags.txt", SAVED_AS["UTF-16LE with a mark"]("-I two\n-DX\n")],
  ["src/compile_flags.txt", "-I../two\n-DX\n"],
  [".clangd", "CompileFlags:\n  Add: [-Itwo, -DX]\n"],
])("%s gives flags to a scan, case %#", async (name, text) => {
  const { origin, links, defines } = await collect(makeFolder({ ...FILES, [name]: text }));
  expect(origin).toEqual({ kind: "scan", flagFiles: [name] });
  expect([links["src/a.c"], defines["src/a.c"]]).toEqual([["two/pick.h"], ["X=1"]]);
});

test("an update sees these files come, change and go", async () => {
  const project = await indexed(FILES);
  const { root } = project.location;
  const includedAfter = async (files: Record<string, string>) => {
    writeFiles(root, files);
    await project.update({});
    const { symbols } = await project.lookup({ target: "src/a.c", of: "file" });
    const rows = await project.tree({ root: symbols[0].id, direction: "includes", depth: 1 });
    return rows.slice(1).map((row) => row.file);
  };
  expect(await includedAfter({ "compile_flags.txt": "-Ione" })).toEqual(["one/pick.h"]);
  expect(await includedAfter({ "compile_flags.txt": "-Itwo" })).toEqual(["two/pick.h"]);
  expect(await includedAfter({ "src/compile_flags.txt": "-I../one" })).toEqual(["one/pick.h"]);
  fs.rmSync(path.join(root, "src/compile_flags.txt"));
  const clangd = { ".clangd": "CompileFlags: {CompilationDatabase: obj}" };
  expect(await includedAfter(clangd)).toEqual(["two/pick.h"]);
  await includedAfter(builtIn("obj"));
  expect(await edgesOf(project)).toEqual(["pick → one", "run → pick"]);
});

test("status counts the quoted includes that lead nowhere", () => {
  const lost = ["b", "c", "d", "e", "f", "g"].map((name) => `"${name}.h"`);
  const root = makeFolder({
    "a.c": includes('"a.h"', "<angled.h>", '"stdio.h"', '"left-out.h"', ...lost),
    "a.h": includes('"b.h"'),
    "left-out.h": "",
    [DATABASE]: database(["cc a.c"]),
  });
  calltree(root, "index", "--exclude", "left-out.h");
  const first = ["b", "c", "d", "e", "f"].map((name) => ({ file: "a.c", name: `${name}.h` }));
  const { missingIncludes } = JSON.parse(calltree(root, "status", "--json").stdout);
  expect(missingIncludes).toEqual({ count: 7, first });
  expect(calltree(root, "status").stdout).toMatch(/7 quoted includes not found.*\n +a.c: "b.h"/);
});
