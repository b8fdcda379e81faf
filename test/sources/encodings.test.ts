/** Sources from before Unicode, all the way to the answers. */
import fs from "node:fs";
import path from "node:path";
import fc from "fast-check";
import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { toUtf8 } from "../../src/sources/text/encoding";
import { makeFolder, writeFiles } from "../support/folder";
import { calltree, run, CALLTREE } from "../support/programs";
import { edgesOf, indexed } from "../support/project";
import { collect, database } from "./collecting";

const reread = (text: string, encoding: string) => toUtf8(iconv.encode(text, encoding))!.toString();

test.each([
  ["latin1", "int Größe;"],
  ["latin1", "/* Größe */"],
  ["latin1", "/* at most 25°C, ±2 µs */"],
  ["cp1252", "// © 2001 Müller – “as is”"],
  ["cp1250", "// Zwraca długość łańcucha"],
  ["cp1251", "// Возвращает длину строки"],
  ["cp1251", 'two("Нет\\"", leaf());'],
  ["koi8-r", "// Возвращает длину строки"],
  ["cp866", "// Возвращает длину строки"],
  ["cp1253", "// Επιστρέφει το μήκος"],
  ["euc-kr", "// 문자열의 길이를 반환한다"],
  ["euc-jp", "// 文字列の長さを返す"],
  ["shift_jis", "// 文字列の長さを返す"],
  ["gbk", "// 返回字符串的长度"],
  ["big5", 'puts("成功"); // 傳回字串的長度'],
])("%s is recognised in %s", (encoding, line) => {
  const text = `#include <stdio.h>\n${line}\nint main(void) { return 0; }\n`;
  expect(reread(text, encoding)).toBe(text);
});

test("a character that was cut in half does not change the guess", () => {
  const good = "// 文字列の長さを返す\n".repeat(20);
  const bytes = Buffer.concat([
    iconv.encode(good, "shift_jis"),
    Buffer.from("// \x95\n", "latin1"),
  ]);
  expect(toUtf8(bytes)!.toString()).toBe(`${good}// \ufffd\n`);
});

test.each(["// ", '"'])("a line of 12 MB after %j is no fault", { tags: "long" }, (start) => {
  const text = start + "éx\\n".repeat(3_000_000);
  expect(reread(text, "latin1").length).toBeGreaterThan(9_000_000);
});

test("however little there is to guess from, no call is lost", async () => {
  const letters = {
    cp1251: "Нетдая",
    latin1: "éößà",
    shift_jis: "ソ表能あ",
    gbk: "誠中文",
    big5: "功許中",
  };
  const samples = Object.entries(letters).flatMap(([encoding, alphabet]) => {
    const words = fc.string({ unit: fc.constantFrom(...alphabet), minLength: 1, maxLength: 4 });
    return fc
      .sample(words, { seed: 7, numRuns: 8 })
      .flatMap((word) =>
        [
          `two("${word}\\"", leaf());`,
          `two("${word}", leaf());`,
          `three("${word}\\"", leaf(), "${word}\\"");`,
          `three("${word}", leaf(), "${word}");`,
          `// ${word}\nleaf();`,
        ].map((body) => ({ encoding, body })),
      );
  });
  const files = samples.map(({ encoding, body }, n) => [
    `${n}.c`,
    iconv.encode(`void f${n}(void) {\n${body}\n}\n`, encoding),
  ]);
  const edges = await edgesOf(await indexed(Object.fromEntries(files)));
  expect(samples.filter((_, n) => !edges.includes(`f${n} → leaf`))).toEqual([]);
});

