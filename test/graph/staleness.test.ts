/** An edit makes stale only what it can change. test/trust/freshness.test.ts checks that it is enough. */
import { expect, test } from "vitest";
import { writeFiles } from "../support/folder";
import { edgesOf, indexed } from "../support/project";
import { cleanAnswers } from "../trust/support/answers";

const FS_H = `#ifndef FS_H
#define FS_H
#include "log.h"
struct file { int mode; void (*read)(void); };
struct inode { int size; };
void open_file(struct file *);
#define IS_OPEN(f) check((f)->mode)
int check(int);
static inline void put_file(struct file *f) { check(1); }
#endif
`;
const source = (name: string, body: string) =>
  `#define PREFIX() "${name}" name()\n#include "fs.h"\nvoid ${name}(struct file *f, struct inode *i) { int ret; ${body} }\n`;
const START = {
  "fs.h": FS_H,
  "log.h":
    "#ifndef LOG_H\n#define LOG_H\nvoid print(const char *);\n#define LOG() print(PREFIX())\n#endif\n",
  "extra.h": "void unrelated(void);\n",
  "extra.c": '#include "extra.h"\nvoid unrelated(void) {}\n',
  "open.c": source("open_file", "put_file(f);"),
  "a.c": source("a", "open_file(f);"),
  "b.c": source("b", "IS_OPEN(f);"),
  "c.c": source("c", "ret = i->size; LOG();"),
  "d.c": source("d", "LOG(); late();"),
};
const inHeader = (from: string, to: string) => ({ "fs.h": FS_H.replace(from, to) });

const EDITS: [title: string, edit: Record<string, string>, stale: string[]][] = [
  ["a comment in a header", inHeader("struct file {", "/* Files. */\n\nstruct file {"), ["fs.h"]],
  ["a new prototype", inHeader("struct inode {", "void fresh(void);\nstruct inode {"), ["fs.h"]],
  ["a new macro", inHeader("struct inode {", "#define FRESH() check(2)\nstruct inode {"), ["fs.h"]],
  ["the body of an inline function", inHeader("check(1)", "open_file(f)"), ["fs.h"]],
  ["the body of a function", { "open.c": source("open_file", "check(0);") }, ["open.c"]],
  ["a macro's text", inHeader("check((f)->mode)", "(f)->read()"), ["b.c", "fs.h"]],
  [
    "a prototype of what was undeclared",
    inHeader("int check", "void late(void);\nint check"),
    ["d.c", "fs.h"],
  ],
  [
    "a global with the name of many locals",
    { "extra.c": `${START["extra.c"]}static int ret;\n` },
    ["extra.c"],
  ],
  [
    "an #include that brings nothing new",
    { "open.c": `${START["open.c"]}#include "fs.h"\n` },
    ["open.c"],
  ],
  ["a new source with a macro that many have", { "e.c": source("e", "LOG();") }, ["e.c"]],
];

async function staleAfter(start: Record<string, string>, edit: Record<string, string>) {
  const project = await indexed(start);
  await project.resolve({});
  writeFiles(project.location.root, edit);
  await project.update({});
  const { catalog, shards } = project.index.store.snapshot;
  const stale = catalog.filter((_, file) => !shards.has(file)).map(({ path }) => path);
  expect((await project.status({})).resolved).toEqual({
    files: catalog.length - stale.length,
    of: catalog.length,
  });
  expect(await project.graph({})).toEqual((await cleanAnswers(project.location.root)).graph);
  return stale.sort();
}

test.each(EDITS)("%s", async (_, edit, stale) => {
  expect(await staleAfter(START, edit)).toEqual(stale);
});

test("a new field costs the files that use its struct", async () => {
  const start = { ...START, "e.c": '#include "fs.h"\nvoid e(struct file *f) { f->read(); }\n' };
  const stale = await staleAfter(start, inHeader("int size;", "int mode; int size;"));
  expect(stale).toContain("c.c");
  expect(stale).not.toContain("e.c");
});

test("an edit that keeps the size is not resolved as the indexed text, nor kept once it is undone", async () => {
  const text = "struct s { void (*f)(void); void (*g)(void); };\nvoid a(struct s *p) { p->f(); }\n";
  const rest = "void one(void) {}\nstruct s all = { one };\n";
  const project = await indexed({ "a.c": text + rest });
  writeFiles(project.location.root, { "a.c": text + rest.replace("{ one }", "{0,one}") });
  await project.resolve({});
  writeFiles(project.location.root, { "a.c": text + rest });
  await project.update({});
  expect(await edgesOf(project)).toContain("a → one (pointer)");
});
