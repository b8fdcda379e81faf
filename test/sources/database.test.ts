import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { splitObjects } from "../../src/sources/build/json-objects";
import { type Files, makeFolder, writeFiles } from "../support/folder";
import { collect, database, includes, link, SAVED_AS } from "./collecting";

const DATABASE = "compile_commands.json";
const SMALL = { "a.c": includes("<a.h>"), "my dir/a.h": "", "other/a.h": "" };
const withDatabase = (content: string | Buffer, files: Files = SMALL) =>
  makeFolder({ ...files, [DATABASE]: content });

describe("commands", () => {
  test.each([
    "cc -I 'my dir' -Iother a.c",
    'cc "-Imy dir" -c a.c',
    "cc -iquote other --include-directory=my\\ dir a.c",
    "cc -isystem other -I'my dir' a.c",
    "cc --sysroot . '-I=/my dir' a.c",
    "cc -Xclang -I -Xclang 'my dir' -o -Iother a.c",
    "cc @inc.rsp -c a.c",
    'cl.exe /I"C:\\sdk" /I".\\my dir" /c a.c',
    'clang --driver-mode=cl /I "my dir" a.c',
  ])("%s", async (command) => {
    const files = { ...SMALL, "inc.rsp": "@inc.rsp\r\n@more.rsp", "more.rsp": '-I"my dir"' };
    const { links, notes } = await collect(withDatabase(database([command]), files));
    expect(links).toEqual({ "a.c": ["my dir/a.h"], "my dir/a.h": [] });
    expect(notes).toEqual([]);
  });

  test.each([
    ["gcc a.c", "c"],
    ["ccache /usr/bin/arm-none-eabi-g++-12 a.c", "cpp"],
    ["cc -x c++ a.c", "cpp"],
    ["clang++ -xc a.c", "c"],
    ["cl.exe /TP a.c", "cpp"],
    ["cc a.C", "cpp"],
    ["c++ -x c++-header a.h", "header"],
    ["cc -x c a.gen", "c"],
  ])("%s is %s", async (command, language) => {
    const file = command.split(" ").at(-1)!;
    const { languages } = await collect(withDatabase(database([command]), { [file]: "" }));
    expect(languages).toEqual({ [file]: language });
  });

  test("a file keeps each different context, with its flags in order and -e last", async () => {
    const first = "cc -DB -D A=2 -DC -UC -Wp,-DD -DF(x)=x -include i.h -imacros m.h -include m.h";
    const commands = [`${first} a.c`, "cc -DZ a.c", "cc -Wall -DZ a.c", "cl /DY#1 /FIi.h b.c"];
    const files = { "a.c": includes('"b.c"'), "b.c": "", "i.h": "", "m.h": "" };
    const root = withDatabase(database(commands), files);
    const { contexts } = await collect(root, { extraArguments: ["-UA"] });
    const macros = ["B=1", "A=2", "C=1", "C", "F(x)=x", "D=1", "A"];
    expect(contexts["a.c"]).toEqual([
      { macros, imacros: ["m.h"], includes: ["i.h", "m.h"] },
      { macros: ["Z=1", "A"], imacros: [], includes: [] },
    ]);
    expect(contexts["b.c"]).toEqual([{ macros: ["Y=1", "A"], imacros: [], includes: ["i.h"] }]);
    expect(contexts["m.h"]).toEqual([contexts["a.c"][0]]);
  });

  test("`arguments` and response files start at a relative `directory`", async () => {
    const entry = { directory: "sub", file: "../../a.c", arguments: ["cc", "@r", "@gone"] };
    const root = makeFolder({
      ...SMALL,
      [`build/${DATABASE}`]: JSON.stringify([entry]),
      "build/sub/r": '-I"../../my dir"',
    });
    const { links, notes } = await collect(root);
    expect(links["a.c"]).toEqual(["my dir/a.h"]);
    expect(notes).toEqual([expect.stringContaining("missing, such as build/sub/gone")]);
  });

  test("other languages and lost files are skipped with a reason", async () => {
    const commands = ["cc a.c", "c++ boot.S", "cc gone.c", "gfortran m.f90"];
    const root = withDatabase(database(commands), { "a.c": "", "boot.S": "", "m.f90": "" });
    const { languages, skipped } = await collect(root);
    expect(languages).toEqual({ "a.c": "c", "boot.S": "assembly" });
    expect(skipped).toEqual([
      { path: "gone.c", reason: expect.stringContaining("no such file") },
      { path: "m.f90", reason: "not C, C++, Objective-C or assembly" },
    ]);
  });
});

