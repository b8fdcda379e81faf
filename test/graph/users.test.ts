import { describe, expect, test } from "vitest";
import type { Direction, TreeRequest } from "../../src/project/api";
import { indexed, treesOf } from "../support/project";

/** The rows below the roots, as `name access edge`, with a space for each further level. */
async function outline(
  files: string | Record<string, string>,
  direction: Direction,
  target: string,
  options: Partial<TreeRequest> = {},
) {
  const project = await indexed(typeof files === "string" ? { "a.cc": files } : files);
  const rows = (await treesOf(project, direction, target, { depth: 0, ...options })).flat();
  return rows
    .filter(({ depth }) => depth > 0)
    .map(
      ({ depth, qualified, access, edge }) =>
        " ".repeat(depth - 1) +
        [qualified, access, edge !== "direct" && edge].filter(Boolean).join(" "),
    );
}

describe("what a statement does", () => {
  const HEAD = `
    #define STORE(x, v) (*(volatile typeof(x) *)&(x) = (v))
    #define LOAD(x) (*(const volatile typeof(x) *)&(x))
    #define BUMP(o) ((o)->n++)
    #define PEEK(o) ((o)->n)
    #define OUTER(o) PEEK(o)
    #define DROP(x)
    #define SET(name) s->name##_count = 0
    struct In { int m; };
    typedef char *text;
    struct S { int n, a[2], *p, hit_count; text t; struct In in; };
    struct Other { int n; };`;
  test.each([
    [
      "n",
      "write",
      [
        "s->n = 1",
        "s->n |= 1",
        "s->n++",
        "--s->n",
        "(s->n) = 1",
        "if (k) (*s).n = 1",
        "STORE(s->n, 1)",
        "BUMP(s)",
        "PEEK(s) = 1",
        "struct S v = { .n = 1 }",
      ],
    ],
    [
      "n",
      "read",
      [
        "k = s->n",
        "k = k & s->n",
        "k = (k) & s->n",
        "k = s->n == 1",
        "s->a[s->n] = 1",
        "k = LOAD(s->n)",
        "k = OUTER(s)",
        "k = k++ & s->n",
      ],
    ],
    [
      "n",
      "address",
      ["g(&s->n)", "g(&(s->n))", "g((char *)&s->n)", "g((uintptr_t)&s->n)", "g(k * &s->n)"],
    ],
    ["a", "write", ["s->a[0] = 1", "*s->a = 1"]],
    ["a", "address", ["g(s->a)", "g(&s->a[1])"]],
    ["a", "read", ["k = s->a[0]", "k = sizeof(s->a)"]],
    ["p", "read", ["*s->p = 1", "s->p[0] = 1", "(*s->p)++", "g(&s->p[1])"]],
    ["p", "write", ["*s->p++ = 1"]],
    ["t", "read", ["s->t[0] = 1"]],
    ["in", "write", ["s->in.m = 1"]],
    ["hit_count", "write", ["SET(hit)"]],
  ])("to %s: %s", async (field, access, statements) => {
    const functions = statements.map((each, at) => `void f${at}(struct S *s, int k) { ${each}; }`);
    const decoy = "void decoy(struct Other *o) { BUMP(o); o->n = 1; }";
    const rows = await outline(
      { "a.c": [HEAD, ...functions, decoy].join("\n") },
      "users",
      `S::${field}`,
    );
    const named = rows
      .filter((row) => /^(f|decoy)/.test(row))
      .map((row) => row.replace(/^f(\d+)/, (_, at) => statements[at]));
    expect(named).toEqual(statements.map((each) => `${each} ${access}`));
  });
});

