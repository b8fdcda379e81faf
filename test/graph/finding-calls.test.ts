import { describe, expect, it } from "vitest";
import { hitsOf, indexed, treesOf } from "../support/project";
import { expectEdges } from "./expect-edges";

type Case = [title: string, source: string, edges: string[]];

const IN_BOTH_LANGUAGES: Case[] = [
  ["a prototype is no call", "void g(void); void f(void){ void h(void); g(); }", ["f → g"]],
  [
    "nested parameter lists",
    "int each(void (*cb)(void (*)(int)), int (*a)[4], char b[sizeof(int)]){ return p()+q(); }",
    ["each → p", "each → q"],
  ],
  ["an export macro", "LIB_API const char *name(void){ return pick(); }", ["name → pick"]],
  [
    "annotations on every side",
    "static __printf(1,2) int __init say(const char *f, ...) __acquires(l) { return emit(f); }",
    ["say → emit"],
  ],
  [
    "attributes in a body",
    `void f(){ char a[4] __attribute__((unused, aligned(size()))); __declspec(align(8)) int b;
       [[gnu::section("s")]] static int c; asm("" : : "r"(g())); }`,
    ["f → g", "f → size"],
  ],
  ["old-style parameters", "char *grab(n) int n; { return alloc(n); }", ["grab → alloc"]],
  [
    "names in parentheses",
    "void (*handler(int s))(int){ return lookup(s); }\nint (isx)(int c){ return t(c); }",
    ["handler → lookup", "isx → t"],
  ],
  [
    "two headers for one body",
    "#ifdef W\nint op(long n)\n#else\nint op(int n)\n#endif\n{ return step(n); }",
    ["op → step"],
  ],
  [
    "two names for one body",
    "#ifdef W\nint wmain(long n) {\n#else\nint main(int n) {\n#endif\n return step(n); }",
    ["main → step", "wmain → step"],
  ],
  [
    "an else under #ifdef",
    "void f(){ if (a) x();\n#ifdef Y\nelse if (b) { y(); }\n#endif\n}",
    ["f → x", "f → y"],
  ],
  [
    "braces opened in opposite branches",
    "void f(){\n#ifdef A\nfor(;;){\n#endif\n#ifndef A\nwhile(go()){\n#endif\n} }\nvoid later(){ z(); }",
    ["f → go", "later → z"],
  ],
  [
    "a call opened in two branches",
    "void f(){\n#if A\nx(1,\n#else\ny(2,\n#endif\nz()); }\nvoid later(){ w(); }",
    ["f → x", "f → y", "f → z", "later → w"],
  ],
  ["prose under #if 0", "#if 0\ndon't {\n#endif\nvoid f(){ g(); }", ["f → g"]],
  ["an open brace under #if 0", "#if 0\nvoid old(){ {\n#endif\nvoid f(){ g(); }", ["f → g"]],
  [
    'extern "C" under #ifdef',
    '#ifdef __cplusplus\nextern "C" {\n#endif\nstatic inline int f(){ return g(); }\n#ifdef __cplusplus\n}\n#endif',
    ["f → g"],
  ],
  ["a macro with no semicolon", "REGISTER(net)\nint after(void){ return one(); }", ["after → one"]],
  [
    "a return type in a macro",
    "API(int)\nget(void *p){ return one(); }\nAPI(int) put(int n){ return two(); }",
    ["get → one", "put → two"],
  ],
  [
    "functions whose header is a macro",
    "SYSCALL_DEFINE1(nap, int,\nsecs) { return do_nap(secs); }\nTEST(Suite, Case) { run(); }\nTEST(Suite, Other) { walk(); }",
    ["SYSCALL_DEFINE1(nap) → do_nap", "TEST(Suite,Case) → run", "TEST(Suite,Other) → walk"],
  ],
  [
    "a loop macro",
    "void f(){ list_for_each(p, head) { use(p); } }",
    ["f → list_for_each", "f → use"],
  ],
  ["a statement macro", "void f(){\n  LOCK\n  g(x);\n}", ["f → g"]],
  [
    "macros in an enum",
    "enum Op {\n#define X(n) n,\nOPS(X)\n#undef X\n};\nvoid f(){ g(); }",
    ["f → g"],
  ],
  ["strings and comments", 'void f(){ g\n(1); s = "h()"; /* i() */ }', ["f → g"]],
  ["a continued comment", "void f(){ // no \\\n h();\n g(); }", ["f → g"]],
  ["JavaScript's own names", "void constructor(){ __proto__(); }", ["constructor → __proto__"]],
  [
    "a macro around a whole header",
    "UNUSED(int f(int *p));\nUNUSED(static int f(int *p)) { return g(); }",
    ["f → g"],
  ],
  [
    "a macro that ends in a comma",
    "#define LIST T a,\n#define NEXT(x) (x)\nvoid f(){ g(); }",
    ["f → g"],
  ],
  [
    "a name that a macro makes",
    "static int\nJOIN(hash, _add)(int g)\n{ g(); h(); }",
    ["JOIN(hash,_add) → h"],
  ],
  ["a cast is no call", "void f(){ n = (u32)(x); (g)(1); }\nvoid g(int n){}", ["f → g"]],
  [
    "a function with a brace missing",
    "void f()\n{\n  if (a) {\n    x();\n}\n\nvoid later()\n{\n  z();\n}\n",
    ["f → x", "later → z"],
  ],
  [
    "a function with a brace too many",
    "void f()\n{\n  x();\n  }\n  y();\n}\n\nvoid later()\n{\n  z();\n}\n",
    ["f → x", "f → y", "later → z"],
  ],
];

