import { expect, it } from "vitest";
import { indexed, neighbours, treesOf } from "../support/project";
import { expectEdges } from "./expect-edges";

const OPS = `struct ops{ int (*wr)(void); int (*rd)(void); };
struct other{ int (*rd)(void); };
int disk_rd(void){ return 0; }
int go(struct ops *o){ return o->rd(); }
int elsewhere(struct other *o){ return o->rd(); }
`;

it.each([
  ["a designated initialiser", "struct ops d = { .rd = disk_rd };", "d"],
  ["a positional initialiser", "struct ops d = { 0, &disk_rd };", "d"],
  ["an assignment", "void d(struct ops *o){ o->rd = disk_rd; }", "d"],
  ["a cast and a choice", "void d(struct ops *o){ if (o) o->rd = x ? (rd_t)disk_rd : 0; }", "d"],
  ["an array of structs", "struct ops d[] = { { 0, 0 }, [3] = { 0, disk_rd } };", "d"],
  [
    "a nested struct",
    "struct dev { int n; struct ops o; }; struct dev d = { 1, { 0, disk_rd } };",
    "d",
  ],
  ["a nested designator", "struct dev { struct ops o; }; struct dev d = { .o.rd = disk_rd };", "d"],
  ["a typedef", "typedef struct ops ops_t; const ops_t d = { 0, disk_rd };", "d"],
  ["a local's initialiser", "void d(void){ struct ops o = { .rd = disk_rd }; }", "d"],
  ["a compound literal", "void d(struct ops *o){ *o = (struct ops){ 0, disk_rd }; }", "d"],
  ["a local on the way", "void d(struct ops *o){ rd_t f = disk_rd; o->rd = f; }", "d"],
])("joins %s with the calls through that member of that struct", async (_, store, storer) => {
  for (const file of ["a.c", "a.cc"]) {
    await expectEdges(await indexed({ [file]: OPS + store }), [
      `${storer} → disk_rd (address)`,
      "go → disk_rd (pointer)",
    ]);
  }
});

it.each([
  ["in braces", "{ .wr = 0, .rd = f }", "= ENTRY(disk_rd)"],
  ["without braces", ".wr = 0, .rd = (f)", "= { ENTRY(disk_rd) }"],
])("finds the struct of a macro's initialiser %s by its members", async (_, body, value) => {
  const source = `${OPS}#define ENTRY(f) ${body}\nstruct ops d ${value};`;
  await expectEdges(await indexed({ "a.c": source }), [
    "d → ENTRY (macro)",
    "d → disk_rd (address)",
    "go → disk_rd (pointer)",
  ]);
});

it("follows an address through macros that give it back, and through no others", async () => {
  const project = await indexed({
    "a.c": `${OPS}#define SAME(f) f
#define IF(on, f) ((on) ? (f) : 0)
#define WRAP(f) IF(1, SAME(f))
#define LOOP(f) LOOP2(f)
#define LOOP2(f) LOOP(f)
#define MAKE(f) adapt(f)
int one(void){} int two(void){}
struct ops d = { .rd = WRAP(disk_rd) }, e = { .rd = MAKE(one) }, g = { .rd = LOOP(two) };`,
  });
  expect(await neighbours(project, "callees", "go")).toEqual(["disk_rd (pointer)"]);
  expect(await neighbours(project, "callers", "disk_rd")).toEqual(["d (address)", "go (pointer)"]);
  expect(await neighbours(project, "callers", "one")).toEqual(["e (address)"]);
});

it("does not take a struct that lacks a member of a macro's initialiser", async () => {
  const source = `${OPS}#define ENTRY(f) { .mode = 1, .rd = f }\nstruct far d = ENTRY(disk_rd);`;
  expect(await neighbours(await indexed({ "a.c": source }), "callers", "disk_rd")).toEqual([
    "d (address)",
  ]);
});

