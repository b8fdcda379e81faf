import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { CHECKOUT, makeFolder } from "../support/folder";
import { CALLTREE, calltree, run } from "../support/programs";

const SOURCES = { "a.c": "void a(){ b(); }\n" };

test.each([
  [["callers"], /Name a target/],
  [["callers", "a", "--depth", "-1"], /whole number/],
  [["callers", "a", "--edges", "sideways"], /direct, virtual/],
  [["callers", "a", "--json", "--dot"], /cannot be used with/],
  [["callers", "a", "--no-update"], /has no index/],
  [["callers", "--from", "absent.txt"], /absent.txt: no such file/],
  [["callers", "a", "-o", "absent/out.txt"], /out.txt: no such folder/],
  [["callers", "a", "-o", "."], /it is a folder/],
  [["callers", "a", "--root", "absent"], /is not a folder/],
  [["find", "z", "a"], /symbol \(s\)/],
  [["find", "e", "("], /\(/],
  [["index", "-p", "x", "-i", "y"], /in one way/],
  [["index", "-p", "a.c"], /a\.c/],
])("%j gets one line and status 2", (args, message) => {
  const { status, stdout, stderr } = calltree(makeFolder(SOURCES), ...args);
  expect({ status, stdout }).toEqual({ status: 2, stdout: "" });
  expect(stderr).toMatch(/^calltree: .*\n$/);
  expect(stderr).toMatch(message);
});

test("a command that fails leaves the file of -o as it was", () => {
  const root = makeFolder({ "out.txt": "precious" });
  const { status, stderr } = calltree(root, "callers", "a", "-o", "out.txt");
  expect(status).toBe(2);
  expect(stderr).toContain("No C or C++ sources");
  expect(fs.readFileSync(path.join(root, "out.txt"), "utf8")).toBe("precious");
});

test("without a build, the program says what to run", () => {
  const checkout = makeFolder();
  fs.cpSync(path.join(CHECKOUT, "bin"), path.join(checkout, "bin"), { recursive: true });
  expect(run(path.join(checkout, "bin/calltree"), checkout, ["status"])).toMatchObject({
    status: 2,
    stderr: `calltree: The program is not built. Run "npm run setup" in ${checkout}.\n`,
  });
});

/** Starts a command whose output is far more than a pipe holds, and waits for the first of it. */
async function startLongOutput() {
  const root = makeFolder({ "a.c": "int padding_for_a_long_line;\n".repeat(50_000) });
  const child = spawn(CALLTREE, ["find", "t", "padding"], { cwd: root });
  const messages = child.stderr.toArray();
  await once(child.stdout, "readable");
  return { root, child, messages };
}

test("a closed pipe ends the command quietly", async () => {
  const { child, messages } = await startLongOutput();
  child.stdout.destroy();
  expect(await once(child, "exit")).toEqual([0, null]);
  expect(await messages).toEqual([]);
});

test("a command that waits for its reader still serves others, and Ctrl-C ends it quietly", async () => {
  const { root, child, messages } = await startLongOutput();
  expect(JSON.parse(calltree(root, "status", "--json").stdout).owner).toBe(child.pid);
  child.kill("SIGINT");
  expect(await once(child, "exit")).toEqual([null, "SIGINT"]);
  expect(await messages).toEqual([]);
  expect(calltree(root, "files", "--no-update").lines).toEqual(["a.c"]);
});

test("a Node that is too old gets one line", () => {
  const root = makeFolder({ ...SOURCES, "old.cjs": 'delete require("node:zlib").crc32;' });
  const args = ["--require", "./old.cjs", CALLTREE, "callers", "b"];
  const { status, stderr } = run(process.execPath, root, args);
  expect(stderr).toMatch(/^calltree: Node.js \S+ is too old. Install 20.15.*\n$/);
  expect(status).toBe(2);
});
