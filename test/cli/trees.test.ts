import { execFile } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { promisify } from "node:util";
import { describe, expect, onTestFinished, test } from "vitest";
import { openProject } from "../../src/project/open";
import { makeFolder } from "../support/folder";
import { CALLTREE, calltree, run } from "../support/programs";

const CHAIN = {
  ".git/HEAD": "",
  "src/chain.h": "void d(void);\n",
  "src/chain.c": `#include "chain.h"
void d(void) {}
void c(void) { d(); d(); }
void b(void) { c(); }
void a(void) { b(); }
void start(void) { a(); }
`,
};

function opsTable(targets: number) {
  const drivers = Array.from(
    { length: targets },
    (_, n) => `int rd${n}(void) { return 0; } struct ops ops${n} = { .rd = rd${n} };\n`,
  );
  const head = "struct ops { int (*rd)(void); };\nint go(struct ops *o) { return o->rd(); }\n";
  return makeFolder({ "ops.c": head + drivers.join("") });
}

describe("trees", () => {
  test("a first query builds the index and shows three levels, from any subfolder", () => {
    const root = makeFolder(CHAIN);
    expect(calltree(path.join(root, "src"), "callers", "d")).toMatchObject({
      status: 0,
      stderr: "",
      lines: [
        "d             src/chain.c:2",
        "└─ c          src/chain.c:3 ×2",
        "   └─ b       src/chain.c:4",
        "      └─ a …  src/chain.c:5",
      ],
    });
  });

  test("--json has the documented fields and no others", () => {
    const root = makeFolder(CHAIN);
    const { stdout } = calltree(root, "callers", "d@src/chain.c:2", "--depth", "1", "--json");
    const file = "src/chain.c";
    const sites = [16, 21].map((column) => ({ file, line: 3, column }));
    const c = {
      name: "c",
      qualified: "c",
      file,
      line: 3,
      edge: "direct",
      sites,
      more: true,
      children: [],
    };
    expect(JSON.parse(stdout)).toEqual([
      {
        target: "d@src/chain.c:2",
        trees: [{ name: "d", qualified: "d", file, line: 2, children: [c] }],
      },
    ]);
  });

  test("includers and includes follow #include", () => {
    const root = makeFolder(CHAIN);
    expect(calltree(root, "includers", "chain.h").stdout).toMatch(
      /^src\/chain.h\n└─ src\/chain.c /,
    );
    expect(calltree(root, "includes", "src/chain.c").stdout).toContain("└─ src/chain.h");
  });

  test("--edges and --hide filter, and an ASCII locale gets ASCII", () => {
    const root = makeFolder({ "a.c": "void g(){} void h(){} void f(){ g(); keep(h); }" });
    const args = ["callees", "f", "--edges", "address"];
    expect(run(CALLTREE, root, args, { env: { LC_ALL: "C" } }).lines.slice(1)).toEqual([
      "`- h [address]  a.c:1",
    ]);
    const { stdout } = calltree(root, "callees", "f", "--hide", "g", "--hide", "keep");
    expect(stdout.match(/─ \w+/g)).toEqual(["─ h"]);
  });
});

describe("a call through a pointer", () => {
  test("is one row of text, with a few targets below it", () => {
    const { lines } = calltree(opsTable(2), "callees", "go");
    expect(lines.slice(1).map((line) => line.replace(/ +ops.c.*/, ""))).toEqual([
      "└─ ops::rd [pointer]",
      "   ├─ rd0 [pointer]",
      "   └─ rd1 [pointer]",
    ]);
  });

  test("with many targets, names a command that lists them", () => {
    const root = opsTable(9);
    const { lines } = calltree(root, "callees", "go");
    expect(lines).toHaveLength(2);
    const [, command] = lines[1].split("9 targets: calltree ");
    expect(calltree(root, ...command.split(" ")).stdout.match(/rd\d/g)).toHaveLength(9);
  });

  test("in JSON, has its targets as the caller's own children", () => {
    const [{ trees }] = JSON.parse(calltree(opsTable(2), "callees", "go", "--json").stdout);
    expect(trees[0].children).toMatchObject(
      ["rd0", "rd1"].map((name) => ({ name, edge: "pointer", through: "ops::rd" })),
    );
  });
});

describe("batches", () => {
  test("an unknown target gets a suggestion, and the others are still printed", () => {
    const root = makeFolder(CHAIN);
    const { status, stdout, stderr } = calltree(root, "callees", "a", "strat", "b", "--json");
    expect(status).toBe(1);
    expect(stderr).toMatch(/^calltree: No function "strat" .* Did you mean start.*\n$/);
    expect(JSON.parse(stdout).map(({ target, trees }) => [target, trees.length])).toEqual([
      ["a", 1],
      ["strat", 0],
      ["b", 1],
    ]);
  });

  test("a target list may be UTF-16 with CRLF and stray blanks, in a file or on stdin", () => {
    const input = Buffer.from("\ufeff# callers\r\n  c \r\n\r\nd\t", "utf16le");
    const root = makeFolder({ ...CHAIN, "targets.txt": input });
    const { stdout } = calltree(root, "callers", "c", "d");
    expect(stdout).toMatch(/^c .*\n\nd /s);
    expect(calltree(root, "callers", "--from", "targets.txt").stdout).toBe(stdout);
    expect(run(CALLTREE, root, ["callers", "--from", "-"], { input }).stdout).toBe(stdout);
  });

  test("--depth 0 ends on a cycle of 2,000 functions", () => {
    const size = 2_000;
    const ring = Array.from({ length: size }, (_, n) => `void f${n}(){ f${(n + 1) % size}(); }\n`);
    const root = makeFolder({ "ring.c": ring.join(""), "targets.txt": "nowhere\nf0\n" });
    calltree(root, "index");
    const args = ["--from", "targets.txt", "--depth", "0", "-o", "out.txt", "--no-update"];
    expect(calltree(root, "callers", ...args)).toMatchObject({ status: 1, stdout: "" });
    const lines = fs.readFileSync(path.join(root, "out.txt"), "utf8").trimEnd().split("\n");
    expect(lines).toHaveLength(size + 1);
    expect(lines.at(-1)).toContain("f0 (recursive)");
  });
});

