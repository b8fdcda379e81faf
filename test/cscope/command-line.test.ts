import fs from "node:fs";
import path from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { writableCopy } from "../../src/cscope/writable-copy";
import { makeFolder, writeFiles } from "../support/folder";
import { CALLTREE_CSCOPE, calltreeCscope, run } from "../support/programs";
import { openAt } from "../support/project";
import { builtFolder, SAMPLE } from "./sample";

const ADD = "lib/util.c add 3 int add(int a, int b) {";

const filesOf = (root: string, ...args: string[]) =>
  calltreeCscope(root, "-dL7.", ...args).lines.map((line) => line.split(" ")[0]);

describe("the choice of files", () => {
  const FILES = { "a.c": "int a;", "sub/b.c": "int b;", "more/c.c": "int c;" };

  test("subfolders join with -R, and stay", () => {
    const root = makeFolder(FILES);
    calltreeCscope(root, "-b");
    expect(filesOf(root)).toEqual(["a.c"]);
    calltreeCscope(root, "-b", "-s", "more");
    expect(filesOf(root)).toEqual(["a.c", "more/c.c"]);
    calltreeCscope(root, "-Rb");
    calltreeCscope(root, "-b");
    expect(filesOf(root)).toEqual(["a.c", "more/c.c", "sub/b.c"]);
  });

  test("-i comes before arguments, then cscope.files, then a compilation database", () => {
    const entry = { directory: ".", file: "sub/b.c", command: "cc -c sub/b.c" };
    const root = makeFolder({ ...FILES, "compile_commands.json": JSON.stringify([entry]) });
    const chosen = (args: string[], input?: string) => {
      run(CALLTREE_CSCOPE, root, ["-b", ...args], { input });
      return filesOf(root);
    };
    expect(chosen([])).toEqual(["sub/b.c"]);
    writeFiles(root, { "cscope.files": "-k\r\n-q\r\n./more/c.c\r\n" });
    expect(chosen([])).toEqual(["more/c.c"]);
    expect(chosen(["a.c"])).toEqual(["a.c"]);
    expect(chosen(["-i", "-", "a.c"], "sub/b.c more/c.c\n")).toEqual(["more/c.c", "sub/b.c"]);
  });

  test("a query without -d updates the files of the build, and drops none", () => {
    const root = makeFolder(FILES);
    calltreeCscope(root, "-b", "sub/b.c");
    writeFiles(root, { "sub/b.c": "int later;" });
    expect(calltreeCscope(root, "-dL1later").stdout).toBe("");
    expect(calltreeCscope(root, "-L1later").lines).toEqual(["sub/b.c later 1 int later;"]);
  });

  test("-I, INCLUDEDIRS and SOURCEDIRS bring in other folders", () => {
    const top = makeFolder({
      "app/a.c": "#include <x.h>\n#include <y.h>\n",
      "x/x.h": "",
      "y/y.h": "",
      "z/z.c": "",
    });
    const root = path.join(top, "app");
    run(CALLTREE_CSCOPE, root, ["-b", "-I../x"], {
      env: { INCLUDEDIRS: "../y", SOURCEDIRS: "../z" },
    });
    expect(filesOf(root).sort()).toEqual(["../x/x.h", "../y/y.h", "../z/z.c", "a.c"]);
  });

  test("one missing source is a warning", () => {
    expect(calltreeCscope(makeFolder(FILES), "-b", "a.c", "gone.c")).toMatchObject({
      status: 0,
      stderr: "calltree: Cannot find gone.c.\n",
    });
  });
});