describe("users", () => {
  const COUNTER = {
    "a.h": "extern int count;\n",
    "a.c":
      '#include "a.h"\nint count = 1;\nint get(void) { return count; }\nvoid add(void) { if (count) count++; }\nvoid top(void) { add(); }\nint *alias = &count;\n',
    "b.c":
      "static int count;\nvoid own(void) { count = 1; }\nvoid local(int count) { count = 2; }\n",
  };

  test("writers come first, and above the users their callers", async () => {
    expect(await outline(COUNTER, "users", "count@a.c")).toEqual([
      "add write",
      " top",
      "alias address",
      "get read",
    ]);
    expect(await outline(COUNTER, "users", "count@b.c:2")).toEqual(["own write"]);
  });

  test("the filters apply", async () => {
    expect(await outline(COUNTER, "users", "count@a.c", { writes: true })).toEqual([
      "add write",
      " top",
    ]);
    expect(await outline(COUNTER, "users", "count@a.c", { hide: ["a.*"] })).toEqual(["get read"]);
    expect(await outline(COUNTER, "users", "count@a.c", { edges: ["guess"] })).toEqual([]);
  });

  test("a row's first site does what the row says", async () => {
    const [[, add]] = await treesOf(await indexed(COUNTER), "users", "count@a.c");
    expect(add.sites.map(({ column, access }) => `${column} ${access}`)).toEqual([
      "29 write",
      "22 read",
    ]);
  });

  test("a field of C: not another struct's, though that has the same tag, but an anonymous union's", async () => {
    const files = {
      "a.h": "struct s { union { int n; }; };\nstruct t { int n; };\n#define SET(x) ((x) = 1)\n",
      "a.c":
        '#include "a.h"\nvoid set(struct s *p) { SET(p->n); }\nint other(struct t *p) { return p->n; }',
      "b.h": "struct s { int n; };\nstatic int twin(struct s *p) { return p->n; }",
      "b.c": '#include "b.h"',
    };
    expect(await outline(files, "users", "n@a.h:1")).toEqual(["set write"]);
    expect(await outline(files, "users", "n@b.h:1")).toEqual(["twin read"]);
  });

  test("a field in a macro's arguments, after other macros", async () => {
    const code = `struct s { int n; }; struct t { int n; }; struct s *get(void);
      #define TWICE(x) ((x) + (x))
      #define OF(p) get()->p
      int f(struct t *p) { int k = TWICE(1) + TWICE(2); return k + OF(n); }
      int g(struct t *p) { int k = TWICE(1); return k + TWICE(p->n); }
      int h(struct s *own, struct t *p) { return TWICE(own->n + p->n); }`;
    expect(await outline({ "a.c": code }, "users", "s::n")).toEqual(["f read", "h read"]);
  });

  test("a field that one source's prefix brings into a common macro", async () => {
    const files = {
      "log.h":
        "struct task { int pid; };\nextern struct task *self;\n#define LOG() put(PREFIX())\n",
      "fail.h": "#define FAIL() LOG()\n",
      "a.c":
        '#define PREFIX() self->pid\n#include "log.h"\n#include "fail.h"\nvoid a(void) { FAIL(); }',
      "b.c": '#define PREFIX() 0\n#include "log.h"\n#include "fail.h"\nvoid b(void) { FAIL(); }',
    };
    expect(await outline(files, "users", "task::pid")).toEqual(["a read"]);
  });

  test("members of a class: by this, in an initialiser list, through a base", async () => {
    const code =
      "struct A { int n; A() : n(0) {} int get() { return n; } };\nstruct B : A { void set() { this->n = 1; } };";
    expect(await outline(code, "users", "A::n")).toEqual([
      "A::A write",
      "B::set write",
      "A::get read",
    ]);
  });

  test("an unknown receiver is a guess, even where a method has the name", async () => {
    const code =
      "struct A { int n; };\nstruct B { int n(); };\nvoid f() { lost().n = 1; }\nvoid g() { lost().n(); }";
    expect(await outline(code, "users", "A::n")).toEqual(["f write guess"]);
  });

  test("a designator writes the field of its own braces", async () => {
    const code = `struct in { int n; };
      struct out { int n; struct in in, all[2]; };
      struct out top = { .n = 1 }, nested = { .in = { .n = 1 } }, chained = { .in.n = 1 };
      struct out listed[] = { [1] = { .all = { { .n = 1 } } } }, counted = { 0, { .n = 1 } };`;
    const inner = ["nested", "chained", "listed", "counted"].map((name) => `${name} write`);
    expect(await outline({ "a.c": code }, "users", "in::n")).toEqual(inner);
    expect(await outline({ "a.c": code }, "users", "out::n")).toEqual(["top write"]);
  });

  test("a guess adds nothing to a place that is sure", async () => {
    const code =
      "struct a { int n; }; struct b { int n; };\n#define BOTH(p) (p->n + lost()->n)\nint f(struct a *p) { return BOTH(p); }";
    expect(await outline({ "a.c": code }, "users", "a::n")).toEqual(["f read"]);
  });

  test("an argument that a macro drops still counts", async () => {
    const code = "#define LOG(x)\nint n;\nvoid f(void) { LOG(n); }";
    expect(await outline({ "a.c": code }, "users", "n")).toEqual(["f read"]);
  });

  test("a macro that nothing uses is itself the user", async () => {
    expect(await outline({ "a.c": "int n;\n#define RESET() (n = 0)\n" }, "users", "n")).toEqual([
      "RESET write",
    ]);
  });

  test.each(["n", "T::n", "T.n", "T->n"])(
    "a field of a struct with no tag, as %s",
    async (target) => {
      const files = { "a.c": "typedef struct { int n; } T;\nvoid f(T *t) { t->n = 1; }" };
      expect(await outline(files, "users", target)).toEqual(["f write"]);
    },
  );

  test("a name that many fields have must be qualified", async () => {
    const code = Array.from({ length: 21 }, (_, at) => `struct s${at} { int n; };`).join("\n");
    await expect(outline(code, "users", "n")).rejects.toThrow(
      "21 fields are called n. Name one, as in s0::n.",
    );
  });

  test("of a type, an enumerator and a macro", async () => {
    const code = `struct T { T(int); };
      enum { RED };
      #define MAX 3
      #define TWICE (2 * MAX)
      #define CHECK(x) (x)
      #if MAX > 1
      #endif
      struct Holder { T *held; };
      void takes(T *t) { CHECK(RED); }
      void makes() { new T(TWICE); }`;
    expect(await outline(code, "users", "struct T")).toEqual([
      "Holder::held read",
      "takes read",
      "makes read",
    ]);
    expect(await outline(code, "users", "RED")).toEqual(["takes read"]);
    expect(await outline(code, "users", "MAX")).toEqual(["TWICE read", " makes read", "a.cc read"]);
    expect(await outline(code, "users", "CHECK")).toEqual(["takes read macro"]);
  });

  test("a variable hides the struct that has its name", async () => {
    const project = await indexed({
      "a.c": "struct ops { int n; }; struct ops ops[2]; int f(void) { return ops[0].n; }",
    });
    const users = (await treesOf(project, "users", "ops")).map((rows) =>
      rows.map(({ kind, name }) => `${kind} ${name}`),
    );
    expect(users).toEqual([
      ["variable ops", "function f"],
      ["class ops", "variable ops"],
    ]);
  });

  test("a typedef keeps its users, though some header declares a function of its name", async () => {
    const project = await indexed({
      "types.h": "typedef unsigned u32;",
      "io.h": "#ifdef ODD\nint u32(int);\n#endif",
      "a.c": '#include "types.h"\n#include "io.h"\nvoid f(void) { u32 count; }',
    });
    const rows = (await treesOf(project, "users", "u32")).flat();
    expect(rows.map(({ name }) => name)).toEqual(["u32", "f"]);
  });

  test("what many files use comes a page at a time", async () => {
    const files = Object.fromEntries(
      Array.from({ length: 200 }, (_, at) => [
        `u${1000 + at}.c`,
        `extern int n; int f${at}(void) { return n; }`,
      ]),
    );
    const project = await indexed({ ...files, "n.c": "int n;" });
    const [[root, ...page]] = await treesOf(project, "users", "n", { pageSize: 2, offset: 2 });
    expect(page.map(({ name }) => name)).toEqual(["f2", "f3"]);
    expect(root.remaining).toBe(196);
  });
});

