import path from "node:path";
import { describe, expect, test } from "vitest";
import { Pacer } from "../../src/base/pacer";
import { collectSources } from "../../src/sources/collect";
import { makeFolder } from "../support/folder";
import { collect, database, git, includeReader, includes, link, SAVED_AS } from "./collecting";

const empty = (...names: string[]) => Object.fromEntries(names.map((name) => [name, ""]));

test("what the user names comes first, then a database, a name file, a scan", async () => {
  const sources = empty("a.c", "b.c", "c.c");
  const listed = { ...sources, "cscope.files": "b.c" };
  const built = makeFolder({ ...listed, "out/compile_commands.json": database(["cc ../a.c"]) });
  expect((await collect(built, { paths: ["c.c"] })).paths).toEqual(["c.c"]);
  expect((await collect(built, { paths: [] })).paths).toEqual(["a.c"]);
  expect((await collect(built, { all: true })).paths).toEqual(["a.c", "b.c", "c.c"]);
  expect((await collect(built, { opened: ["c.c", "gone.c"] })).paths).toEqual(["a.c", "c.c"]);
  expect((await collect(makeFolder(listed))).paths).toEqual(["b.c"]);
  expect((await collect(makeFolder(sources))).origin).toEqual({ kind: "scan" });
});

test("having no sources gets its cause", async () => {
  const root = makeFolder(empty("doc/README", "src/a.c"));
  await expect(collect(path.join(root, "doc"))).rejects.toThrow("No C or C++ sources in");
  await expect(collect(root, { paths: ["scr"] })).rejects.toThrow("No such file or folder: scr");
  await expect(collect(root, { exclude: ["*.c"] })).rejects.toThrow("left by --exclude *.c");
});

test("a cancelled collection stops", async () => {
  const root = makeFolder(empty("a.c"));
  const pacer = new Pacer(AbortSignal.abort(new Error("stopped")));
  await expect(collectSources(root, {}, includeReader(root), pacer)).rejects.toThrow("stopped");
});

test.each([
  ["test", ["a.c", "lib/a.c"]],
  ["test/", ["a.c", "lib/a.c"]],
  ["./test", ["a.c", "lib/a.c", "lib/test/t.c"]],
  ["lib/**", ["a.c", "test/t.h"]],
  ["t.*", ["a.c", "lib/a.c"]],
])("--exclude %s, also against an #include", async (glob, paths) => {
  const files = { "a.c": includes('"test/t.h"'), ...empty("lib/a.c", "lib/test/t.c", "test/t.h") };
  expect((await collect(makeFolder(files), { exclude: [glob] })).paths).toEqual(paths);
});

describe("a scan", () => {
  test("takes sources by extension, and nothing hidden", async () => {
    const languages = {
      "a.c": "c",
      "b.C": "cpp",
      "c.H": "header",
      "d.inl": "header",
      "e.ipp": "cpp",
      "f.tcc": "cpp",
      "g.S": "assembly",
      "g.y": "yacc",
      "g.l": "lex",
      "G.CPP": "cpp",
      "é %#|'\".c": "c",
    };
    const root = makeFolder(empty(...Object.keys(languages), "x.ll", "c", ".cache/y.c", "._a.c"));
    expect((await collect(root)).languages).toEqual(languages);
  });

  test("meets each file once, whatever the links", async () => {
    const top = makeFolder(empty("p/src/a.c", "vendor/v.c", "unrelated.c"));
    link(top, "p/again", "src");
    link(top, "p/b.c", "src/a.c");
    link(top, "p/src/up", "../..");
    link(top, "p/loop.c", "loop.c");
    link(top, "p/vendor", "../vendor");
    link(top, "vendor/self", ".");
    expect((await collect(path.join(top, "p"))).paths).toEqual([`${top}/vendor/v.c`, "src/a.c"]);
  });

  test("leaves out what git ignores, but not what it tracks or a file includes", async () => {
    const root = makeFolder({
      ".gitignore": "/obj/\n*.gen.*\n",
      "a.c": includes('"obj/config.h"'),
      "sub/.gitignore": "skip.c\n",
      ...empty(
        "obj/config.h",
        "obj/x.c",
        "kept.gen.c",
        "only/b.gen.c",
        "sub/skip.c",
        "sub/s.gen.c",
      ),
    });
    git(root, "init");
    git(root, "add", "-f", "kept.gen.c");
    git(path.join(root, "sub"), "init");
    expect((await collect(root)).paths).toEqual([
      "a.c",
      "kept.gen.c",
      "obj/config.h",
      "sub/s.gen.c",
    ]);
  });

  test.each(["", "obj", "obj/deep"])("takes all of %j if git ignores all of it", async (folder) => {
    const top = makeFolder({ ".gitignore": "/*\n", "obj/deep/er/a.c": "" });
    git(top, "init");
    const { paths, notes } = await collect(path.join(top, folder));
    expect({ paths, notes }).toEqual({
      paths: [path.relative(folder, "obj/deep/er/a.c")],
      notes: [],
    });
  });

  test("says when git cannot answer, and has no use for .gitignore without git", async () => {
    const files = { ".gitignore": "b.c", ...empty("a.c", "b.c") };
    expect((await collect(makeFolder(files))).paths).toEqual(["a.c", "b.c"]);
    const { paths, notes } = await collect(makeFolder({ ...files, ".git": "gitdir: gone" }));
    expect(paths).toEqual(["a.c", "b.c"]);
    expect(notes).toEqual([expect.stringContaining("Git could not say")]);
  });
});

describe("a name file", () => {
  const files = {
    "a.c": includes("<x.h>"),
    ...empty("b.y", "é.c", "my dir/c.c", 'q "d".c', "one/x.h", "two/x.h", "boot.S", "unlisted.c"),
  };

  test.each(Object.keys(SAVED_AS))("saved as %s", async (form) => {
    const list =
      '-k -q\n-I two\n\n  ./a.c b.y \n# a remark\né.c\nmy dir\\c.c\n"q \\"d\\".c"\none\n';
    const root = makeFolder({ ...files, "cscope.files": SAVED_AS[form](`${list}boot.S\ngone.c`) });
    const { paths, skipped } = await collect(root);
    expect(paths).toEqual(["a.c", "b.y", "boot.S", "my dir/c.c", 'q "d".c', "two/x.h", "é.c"]);
    expect(skipped.map((file) => file.path)).toEqual(["gone.c"]);
  });

  test.each([
    ["from the root", "-Itwo\na.c"],
    ["from its own folder", "-I../two\n../a.c"],
    ["from another machine", '-I"/old/p/two"\n/old/p/a.c'],
  ])("with names %s", async (_, list) => {
    const root = makeFolder({ ...files, "lists/files": list });
    expect((await collect(root, { nameFile: "lists/files" })).paths).toEqual(["a.c", "two/x.h"]);
  });
});
