import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { UserError } from "../../src/base/user-error";
import { MAX_SOURCE_BYTES, readSource } from "../../src/sources/read-source";
import { readTextFile } from "../../src/sources/read-text";
import { makeFolder } from "../support/folder";
import { link, SAVED_AS } from "./collecting";

const fileWith = (content: string | Buffer) => path.join(makeFolder({ "a.c": content }), "a.c");
const read = (content: string | Buffer) => readSource(fileWith(content)).toString();
const bytes = (text: string) => Buffer.from(text, "latin1");

test.each(Object.keys(SAVED_AS))("a source saved as %s gives the same text", (form) => {
  const text = '/* Müller, café */\nchar *s = "é\\n";\n';
  expect(read(SAVED_AS[form](text))).toBe(text);
});

test.each(["", "a\r\nb\r\n", "no last newline", "a\n\rb"])("%j stays as it is", (text) => {
  expect(read(text)).toBe(text);
});

test.each([
  ["Shift-JIS", "// \x88\xea\x97\x97\x95\x5c\nf();", "// 一覧表\nf();"],
  ["Shift-JIS in a string", 'g("\x83\x5c");', 'g("ソ");'],
  ["GBK", "// \xd6\xd0\xce\xc4\xd5\x5c\nf();", "// 中文誠\nf();"],
  ["Latin-1 before an escape", 'g("caf\xe9\\"");', 'g("café\\"");'],
  ["Latin-1 before a line splice", "#define A d\xe9j\xe0\\\n b", "#define A déjà\\\n b"],
])("a byte like a backslash is read rightly in %s", (_, saved, text) => {
  expect(read(bytes(saved))).toBe(text);
});

test("one stray byte does not spoil UTF-8, and a stray NUL is a space", () => {
  expect(read(Buffer.concat([Buffer.from("// αβγδ "), bytes("\xe9")]))).toBe("// αβγδ \ufffd");
  expect(read("int\0a_rather_long_name;")).toBe("int a_rather_long_name;");
});

test("a file that cannot be indexed gets its reason", () => {
  const root = makeFolder({ "elf.c": bytes("\x7fELF\x02\x01\x01\0\0\0\0\0\0"), "huge.c": "" });
  fs.truncateSync(path.join(root, "huge.c"), MAX_SOURCE_BYTES + 1);
  execFileSync("mkfifo", [path.join(root, "fifo.c")]);
  link(root, "loop.c", "loop.c");
  const reasons = {
    "elf.c": "binary",
    "huge.c": "over the 64 MB limit",
    "fifo.c": "not a regular file",
    "loop.c": "cycle",
    "gone.c": "no such file",
  };
  for (const [name, reason] of Object.entries(reasons)) {
    expect(() => readSource(path.join(root, name))).toThrow(UserError);
    expect(() => readSource(path.join(root, name))).toThrow(reason);
  }
});

test("a list has plain line ends, and its faults name it", () => {
  expect(readTextFile(fileWith("a\r\nb\r\r\n\ufeffc\n\x1a"), "list")).toBe("a\nb\nc\n");
  const missing = path.join(makeFolder(), "targets");
  expect(() => readTextFile(missing, "target list")).toThrow(
    `Cannot read the target list ${missing}: no such file.`,
  );
});