describe("derived and bases", () => {
  const SHAPES = `
    namespace lib { struct Shape { virtual ~Shape(); virtual void draw(int); void draw(char *); void plain(); }; }
    struct Shape {};
    struct Stranger : Shape { void draw(int); };
    using Figure = lib::Shape;
    struct Round : Figure { void plain(); };
    struct Circle : Round, std::exception { ~Circle(); void draw(int) override; };
    template <class T> struct Dot : Circle, T { void draw(int); };
    struct Square : lib::Shape { void draw(int); };`;

  test.each<[Direction, string, string[]]>([
    ["derived", "lib::Shape", ["Round", " Circle", "  Dot", "Square"]],
    ["derived", "Figure", ["Round", " Circle", "  Dot", "Square"]],
    ["bases", "Dot", ["Circle", " Round", "  lib::Shape", " std::exception", "T guess"]],
    ["derived", "lib::Shape::draw", ["Circle::draw", " Dot::draw", "Square::draw"]],
    ["bases", "Dot::draw", ["Circle::draw", " lib::Shape::draw"]],
    [
      "derived",
      "lib::Shape::~Shape",
      ["Round::~Round", " Circle::~Circle", "  Dot::~Dot", "Square::~Square"],
    ],
    ["bases", "Round::plain", []],
  ])("%s of %s", async (direction, target, expected) => {
    expect(await outline(SHAPES, direction, target)).toEqual(expected);
  });

  test("a base that several headers may give is a guess", async () => {
    const files = {
      "x/b.h": "struct B {};",
      "y/b.h": "struct B {};",
      "z/a.cc": '#include "b.h"\nstruct D : B {};',
    };
    expect(await outline(files, "bases", "D")).toEqual(["B guess", "B guess"]);
    expect(await outline(files, "derived", "B@y/b.h")).toEqual(["D guess"]);
  });
});