describe("paths", () => {
  test("are absolute if they were listed so", () => {
    const root = makeFolder(SAMPLE);
    writeFiles(root, { "cscope.files": `${root}/lib/util.c\n` });
    calltreeCscope(root, "-b");
    expect(calltreeCscope("/", "-dL1add", `-f${root}/cscope.out`).lines).toEqual([
      `${root}/${ADD}`,
    ]);
  });

  test("are relative to the build's folder, wherever the database and the query are", () => {
    const [root, elsewhere] = [makeFolder(SAMPLE), makeFolder()];
    calltreeCscope(root, "-Rb", "-f", `${elsewhere}/x.out`);
    expect(fs.readdirSync(elsewhere).sort()).toEqual([".x.out.calltree", "x.out"]);
    const textHit = (...args) => calltreeCscope(elsewhere, "-dL4Done", "-fx.out", ...args).stdout;
    expect(textHit()).toMatch(/^main.c <unknown> 4 {3}return/);
    expect(textHit("-P", root)).toBe(`${root}/${textHit()}`);
  });

  test("survive a move of the project", () => {
    const moved = path.join(makeFolder(), "moved");
    fs.renameSync(builtFolder(), moved);
    expect(calltreeCscope(moved, "-dL1add").lines).toEqual([ADD]);
  });
});

describe("queries", () => {
  test("take regular expressions and -C, and no match or a bad pattern is no failure", () => {
    const root = builtFolder();
    const scopes = (...args) =>
      calltreeCscope(root, "-dL", ...args).lines.map((line) => line.split(" ")[1]);
    expect(scopes("-1add.*")).toEqual(["add", "add_all"]);
    expect(scopes("-1add|total")).toEqual(["total", "add"]);
    expect(scopes("-C", "-1twice")).toEqual(["TWICE"]);
    expect(scopes("-C", "-4DONE")).toEqual(["<unknown>"]);
    for (const pattern of ["absent", "(", "", "<global>"]) {
      expect(calltreeCscope(root, "-dL1", pattern)).toMatchObject({ status: 0, stdout: "" });
    }
    expect(calltreeCscope(root, "-dvL1add").lines).toEqual(["cscope: 1 lines", ADD]);
  });

  test("take every scope back as a pattern", () => {
    const root = builtFolder({
      "a.cc": `void leaf();
        namespace n { struct A { ~A() { leaf(); } bool operator==(A) { leaf(); } void operator()() { leaf(); }
          operator bool() { leaf(); } template <class T> void put(T) { leaf(); } }; }
        namespace { void hidden() { leaf(); } }
        TEST(Suite, Case) { leaf(); }`,
    });
    const scopes = calltreeCscope(root, "-dL3leaf").lines.map((line) => line.split(" ")[1]);
    expect(scopes).toHaveLength(7);
    const input = scopes.map((scope) => `2${scope}\n`).join("");
    const replies = run(CALLTREE_CSCOPE, root, ["-dl"], { input }).stdout.split(">> ").slice(1, -1);
    expect(scopes.filter((_, at) => !replies[at].includes("a.cc leaf "))).toEqual([]);
  });

  test("the prompt loop has cscope's commands", () => {
    const root = builtFolder();
    const input = "1ADD\nc\n1ADD\nzap\nC\nFmain.c\nr\n1add\nq\n1main\n";
    expect(run(CALLTREE_CSCOPE, root, ["-dl"], { input })).toMatchObject({
      status: 0,
      stdout: `>> cscope: 0 lines\n>> >> cscope: 1 lines\n${ADD}\n>> >> \n>> \n>> \n>> cscope: 0 lines\n>> `,
      stderr: "calltree: unknown command 'zap'\n",
    });
  });
});