describe("a database made elsewhere", () => {
  test.each([
    ["/container/src/build", "cc '-I/container/src/my dir' /container/src/a.c", "/container/src"],
    ["/container/src/build", "cc '-I../my dir' ../a.c", "/container/src"],
    ["C:/Work/proj", 'gcc "-Ic:\\work\\proj\\my dir" C:/Work/proj/a.c', "C:/Work/proj"],
    ["C:\\Work\\proj\\out", 'cl.exe /I"..\\my dir" ..\\a.c', "C:/Work/proj"],
  ])("%s: %s", async (directory, command, former) => {
    const { links, notes } = await collect(withDatabase(database([command], directory)));
    expect(links["a.c"]).toEqual(["my dir/a.h"]);
    expect(notes).toEqual([expect.stringContaining(`was made for ${former};`)]);
  });

  test("a copy uses its own files, though the original is still there", async () => {
    const original = makeFolder(SMALL);
    const copy = withDatabase(database(["cc '-Imy dir' a.c"], original));
    expect((await collect(copy)).paths).toEqual(["a.c", "my dir/a.h"]);
  });

  test("files that lie outside the root stay there, though one shares a name", async () => {
    const outside = makeFolder({ "a.c": "", "b.c": "" });
    const root = withDatabase(database(["cc a.c", "cc b.c"], outside));
    expect((await collect(root)).paths).toEqual([`${outside}/a.c`, `${outside}/b.c`]);
  });

  test("if nothing fits, the message says so, even with a file open", async () => {
    const root = withDatabase(database(["cc z.c"], "/container/src"));
    await expect(collect(root, { opened: ["a.c"] })).rejects.toThrow(
      /None of the sources that compile_commands.json lists is here.*\/container\/src\/z.c/,
    );
  });

  test("a link to the root, or to a header, makes no second file", async () => {
    const top = makeFolder({ "real/a.c": includes("<a.h>", '"inc/a.h"'), "real/inc/a.h": "" });
    link(top, "one", "real");
    link(top, "two", "real");
    link(top, "real/build/a.h", "../inc/a.h");
    writeFiles(top, { [`real/${DATABASE}`]: database(["cc -Ibuild a.c"], `${top}/two`) });
    const { links, notes } = await collect(path.join(top, "one"));
    expect(links).toEqual({ "a.c": ["inc/a.h", "inc/a.h"], "inc/a.h": [] });
    expect(notes).toEqual([]);
  });
});

describe("the file", () => {
  const files = { "é.c": "", "b.c": "" };
  const clean = database(["cc -DS='}{\\\"' é.c", "cc b.c"]);
  const [first, second] = JSON.parse(clean).map((entry: object) => JSON.stringify(entry));

  test.each([
    ...Object.entries(SAVED_AS).map(([form, save]): [string, Buffer] => [form, save(clean)]),
    ["-MJ fragments", `${first},\n${second},\n`],
    ["a list with a last comma", `[${first},\r\n${second},]`],
    ["joined lists", `[${first}]\n\ufeff[${second}]`],
  ])("saved as %s", async (_, content) => {
    expect((await collect(withDatabase(content, files))).paths).toEqual(["b.c", "é.c"]);
  });

  test.each(["UTF-8 with a mark", "UTF-16LE"])("too large to read at once, as %s", async (form) => {
    const large = database([`cc -DLONG=${"é".repeat(2_500_000)} é.c`, "cc b.c"]);
    const { paths, defines } = await collect(withDatabase(SAVED_AS[form](large), files));
    expect(paths).toEqual(["b.c", "é.c"]);
    expect(defines["é.c"][0].length).toBe(2_500_005);
  });

  test("where the pieces end makes no difference", () => {
    const bytes = Buffer.from(clean);
    const singly = [...bytes].map((byte) => Buffer.of(byte));
    expect([...splitObjects(singly)]).toEqual([...splitObjects([bytes])]);
    expect([...splitObjects(singly)].map(({ text }) => JSON.parse(text))).toEqual(
      JSON.parse(clean),
    );
  });

  test.each([
    ["", ":1: the compilation database is empty"],
    ["[]", ":1: the compilation database is empty"],
    [clean.slice(0, -20), ":10: broken compilation database: it ends too early"],
    [clean.slice(0, -1), ":12: broken compilation database: it ends too early"],
    [`[${first},\n{"file": b.c}]`, ":2: broken compilation database: the entry that starts here"],
    ['[\n\n{"command": "cc"}]', ':3: broken compilation database: the entry has no "file"'],
    ['[{"file": "b.c", "arguments": [1]}]', ":1: broken compilation database: the command"],
    ["<<<<<<< HEAD\n[]", ":1: broken compilation database: an entry should start with {"],
  ])("broken, case %#", async (content, message) => {
    await expect(collect(withDatabase(content, files))).rejects.toThrow(DATABASE + message);
  });

  test("is named by itself or by its folder, and missed by name", async () => {
    const root = makeFolder({ "a.c": "", "b.c": "", [`obj/${DATABASE}`]: database(["cc ../a.c"]) });
    for (const named of ["obj", `obj/${DATABASE}`]) {
      const { origin, paths } = await collect(root, { database: named });
      expect([origin.path, paths]).toEqual([`obj/${DATABASE}`, ["a.c"]]);
    }
    fs.rmSync(path.join(root, "obj", DATABASE));
    await expect(collect(root, { database: "obj" })).rejects.toThrow(`${DATABASE} does not exist`);
  });
});