it.each([
  [
    "a callback given to a library",
    "void *pump(void *p){} void boot(){ pthread_create(&t, 0, pump, 0); }",
    ["boot → pthread_create", "boot → pump (address)"],
  ],
  [
    "a parameter that is stored",
    `typedef struct { cb_t cb; } H; void on_tick(){}
     void start(H *h, cb_t cb){ h->cb = cb; } void fire(H *h){ h->cb(); } void init(H *h){ start(h, on_tick); }`,
    ["fire → on_tick (pointer)", "init → on_tick (address)", "init → start"],
  ],
  [
    "a parameter that is passed on and called",
    "void f(){} void call(cb_t cb){ (*cb)(); } void each(int n, cb_t cb){ call(cb); } void top(){ each(1, f); }",
    ["call → f (pointer)", "each → call", "top → each", "top → f (address)"],
  ],
  [
    "a global",
    "void f(){} void (*hook)(void); void set(){ hook = f; } void run(){ hook(); }",
    ["run → f (pointer)", "set → f (address)"],
  ],
  [
    "an array",
    "void a(){} void b(){} cb_t table[] = { a, [4] = b }; void run(int i){ table[i](); }",
    ["run → a (pointer)", "run → b (pointer)", "table → a (address)", "table → b (address)"],
  ],
  [
    "a member copied to a local",
    "struct h { cb_t cb; }; void f(){} struct h g = { f }; void run(struct h *p){ cb_t cb = p->cb; cb(); }",
    ["g → f (address)", "run → f (pointer)"],
  ],
  [
    "a member copied to another and called there",
    "struct h { cb_t cb; }; struct w { cb_t now; }; void f(){} struct h g = { f }; void run(struct h *p, struct w *w){ w->now = p->cb; w->now(); }",
    ["g → f (address)", "run → f (pointer)"],
  ],
  [
    "a struct that a macro renames",
    "struct h { cb_t cb; }; struct o { cb_t cb; };\n#define old h\nvoid f(){} struct h g = { f }; void run(struct old *p){ p->cb(); }",
    ["g → f (address)", "run → f (pointer)"],
  ],
  [
    "a member that a macro declares",
    "struct h { FIELDS }; void f(){} void set(struct h *p){ p->cb = f; } void run(struct h *p){ p->cb(); }",
    ["run → f (pointer)", "set → f (address)"],
  ],
  [
    "a member of a member that a macro declares",
    `struct io { cb_t cb; }; struct other { cb_t cb; };\n#define INNER struct io watcher;\n#define FIELDS int n; INNER
     struct h { FIELDS }; void f(){} void set(struct h *p){ p->watcher.cb = f; }
     void run(struct io *w){ w->cb(); } void no(struct other *o){ o->cb(); }`,
    ["run → f (pointer)", "set → f (address)"],
  ],
  [
    "a struct that is outside the index",
    `void f(){} struct ops d = { .rd = f }; void run(struct ops *o){ o->rd(); }
     void vague(struct file *p){ p->ops->rd(); } void no(struct other *o){ o->rd(); }`,
    ["d → f (address)", "run → f (pointer)", "vague → f (guess)"],
  ],
  [
    "a macro that stores its argument",
    "struct w { cb_t func; };\n#define INIT(w, fn) ((w)->func = (fn))\nvoid f(){} void set(struct w *p){ INIT(p, f); } void run(struct w *p){ p->func(); }",
    ["run → f (pointer)", "set → INIT (macro)", "set → f (address)"],
  ],
  [
    "a receiver that cannot be worked out",
    `${OPS} struct ops d = { .rd = disk_rd }; int vague(){ return lookup()->rd(); }`,
    [
      "d → disk_rd (address)",
      "go → disk_rd (pointer)",
      "vague → disk_rd (guess)",
      "vague → lookup",
    ],
  ],
  ["a test of an address", "void f(){} int g(){ if (f) return f == 0; }", []],
  [
    "a registration outside any function",
    "void f(){} module_init(f);",
    ["module_init(f) → f (address)"],
  ],
  ["a macro", "#define DIE() panic()\nvoid f(){ DIE(); }", ["DIE → panic", "f → DIE (macro)"]],
  [
    "a macro that renames",
    "void real(){}\n#define alias real\nvoid f(){ alias(); }",
    ["alias → real", "f → alias (macro)"],
  ],
])("follows %s", async (_, source, edges) => {
  await expectEdges(await indexed({ "a.c": source }), edges);
});

it("follows a callback that a constructor keeps", async () => {
  const project = await indexed({
    "a.cc": `struct T { T(std::function<void()> f) : f_(f) {} void run(){ f_(); } std::function<void()> f_; };
             void job(){} void top(){ T t(job); }`,
  });
  expect(await neighbours(project, "callers", "job")).toEqual([
    "T::run (pointer)",
    "top (address)",
  ]);
});

it("folds a call through a pointer into one row, which opens to its targets", async () => {
  const project = await indexed({
    "a.c": `${OPS} int net_rd(void){} struct ops d[] = { { 0, disk_rd }, { 0, net_rd } };`,
  });
  const [[, slot, ...others]] = await treesOf(project, "callees", "go", {
    foldPointers: true,
    depth: 3,
  });
  expect(others).toEqual([]);
  expect(slot).toMatchObject({
    kind: "slot",
    qualified: "ops::rd",
    edge: "pointer",
    more: true,
    line: 1,
  });
  const [, ...targets] = await project.tree({ root: slot.id, direction: "callees", depth: 1 });
  expect(targets.map(({ name }) => name)).toEqual(["disk_rd", "net_rd"]);
  expect(await neighbours(project, "callees", "ops::rd")).toEqual([
    "disk_rd (pointer)",
    "net_rd (pointer)",
  ]);
});
