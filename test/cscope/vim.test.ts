import path from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { ensureCscopeFile } from "../../src/cscope/database-file";
import { makeFolder, writeFiles } from "../support/folder";
import { CALLTREE_CSCOPE, calltree, calltreeCscope, runVim } from "../support/programs";
import { builtFolder, SAMPLE } from "./sample";

/** `Find` records a query's quickfix list, and `Here` the real place of the cursor. */
function vimWithCscope(cwd: string, script: string) {
  const setUp = `
    let &cscopeprg = shellescape($PROGRAM)
    set cscopequickfix=s-,g-,d-,c-,t-,e-,f-,i-,a-
    function Find(query)
      try
        execute 'cscope find' a:query
        call add(g:seen, map(getqflist(), {_, e -> bufname(e.bufnr) . ':' . e.lnum . ' ' . e.text}))
      catch
        call add(g:seen, matchstr(v:exception, 'E\\d\\+'))
      endtry
    endfunction
    command Here call add(g:seen, resolve(expand('%:p')) . ':' . line('.') . ' ' . getline('.'))
  `;
  return runVim(cwd, setUp + script, { PROGRAM: CALLTREE_CSCOPE, TMPDIR: makeFolder() });
}

test("every letter of :cscope find", () => {
  const queries = [
    "s total",
    "g add",
    "d main",
    "c add",
    "t Done",
    "e p\\[[0-9]]",
    "f main",
    "i util.h",
    "a total",
  ];
  const script = queries.map((query) => `call Find('${query}')`).join("\n");
  expect(vimWithCscope(builtFolder(), `cscope add cscope.out\n${script}`)).toEqual([
    [
      "inc/util.h:3 <<global>> extern int total;",
      "lib/util.c:2 <<global>> int total;",
      "main.c:3 <<main>> total = add(1, 2);",
      "main.c:4 <<main>> return TWICE(total); /* Done */",
    ],
    ["lib/util.c:3 <<add>> int add(int a, int b) {"],
    ["main.c:3 <<add>> total = add(1, 2);", "main.c:4 <<TWICE>> return TWICE(total); /* Done */"],
    [
      "inc/util.h:1 <<TWICE>> #define TWICE(x) add(x, x)",
      "lib/util.c:7 <<add_all>> return add(p[0], add(p[1], p[2]));",
      "main.c:3 <<main>> total = add(1, 2);",
    ],
    ["main.c:4 <<<unknown>>>   return TWICE(total); /* Done */"],
    ["lib/util.c:7 <<<unknown>>>   return add(p[0], add(p[1], p[2]));"],
    ["main.c:1 <<<unknown>>>"],
    [
      'lib/util.c:1 <<global>> #include "../inc/util.h"',
      'main.c:1 <<global>> #include "inc/util.h"',
    ],
    ["main.c:3 <<main>> total = add(1, 2);"],
  ]);
});

test(":cstag, two connections and :cscope reset", () => {
  const root = builtFolder();
  const other = builtFolder({ "other.c": "int add(void) { return 0; }\n" });
  const seen = vimWithCscope(
    root,
    `cscope add cscope.out
     cstag add_all
     Here
     cscope add ${other} ${other} -C
     call Find('g add')
     cscope reset
     call Find('g ADD')`,
  );
  const inOther = `${other}/other.c:1 <<add>> int add(void) { return 0; }`;
  expect(seen).toEqual([
    `${root}/lib/util.c:6 int add_all(int *p) {`,
    ["lib/util.c:3 <<add>> int add(int a, int b) {", inOther],
    [inOther],
  ]);
});

test("a build while Vim is connected is seen with no reset", () => {
  const seen = vimWithCscope(
    builtFolder(),
    `cscope add cscope.out
     call Find('g fresh')
     call writefile(['int fresh;'], 'lib/new.c')
     call add(seen, system(&cscopeprg . ' -Rb'))
     call Find('g fresh')`,
  );
  expect(seen).toEqual(["E259", "", ["lib/new.c:1 <<fresh>> int fresh;"]]);
});

test("no source line and no bad pattern puts Vim out of step", () => {
  const root = builtFolder({
    "a.c": `int last; /* mark >> \r\ncscope: 9 lines mark\nmark ${"é".repeat(3000)}\n*/\n`,
  });
  const [marks, ...rest] = vimWithCscope(
    root,
    `cscope add cscope.out
     call Find('t mark')
     call Find('e (5 lines >> ')
     call Find('t ' . repeat('x', 900))
     call Find('f a.c')`,
  );
  expect(marks.map((mark) => mark.slice(0, 5))).toEqual(["a.c:1", "a.c:2", "a.c:3"]);
  expect(marks[2]).toMatch(/mark é+$/);
  expect(rest).toEqual(["E259", "E259", ["a.c:1 <<<unknown>>>"]]);
});

test("a failure to start is shown by Vim", () => {
  const root = makeFolder({ "cscope.out": "cscope 15 /src 0000000123\n" });
  const [error] = vimWithCscope(root, "set cscopeverbose | cscope add cscope.out");
  expect(error).toMatch(/E609.*original cscope/);
});

test("paths with spaces open, in the sources and above the database", () => {
  const root = path.join(makeFolder(), "my - project");
  writeFiles(root, { "sub dir/deep/a.c": "int a;\n", "b c.c": "int b;\n" });
  calltreeCscope(root, "-Rb");
  expect(vimWithCscope(root, "cscope add cscope.out\ncstag a\nHere\ncstag b\nHere")).toEqual([
    `${root}/sub dir/deep/a.c:1 int a;`,
    `${root}/b c.c:1 int b;`,
  ]);
});

test("a path is never run or expanded by Vim", () => {
  const root = builtFolder({ "`pwd`.c": "int a;\n", "$HOME.c": "int b;\n" });
  expect(vimWithCscope(root, "cscope add cscope.out\ncstag a\nHere\ncstag b\nHere")).toEqual([
    `${root}/\`pwd\`.c:1 int a;`,
    `${root}/$HOME.c:1 int b;`,
  ]);
});

test.each(["plain", "it's", "it's a $(folder)"])(
  "a project's own index, in %j, answers from any folder",
  (name) => {
    const root = path.join(makeFolder(), name);
    writeFiles(root, SAMPLE);
    calltree(root, "index", "lib");
    vi.stubEnv("TMPDIR", makeFolder());
    onTestFinished(() => void vi.unstubAllEnvs());
    const file = ensureCscopeFile({ root, index: path.join(root, ".calltree") });
    const seen = vimWithCscope(
      makeFolder(),
      `set cscoperelative
     cscope add ${file} /
     cstag add
     Here
     cd /
     cstag TWICE
     Here`,
    );
    expect(seen).toEqual([
      `${root}/lib/util.c:3 int add(int a, int b) {`,
      `${root}/inc/util.h:1 #define TWICE(x) add(x, x)`,
    ]);
    // Even a build through that file keeps the project's own choice of sources.
    expect(calltreeCscope(root, "-Rb", "-f", file).status).toBe(0);
    expect(calltree(root, "files").lines).toEqual(["inc/util.h", "lib/util.c"]);
  },
);
