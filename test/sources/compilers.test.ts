/** Each compiler's own way to say the same thing. */
import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { type Files, makeFolder } from "../support/folder";
import { collect, database, includes } from "./collecting";

const FILES = {
  "a.c": includes("<a.h>"),
  "third/llama.cpp/a.h": "",
  "other/a.h": "",
  "pre.h": "",
  "flags.rsp": "# a comment, -Iother\n-Ithird/llama.cpp\n",
  "outer.rsp": "--via flags.rsp",
};
const INC = "third/llama.cpp";

const built = (command: string, files: Files = FILES) =>
  makeFolder({ ...files, "compile_commands.json": database([command]) });

const WITH_FOLDER = [
  `icx -xHost -I${INC} -c a.c`,
  `icc -xCORE-AVX2 -I${INC} -c a.c`,
  `icx /nologo /I${INC} /c a.c`,
  `clang -mllvm -x86-asm-syntax=intel -I${INC} -c a.c`,
  `clang -Xlinker -x -Xassembler -Iother -I${INC} -c a.c`,
  "nvcc --options-file flags.rsp -c a.c",
  "nvcc -optf=flags.rsp -c a.c",
  `nvcc -Inone,${INC} -c a.c`,
  `nvcc -Xcompiler=-fPIC,-I${INC} -c a.c`,
  `nvcc --include-path ${INC} -c a.c`,
  `cl /I${INC} /c a.c`,
  `cl /I ${INC} /Users/me/b.h /c a.c`,
  `clang-cl /clang:-I${INC} /c a.c`,
  `clang-cl /clang:-I /clang:${INC} /c -- a.c`,
  "gcc -iprefix third/ -iwithprefixbefore llama.cpp -c a.c",
  `gcc -Iother -I- -I${INC} -c a.c`,
  `gcc -Iother -I${INC} -isystem other -c a.c`,
  `gcc -Iother -I${INC} -idirafter other -c a.c`,
  `cl2000 --include_path=${INC} a.c`,
  `armcl "--include_path=none;${INC}" a.c`,
  "cl430 --cmd_file=flags.rsp a.c",
  "armcc --via outer.rsp -c a.c",
  `armcc -Inone,${INC} -c a.c`,
  "iccarm -f flags.rsp a.c",
];

test.each(WITH_FOLDER)("%s finds its source and its header", async (command) => {
  const expected = { "a.c": [`${INC}/a.h`], [`${INC}/a.h`]: [] };
  expect((await collect(built(command))).links).toEqual(expected);
  const logged = makeFolder({ ...FILES, log: `${command}\n` });
  expect((await collect(logged, { buildLog: "log" })).links).toEqual(expected);
});

test.each([
  "clang-cl -Xclang -include -Xclang pre.h /DX=2 a.c",
  "clang -Xclang -include-pch -Xclang pre.pch -Xclang -include -Xclang pre.h -DX=2 a.c",
  "iccarm --preinclude pre.h -D X=2 a.c",
  "cl2000 --preinclude=pre.h --define=X=2 a.c",
  "nvcc --pre-include pre.h --define-macro=X=2 a.c",
  "gcc -Wp,-include,pre.h,-DX=2 a.c",
])("%s forces a header and defines a macro", async (command) => {
  expect((await collect(built(command))).contexts["a.c"]).toEqual([
    { macros: ["X=2"], imacros: [], includes: ["pre.h"] },
  ]);
});

test("a comma parts macros for nvcc alone", async () => {
  const macrosOf = async (command: string) => (await collect(built(command))).defines["a.c"];
  expect(await macrosOf("nvcc '-DA,B=1\\,2' a.c")).toEqual(["A=1", "B=1,2"]);
  expect(await macrosOf("gcc -DB=1,2 a.c")).toEqual(["B=1,2"]);
});

test.each([
  ["iccarm a.c --c++ a.c", "cpp"],
  ["icpx -xc -xHost a.c", "c"],
  ["nvcc -x cu a.c", "cpp"],
])("%s is %s", async (command, language) => {
  expect((await collect(built(command))).languages["a.c"]).toBe(language);
});

test("a log's source may be named in a response file", async () => {
  const root = makeFolder({ ...FILES, log: "armcc --via all\n", all: `-c -I${INC} a.c` });
  expect((await collect(root, { buildLog: "log" })).paths).toEqual(["a.c", `${INC}/a.h`]);
});

test.each([
  "-Isys -Iinc -isystem sys",
  "-iquote sys -Iinc -isystem sys",
  "-Isys -isystem inc -isystem sys",
  "-idirafter inc -iprefix ./ -iwithprefix sys",
  "-iprefix ./ -iwithprefix sys -Iinc",
  "-I/usr/include -Iinc",
])("with %s, the header is the one that gcc takes", async (flags) => {
  const files = { "a.c": includes('"stdio.h"'), "sys/stdio.h": "", "inc/stdio.h": "" };
  const root = built(`gcc ${flags} a.c`, files);
  const listed = execFileSync("gcc", [...flags.split(" "), "-M", "a.c"], { cwd: root }).toString();
  const [taken] = /(sys|inc)\/stdio.h/.exec(listed)!;
  expect((await collect(root, { all: true })).links["a.c"]).toEqual([taken]);
});

test("a folder named by both -I and -isystem is indexed", async () => {
  expect((await collect(built("gcc -Iother -isystem other a.c"))).paths).toContain("other/a.h");
});
