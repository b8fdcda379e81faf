/** File systems other than the one that the tests run on. check.mjs meets Wine's for real. */
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { classify, IndexDamagedError, IndexLockedError } from "../../src/store/errors";
import { makeFolder } from "../support/folder";
import { calltree, CALLTREE, run } from "../support/programs";
import { withFault } from "../trust/support/processes";
import { CHAIN } from "../trust/support/samples";

test.each(["No locks available", "Function not implemented", "Operation not supported"])(
  "a lock that fails with %j is blamed on the file system",
  (reason) => {
    const root = makeFolder(CHAIN);
    const message = `IO error: lock ${root}/.calltree/db/LOCK: ${reason}`;
    const env = withFault({ levelFails: { method: "_open", code: "LEVEL_LOCKED", message } });
    const { status, stderr } = run(CALLTREE, root, ["index"], { env });
    expect(stderr).toMatch(/^calltree: the file system of .* has no working locks .* --index\n$/);
    expect([status, stderr]).toEqual([2, expect.stringContaining(reason)]);
  },
);

test.each([
  "IO error: lock /p/db/LOCK: Resource temporarily unavailable",
  "IO error: lock /p/db/LOCK: Permission denied",
  "IO error: lock /p/db/LOCK: already held by process",
  "IO error: LockFile C:\\p\\db/LOCK: The process cannot access the file because it is being used by another process.\r\n",
  "IO error: LockFile C:\\p\\db/LOCK: Der Prozess kann nicht auf die Datei zugreifen.\r\n",
])("%j is a lock that is held", (message) => {
  expect(classify({ code: "LEVEL_LOCKED", message }, "db")).toBeInstanceOf(IndexLockedError);
});

test.each([
  ["_batch", "LEVEL_IO_ERROR", "db/3.log: There is not enough space on the disk.", 2 ** 40],
  ["_open", "LEVEL_IO_ERROR", "db/5.ldb: There is not enough space on the disk.", 2 ** 40],
  ["_open", "LEVEL_LOCKED", "LockFile db/LOCK: There is not enough space on the disk.", 2 ** 40],
  ["_open", "LEVEL_IO_ERROR", "db/5.ldb: Espace insuffisant sur le disque.", 4096],
])(
  "on Windows, a full disk leaves the facts alone: %s, %s, %s",
  (method, code, text, freeBytes) => {
    const root = makeFolder(CHAIN);
    calltree(root, "index");
    fs.appendFileSync(path.join(root, "c.c"), "void d(void) {}\n");
    const levelFails = { method, code, message: `IO error: ${text}\r\n` };
    const { stderr } = run(CALLTREE, root, ["index"], {
      env: withFault({ levelFails, freeBytes }),
    });
    expect(stderr).toMatch(/^calltree: cannot write the index in .*; make room there.*\n$/);
    expect(JSON.parse(calltree(root, "index", "--json").stdout)).toMatchObject({ parsed: 1 });
  },
);

test("on Windows, a file that is missing from a disk with room is damage", () => {
  const message = "IO error: db/5.ldb: The system cannot find the file specified.\r\n";
  const failure = classify({ code: "LEVEL_IO_ERROR", message }, path.join(makeFolder(), "db"));
  expect(failure).toBeInstanceOf(IndexDamagedError);
});

function projectInMixedCase() {
  const top = makeFolder({
    "Project/Inc/Util.h": "void util(void);\n",
    "Project/Src/Main.c": '#include "util.h"\nint main(void) { util(); }\n',
    "Project/Src/other.c": '#include "../Inc/Util.h"\n',
  });
  const root = path.join(top, "Project");
  const commands = ["Src/Main.c", "src/main.c", "Src/other.c"].map((file) => ({
    directory: root,
    file,
    arguments: ["cc", "-Iinc", "-c", file],
  }));
  fs.writeFileSync(path.join(root, "compile_commands.json"), JSON.stringify(commands));
  return { top, root };
}

test("where case is folded, a file has one name, the disk's, however it is spelled", () => {
  const { top } = projectInMixedCase();
  const place = ["--root", path.join(top, "PROJECT"), "--index", makeFolder()];
  const ask = (...args: string[]) =>
    run(CALLTREE, top, [...args, ...place], { env: withFault({ foldCaseUnder: top }) }).stdout;
  expect(JSON.parse(ask("index", "--json"))).toMatchObject({ files: 3, skipped: [] });
  const [{ trees }] = JSON.parse(ask("includers", path.join(top, "project/INC/util.h"), "--json"));
  expect(trees).toMatchObject([
    { file: "Inc/Util.h", children: [{ file: "Src/Main.c" }, { file: "Src/other.c" }] },
  ]);
});

test("where it is not, names that differ in case are different files", () => {
  const { root } = projectInMixedCase();
  fs.mkdirSync(path.join(root, "src"));
  // It makes the folder look like one that folds case.
  fs.mkdirSync(path.join(root, "sRC"));
  fs.writeFileSync(path.join(root, "src/main.c"), "int second;\n");
  expect(calltree(root, "files").lines.sort()).toEqual([
    "Inc/Util.h",
    "Src/Main.c",
    "Src/other.c",
    "src/main.c",
  ]);
});
