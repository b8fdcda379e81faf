/** Generated code of extreme shapes, for the tests and the benchmarks. */

const repeat = (count, line) => Array.from({ length: count }, (_, index) => line(index)).join("\n");
const OPS = "struct ops { int id; void (*run)(void); };\nvoid leaf(void) {}\n";
const GO = "\nvoid go(struct ops *o) { o->run(); }\n";

/** `answer` is a word that the command's output must have. */
export const SHAPES = [
  {
    title: "A table of 200,000 entries",
    size: 200_000,
    files: (count) => ({
      "a.c": `${OPS}struct ops table[] = {${repeat(count, (n) => (n % 2 ? `{ ${n}, leaf },` : `{ .id = ${n}, .run = leaf },`))}};${GO}`,
    }),
    command: ["callers", "leaf"],
    answer: "go",
  },
  {
    title: "A function of 50,000 lines",
    size: 50_000,
    files: (count) => ({
      "a.cc": `${OPS}void big(ops *o) {${repeat(count, (n) => `{ auto f${n} = leaf; o->run = f${n}; f${n}(); o->run(); }`)}}${GO}`,
    }),
    command: ["callers", "leaf"],
    answer: "go",
  },
  {
    title: "A source of 34 MB",
    size: 34_000,
    files: (count) => ({
      "a.c": `${OPS}struct ops all = { 0, leaf };${repeat(count, (n) => `/*${" ".repeat(950)}*/ void f${n}(struct ops *o) { o->run(); }`)}`,
    }),
    command: ["callers", "leaf"],
    answer: "f1",
  },
  {
    title: "10,000 overloads",
    size: 10_000,
    files: (count) => ({
      "a.cc": [
        repeat(count, (n) => `struct T${n} {}; void put(T${n});`),
        repeat(count, (n) => `void put(T${n}) {}`),
        repeat(count, (n) => `void use${n}(T${n} t) { put(t); }`),
      ].join("\n"),
    }),
    command: ["callers", "put"],
    answer: "use1",
  },
  {
    title: "A chain of 5,000 classes",
    size: 5_000,
    files: (count) => ({
      "a.cc": `struct C0 { virtual void f() {} void g() {} };\n${repeat(count, (n) => `struct C${n + 1} : C${n} { void f() override { g(); } };`)}\nvoid go(C0 *c) { c->f(); }`,
    }),
    command: ["callers", "f", "g"],
    answer: "go",
  },
  {
    title: "12,000 structs with like members",
    size: 12_000,
    files: (count) => ({
      "a.c": repeat(
        count,
        (n) =>
          `struct s${n} { int id; void (*run)(void); }; int f${n}(struct s${n} *s) { s->run(); return s->id; }`,
      ),
    }),
    command: ["html", "-o", "site"],
    answer: "site",
  },
  {
    title: "A list macro of 3,000 entries",
    size: 3_000,
    files: (count) => ({
      "a.c": `${OPS}#define L(X) ${repeat(count, (n) => `X(f${n}) \\`)}\n\n#define D(n) void n(void) { leaf(); }\n#define C(n) n();\nL(D)\nvoid all(void) { L(C) }\n`,
    }),
    command: ["callers", "leaf", "--depth", "2"],
    answer: "all",
  },
  {
    title: "20,000 branches of an #if",
    size: 20_000,
    files: (count) => ({
      "a.c": `${OPS}#if 0\n${repeat(count, (n) => `#elif N == ${n}\nvoid f${n}(void) { leaf(); }`)}\n#endif\n`,
    }),
    command: ["callers", "leaf"],
    answer: "f1",
  },
];
