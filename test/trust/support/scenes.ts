/**
 * Small projects in which what one file means depends on another. Random lines seldom meet so, and
 * one edit to a scene often changes the edges of a file that was not touched.
 *
 * The scenes share their files and names, so that any few of them make one project.
 */
export type Scene = Record<string, string>;

const FUNCTIONS = "void f(void) {}\nvoid g(void) {}\nvoid h(void) {}";

export const SCENES: Record<string, Scene> = {
  "an #if chooses between two headers": {
    "one/x.h": "#define NAME(n) n##_fast",
    "two/x.h": "#define NAME(n) n##_slow",
    "config.h": '#if 1\n#include "one/x.h"\n#else\n#include "two/x.h"\n#endif',
    "a.c": '#include "config.h"\nvoid NAME(f)(void) {}\nvoid g(void) { NAME(f)(); }',
  },
  "two headers are optional until a file includes one outright": {
    "one/x.h": "#define MAKE(n) void n##_fast(void) { f(); }",
    "two/x.h": "#define MAKE(n) void n##_slow(void) { g(); }",
    "a.c": '#ifdef FAST\n#include "one/x.h"\n#else\n#include "two/x.h"\n#endif\nMAKE(h)',
    "b.c": '#if 0\n#include "two/x.h"\n#endif',
  },
  "a list takes its macro from each includer": {
    "lib/y.h": "ITEM(f)\nITEM(g)",
    "a.c": '#define ITEM(n) void n##_fast(void) { n(); }\n#include "lib/y.h"\n#undef ITEM',
    "b.c": "#define ITEM(n) void n##_slow(void) { h(); }\n#undef ITEM",
  },
  "a list is a part of a body and of a struct": {
    "lib/y.h": "ITEM(f)\nITEM(g)",
    "a.c": '#define ITEM(n) n();\nvoid all(void) {\n#include "lib/y.h"\n}',
    "x.h": '#define ITEM(n) int n##_count;\nstruct counts {\nint total;\n#include "lib/y.h"\n};',
  },
  "a header borrows from its includer's includer": {
    "one/x.h": "#define MAKE(n) void n##_fast(void) { f(); }",
    "two/x.h": "#define MAKE(n) void n##_slow(void) { g(); }",
    "lib/y.h": "MAKE(k)",
    "config.h": '#include "lib/y.h"',
    "b.c": '#include "one/x.h"\n#include "config.h"',
  },
  "a default gives way, and a guard makes a macro certain": {
    "x.h": "#ifndef X_H\n#define X_H\n#define NAME(n) n##_fast\nvoid f(void);\n#endif",
    "config.h": "#ifndef NAME\n#define NAME(n) n##_slow\n#endif",
    "two/y.h": "#define NAME(n) n##_other",
    "a.c": '#include "config.h"\n#include "x.h"\n#include "two/y.h"\nvoid NAME(g)(void) { f(); }',
  },
  "a macro calls through one that its header does not include": {
    "one/x.h": "#define NAME(n) n##_fast",
    "two/x.h": "#define NAME(n) h",
    "lib/y.h": "#define CALL(n) NAME(n)()",
    "a.c": '#include "one/x.h"\n#include "lib/y.h"\nvoid f_fast(void) {}',
    "b.c": '#include "one/x.h"\n#include "lib/y.h"\nvoid k(void) { CALL(f); }',
  },
  "assembly takes macros of both kinds from a header that another includes": {
    "one/x.h": "#define NAME(n) n##_fast\n.macro CALL p\ncall \\p\ncall g\n.endm",
    "config.h": '#if 1\n#include "one/x.h"\n#endif',
    "lib/y.h": "ITEM h",
    "lib/e.S": [
      '#include "config.h"',
      ".globl k\nk:\nCALL f\ncall NAME(h)",
      ".macro ITEM p\n\\p\\()_slow:\ncall \\p\nret\n.endm",
      '#include "y.h"',
    ].join("\n"),
  },
  "a generated parser leaves its actions to the grammar": {
    "lib/g.y": "%%\nall: {\nf();\n};\n%%\nvoid k(void) { g(); }",
    "lib/g.c": [
      "int yyparse(void) {\nswitch (h()) {\ncase 2:",
      '#line 2 "g.y"\n{ f(); }\n#line 7 "g.c"\n}\n}',
      '#line 6 "g.y"\nvoid k(void) { g(); }',
    ].join("\n"),
  },

  "the order of fields decides what an initialiser stores": {
    "x.h": "struct ops {\nvoid (*run)(void);\nvoid (*stop)(void);\n};",
    "a.c": `#include "x.h"\n${FUNCTIONS}\nstruct ops table = { f, g };`,
    "b.c": '#include "x.h"\nvoid k(struct ops *p) { p->run(); }',
    "lib/c.c": '#include "x.h"\nvoid set(struct ops *p) { p->stop = h; }',
  },
  "typedefs, a result and a global decide whose member is meant": {
    "x.h": [
      "struct ops { void (*run)(void); int size; };",
      "struct job { void (*run)(void); int size; };",
      "typedef struct ops one_t;",
    ].join("\n"),
    "config.h": '#include "x.h"\ntypedef one_t two_t;\nstruct job *get(void);\nextern two_t *it;',
    "a.c": '#include "x.h"\nstruct ops a = { .run = f };\nstruct job b = { .run = g };',
    "b.c": '#include "config.h"\nvoid h(two_t *p) { p->run(); p->size = 1; }',
    "lib/c.c": `#include "config.h"\nvoid k(void) { get()->run(); it->size++; }\n${FUNCTIONS}`,
  },
  "a member leads on to another struct": {
    "x.h": "struct ops { int size; };\nstruct job { int size; };",
    "config.h": '#include "x.h"\nstruct box {\nstruct ops *in;\nunion {\nint used;\n};\n};',
    "b.c": '#include "config.h"\nint k(struct box *p) { return p->in->size + p->used; }',
  },
  "functions are static, weak, strong or macros": {
    "x.h": "void f(void);\nstatic inline void g(void) { f(); }\n#define h() g()",
    "a.c": "__attribute__((weak)) void f(void) {}\nstatic void h(void) {}",
    "b.c": "extern void f(void) { h(); }\nvoid g(void) {}",
    "lib/c.c": '#include "x.h"\nvoid k(void) { f(); g(); h(); }',
  },
  "variables and enumerators have namesakes": {
    "x.h": "extern int count;\nenum { limit };",
    "a.c": "int count;\nstatic int total;",
    "b.c": '#include "x.h"\nvoid k(void) { count = limit; total++; }',
    "lib/c.c": "static int count;\nint total;\nint *h(void) { return &count; }",
  },
  "a callee decides where its argument goes": {
    "x.h": "typedef void (*call_t)(void);\nvoid pass(call_t p, call_t q);\nextern call_t hook;",
    "a.c": `#include "x.h"\n${FUNCTIONS}\nvoid k(void) { pass(f, g); }`,
    "b.c": '#include "x.h"\nvoid pass(call_t p, call_t q) {\np();\nkeep(q);\n}',
    "lib/c.c":
      '#include "x.h"\ncall_t hook;\nvoid keep(call_t p) {\nhook = p;\n}\nvoid fire(void) { hook(); }',
  },
  "an address is returned, and copied between slots": {
    "x.h":
      "typedef void (*call_t)(void);\ncall_t pick(void);\nstruct ops { call_t run; call_t stop; };",
    "a.c": `#include "x.h"\n${FUNCTIONS}\ncall_t pick(void) {\nreturn f;\n}`,
    "b.c": '#include "x.h"\nvoid set(struct ops *p) {\np->run = pick();\np->stop = p->run;\n}',
    "lib/c.c": '#include "x.h"\nvoid k(struct ops *p) { p->stop(); }',
  },
  "a header's macros call, store and write": {
    "config.h": "#define CALL(n) n()\n#define SET(p, n) p->run = n\n#define BUMP count++",
    "x.h": '#include "config.h"\nstruct ops { void (*run)(void); void (*stop)(void); };',
    "a.c": `#include "x.h"\nint count, total;\nvoid k(struct ops *p) { CALL(f); SET(p, g); BUMP; }`,
    "b.c": `#include "x.h"\n${FUNCTIONS}\nvoid fire(struct ops *p) { p->run(); }`,
  },

  "bases and overrides": {
    "z.hpp": "struct Base {\nvirtual void run();\nvoid stop();\n};\nstruct Root {\nvoid run();\n};",
    "two/z.hpp": '#include "../z.hpp"\nstruct Leaf : Base {\nvoid run();\n};',
    "lib/d.cpp": '#include "two/z.hpp"\nvoid use(Base *p, Leaf *q) { p->run(); q->stop(); }',
    "e.cpp": '#include "two/z.hpp"\nvoid Leaf::run() { stop(); }\nvoid Base::run() {}',
  },
  "overloads and default arguments": {
    "z.hpp": "void put(int p);\nvoid put(char *p);\nvoid put(int p, int q = 1);\nint get();",
    "two/z.hpp": "void put(long p, long q);\nint one();\nint two();\nvoid add(int p = one());",
    "lib/d.cpp":
      '#include "z.hpp"\n#include "two/z.hpp"\nvoid use() { put(get()); put(1, 2); add(); }',
    "e.cpp": '#include "z.hpp"\nvoid put(int p) {}\nvoid put(char *p) { put(0L); }',
  },
  "calls that C++ implies": {
    "z.hpp": "struct Base {\nBase();\nBase(int p);\n~Base();\n};\nstruct Root {\nRoot();\n};",
    "two/z.hpp": '#include "../z.hpp"\nstruct Leaf : Root {\nBase part;\n};\nvoid take(Base p);',
    "lib/d.cpp": '#include "two/z.hpp"\nvoid use() { Leaf p; take(1); }',
    "e.cpp": '#include "z.hpp"\nBase::Base() {}\nBase::~Base() {}',
  },
  "namespaces, aliases, templates and operators": {
    "z.hpp": [
      "namespace one {\nstruct Base { void run(); };\nvoid put(int p);\n}",
      "namespace two {\nstruct Base { void run(); };\nvoid put(int p);\n}",
      "template <class T> struct Box {\nT *operator->();\n};",
    ].join("\n"),
    "two/z.hpp": '#include "../z.hpp"\nusing namespace one;\nusing Held = Box<two::Base>;',
    "lib/d.cpp": '#include "two/z.hpp"\nvoid use(Held p, Base q) { put(1); p->run(); q.run(); }',
  },
};

/** Words that can stand for each other. Most have one length, so that a file keeps its size. */
export const WORD_FAMILIES = [
  ["f", "g", "h", "k"],
  ["p", "q"],
  ["#if 0", "#if 1"],
  ["#ifdef ", "#ifndef ", "#if "],
  ["one", "two"],
  ["_fast", "_slow"],
  ["MAKE", "NAME", "ITEM", "CALL"],
  ["ops", "job"],
  ["one_t", "two_t"],
  ["run", "stop"],
  ["size", "used"],
  ["count", "total", "limit"],
  ["static ", "extern ", "__attribute__((weak)) "],
  ["Base", "Root", "Leaf"],
  ["virtual ", "inline  "],
  ["int ", "long ", "char *"],
  [" = 1", "    "],
];