const IN_CPP: Case[] = [
  [
    "raw strings and digit separators",
    `auto s = R"x(a " b)x"; int n = 1'000; void f(){ g(); }`,
    ["f → g"],
  ],
  [
    "a class with an export macro",
    "namespace n { class LIB_API Shape final : public Base { void draw(){ paint(); } }; }",
    ["n::Shape::draw → paint"],
  ],
  [
    "a trailing return type between namespace macros",
    "NS_BEGIN\nauto f(std::function<void(int)> cb, int a = mk()) noexcept(true) -> int { return mx<int>(1); }\nNS_END",
    ["f → mk", "f → mx"],
  ],
  [
    "member initialisers and operators",
    "A::A() : m(mk()), n{2} { init(); }\nbool operator==(A a, A b){ return same(a, b); }",
    ["A::A → init", "A::A → mk", "operator== → same"],
  ],
  ["an object and a lambda", "void k(){ S obj(1); auto l = []{ b(); }; }", ["k → b"]],
  [
    "an object with a constructor",
    "struct S { S(int); }; void k(){ S obj(1); auto l = []{ b(); }; }",
    ["k → S::S", "k → b"],
  ],
  [
    "a local class",
    "void f(){ struct Visitor { void visit(){ inner(); } }; Visitor v; v.visit(); }",
    ["f → f::Visitor::visit", "f::Visitor::visit → inner"],
  ],
  [
    "a function-try-block and a destructor",
    "struct A { ~A() try { a(); } catch (...) { b(); } };",
    ["A::~A → a", "A::~A → b"],
  ],
];

describe.each(["a.c", "a.cc", "a.h"])("in %s", (file) => {
  it.each(IN_BOTH_LANGUAGES)("%s", async (_, source, edges) => {
    await expectEdges(await indexed({ [file]: source }), edges);
  });
});

it.each(IN_CPP)("%s", async (_, source, edges) => {
  await expectEdges(await indexed({ "a.cc": source }), edges);
});

it("climbs from a function that is never defined", async () => {
  const project = await indexed({ "a.c": "void a(){ b(); } void b(){ c(); } void c(){ d(); }" });
  const [rows] = await treesOf(project, "callers", "d", { depth: 3 });
  expect(rows.map(({ name, depth, file }) => [name, depth, file])).toEqual([
    ["d", 0, null],
    ["c", 1, "a.c"],
    ["b", 2, "a.c"],
    ["a", 3, "a.c"],
  ]);
});

it("counts columns in bytes", async () => {
  const source = "/* é */ void f(){ /* ü */ g(); }";
  const [[, caller]] = await treesOf(await indexed({ "a.c": source }), "callers", "g");
  expect(caller.sites).toEqual([
    { file: "a.c", line: 1, column: Buffer.from(source).indexOf("g()") + 1 },
  ]);
});

it("tells definitions from declarations and annotations", async () => {
  const project = await indexed({
    "a.cc": [
      "int verbose; int (*hook)(int); enum class C : int { Red }; struct fwd;",
      "extern int elsewhere; int proto(void); class LIB_API Later;",
      "static __printf(1,2) int __init say(const char *f, ...) __acquires(l) { int local; }",
      "typedef struct { int member __aligned(8); } Pair; int counter __read_mostly;",
    ].join("\n"),
  });
  const names = (await hitsOf(project, "definition", ".*")).map((hit) => hit.split(" ")[1]);
  expect(names).toEqual([
    "verbose",
    "hook",
    "C",
    "C::Red",
    "say",
    "Pair::member",
    "Pair",
    "counter",
  ]);
});
