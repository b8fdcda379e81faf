import { expect, test } from "vitest";
import { makeFolder } from "../support/folder";
import { calltree, calltreeCscope } from "../support/programs";
import { indexed, treesOf } from "../support/project";

const json = (root: string, ...args: string[]) =>
  JSON.parse(calltree(root, ...args, "--json").stdout);

test("an implied call is marked, can be left out, and is not cscope's", () => {
  const root = makeFolder({ "a.cc": "struct G { ~G() {} };\nvoid scope() { G g; }\n" });
  expect(calltree(root, "callers", "G::~G").stdout).toMatch(/scope \[implicit\] +a\.cc:2/);
  expect(json(root, "callees", "scope")[0].trees[0].children[0]).toMatchObject({
    edge: "direct",
    sites: [{ line: 2, implicit: true }],
  });
  expect(json(root, "callers", "G::~G", "--no-implicit")[0].trees[0].children).toEqual([]);
  expect(json(root, "graph", "--no-implicit").edges).toEqual([]);
  expect(calltreeCscope(root, "-L", "-2", "scope").stdout).toBe("");
});

test("a literal's suffix calls its operator", () => {
  const root = makeFolder({
    "a.cc": 'int operator""_k(const char *, size_t);\nvoid use() { "a"_k; }\n',
  });
  expect(json(root, "callees", "use")[0].trees[0].children[0].name).toBe('operator""_k');
});

test("a tree says why it ends", () => {
  const root = makeFolder({
    "a.cc": `void leaf() {}
      struct Panel : QWidget { void paintEvent(int) override { leaf(); } virtual void own(); };
      struct Plain { virtual void unused() { leaf(); } };
      void (*table[])() = { leaf };
      int main() { leaf(); }`,
  });
  const rows = json(root, "callers", "leaf")[0].trees[0].children;
  expect(Object.fromEntries(rows.map(({ name, ending }) => [name, ending]))).toEqual({
    paintEvent: "override",
    unused: undefined,
    table: "table",
    main: "entry",
  });
  expect(calltree(root, "callers", "main").stdout).toContain("(entry point)");
});

test("what a macro makes says so", () => {
  const root = makeFolder({
    "a.c":
      "#define GETTER(x) int get_##x(void) { return 0; }\n#define GET(x) get_##x()\nGETTER(a)\nint use(void) { return GET(a); }\n",
  });
  expect(json(root, "callers", "get_a")[0].trees[0]).toMatchObject({
    line: 3,
    macro: "GETTER",
    children: [{ name: "use", sites: [{ line: 4, macro: "GET" }] }],
  });
});

test("a macro that explodes costs its own use, and is listed", { tags: "long" }, () => {
  const levels = Array.from({ length: 30 }, (_, n) => `#define M${n + 1}(x) M${n}(x) M${n}(x)`);
  const root = makeFolder({
    "a.c": `#define M0(x) x();\n${levels.join("\n")}\nvoid f(void);\nvoid use(void) { M30(f) M1(f) }\n`,
  });
  expect(json(root, "callers", "f")[0].trees[0].children.map(({ name }) => name)).toContain("use");
  expect(calltree(root, "status").stdout).toContain("M30 at a.c:33");
});

test("a macro that refers to itself is expanded once, and is listed", () => {
  const root = makeFolder({
    "a.c": `#define ping(x) pong(x)\n#define pong(x) (x(), ping(x))\n#define same same
      #define plain(x) ping(x)\nvoid f(void);\nvoid use(void) { plain(f); }\n`,
  });
  expect(calltree(root, "index").stderr).toBe("");
  expect(json(root, "callers", "f")[0].trees[0].children.map(({ name }) => name)).toContain("use");
  expect(calltree(root, "status").stdout).toContain("itself: ping at a.c:1, pong at a.c:2.");
});

const JOBS = {
  "a.c": `void with_lock(void (*job)(void)) { job(); }
    void flush(void) {} void scan(void) {}
    void sync_all(void) { with_lock(flush); }
    void probe(void) { with_lock(scan); }
    void top(void) { sync_all(); probe(); }`,
};

