import { expect, it } from "vitest";
import { hitsOf, indexed, neighbours, treesOf } from "../support/project";
import { bothWays, expectEdges } from "./expect-edges";

const database = (flags: string, ...files: string[]) =>
  JSON.stringify(
    files.map((file) => ({ directory: ".", file, command: `cc ${flags} -c ${file}` })),
  );

it("passes over another file's static function", async () => {
  const project = await indexed({
    "a.c": "void run(){ poll(); }",
    "b.c": "static void poll(){}",
    "c.c": "void poll(){}",
  });
  expect(await neighbours(project, "callers", "poll@b.c:1")).toEqual([]);
  expect(await neighbours(project, "callers", "poll@c.c:1")).toEqual(["run"]);
});

it("finds a static function in an included header, and not in another", async () => {
  const project = await indexed({
    "u.h": "static inline int sq(int x){ return x * x; }",
    "v.h": "static inline int sq(int x){ return 0; }",
    "a.c": '#include "u.h"\nint f(){ return sq(2); }',
  });
  expect(await neighbours(project, "callers", "sq@u.h:1")).toEqual(["f"]);
  expect(await neighbours(project, "callers", "sq@v.h:1")).toEqual([]);
});

it("follows an included .c file, both ways", async () => {
  const project = await indexed({
    "compile_commands.json": database("", "all.c"),
    "all.c": 'static void outer(){}\n#include "part.c"\nvoid f(){ inner(); }',
    "part.c": "static void inner(){ outer(); }",
  });
  await expectEdges(project, ["f → inner", "inner → outer"]);
});

it("is unsure of a macro that only one of a header's includers defines", async () => {
  const project = await indexed({
    "alloc.h": "void *grab(int);",
    "user.h": '#include "alloc.h"\nstatic void *use(){ return grab(1); }',
    "boot.c": '#define grab(n) 0\n#include "user.h"',
    "main.c": '#include "user.h"',
  });
  await expectEdges(project, ["use → grab", "use → grab (guess)"]);
});

it("parts the callers of busy namesakes by the headers that they include", async () => {
  const user = (n) => [`u${n}.c`, `#include "${n % 50 ? "a" : "b"}.h"\nvoid u${n}(){ f(); M(); }`];
  const project = await indexed({
    "a.h": "void f(void);\n#define M() 1",
    "a.c": '#include "a.h"\nvoid f(void){}',
    "b.h": "static void f(void){}\n#define M() 2",
    "lone.h": "static void lone(){ M(); }",
    "bare.c": "void bare(){ f(); M(); }",
    ...Object.fromEntries(Array.from({ length: 210 }, (_, n) => user(n))),
  });
  const few = ["u0", "u100", "u150", "u200", "u50"];
  expect(await neighbours(project, "callers", "f@b.h:1")).toEqual(few);
  expect(await neighbours(project, "callers", "f@a.c:2")).toHaveLength(206);
  const { fromCallees, fromCallers } = await bothWays(project);
  expect(fromCallers).toEqual(fromCallees);
});

it.each([
  ["#else", "#ifdef ON\nvoid f(void);\n#else\nstatic inline void f(void){}\n#endif"],
  [
    "#else, the stub first",
    "#ifndef ON\nstatic inline void f(void){}\n#else\nvoid f(void);\n#endif",
  ],
  ["a second #if", "#ifdef ON\nvoid f(void);\n#endif\n#ifndef ON\nstatic void f(void){}\n#endif"],
])("reaches both a function and the stub that stands for it under %s", async (_, header) => {
  for (const suffix of ["c", "cc"]) {
    const project = await indexed({
      "f.h": header,
      [`real.${suffix}`]: '#include "f.h"\nvoid f(void){}\nvoid own(void){ f(); }',
      [`user.${suffix}`]: '#include "f.h"\nvoid use(void){ f(); }',
    });
    expect(await neighbours(project, "callers", `f@real.${suffix}`)).toEqual(["own", "use"]);
    await expectEdges(project, ["own → f", "use → f", "use → f"]);
  }
});

it("lets other files call a function whose own file has a static stub for it", async () => {
  const project = await indexed({
    "a.c": "#ifdef ON\nvoid f(void){}\n#else\nstatic void f(void){}\n#endif",
    "b.c": "void f(void); void use(void){ f(); }",
  });
  expect(await neighbours(project, "callers", "f@a.c:2")).toEqual(["use"]);
  expect(await neighbours(project, "callers", "f@a.c:4")).toEqual([]);
});

