import { describe, expect, test } from "vitest";
import { Pacer } from "../../src/base/pacer";
import { collectSources } from "../../src/sources/collect";
import type { IncludeReader } from "../../src/sources/model";
import { type Files, makeFolder } from "../support/folder";
import { collect, database, includeReader, includes, link } from "./collecting";

const built = (commands: string[], files: Files) =>
  makeFolder({ ...files, "compile_commands.json": database(commands) });

describe("with a compiler command", () => {
  test("quotes look beside the file and in -iquote; angles do not", async () => {
    const root = built(["cc -iquote q -Ii a.c"], {
      "a.c": includes('"x.h"', "<x.h>", '"y.h"', "<y.h>", '"elsewhere.h"'),
      ...{ "x.h": "", "i/x.h": "", "q/y.h": "", "i/y.h": "", "z/elsewhere.h": "" },
    });
    expect((await collect(root)).links["a.c"]).toEqual(["x.h", "i/x.h", "q/y.h", "i/y.h"]);
  });

  test("links carry their directive's number, and -1 for -include", async () => {
    const root = built(["cc -Ii -include pre.h a.c"], {
      "a.c": includes("<stdio.h>", "MACRO", '"part.c"', '"ops.def"'),
      ...{ "i/pre.h": "", "part.c": "", "ops.def": "" },
    });
    const { files, paths, languages } = await collect(root);
    expect(files[0].includes.map((one) => [one.directive, paths[one.target]])).toEqual([
      [-1, "i/pre.h"],
      [2, "part.c"],
      [3, "ops.def"],
    ]);
    expect(languages).toMatchObject({ "part.c": "c", "ops.def": "header" });
  });

  test("a shared header gets each command's target, and that gets its command's defines", async () => {
    const boards = Array.from({ length: 20 }, (_, n) => `b${n + 10}`);
    const root = built(
      boards.map((board) => `cc -D${board} -I${board} a.c`),
      {
        "a.c": includes('"all.h"'),
        "all.h": includes("<board.h>", '"all.h"'),
        ...Object.fromEntries(boards.map((board) => [`${board}/board.h`, ""])),
      },
    );
    const { links, defines } = await collect(root);
    expect(links["all.h"]).toEqual([...boards.map((board) => `${board}/board.h`), "all.h"]);
    expect([defines["all.h"], defines["b25/board.h"]]).toEqual([["b10=1"], ["b25=1"]]);
  });

  test("the first command wins a header though a later one is nearer, and none is read twice", async () => {
    const root = built(["cc -DA a.c", "cc -DB b.c"], {
      ...{ "a.c": includes('"m.h"'), "m.h": includes('"x.h"') },
      ...{ "b.c": includes('"x.h"'), "x.h": "", "loose.c": includes('"x.h"') },
    });
    expect((await collect(root, { all: true })).defines).toMatchObject({
      "x.h": ["A=1"],
      "loose.c": undefined,
    });
    const waves: string[][] = [];
    const reader: IncludeReader = (files) => {
      waves.push(files.map((file) => file.path).sort());
      return includeReader(root)(files);
    };
    await collectSources(root, { all: true }, reader, new Pacer());
    expect(waves).toEqual([["a.c", "b.c"], ["m.h", "x.h"], ["loose.c"]]);
  });

  test("#include_next goes on along the search path", async () => {
    const next = "#include_next <x.h>\n";
    const files = { "a.c": includes("<x.h>"), "1/x.h": next, "2/x.h": next, "3/x.h": next };
    expect((await collect(built(["cc -I1 -I2 -I3 a.c"], files))).links).toEqual({
      "a.c": ["1/x.h"],
      "1/x.h": ["2/x.h"],
      "2/x.h": ["3/x.h"],
      "3/x.h": [],
    });
  });

  test("system headers join with --system, and are linked if they joined anyway", async () => {
    const root = built(["cc -isystem s --sysroot=sdk a.c", "c++ -Is --sysroot=sdk b.cc"], {
      "a.c": includes("<own.h>", "<foreign.h>", "<stdio.h>"),
      "b.cc": includes("<own.h>", "<vector>"),
      ...{ "s/own.h": "", "s/foreign.h": "", "sdk/usr/include/stdio.h": "" },
      ...{ "sdk/usr/include/c++/9/vector": "", "sdk/usr/include/c++/12/vector": "" },
    });
    expect((await collect(root)).links).toEqual({
      "a.c": ["s/own.h"],
      "b.cc": ["s/own.h"],
      "s/own.h": [],
    });
    expect((await collect(root, { system: true })).links).toMatchObject({
      "a.c": ["s/own.h", "s/foreign.h", "sdk/usr/include/stdio.h"],
      "b.cc": ["s/own.h", "sdk/usr/include/c++/12/vector"],
    });
  });

  test("a linked source finds the header beside the link", async () => {
    const root = built(["cc port/a.c"], { "common/a.c": includes('"port.h"'), "port/port.h": "" });
    link(root, "port/a.c", "../common/a.c");
    expect((await collect(root)).links["common/a.c"]).toEqual(["port/port.h"]);
  });
});