test("--encoding is remembered, and holds for every reading of a source", () => {
  const line = "/* ±ş */ struct ops o = { leaf }; o.run();";
  const text = `struct ops { void (*run)(void); };\nvoid leaf(void) {}\nvoid şey(void) {\n${line}\n}\n`;
  const root = makeFolder({ "a.c": iconv.encode(text, "cp857"), "b.c": "// ş\n" });
  const status = () => JSON.parse(calltree(root, "status", "--json").stdout);
  calltree(root, "index");
  expect(status().guessedEncodings).toEqual([expect.objectContaining({ files: 1, first: "a.c" })]);
  expect(calltree(root, "find", "t", "±ş").stdout).toBe("");

  expect(calltree(root, "index", "--encoding", "cp857").stdout).toContain("1 file parsed");
  expect(status()).toMatchObject({ settings: { encoding: "cp857" }, guessedEncodings: [] });
  expect(calltree(root, "find", "t", "ş").lines).toHaveLength(3);
  expect(calltree(root, "find", "s", "run").stdout).toContain(`şey: ${line}`);
  expect(calltree(root, "callers", "leaf", "--edges", "pointer").stdout).toContain("şey");
  expect(calltree(root, "html", "-o", "site", "--project", "p:.").stderr).not.toContain("changed");
  expect(fs.readFileSync(path.join(root, "site/p/a.c.html"), "utf8")).toContain("±ş");

  expect(calltree(root, "index", "--no-encoding").stdout).toContain("1 file parsed");
  expect(status().settings).toEqual({});
});

test("a file that is saved again in another encoding is read in that", async () => {
  const text = "void f(void) {} // Возвращает длину строки\n";
  const project = await indexed({ "a.c": iconv.encode(text, "koi8-r") });
  writeFiles(project.location.root, { "a.c": iconv.encode(text, "cp1251") });
  await project.update({});
  expect(await project.find({ kind: "text", pattern: "длину" })).toHaveLength(1);
});

test.each(["klingon", "utf-16", "base64"])("--encoding %s is refused and not kept", (name) => {
  const root = makeFolder({ "a.c": "" });
  const { status, stderr } = calltree(root, "index", "--encoding", name);
  expect([status, stderr]).toEqual([
    2,
    expect.stringContaining(`Cannot read sources as "${name}"`),
  ]);
  expect(calltree(root, "index").status).toBe(0);
});

test("a project in UTF-8 loads neither the detector nor the decoder", () => {
  const root = makeFolder({ "a.c": "void f(void) {} // é\n" });
  const loaded = () =>
    run(CALLTREE, root, ["find", "t", "f"], { env: { NODE_DEBUG: "module" } }).stderr;
  expect(loaded()).not.toMatch(/jschardet|iconv-lite/);
  writeFiles(root, { "a.c": iconv.encode("void f(void) {} // é\n", "latin1") });
  expect(loaded()).toMatch(/jschardet/);
  expect(loaded()).not.toMatch(/jschardet/);
});

test("--encoding holds for lists, and for a database too large to read at once", async () => {
  const large = database([`cc -DLONG=${"x".repeat(5_000_000)} b.c`, "cc ş.c"]);
  const lists = { nameFile: "b.c\nş.c\n", buildLog: "cc -c b.c ş.c\n", database: large };
  for (const [setting, text] of Object.entries(lists)) {
    const root = makeFolder({ "b.c": "", "ş.c": "", list: iconv.encode(text, "cp857") });
    const { paths } = await collect(root, { [setting]: "list", encoding: "cp857" });
    expect(paths).toEqual(["b.c", "ş.c"]);
  }
});

test("a path that is not UTF-8 is skipped for that reason", async () => {
  const latin = (text: string) => Buffer.from(text, "latin1");
  const root = makeFolder({
    "a.c": "",
    "\ufffd.c": "",
    list: latin("a.c\ncafé.c\nmüll/b.c\nné.c\n"),
  });
  fs.writeFileSync(latin(`${root}/café.c`), "");
  fs.mkdirSync(latin(`${root}/müll`));
  const reason = expect.stringContaining("not valid UTF-8");
  expect(await collect(root)).toMatchObject({
    paths: ["a.c", "\ufffd.c"],
    skipped: [
      { path: "caf\ufffd.c", reason },
      { path: "m\ufffdll", reason },
    ],
  });
  expect((await collect(root, { nameFile: "list" })).skipped).toEqual([
    { path: "café.c", reason },
    { path: "müll/b.c", reason },
    { path: "né.c", reason: expect.stringContaining("no such file") },
  ]);
});