it("keeps a definition static by its prototype, each under its own #if", async () => {
  const project = await indexed({
    "a.c": "#ifdef ON\nstatic void f(void);\n#endif\n#ifdef ON\nvoid f(void){}\n#endif",
    "b.c": "void use(void){ f(); }",
  });
  expect(await neighbours(project, "callers", "f@a.c:5")).toEqual([]);
});

it("keeps two programs' mains apart", async () => {
  const project = await indexed({ "t1.c": "int main(){ one(); }", "t2.c": "int main(){ two(); }" });
  const trees = await treesOf(project, "callees", "main");
  expect(trees.map((rows) => rows.map(({ name }) => name))).toEqual([
    ["main", "one"],
    ["main", "two"],
  ]);
});

it("joins a call to the definition behind its own header", async () => {
  const project = await indexed({
    "x/util.h": "void init(void);",
    "x/util.c": '#include "util.h"\nvoid init(void){}',
    "x/main.c": '#include "util.h"\nvoid x(){ init(); }',
    "y/util.h": "void init(void);",
    "y/util.c": '#include "util.h"\nvoid init(void){}',
  });
  expect(await neighbours(project, "callers", "init@x/util.c:2")).toEqual(["x"]);
  expect(await neighbours(project, "callers", "init@y/util.c:2")).toEqual([]);
});

it("calls it a guess when either of two definitions could be linked", async () => {
  const project = await indexed({
    "unix.c": "void nap(){}",
    "win.c": "void nap(){}",
    "main.c": "void f(){ nap(); }",
  });
  await expectEdges(project, ["f → nap (guess)", "f → nap (guess)"]);
});

it.each([
  ["a parameter", "void f(void (*run)()){ run(); }"],
  ["a parameter of a typedef's type", "void f(job_t run){ run(); }"],
  ["an old-style parameter", "void f(run) job_t run; { run(); }"],
  ["a local", "void f(){ job_t a, run = next(); run(); pass(run); }"],
  ["a member", "void f(struct job *j){ j->run(); }"],
  [
    "a parameter that a macro declares",
    "#define CALL1(n, T, a) long sys_##n(T a)\nCALL1(f, job_t, run) { pass(run); }",
  ],
  ["a macro's parameter", "#define EACH(run) run()"],
])("lets %s hide a function", async (_, source) => {
  const project = await indexed({ "a.c": `void run(){}\n${source}` });
  expect(await neighbours(project, "callers", "run")).toEqual([]);
});

it("lets a macro in sight hide a function that is not", async () => {
  const project = await indexed({
    "a.c": "#define likely(x) (x)\nvoid f(){ likely(1); }",
    "b.c": "int likely(int x){}",
  });
  await expectEdges(project, ["f → likely (macro)"]);
});

it("sees the function again after the local's block", async () => {
  const project = await indexed({
    "a.c": "void run(){} void f(){ { int run = 0; use(run); } run(); }",
  });
  expect(await neighbours(project, "callers", "run")).toEqual(["f"]);
});

it("lists the definition that the flags choose first, and marks the others", async () => {
  const source =
    "#ifndef FAST\nvoid copy(){ slow(); }\n#elif LEVEL > 1\nvoid copy(){ fastest(); }\n#else\nvoid copy(){ fast(); }\n#endif";
  const project = await indexed({
    "compile_commands.json": database("-DFAST -DLEVEL=2", "a.c"),
    "a.c": source,
  });
  const hits = await project.find({ kind: "definition", pattern: "copy" });
  expect(hits.map(({ line, inactive }) => [line, inactive])).toEqual([
    [4, undefined],
    [2, true],
    [6, true],
  ]);
  const [[root, ...callees]] = await treesOf(project, "callees", "copy");
  expect(root.line).toBe(4);
  expect(callees.map(({ name, sites }) => [name, sites[0].inactive])).toEqual([
    ["slow", true],
    ["fastest", undefined],
    ["fast", true],
  ]);
});

it("marks nothing where the flags do not decide", async () => {
  const project = await indexed({
    "compile_commands.json": database("", "a.c"),
    "a.c": "#include <fcntl.h>\n#ifdef O_CLOEXEC\nint open_it(){}\n#else\nint open_it(){}\n#endif",
  });
  expect(await hitsOf(project, "definition", "open_it")).toEqual([
    "a.c:3 open_it",
    "a.c:5 open_it",
  ]);
  expect(
    (await project.find({ kind: "definition", pattern: "open_it" })).filter((hit) => hit.inactive),
  ).toEqual([]);
});