describe("other clients, through a link called cscope", () => {
  function linkedCscope() {
    const link = path.join(makeFolder(), "cscope");
    fs.symlinkSync(CALLTREE_CSCOPE, link);
    return (cwd: string, line: string) => run(link, cwd, line.split(" "));
  }

  test("cscope_maps.nvim", () => {
    const [cscope, top] = [linkedCscope(), makeFolder()];
    const root = path.join(top, "nv");
    writeFiles(root, { ...SAMPLE, "cscope.files": Object.keys(SAMPLE).join("\n") });
    expect(cscope(root, "-f cscope.out -bqkv").status).toBe(0);
    expect(cscope(root, "-dL -1 add -f cscope.out -P .")).toMatchObject({
      status: 0,
      lines: [ADD],
    });
    // It puts its own prefix before each path.
    expect(cscope(top, "-dL -4 Done -f nv/cscope.out -P nv").stdout).toMatch(/^main.c /);
  });

  test("xcscope.el", () => {
    const cscope = linkedCscope();
    const root = makeFolder({ ...SAMPLE, "cscope.files": "./lib/util.c\n./main.c\n" });
    expect(cscope(root, "-f cscope.out -L -1 add").lines).toEqual([ADD]);
    expect(cscope(root, "-b -i cscope.files -f cscope.out").status).toBe(0);
    writeFiles(root, { "main.c": "int fresh;\n" });
    expect(cscope(root, "-Iinc -c -k -q -f cscope.out -d -L -1 fresh").lines).toEqual([]);
    expect(cscope(root, "-Iinc -c -k -q -f cscope.out -L -1 fresh").lines).toEqual([
      "main.c fresh 1 int fresh;",
    ]);
  });

  test("a script that checks the version", () => {
    const { status, stderr } = linkedCscope()(".", "--version");
    expect(status).toBe(0);
    expect(stderr).toMatch(/^cscope: version 15\.9 .*calltree \d/);
  });
});

describe("the database file", () => {
  test("of the original cscope is named as such, and a build replaces it", () => {
    const root = makeFolder(SAMPLE);
    run("cscope", root, ["-Rbk"]);
    const { status, stderr } = calltreeCscope(root, "-dL1add");
    expect(status).toBe(1);
    expect(stderr).toMatch(/original cscope.*"calltree-cscope -Rb"/);
    calltreeCscope(root, "-Rb");
    expect(calltreeCscope(root, "-dL1add").lines).toEqual([ADD]);
  });

  test("never replaces a file of another kind", () => {
    const root = makeFolder(SAMPLE);
    expect(calltreeCscope(root, "-bf", "main.c").status).toBe(1);
    expect(fs.readFileSync(path.join(root, "main.c"), "utf8")).toBe(SAMPLE["main.c"]);
  });

  test("still gives whole answers under -d when LevelDB's files are lost", () => {
    const root = builtFolder();
    fs.rmSync(path.join(root, ".cscope.out.calltree/db"), { recursive: true });
    expect(calltreeCscope(root, "-dL1add").lines).toEqual([ADD]);
  });

  test("has a copy for readers who may not write, renewed by each build", async () => {
    const root = builtFolder();
    vi.stubEnv("TMPDIR", makeFolder());
    onTestFinished(() => void vi.unstubAllEnvs());
    const copy = () => writableCopy(`${root}/.cscope.out.calltree`, `${root}/cscope.out`);
    const first = copy();
    expect(copy()).toBe(first);
    writeFiles(root, { "new.c": "int fresh;" });
    calltreeCscope(root, "-b");
    const project = await openAt(root, copy());
    expect(await project.find({ kind: "definition", pattern: "fresh" })).toHaveLength(1);
    expect(fs.existsSync(first)).toBe(false);
  });

  test("goes, with its index, under -X", () => {
    const root = makeFolder(SAMPLE);
    expect(calltreeCscope(root, "-RXL1add").lines).toEqual([ADD]);
    expect(fs.readdirSync(root).sort()).toEqual(["inc", "lib", "main.c"]);
  });
});

test.each([
  ["-R", /no full-screen mode/],
  ["-dl", /no database cscope.out/],
  ["-b", /No C or C\+\+ sources/],
  ["-b gone.c", /None of the source files/],
  ["-b -i gone", /name file/],
  ["-b -f gone/cscope.out", /no such folder/],
  ["-Z", /no option -Z/],
])("%s in an empty folder fails with status 1, and leaves no database", (line, message) => {
  const root = makeFolder();
  const { status, stdout, stderr } = calltreeCscope(root, ...line.split(" "));
  expect({ status, stdout }).toEqual({ status: 1, stdout: "" });
  expect(stderr).toMatch(message);
  expect(fs.readdirSync(root)).not.toContain("cscope.out");
});
