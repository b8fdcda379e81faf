import fs from "node:fs";
import path from "node:path";
import fc from "fast-check";
import { expect, onTestFinished, test, vi } from "vitest";
import { Bodies } from "../../src/graph/code/bodies";
import { Targets } from "../../src/graph/edges/targets";
import { TreeRows } from "../../src/html/browser/tree-rows";
import { highlight } from "../../src/html/pages/highlighter";
import type { Fact } from "../../src/html/shared/facts";
import { keyOf } from "../../src/html/shared/key";
import { makeFolder } from "../support/folder";
import { indexed } from "../support/project";
import { compareTrees } from "./compare-trees";
import { decode, publishTo, Site, siteOf } from "./site";

function tokensOf(source: string, cpp = true) {
  const html = highlight(
    { source: Buffer.from(source), language: cpp ? "cpp" : "c", inactive: [] },
    [],
  ).html.toString();
  return [...html.matchAll(/<span class="(\w+)">([^<]*)/g)].map(
    ([, name, text]) => `${name} ${decode(text)}`,
  );
}

test("tokens get Pygments' classes", () => {
  expect(
    tokensOf("# include <a//b.h>\nconst char c = '\"'; // x\nf(0x1E, .5, 1'000, u8\"/*\", NULL);"),
  ).toEqual([
    ...["cp # include", "cpf <a//b.h>", "k const", "kt char", "sc '\"'", "c1 // x"],
    ...["mh 0x1E", "mf .5", "mi 1'000", 's u8"/*"', "kc NULL"],
  ]);
  expect(tokensOf('/* a\nb */ R"x(")\n)x"')).toEqual(["cm /* a", "cm b */", 's R"x(")', 's )x"']);
  expect(tokensOf("#define S(x) \\\n #x")).toEqual(["cp #define"]);
  expect(tokensOf("int class;", false)).toEqual(["kt int"]);
});