describe("with no compiler command", () => {
  const HEADERS = [
    "include/os/mem.h",
    "tools/include/os/mem.h",
    "include/public/os/abi.h",
    "tools/include/public/os/abi.h",
    "cpu/a/include/asm/io.h",
    "cpu/b/include/asm/io.h",
    "third/zip/zip.h",
    "third/zip/api/deflate.h",
  ];
  const tree = (file: string, operand: string) =>
    makeFolder({ ...Object.fromEntries(HEADERS.map((h) => [h, ""])), [file]: includes(operand) });

  test.each([
    ["drivers/net/a.c", "<os/mem.h>", ["include/os/mem.h"]],
    ["tools/perf/a.c", "<os/mem.h>", ["tools/include/os/mem.h"]],
    ["drivers/a.c", "<os/abi.h>", ["include/public/os/abi.h"]],
    ["tools/a.c", "<os/abi.h>", ["tools/include/public/os/abi.h"]],
    ["cpu/b/mm/a.c", "<asm/io.h>", ["cpu/b/include/asm/io.h"]],
    ["a.c", "<asm/io.h>", ["cpu/a/include/asm/io.h?", "cpu/b/include/asm/io.h?"]],
    ["a.c", '"zip.h"', ["third/zip/zip.h"]],
    ["a.c", "<zip.h>", ["third/zip/zip.h?"]],
    ["a.c", "<api/deflate.h>", ["third/zip/api/deflate.h"]],
    ["a.c", '"API\\Deflate.h"', ["third/zip/api/deflate.h"]],
    ["a.c", "<pi/deflate.h>", []],
    ["src/time.h", "<time.h>", []],
  ])("from %s, %s is %j", async (file, operand, links) => {
    expect((await collect(tree(file, operand))).links[file]).toEqual(links);
  });

  test("a folder with its own copies of the headers is guessed only from inside", async () => {
    const copies = [..."abcde"].flatMap((name) => [
      `include/os/${name}.h`,
      `tools/include/os/${name}.h`,
    ]);
    const headers = [
      ...copies,
      "cpu/a/include/asm/io.h",
      "tools/include/asm/io.h",
      "tools/gen/conf.h",
    ];
    const text = includes("<asm/io.h>", "<gen/conf.h>");
    const root = makeFolder({
      ...Object.fromEntries(headers.map((header) => [header, ""])),
      "fs/a.c": text,
      "tools/perf/a.c": text,
    });
    expect((await collect(root)).links).toMatchObject({
      "fs/a.c": ["cpu/a/include/asm/io.h"],
      "tools/perf/a.c": ["tools/include/asm/io.h", "tools/gen/conf.h"],
    });
  });

  test("-e flags settle a doubt, and give defines and a language", async () => {
    const extraArguments = ["-I cpu/b/include", "-DX", "-xc++", "-include", "third/zip/zip.h"];
    const set = await collect(tree("a.c", "<asm/io.h>"), { extraArguments });
    expect(set.links["a.c"]).toEqual(["third/zip/zip.h", "cpu/b/include/asm/io.h"]);
    expect([set.defines["a.c"], set.languages["a.c"]]).toEqual([["X=1"], "cpp"]);
  });

  test.each([
    ["<os/mem.h>", ["include/os/mem.h"]],
    ['"zip.h"', ["third/zip/zip.h"]],
    ["<asm/io.h>", []],
  ])("%s brings in a file that was not named only if it is sure", async (operand, links) => {
    const { paths } = await collect(tree("fs/a.c", operand), { paths: ["fs"] });
    expect(paths).toEqual(["fs/a.c", ...links]);
  });

  test("of very many that fit, the closest are kept", async () => {
    const far = Array.from({ length: 50 }, (_, n) => [`far/${n}/x.h`, ""]);
    const files = { ...Object.fromEntries(far), "near/b/x.h": "", "near/a/a.c": includes('"x.h"') };
    const links = (await collect(makeFolder(files))).links["near/a/a.c"];
    expect([links[0], links.length]).toEqual(["near/b/x.h?", 32]);
  });
});
