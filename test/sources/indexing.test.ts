/** Builds and files as people have them, all the way to the answers. */
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { makeFolder, writeFiles } from "../support/folder";
import { edgesOf, hitsOf, indexed, openAt } from "../support/project";
import { database, includes, link, SAVED_AS } from "./collecting";

const DATABASE = "compile_commands.json";

/** Only the right include folder tells which `pick` is called. */
const PROJECT = {
  "a.c": `${includes("<pick.h>")}void run(void) { pick(); }\n`,
  "my dir/pick.h": "static inline void pick(void) { right(); }\n",
  "other/pick.h": "static inline void pick(void) { wrong(); }\n",
};
const EDGES = ["pick → right", "run → pick"];
const COMMAND = "cc -I'my dir' -c a.c";

test.each([
  ["a response file", { [DATABASE]: database(["gcc @r -c a.c"]), r: '-I"my dir"' }, {}],
  ["MSVC's flags", { [DATABASE]: database(['cl.exe /I"my dir" a.c'], "C:\\Work\\proj") }, {}],
  ["a database in UTF-16", { [DATABASE]: SAVED_AS["UTF-16LE"](database([COMMAND])) }, {}],
  ["a name file", { "cscope.files": '-I "my dir"\r\n\r\n a.c \r\n' }, {}],
  ["a build log", { log: `[1/1] ${COMMAND}\n` }, { buildLog: "log" }],
  ["an extra argument", {}, { paths: ["a.c"], extraArguments: ["-Imy dir"] }],
])("the include folder comes from %s", async (_, files, settings) => {
  expect(await edgesOf(await indexed({ ...PROJECT, ...files }, { settings }))).toEqual(EDGES);
});

test("a file listed twice is parsed once, and what is skipped is counted", async () => {
  const commands = [COMMAND, "cc -DOTHER -I'my dir' a.c", "gfortran boot.f90", "cc gone.c"];
  const root = makeFolder({ ...PROJECT, "boot.f90": "", [DATABASE]: database(commands) });
  const project = await openAt(root);
  expect(await project.update({})).toMatchObject({ files: 2, parsed: 2 });
  expect(await project.update({})).toMatchObject({ files: 2, parsed: 0 });
  const { skipped } = await project.status({});
  expect(skipped.map((file) => file.path)).toEqual(["boot.f90", "gone.c"]);
});

test("an included source shares its statics", async () => {
  const project = await indexed({
    "all.c": `${includes('"part.c"')}void run(void) { step(); }`,
    "part.c": "static void step(void) {}",
    [DATABASE]: database(["cc all.c"]),
  });
  expect(await hitsOf(project, "definition", "step")).toEqual(["part.c:1 step"]);
  expect(await edgesOf(project)).toEqual(["run → step"]);
});

test.each(["", database([COMMAND]).slice(0, 30)])(
  "the old index outlives the broken database %j",
  async (broken) => {
    const project = await indexed({ ...PROJECT, [DATABASE]: database([COMMAND]) });
    writeFiles(project.location.root, { [DATABASE]: broken });
    await expect(project.update({})).rejects.toThrow(/^compile_commands.json:\d+: /);
    expect(await edgesOf(project)).toEqual(EDGES);

    writeFiles(project.location.root, { [DATABASE]: database(["cc -Iother a.c"]) });
    await project.update({});
    expect(await edgesOf(project)).toEqual(["pick → wrong", "run → pick"]);
  },
);

test("a copied project reads its own files, and parses none again if it was moved", async () => {
  const top = makeFolder();
  const [first, copy, moved] = ["first", "copy", "moved"].map((name) => path.join(top, name));
  writeFiles(first, { ...PROJECT, [DATABASE]: database([COMMAND], first) });
  const original = await openAt(first);
  await original.update({});
  await original.close();

  fs.cpSync(first, copy, { recursive: true });
  writeFiles(copy, { "my dir/pick.h": "static void pick(void) { copied(); }" });
  const copied = await openAt(copy);
  expect((await copied.update({})).notes).toEqual([expect.stringContaining("mapped")]);
  expect(await edgesOf(copied)).toEqual(["pick → copied", "run → pick"]);

  fs.renameSync(first, moved);
  const project = await openAt(moved);
  expect(await project.update({})).toMatchObject({ files: 2, parsed: 0 });
  expect(await edgesOf(project)).toEqual(EDGES);
});

test("through links, each file has one identity under the root that was opened", async () => {
  const top = makeFolder();
  const [real, root] = [path.join(top, "real"), path.join(top, "opened")];
  writeFiles(real, { ...PROJECT, [DATABASE]: database(["cc -Ibuild a.c"], real) });
  link(top, "opened", "real");
  link(real, "build/pick.h", "../my dir/pick.h");
  link(real, "build/cycle", "..");
  const project = await openAt(root);
  const opened = [`${real}/a.c`, `${root}/build/cycle/build/pick.h`];
  await project.update({ settings: { all: true, exclude: ["other"] }, opened });
  expect(await project.files({})).toEqual(["a.c", "my dir/pick.h"]);
  expect(await edgesOf(project)).toEqual(EDGES);
});

test("however a source is saved or named, the answer is the same", async () => {
  const text = "// café\nvoid f(void) {\n  g();\n}\n";
  const legacy = (comment: string) => Buffer.from(text.replace("café", comment), "latin1");
  const files = {
    ...Object.fromEntries(Object.entries(SAVED_AS).map(([as, save]) => [`${as}.c`, save(text)])),
    "CRLF.c": text.replaceAll("\n", "\r\n"),
    "no last newline.c": text.trimEnd(),
    "Shift-JIS.c": legacy("\x88\xea\x97\x97\x95\x5c"),
    "GBK.c": legacy("\xd6\xd0\xce\xc4\xd5\x5c"),
    "é \"'%#|.c": text,
    ...Object.fromEntries(["C", "H", "inl", "ipp", "tcc"].map((end) => [`${end}.${end}`, text])),
  };
  const hits = await hitsOf(await indexed(files), "callers", "g");
  expect(hits.sort()).toEqual(
    Object.keys(files)
      .map((name) => `${name}:3 f`)
      .sort(),
  );
});

test("C++ in a .h is read as C++", async () => {
  const project = await indexed({ "a.h": "namespace n { class A { void f() { g(); } }; }" });
  expect(await edgesOf(project)).toEqual(["n::A::f → g"]);
});

test("files that cannot be indexed are skipped with a reason, and the rest is indexed", async () => {
  const root = makeFolder({
    "good.c": "void f(void) { g(); }",
    "binary.c": Buffer.from([0x7f, 0x45, 0x4c, 0x46, 2, 1, 1, 0, 0, 0]),
    "huge.c": "",
    "nested.c": `void n(void) ${"{".repeat(100_000)}${"}".repeat(100_000)}`,
  });
  fs.truncateSync(path.join(root, "huge.c"), 200 * 1024 * 1024);
  execFileSync("mkfifo", [path.join(root, "fifo.c")]);
  const project = await openAt(root);
  await project.update({});
  expect((await project.status({})).skipped).toEqual([
    { path: "binary.c", reason: expect.stringContaining("binary") },
    { path: "fifo.c", reason: expect.stringContaining("not a regular file") },
    { path: "huge.c", reason: expect.stringContaining("200 MB") },
    { path: "nested.c", reason: expect.stringMatching(/nest|deep/) },
  ]);
  expect(await edgesOf(project)).toEqual(["f → g"]);
});