describe("path", () => {
  test("prints the chain, or says that there is none", () => {
    const root = makeFolder(CHAIN);
    expect(calltree(root, "path", "b", "d").lines).toEqual([
      "b        src/chain.c:4",
      "└─ c     src/chain.c:4",
      "   └─ d  src/chain.c:3 ×2",
    ]);
    expect(calltree(root, "path", "d", "b")).toMatchObject({
      status: 1,
      stdout: "",
      stderr: "calltree: No chain of calls leads from d to b.\n",
    });
  });

  test("--limit cuts the chains short, and says so", () => {
    const root = makeFolder({
      "a.c": "void z(){} void l(){z();} void r(){z();} void a(){l();r();}",
    });
    expect(
      JSON.parse(calltree(root, "path", "a", "z", "--limit", "1", "--json").stdout),
    ).toMatchObject({
      chains: [[{ name: "a" }, { edge: "direct" }, { name: "z" }]],
      truncated: true,
    });
  });
});

describe("trees of data and classes", () => {
  const FILES = {
    "a.cc": `struct A { int n; };
struct B : A {};
int total;
void set(A *a) { a->n = total; }
int get(B *b) { return b->n; }
void top(A *a) { set(a); }
`,
  };

  test("users are marked in every format, and --writes keeps the writers", () => {
    const root = makeFolder(FILES);
    expect(calltree(root, "users", "A::n").lines).toEqual([
      "A::n            a.cc:1",
      "├─ set [write]  a.cc:4",
      "│  └─ top       a.cc:6",
      "└─ get [read]   a.cc:5",
    ]);
    const [{ trees }] = JSON.parse(calltree(root, "users", "n", "--writes", "--json").stdout);
    expect(trees[0].children).toMatchObject([
      { name: "set", edge: "direct", access: "write", sites: [{ line: 4, access: "write" }] },
    ]);
    expect(calltree(root, "users", "n", "--dot").stdout).toContain('n1 -> n0 [label="write"];');
    expect(calltree(root, "users", "n", "--mermaid").stdout).toContain("n1 -->|write| n0");
  });

  test("derived and bases", () => {
    const root = makeFolder(FILES);
    expect(calltree(root, "derived", "A").lines).toEqual(["A     a.cc:1", "└─ B  a.cc:2"]);
    expect(calltree(root, "bases", "B").lines).toEqual(["B     a.cc:2", "└─ A  a.cc:1"]);
    expect(calltree(root, "bases", "top")).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('No class or method "top"'),
    });
  });

  test("callers of a variable or a field points to users", () => {
    const root = makeFolder(FILES);
    expect(calltree(root, "callers", "total").stdout).toContain('no callers; "calltree users"');
    expect(calltree(root, "callers", "n").stderr).toContain('"n" is no function. "calltree users"');
  });
});

describe("a tree with a thousand children", () => {
  const callers = Array.from({ length: 1000 }, (_, n) => `void c${n}(void) { f(); }\n`);
  const WIDE = {
    ".git/HEAD": "",
    "a.c": `void f(void) {}\n${callers.join("")}void top(void) { c0(); }`,
  };

  test("is printed in parts that read as one, also through the index's owner", async () => {
    const root = makeFolder(WIDE);
    const { lines } = calltree(root, "callers", "f");
    const labels = lines.map((line) => line.slice(0, 72).trimEnd());
    expect(labels.slice(0, 4)).toEqual(["f", "├─ c0", "│  └─ top", "├─ c1"]);
    expect(labels.filter((label) => label.startsWith("└"))).toEqual(["└─ c999"]);
    expect(new Set(lines.map((line) => line.indexOf("a.c"))).size).toBe(1);
    expect(lines).toHaveLength(1002);

    const owner = await openProject({ root, index: path.join(root, ".calltree") });
    onTestFinished(() => owner.close());
    const { stdout } = await promisify(execFile)(CALLTREE, ["callers", "f"], {
      cwd: root,
      env: { ...process.env, LC_ALL: "C.UTF-8" },
    });
    expect(stdout).toBe(`${lines.join("\n")}\n`);
  });

  test("is one document in JSON, with the next target after it", () => {
    const { lines } = calltree(makeFolder(WIDE), "callers", "f", "c0", "--json");
    const [[wide], [next]] = JSON.parse(lines.join("")).map(({ trees }) => trees);
    expect(wide.children.map(({ name }) => name)).toEqual(callers.map((_, n) => `c${n}`));
    expect([wide.children[0], next].map(({ children }) => children[0].name)).toEqual([
      "top",
      "top",
    ]);
  });

  test("ends quietly when its reader has seen enough", () => {
    const script = 'set -o pipefail; "$0" callers f | head -1';
    const { status, lines, stderr } = run("bash", makeFolder(WIDE), ["-c", script, CALLTREE]);
    expect([status, lines.length, stderr]).toEqual([0, 1, ""]);
  });
});