test("any text comes through highlighting as it was, a line to an element", () => {
  const parts = [..."\"'\\/*<>&#\n\r \t1.é(", "R", "int", "#include ", "</pre>", "&amp;"];
  const texts = fc.array(fc.constantFrom(...parts), { maxLength: 40 }).map((list) => list.join(""));
  const property = fc.property(texts, fc.constantFrom("cpp", "assembly"), (text, language) => {
    const { html, lines } = highlight({ source: Buffer.from(text), language, inactive: [] }, []);
    const shown = decode(html.toString().replace(/<span (id|class)="\w+">|<\/span>/g, ""));
    expect(shown).toBe(text.replaceAll("\r\n", "\n"));
    expect(html.toString().match(/</g)!.length).toBe(2 * html.toString().match(/<span/g)!.length);
    expect(lines).toBe(text.replace(/\n$/, "").split("\n").length);
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});

test("Objective-C's keywords are coloured with their @", () => {
  expect(tokensOf('@interface A @"x" @end')).toEqual(["k @interface", 's "x"', "k @end"]);
});

test("assembly and grammars have links, also beside calls that no text spells", async () => {
  const site = await siteOf({
    "a.S": "#define N 1\n.globl f, g\nf: mov r0, #N @ it's one\ng: bl work\n",
    "b.y": "%%\nlist: ITEM { work(); };\n",
    "c.c": "void work(void) {}\nint yylex(void) { return yyparse(); }\n",
  });
  expect(site.hrefs("p/a.S.html", "work")).toEqual(["c.c.html#work"]);
  expect(site.hrefs("p/b.y.html", "work")).toEqual(["c.c.html#work"]);
  expect(site.hrefs("p/c.c.html", "yyparse")).toEqual(["b.y.html#yyparse"]);
  const page = decode(site.read("p/a.S.html"));
  for (const part of ['"cp">#define<', '"k">mov<', `"c1">@ it's one<`]) {
    expect(page).toContain(part);
  }
});

test("names link to their definitions, and includes to their files", async () => {
  const site = await siteOf({
    "lib/a.h": "struct stat { int size; };\nint stat(struct stat *);\n#define ZERO 0\n",
    "lib/a.c": '#include "a.h"\nint stat(struct stat *s) { return s->size; }\n',
    "main.c":
      '#include "lib/a.h"\n#include <stdio.h>\nint main() { int size = ZERO; puts(""); return stat(0) + size; }\n',
  });
  expect(site.hrefs("p/main.c.html", '"lib/a.h"')).toEqual(["lib/a.h.html"]);
  expect(site.hrefs("p/main.c.html", "stat")).toEqual(["lib/a.c.html#stat"]);
  expect(site.hrefs("p/main.c.html", "ZERO")).toEqual(["lib/a.h.html#macro.ZERO"]);
  expect(site.hrefs("p/main.c.html", "size")).toEqual(["#3", "#3"]);
  expect(site.hrefs("p/main.c.html", "puts")).toEqual([undefined]);
  expect(site.hrefs("p/lib/a.c.html", "stat")).toEqual(["#stat", "a.h.html#type.stat"]);
  expect(site.read("p/lib/a.c.html")).toContain('<a id="stat" class="nf def"');
  expect(site.read("p/lib/a.h.html")).toContain(
    '<a id="stat" class="nf decl" href="a.c.html#stat"',
  );
  expect(site.checkLinks().dead).toEqual([]);
});

test("the link checker finds a missing page and a missing anchor", async () => {
  const site = await siteOf({
    "a.c": "void f() { g(); h(); }",
    "b.c": "void g() {}",
    "c.c": "void h() {}",
  });
  fs.rmSync(path.join(site.folder, "p/b.c.html"));
  fs.writeFileSync(path.join(site.folder, "p/c.c.html"), '<span id="1">');
  expect(site.checkLinks().dead).toEqual(
    expect.arrayContaining([`${site.url("p/b.c.html")}#g`, `${site.url("p/c.c.html")}#h`]),
  );
});

test("anchors tell overloads apart, and stay when lines move", async () => {
  const code = `namespace n { struct V { V(); ~V(); bool operator<(const V &) const; };
    void f(int) {}
    void f(const char *, unsigned long) {} }
    using n::V;
    TEST(Suite, Case) { n::f(1); n::f("", 2); }`;
  const anchors = (site: Site) =>
    [...site.read("p/a.cc.html").matchAll(/<a id="([^"]*)"/g)].map(([, id]) => decode(id));
  const before = await siteOf({ "a.cc": code });
  expect(anchors(before)).toEqual([
    ...["type.n::V", "n::V::V()", "n::V::~V()", "n::V::operator<(const-V&)const"],
    ...["n::f(int)", "n::f(const-char*,unsigned-long)", "TEST(Suite,Case)"],
  ]);
  expect(before.hrefs("p/a.cc.html", "V").at(-1)).toBe("#type.n::V");
  expect(anchors(await siteOf({ "a.cc": `\n\nint first;\n${code}` })).slice(1)).toEqual(
    anchors(before),
  );
  expect(before.checkLinks().dead).toEqual([]);
});

test("a declaration is quoted with its own comment and no other", async () => {
  const site = await siteOf({
    "a.c": `/* Licence. */

int bare;
/**
 * Adds.
 * Twice.
 */
static int
add(int a, /* left */
    int b) { return a + b; }
struct s {
  int x; ///< Across.
  int y;
  // Deep,
  // very.
  int z;
};
enum { /* None. */ OFF, ON /* All. */ };
// Larger.
#define MAX(a, b)   \\
  (a > b ? a : b)
`,
  });
  const texts = site
    .entries<Fact>("symbols")
    .flatMap((fact) => (fact[1] === "text" ? [fact.slice(4)] : []));
  expect(Object.fromEntries(texts)).toEqual({
    "int bare": "",
    "static int add(int a, int b)": "Adds.\nTwice.",
    "struct s": "",
    "int x": "Across.",
    "int y": "",
    "int z": "Deep,\nvery.",
    OFF: "",
    ON: "All.",
    "#define MAX(a, b) \\\n  (a > b ? a : b)": "Larger.",
  });
});

test("trees through pointers, guesses and much-used symbols are the editor's", async () => {
  const project = await indexed({
    "ops.h":
      "struct ops { int (*read)(int); };\nextern int (*hook)(int);\n#define READ(o) (o)->read(0)\n",
    "a.c": `#include "ops.h"
      int (*hook)(int);
      static int disk(int n) { return disk(n - 1); }
      static int net(int n) { return n; }
      struct ops table[] = { { .read = disk }, { net } };
      void apply(int (*step)(int)) { hook = step; step(1); }
      void use(struct ops *o) { int (*local)(int) = net; local(1); o->read(1); READ(o); hook(2); apply(disk); }`,
    "b.cc":
      "struct A { void run(); }; struct B { void run(); };\ntemplate <class T> void go(T t) { t.run(); }",
    "many.c": `void hot(void);\nvoid busy(void) {\n${"hot();\n".repeat(3000)}}`,
  });
  const site = new Site(makeFolder());
  await publishTo(project, site.folder);
  const { kinds, differences } = await compareTrees(project, site);
  expect(differences).toEqual([]);
  expect(kinds).toEqual(["address", "direct", "guess", "macro", "pointer"]);
  expect(site.files().filter((name) => name.includes("/large/"))).toHaveLength(2);
  expect(site.read("p/b.cc.html")).toMatch(/class="nf guess"[^>]*data-s="\w+ \w+">run</);
});

test("a field's tree has the guesses of the files that see it, and a pasted constant its user", async () => {
  const structs = Array.from({ length: 9 }, (_, at) => `struct s${at} { int len; };\n`).join("");
  const project = await indexed({
    "a.h": `${structs}enum { MODE_FAST };\n#define MODE(name) int mode = MODE_##name;\n`,
    "b.h": "struct unseen { int len; };\n",
    "a.c": '#include "a.h"\nMODE(FAST)\nvoid grow(void) { unknown()->len = 1; }\n',
  });
  const site = new Site(makeFolder());
  await publishTo(project, site.folder);
  expect((await compareTrees(project, site)).differences).toEqual([]);
  const usersOf = async (id: string) =>
    (await new TreeRows(site.store, "users").below([{ key: keyOf(id), sites: [] }])).map(
      ({ edge, access }) => `${edge} ${access}`,
    );
  expect(await usersOf("field s0::len@a.h")).toEqual(["guess write"]);
  expect(await usersOf("field unseen::len@b.h")).toEqual([]);
  expect(await usersOf("enumerator MODE_FAST@a.h")).toEqual(["direct read"]);
});

test("an address is followed from file to file, and only as far as it leads to a call", async () => {
  const project = await indexed({
    "a.h":
      "typedef void (*job)(void);\nstruct s { job run, spare, idle; };\njob pick(struct s *);\n",
    "a.c": `#include "a.h"
      void red(void) {}
      void fill(struct s *s) { s->spare = red; s->idle = red; }
      job pick(struct s *s) { return s->run; }`,
    "b.c": `#include "a.h"
      void move(struct s *s) { s->run = s->spare; }
      void go(struct s *s) { job own = s->spare; own(); pick(s)(); }`,
  });
  const site = new Site(makeFolder());
  await publishTo(project, site.folder);
  expect((await compareTrees(project, site, 4)).differences).toEqual([]);
  expect(site.checkLinks().dead).toEqual([]);
  const inflowsOf = (name: string) => site.store.facts(keyOf(`field s::${name}@a.h`), "in");
  expect([(await inflowsOf("run")).length, (await inflowsOf("idle")).length]).toEqual([1, 0]);
});

test("the site of a resolved project finds no edge and reads no body again", async () => {
  const project = await indexed({
    "a.c": `struct s { int n; void (*run)(int); };
      #define BUMP(p) ((p)->n++)
      void leaf(int n) {}
      void f(struct s *p) { leaf(BUMP(p)); p->run = leaf; p->run(p->n); }`,
  });
  await project.resolve({});
  const spies = [vi.spyOn(Targets.prototype, "of"), vi.spyOn(Bodies.prototype, "of")];
  onTestFinished(() => void vi.restoreAllMocks());
  const { uses } = await project.annotate({ file: "a.c" });
  for (const spy of spies) expect(spy).not.toHaveBeenCalled();
  expect(uses.flatMap(({ expansion }) => expansion ?? [])).toEqual([expect.stringContaining("++")]);
});

test("a name is no guess where only its call is in doubt, and a variable comes before its tag", async () => {
  const site = await siteOf({
    "a.c": `struct ops { int n; } ops[2];
      int test(void);
      int f(void) { UNKNOWN_CHECK(test()); return ops[0].n; }`,
  });
  expect(site.read("p/a.c.html")).not.toContain("guess");
  expect(site.hrefs("p/a.c.html", "ops").at(-1)).toBe("#ops");
});

test("odd file names get pages of their own", async () => {
  const names = [
    "index",
    "a b#?%41&'.h",
    "x:y.h",
    "é.h",
    `${"n".repeat(251)}.h`,
    "d.h",
    "d.h.html/e.h",
  ];
  const site = await siteOf({
    ...Object.fromEntries(names.map((name, index) => [name, `int v${index};`])),
    "empty.h": "",
    "main.c": names
      .map((name, index) => `#include "${name}"\nint *p${index} = &v${index};\n`)
      .join(""),
  });
  expect(site.piece<string[]>("files")).toHaveLength(names.length + 2);
  expect(site.read("p/index.html")).toContain("ct-files");
  expect(site.checkLinks().dead).toEqual([]);
});
