/** With no database: which files have their macros expanded again when another changes. */
import { expect, onTestFinished, test, vi } from "vitest";
import { expands } from "../../src/project/indexing/parse-job";
import { ParserPool } from "../../src/project/indexing/parser-pool";
import { writeFiles } from "../support/folder";
import { indexed } from "../support/project";
import { cleanAnswers, everyAnswer } from "./support/answers";
import { parseWithoutThreads } from "./support/edits";

type Texts = Record<string, string>;

const include = (...headers: string[]) => headers.map((each) => `#include "${each}"\n`).join("");
const make = (suffix: string) => `#define MAKE(n) void n##_${suffix}(void) {}\n`;
const either = (test: string) => `#if ${test}\n${include("a.h")}#else\n${include("b.h")}#endif\n`;
const RIVALS = { "a.h": make("a"), "b.h": make("b") };
const GUARDED = `#ifndef A_H\n#define A_H\n${make("a")}#endif\n`;

/** Each edit changes what a file that it does not touch defines or calls. */
const EDITS: Record<string, [start: Texts, edit: Texts]> = {
  "an #if around an #include flips": [
    { ...RIVALS, "pick.h": either("1"), "use.c": `${include("pick.h")}MAKE(f)\n` },
    { "pick.h": either("0") },
  ],
  "a list gains its first includer": [
    { "list.h": "MAKE(f)\n", "use.c": make("a") },
    { "use.c": make("a") + include("list.h") },
  ],
  "a new file includes one of two optional headers": [
    { ...RIVALS, "use.c": `${either("FAST")}MAKE(f)\n` },
    { "new.c": include("b.h") },
  ],
  "an optional header gains more includers than are looked at": [
    {
      ...RIVALS,
      ...Object.fromEntries([1, 2, 3].map((n) => [`${n}.c`, either("FAST")])),
      "use.c": `${either("FAST")}MAKE(f)\n`,
    },
    { "new.c": `#if FAST\n${include("b.h")}#endif\n` },
  ],
  "a #define moves above a list's #include": [
    { "list.h": "MAKE(f)\n", "use.c": include("list.h") + make("a") },
    { "use.c": make("a") + include("list.h") },
  ],
  "the includer of a list's includer includes its macro": [
    { ...RIVALS, "list.h": "MAKE(f)\n", "mid.h": include("list.h"), "use.c": include("mid.h") },
    { "use.c": include("b.h", "mid.h") },
  ],
  "a list's fifth includer changes its own macro": [
    {
      "list.h": "MAKE(f)\n",
      ...Object.fromEntries([1, 2, 3, 4, 5].map((n) => [`${n}.c`, make("a") + include("list.h")])),
    },
    { "5.c": make("b") + include("list.h") },
  ],
  "a declaration after the #endif undoes an include guard": [
    { ...RIVALS, "a.h": GUARDED, "use.c": `${include("a.h", "b.h")}MAKE(f)\n` },
    { "a.h": `${GUARDED}void g(void);\n` },
  ],
  "a header's macro gets to paste names, by what a new includer lends it": [
    {
      "a.h": "#define NAME(n) other\n",
      "b.h": "#define NAME(n) n##_b\n",
      "call.h": "#define CALL(n) NAME(n)()\n",
      "other.c": include("a.h"),
      "use.c": `${include("call.h", "b.h")}void f_b(void) {}\nvoid g(void) { CALL(f); }\n`,
    },
    { "new.c": include("b.h", "call.h") },
  ],
  "a list in a struct of a source is edited": [
    {
      "list.h": "MAKE(f)\n",
      "use.c": `#define MAKE(n) int n##_count;\nstruct s {\n${include("list.h")}};\n`,
    },
    { "list.h": "MAKE(g)\n" },
  ],
  "a source's only #if looks like an include guard": [
    {
      ...RIVALS,
      "other.c": `#ifndef FAST\n${include("b.h")}#endif\nint x;\n`,
      "use.c": `${either("FAST")}MAKE(f)\n`,
    },
    { "use.c": `${either("FAST")}MAKE(g)\n` },
  ],
  "a list in a struct that a macro opens is edited": [
    {
      "list.h": "MAKE(f)\n",
      "use.h": `#define OPEN struct s {\n#define CLOSE };\n#define MAKE(n) int n##_count;\nOPEN\n${include("list.h")}CLOSE\n`,
    },
    { "list.h": "MAKE(g)\n" },
  ],
  "a namespace moves into another": [
    {
      "a.hpp":
        "namespace one {\nstruct S { void f(); };\n}\nnamespace two {\nstruct S { void f(); };\n}\n",
      "use.cpp": `${include("a.hpp")}using namespace one;\nvoid g(two::S s) { s.f(); }\n`,
    },
    {
      "a.hpp":
        "namespace one {\nstruct S { void f(); };\nnamespace two {\nstruct S { void f(); };\n}\n}\n",
    },
  ],
};

test.each(Object.entries(EDITS))("%s", async (_, [start, edit]) => {
  parseWithoutThreads();
  const project = await indexed(start);
  const { root } = project.location;
  const undone = Object.fromEntries(Object.keys(edit).map((file) => [file, start[file] ?? ""]));
  for (const texts of [edit, undone]) {
    writeFiles(root, texts);
    await project.update({});
    expect(await everyAnswer(project)).toEqual(await cleanAnswers(root));
  }
});

/** Thirty sources, each with a header and a `PREFIX` of its own, share `core.h`. */
function widelyShared() {
  const core = (more = "") =>
    `#ifndef CORE_H\n#define CORE_H\n${include("base.h")}${more}void core(void);\n#define LOG(text) put(PREFIX(text))\n#endif\n`;
  const source = (name: string, header: string) =>
    `#define PREFIX(text) ${name}_prefix(text)\n${include("core.h", header)}void ${name}(void) { LOG(1); }\n`;
  const files: Texts = { "core.h": core(), "base.h": `${make("a")}void put(int);\n` };
  for (let unit = 10; unit < 40; unit++) {
    files[`unit${unit}.h`] = `${include("core.h")}MAKE(f${unit})\n`;
    files[`unit${unit}.c`] = source(`unit${unit}`, `unit${unit}.h`);
  }
  return { files, core, source };
}

test("a comment, a prototype or a new source has few files expanded again", async () => {
  parseWithoutThreads();
  const { files, core, source } = widelyShared();
  const project = await indexed(files);
  const parse = vi.spyOn(ParserPool.prototype, "parse");
  onTestFinished(() => parse.mockRestore());
  const expandedAfter = async (texts: Texts) => {
    parse.mockClear();
    writeFiles(project.location.root, texts);
    await project.update({ thorough: true });
    const jobs = parse.mock.calls.flatMap(([each]) => each).filter(expands);
    return jobs.map(({ path }) => path).sort();
  };
  expect(await expandedAfter({ "core.h": core("/* A comment. */\n") })).toEqual(["core.h"]);
  expect(await expandedAfter({ "core.h": core("void more(void);\n") })).toEqual(["core.h"]);
  expect(await expandedAfter({ "core.h": core("#define MORE(n) n()\n") })).toEqual(["core.h"]);
  expect(await expandedAfter({ "z.c": source("z", "unit20.h") })).toEqual(["unit20.h", "z.c"]);
  // This one is the first that `core.h` asks for macros.
  expect(await expandedAfter({ "a.c": source("a", "unit20.h") })).toEqual([
    "a.c",
    "base.h",
    "core.h",
    "unit20.h",
  ]);
});
