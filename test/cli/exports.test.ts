import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { makeFolder } from "../support/folder";
import { calltree, run, runVim } from "../support/programs";

function makeProject() {
  const sources = ["main.c", "lib/util.c", "lib/shape.cc"];
  const entries = sources.map((file) => ({
    directory: ".",
    file,
    arguments: ["cc", "-Iinc", "-c", file],
  }));
  return makeFolder({
    "compile_commands.json": JSON.stringify(entries),
    "inc/util.h": "#define TWICE(x) add(x, x)\nint add(int, int);\n",
    "main.c":
      '#include "util.h"\nstatic void setup(void) {}\nint main(void) { return TWICE(1); }\n',
    "lib/util.c":
      "int Zero;\nstatic void setup(void) {}\nint add(int a, int b) { return a + b; }\n",
    "lib/shape.cc": "namespace n {\nstruct Shape {\n  void draw() { paint(); }\n};\n}\n",
    "unused.c": "void unused(void) {}\n",
  });
}

test.each([["graph"], ["callees", "main"], ["path", "main", "add"]])(
  "Graphviz renders the DOT of %s",
  (...args) => {
    const input = calltree(makeProject(), ...args, "--dot").stdout;
    const { status, stdout, stderr } = run("dot", ".", ["-Tsvg"], { input });
    expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
    for (const text of ["main", "TWICE", "add", "macro"]) expect(stdout).toContain(`>${text}<`);
  },
);

test("graph gives the calls of the project, of a file or of a folder", () => {
  const root = makeProject();
  const callsIn = (...files) => {
    const { nodes, edges } = JSON.parse(calltree(root, "graph", ...files, "--json").stdout);
    return edges
      .map(({ from, to, edge }) => `${nodes[from].name} ${edge} ${nodes[to].name}`)
      .sort();
  };
  expect(callsIn()).toEqual(["TWICE direct add", "draw direct paint", "main macro TWICE"]);
  expect(callsIn("main.c")).toEqual(["main macro TWICE"]);
  expect(callsIn("lib")).toEqual(["draw direct paint"]);
  expect(calltree(root, "graph", "main.c").stdout).toMatch(/^main .*\n└─ TWICE \[macro\] /);
  expect(calltree(root, "graph", "main.c", "--mermaid").stdout).toContain("-->|macro|");
});

test("real cscope builds from the file list, in the root or elsewhere", () => {
  const root = makeProject();
  expect(calltree(root, "files").lines).toEqual([
    "inc/util.h",
    "lib/shape.cc",
    "lib/util.c",
    "main.c",
  ]);
  for (const [folder, prefix] of [
    [root, ""],
    [makeFolder(), `${root}/`],
  ]) {
    calltree(root, "files", "-o", path.join(folder, "cscope.files"));
    const { stdout, stderr } = run("cscope", folder, ["-k", "-L1add"]);
    expect(stderr).toBe("");
    expect(stdout.split(" ").slice(0, 3)).toEqual([`${prefix}lib/util.c`, "add", "3"]);
  }
});

test("real cscope reads the names that need quoting", () => {
  const root = makeFolder({ "my file.c": "int a;\n", 'q"uote.c': "int b;\n", "-k.c": "int c;\n" });
  calltree(root, "files", "-o", "cscope.files");
  expect(run("cscope", root, ["-bk"])).toMatchObject({ status: 0, stderr: "" });
  const database = fs.readFileSync(path.join(root, "cscope.out"), "latin1");
  for (const name of ["my file.c", 'q"uote.c', "-k.c"]) expect(database).toContain(`\t@${name}\n`);
});

test("real Vim jumps by the tags, and prefers the current file's static", () => {
  const root = makeProject();
  expect(calltree(root, "tags", "-o", "tags").status).toBe(0);
  expect(run("sort", root, ["-c", "tags"], { env: { LC_ALL: "C" } }).status).toBe(0);
  const seen = runVim(
    root,
    `for name in ['add', 'setup', 'main', 'setup', 'TWICE', 'Zero', 'Shape', 'Shape::draw']
       execute 'tag' name
       call add(seen, expand('%') . ':' . line('.'))
     endfor`,
  );
  expect(seen.join(" ")).toBe(
    "lib/util.c:3 lib/util.c:2 main.c:3 main.c:2 inc/util.h:1 lib/util.c:1 lib/shape.cc:2 lib/shape.cc:3",
  );
});

test("Vim never runs or expands a path in the tags", () => {
  const root = makeFolder({ "`pwd`.c": "int a;\n", "$HOME.c": "int b;\n", "x y.c": "int c;\n" });
  calltree(root, "tags", "-o", "tags");
  const script = ["a", "b", "c"].map((name) => `tag ${name}\ncall add(seen, expand('%'))`);
  expect(runVim(root, script.join("\n"))).toEqual(["`pwd`.c", "$HOME.c", "x y.c"]);
});

test("tags and files have JSON forms", () => {
  const root = makeProject();
  expect(JSON.parse(calltree(root, "tags", "--json").stdout)).toContainEqual({
    name: "draw",
    kind: "function",
    scope: "n::Shape",
    file: "lib/shape.cc",
    line: 3,
    column: 8,
  });
  expect(JSON.parse(calltree(root, "files", "--json", "--absolute").stdout)).toContain(
    `${root}/main.c`,
  );
});

test("find takes a letter or a word, and fails like grep when nothing matches", () => {
  const root = makeProject();
  expect(calltree(root, "find", "c", "add").lines).toEqual([
    "inc/util.h:1:18: TWICE: #define TWICE(x) add(x, x)",
  ]);
  expect(JSON.parse(calltree(root, "find", "definition", "z.ro", "-C", "--json").stdout)).toEqual([
    { file: "lib/util.c", line: 1, column: 5, scope: "Zero", text: "int Zero;" },
  ]);
  expect(calltree(root, "find", "f", "util").lines).toEqual(["inc/util.h", "lib/util.c"]);
  expect(calltree(root, "find", "t", "absent", "--json")).toMatchObject({
    status: 1,
    stdout: "[]\n",
  });
});