test("a function that calls its parameter opens anew under each caller", () => {
  const text = calltree(
    makeFolder(JOBS),
    "callees",
    "top",
    "--depth",
    "0",
    "--edges",
    "direct,pointer",
  ).stdout;
  expect(text.match(/sync_all|probe|flush|scan|repeated/g)).toEqual([
    "sync_all",
    "flush",
    "probe",
    "scan",
  ]);
});

test("a branch that is loaded later knows the rows above it", async () => {
  const project = await indexed(JOBS);
  const idOf = async (target: string) => (await project.lookup({ target })).symbols[0].id;
  const below = async (direction: "callers" | "callees", above: string) => {
    const request = { root: await idOf("with_lock"), ancestors: [await idOf(above)], depth: 1 };
    return (await project.tree({ ...request, direction })).slice(1).map(({ name }) => name);
  };
  expect(await below("callees", "probe")).toEqual(["scan"]);
  expect(await below("callers", "flush")).toEqual(["sync_all"]);
});

test.each([
  ["users", "dirty"],
  ["callers", "flush"],
  ["callees", "top"],
] as const)(
  "each branch of `%s %s` is the same when it is loaded later",
  async (direction, target) => {
    const project = await indexed({
      "a.c": `int dirty;
void flush(void) { dirty = 0; }
void scan(void) {}
void with_lock(void (*job)(void)) { job(); }
void sync_all(void) { with_lock(flush); }
void probe(void) { with_lock(scan); }
void top(void) { void (*run)(void (*)(void)) = with_lock; run(scan); sync_all(); probe(); }
`,
    });
    const [whole] = await treesOf(project, direction, target, { depth: 0 });
    const way: string[] = [];
    for (const [at, { id, depth, repeated }] of whole.entries()) {
      way.splice(depth, Infinity, id);
      if (repeated) continue;
      const end = whole.findIndex((row, index) => index > at && row.depth <= depth);
      const children = whole
        .slice(at, end < 0 ? undefined : end)
        .filter((row) => row.depth === depth + 1);
      const branch = await project.tree({
        root: id,
        ancestors: way.slice(0, -1),
        direction,
        depth: 1,
      });
      expect(
        branch.slice(1).map((row) => row.id),
        way.join(" > "),
      ).toEqual(children.map((row) => row.id));
    }
    expect(whole.map(({ name }) => name)).toContain("with_lock");
  },
);

test("a pointer's targets are all counted", () => {
  const tableOf = (name: string, count: number) => {
    const names = Array.from({ length: count }, (_, n) => `${name}${n}`);
    const functions = names.map((each) => `void ${each}(void) {}\n`).join("");
    return `${functions}void (*${name}[])(void) = { ${names.join()} };\n`;
  };
  const root = makeFolder({
    "a.c": `${tableOf("few", 50)}${tableOf("many", 60)}void top(int n) { few[n](); many[n](); }`,
  });
  const { stdout } = calltree(root, "callees", "top");
  expect(stdout).toContain(" 50 targets: calltree callees few ");
  expect(stdout).toContain(" 60 targets: calltree callees many ");
  expect(calltree(root, "callees", "many", "--depth", "1").stdout).toContain("many59");
});

test("a pointer's targets are left uncounted only while much is unresolved", () => {
  const root = makeFolder({
    "a.c": "extern void (*hook)(void); void top(void) { hook(); }",
    "b.c": `void job(void) {} void (*hook)(void) = job;${" ".repeat(600_000)}`,
  });
  expect(calltree(root, "callees", "top").stdout).toContain(
    "targets not counted: calltree callees hook",
  );
  calltree(root, "index", "--resolve");
  expect(calltree(root, "callees", "top").stdout).toMatch(/hook \[pointer\].*\n.*job/);
});

test("a call through a local copy has the row of the member that fills it", () => {
  const root = makeFolder({
    "a.c": `struct ops { void (*run)(void); }; void job(void) {} struct ops table = { job };
      void top(struct ops *o) { void (*copy)(void) = o->run; copy(); }`,
  });
  expect(calltree(root, "callees", "top").stdout).toMatch(/ops::run \[pointer\].*\n.*job/);
  expect(calltree(root, "callers", "ops::run").stdout).toContain("top [pointer]");
});
