import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { EDITORS, eventually, startEditor } from "./support/editor";
import { CALLERS_OF_D, CHAIN, crowd } from "./support/projects";

describe.each(EDITORS)("the tree in %s", (program) => {
  test("shows D, C, B and A at once, folds, and jumps to the call", async () => {
    const source =
      "void D(void) {}\nvoid C(void) { D(); }\nvoid B(void) { C(); }\nvoid A(void) { B(); }\n";
    const editor = await startEditor(program, { files: { "four.c": source } });
    await editor.edit("four.c", "D");
    await editor.openTree("callers", "D");
    expect(await editor.rows()).toEqual([
      "▾ D (callers)  four.c:1",
      "└─▾ C          four.c:2",
      "  └─▾ B        four.c:3",
      "    └── A      four.c:4",
    ]);

    await editor.type("jzc");
    expect(await editor.eval("[foldclosed(3), foldclosedend(3)]")).toEqual([2, 4]);
    expect((await editor.rows())[1]).toBe("└─▸ C          four.c:2");
    await editor.type("zoG<CR>");
    expect(await editor.place()).toBe("four.c:4:16");
  });

  test("is about the name under the cursor, else the function around it", async () => {
    const editor = await startEditor(program, { files: CHAIN });
    await editor.edit("a.c", "  \\zsB()");
    await editor.openTree("", "B");
    await editor.type("q");
    await editor.edit("lib/b.c", "if");
    await editor.openTree("callees", "other");
    expect(await editor.rows()).toEqual([
      "▾ other (callees)  lib/b.c:8",
      "└── D ×2           lib/b.c:9",
    ]);
    await editor.openTree("main", "main (entry point)");
  });

  test("finds its place in a modified buffer, both ways", async () => {
    const editor = await startEditor(program, { files: CHAIN });
    await editor.edit("lib/b.c");
    await editor.call("append", 0, ["", "", "", "/* new */"]);
    await editor.call("search", "\\* é");
    await editor.openTree("callees", "B");
    await editor.type("j<CR>");
    expect(await editor.place()).toBe("lib/b.c:10:12");

    await editor.type("o  D();<Esc>^");
    await editor.openTree("", "D");
    await editor.type("qoint fresh;<Esc>");
    await editor.openTree("", "B");
  });

  test("labels edges, recursion and repeats, and folds a call through a pointer", async () => {
    const source = [
      "struct ops { int (*rd)(void); };",
      "int disk(void) { return 0; }",
      "int net(void) { return 0; }",
      "struct ops a = { .rd = disk }, b = { .rd = net };",
      "void leaf(void) {}",
      "void shared(void) { leaf(); }",
      "#define TWICE() shared()",
      "int go(struct ops *o) {\n shared();\n TWICE();\n go(o);\n return o->rd();\n}\n",
    ].join("\n");
    const editor = await startEditor(program, { files: { "p.c": source } });
    await editor.openTree("callees go", "go");
    const labels = async () => (await editor.rows()).map((row) => row.replace(/ +p\.c:\d+$/, ""));
    expect(await labels()).toEqual([
      "▾ go (callees)",
      "├─▾ shared",
      "│ └── leaf",
      "├─▾ TWICE macro",
      "│ └─▸ shared repeated",
      "├── go recursive",
      "└─▸ ops::rd pointer",
    ]);
    expect(await editor.call("TestHighlighted", "CallTreeEdge")).toEqual(["macro", "pointer"]);
    await editor.type("Gzo");
    await eventually(async () => (await editor.outline()).slice(-3)).toEqual([
      " ops::rd",
      "  disk",
      "  net",
    ]);

    await editor.openTree("callees go --edges macro,direct --hide lea.*", "go");
    await eventually(() => editor.outline()).toEqual([
      "go",
      " shared",
      " TWICE",
      "  shared",
      " go",
    ]);
  });

  test("gives each function of a name its own root", async () => {
    const files = { "t1.c": "int main() { one(); }\n", "t2.c": "int main() { two(); }\n" };
    const editor = await startEditor(program, { files });
    await editor.openTree("callees main", "main");
    expect(await editor.outline()).toEqual(["main", " one", "main", " two"]);
  });

  test("shows paths and includes", async () => {
    const files = { ...CHAIN, "x.h": '#include "y.h"\n', "y.h": "", "x.c": '#include "x.h"\n' };
    const editor = await startEditor(program, { files });
    await editor.openTree("path main D", "main");
    expect(await editor.outline()).toEqual(["main", " A", "  B", "   C", "    D"]);
    await editor.openTree("path D main", "No chain of calls");
    await editor.openTree("includers y.h", "y.h");
    expect(await editor.outline()).toEqual(["y.h", " x.h", "  x.c"]);
    await editor.type("G<CR>");
    await editor.openTree("includes", "x.h");
    expect(await editor.outline()).toEqual(["x.h", " y.h"]);
  });

  test("opens a crowd of callers a page at a time", async () => {
    const editor = await startEditor(program, { files: crowd(250) });
    await editor.openTree("busy", "busy");
    const end = async () => [await editor.eval("line('$')"), await editor.eval("getline('$')")];
    await eventually(end).toEqual([102, "└─▸ 150 more"]);
    await editor.type("G<CR>");
    await eventually(end).toEqual([202, "└─▸ 50 more"]);
    expect(await editor.eval("getline('.')")).toContain("user0100");
    await editor.type("Gzo");
    await eventually(end).toEqual([251, expect.stringContaining("user0249")]);

    fs.writeFileSync(
      path.join(editor.root, "z.c"),
      "void busy(void);\nvoid top(void) { user0249(); }\n",
    );
    await editor.type("R");
    await eventually(async () => (await editor.rows()).at(-1)).toMatch(/^└─▸ user0249/);
    await eventually(() => editor.call("TestHighlighted", "CallTreeName")).toHaveLength(250);
  });

  test("fits a narrow window, and has an ASCII form", async () => {
    const files = {
      "some/deep/folder/file.cc":
        "namespace big { struct S { void f(); void g(); };\nvoid S::f() {}\nvoid S::g() { f(); } }\n",
    };
    const editor = await startEditor(program, { files, vimrc: ["let g:calltree = {'ascii': 1}"] });
    await editor.openTree("S::f", "S::f");
    expect(await editor.rows()).toEqual([
      "v big::S::f (callers)  some/deep/folder/file.cc:2",
      "`-- big::S::g          some/deep/folder/file.cc:3",
    ]);
    await editor.type(":vertical resize 29<CR><C-w>p<C-w>p");
    await eventually(() => editor.rows()).toEqual([
      "v S::f (callers)  file.cc:2",
      "`-- S::g          file.cc:3",
    ]);
  });

  test("shows a guess as one, and never half of a line number, in any width", async () => {
    const source =
      "struct S { void go() {} };\ntemplate <class T> void a_rather_long_name(T t) { t.go(); }\n";
    const editor = await startEditor(program, {
      files: { "a_long_file_name.cc": "\n".repeat(120) + source },
      vimrc: ["let g:calltree = {'size': 30}"],
    });
    await editor.openTree("S::go", "S::go");
    expect(await editor.rows()).toEqual([
      "▾ S::go (callers)             a_long_file_name.cc:121",
      "└?─ a_rather_long_name guess  a_long_file_name.cc:122",
    ]);
    await editor.type(":vertical resize 44<CR><C-w>p<C-w>p");
    await eventually(() => editor.rows()).toEqual([
      "▾ S::go (callers)    a_long_file_name.cc:121",
      "└?─ a_rather_long_name guess  …e_name.cc:122",
    ]);
  });

  test("toggles, keeping its folds, and follows the cursor", async () => {
    const editor = await startEditor(program, { files: CHAIN });
    await editor.edit("lib/b.c", "D");
    await editor.openTree("toggle", "D");
    await editor.type("jzc:CallTree toggle<CR>");
    expect(await editor.rows()).toEqual([]);
    await editor.type(":CallTree toggle<CR>");
    expect(await editor.outline()).toEqual(["D", " C", " other"]);
    await editor.run("CallTree close", "CallTree A");
    await eventually(() => editor.outline()).toEqual(["A", " main"]);
    await editor.type(":CallTree close<CR>");
    expect(await editor.eval("winnr('$')")).toBe(1);

    await editor.type(":CallTree follow<CR>7G");
    await eventually(() => editor.outline()).toEqual(["B", " A", "  main"]);
    expect(await editor.place()).toBe("lib/b.c:7:1");
    await editor.type("ggw");
    await eventually(() => editor.outline()).toEqual(CALLERS_OF_D);
    await editor.type(":CallTree follow<CR>");
    expect(await editor.eval("exists('#calltree_follow#CursorMoved')")).toBe(0);
  });

  test("is exported in the format of the file's suffix, and overwrites only with a bang", async () => {
    const editor = await startEditor(program, { files: { ...CHAIN, "notes.txt": "mine" } });
    const read = (file: string) => fs.readFileSync(path.join(editor.root, file), "utf8");
    await editor.openTree("D", "D");
    await editor.run(
      "CallTree export a\\ tree.json",
      "CallTree export t.dot",
      "CallTree export t.mmd",
    );
    await eventually(async () => (await editor.messages()).match(/Wrote 5 rows/g)).toHaveLength(3);
    expect(JSON.parse(read("a tree.json"))[0].trees[0].children[0].name).toBe("C");
    expect(read("t.dot")).toContain("digraph");
    expect(read("t.mmd")).toContain("flowchart");

    await editor.run("CallTree export notes.txt");
    await eventually(() => editor.messages()).toContain("notes.txt exists.");
    expect(read("notes.txt")).toBe("mine");
    await editor.run("CallTree! export notes.txt");
    await eventually(() => read("notes.txt")).toMatch(/^D .*other/s);
  });

  test("completes subcommands, flags and names", async () => {
    const editor = await startEditor(program, { files: CHAIN });
    const complete = (line: string) => editor.call("getcompletion", line, "cmdline");
    expect(await complete("CallTree call")).toEqual(["callers", "callees"]);
    expect(await complete("CallTree callers --edges direct,v")).toEqual(["direct,virtual"]);
    expect(await complete("CallTree find def")).toEqual(["definition"]);
    await eventually(() => complete("CallTree callees ot")).toEqual(["other"]);
    expect(await complete("CallTree includes b")).toEqual(["lib/b.c"]);
    expect(await complete("CallTree export li")).toEqual(["lib/"]);
  });
});
