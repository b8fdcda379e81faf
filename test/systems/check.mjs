/**
 * A short end-to-end check of a build, on whatever system runs it. It needs nothing but Node.
 * Its arguments are the command that starts Node, if that takes an emulator.
 */
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { text } from "node:stream/consumers";
import { setTimeout as delay } from "node:timers/promises";
import { fileURLToPath } from "node:url";

const BIN = fileURLToPath(new URL("../../bin", import.meta.url));
const NODE = process.argv.length > 2 ? process.argv.slice(2) : [process.execPath];
const IS_WINDOWS = process.platform === "win32";

/** Enough files for worker threads. tree-sitter reads `pick` when indexing, and `draw` in a query. */
const FILES = {
  "inc/Pick.h": "int (*pick(int n))(int);\n",
  "src/pick.c": '#include "../inc/Pick.h"\nint (*pick(int n))(int) { return 0; }\n',
  "src/user.c": '#include "../inc/Pick.h"\nvoid user(void) { pick(1); }\n',
  "src/main.c": "void user(void);\r\nint main(void) { user(); }\r\n",
  "src/other case.c": '#include "../INC/pick.H"\n',
  "src/shapes.cc":
    "struct A { void f() {} };\nstruct B { void f() {} };\nvoid draw(B *b) { (*(b + 1)).f(); }\n",
  // cmd.exe would sooner run this than the Node on the PATH.
  "node.cmd": "@exit /b 9\r\n",
};

const root = fs.mkdtempSync(path.join(os.tmpdir(), "calltree check-"));

function startWithNode(program, args) {
  return spawn(NODE[0], [...NODE.slice(1), path.join(BIN, program), ...args], { cwd: root });
}

/** On Windows, through its batch file. */
function startAsUsersDo(program, args) {
  if (!IS_WINDOWS) return startWithNode(program, args);
  return spawn(`"${path.join(BIN, program)}.cmd" ${args.join(" ")}`, { cwd: root, shell: true });
}

async function run(program, args, expectedStatus = 0) {
  const child = startAsUsersDo(program, args);
  const [stdout, stderr, [status]] = await Promise.all([
    text(child.stdout),
    text(child.stderr),
    once(child, "close"),
  ]);
  assert.equal(status, expectedStatus, `${program} ${args.join(" ")}: ${status}\n${stderr}`);
  return stdout;
}

const ask = async (...args) => JSON.parse(await run("calltree", [...args, "--json"]));

/** The rows of a tree, from top to bottom. */
async function rows(...query) {
  const flatten = (row) => [row, ...(row.children ?? []).flatMap(flatten)];
  return (await ask(...query))[0].trees.flatMap(flatten);
}

const callers = async (...query) => (await rows("callers", ...query)).map(({ name }) => name);

const STEPS = {
  async index() {
    const commands = Object.keys(FILES)
      .filter((name) => name.startsWith("src/"))
      .map((name) => path.join(root, name))
      .map((file) => ({ directory: root, file, arguments: ["cc", "-c", file] }));
    fs.writeFileSync(path.join(root, "compile_commands.json"), JSON.stringify(commands));
    await run("calltree", ["index"]);
    const { files, skipped } = await ask("status");
    assert.deepEqual({ files, skipped }, { files: 6, skipped: [] });
  },

  async "callers and callees"() {
    assert.deepEqual(await callers("pick"), ["pick", "user", "main"]);
    const [, ...callees] = await rows("callees", "draw");
    assert.deepEqual(
      callees.map(({ qualified, edge }) => [qualified, edge]),
      [["B::f", "direct"]],
    );
    await run("calltree", ["callers", "absent"], 1);
  },

  async "names in another case"() {
    const foldsCase = fs.existsSync(path.join(root, "INC"));
    const includers = (await rows("includers", "inc/Pick.h")).slice(1).map(({ file }) => file);
    const expected = [...(foldsCase ? ["src/other case.c"] : []), "src/pick.c", "src/user.c"];
    assert.deepEqual(includers.sort(), expected);
  },

  async "the cscope program"() {
    const hits = await run("calltree-cscope", ["-R", "-L", "-3", "pick"]);
    assert.equal(hits, "src/user.c user 2 void user(void) { pick(1); }\n");
  },

  async "two processes on one index"() {
    const index = ".cscope.out.calltree";
    const owner = startWithNode("calltree-cscope", ["-dl"]);
    const ended = once(owner, "close");
    owner.stderr.pipe(process.stderr);
    try {
      for (let tries = 0; !fs.existsSync(path.join(root, index, "owner.json")); tries++) {
        assert.ok(tries < 1200, "The owner has posted no notice");
        assert.equal(owner.exitCode ?? owner.signalCode, null, "The owner has ended");
        await delay(50);
      }
      fs.appendFileSync(path.join(root, "src/main.c"), "void late(void) { main(); }\n");
      assert.deepEqual(await callers("main", "--index", index), ["main", "late"]);
      assert.equal((await ask("status", "--index", index)).owner, owner.pid);
    } finally {
      owner.stdout.resume();
      owner.kill("SIGKILL");
      await ended;
    }
    assert.deepEqual(await callers("main", "--index", index), ["main", "late"]);
  },
};

console.log(`Node ${process.version} on ${process.platform}-${process.arch}`);
try {
  for (const [name, content] of Object.entries(FILES)) {
    fs.mkdirSync(path.dirname(path.join(root, name)), { recursive: true });
    fs.writeFileSync(path.join(root, name), content);
  }
  for (const [name, step] of Object.entries(STEPS)) {
    await step();
    console.log(`ok: ${name}`);
  }
} finally {
  fs.rmSync(root, { recursive: true, force: true, maxRetries: 5 });
}
