/** Rules that show only in some one query's answer. */
import { describe, expect, it } from "vitest";
import { Faults } from "../../src/graph/files/faults";
import { writeFiles } from "../support/folder";
import { hitsOf, indexed, neighbours, treesOf } from "../support/project";

describe("a lookup that finds nothing", () => {
  const FILES = { "a.c": "int counter; void counting(void) {} void count(void) {}" };

  it("suggests functions, but not for a missing file or for a class", async () => {
    const project = await indexed(FILES);
    const suggested = async (request) => (await project.lookup(request)).suggestions;
    expect(await suggested({ target: "countin" })).toContain("counting");
    expect(await project.lookup({ target: "count@b.c" })).toEqual({ symbols: [], suggestions: [] });
    expect(await suggested({ target: "countin", of: "class" })).toEqual([]);
  });

  it("takes a function for its users, and not for its subclasses", async () => {
    const project = await indexed(FILES);
    expect((await project.lookup({ target: "count", of: "data" })).symbols).toHaveLength(1);
    expect((await project.lookup({ target: "count", of: "class" })).symbols).toEqual([]);
  });
});

describe("cscope's queries", () => {
  it("leave a macro's own calls out of its user's callees", async () => {
    const project = await indexed({
      "a.c": "#define WRAP(f) (leaf(), f())\nvoid top(void) { WRAP(given); }",
    });
    expect((await hitsOf(project, "callees", "top")).sort()).toEqual(["a.c:2 WRAP", "a.c:2 given"]);
  });

  it("list a call that a macro drops by its name alone", async () => {
    const project = await indexed({
      "a.c": "#define QUOTE(x) #x\nvoid leaf(void);\nvoid top(void) { QUOTE(leaf()); }",
    });
    const at = { file: "a.c", line: 2, column: 6 };
    expect(await hitsOf(project, "callers", "leaf")).toEqual(["a.c:3 top"]);
    expect(await hitsOf(project, "callers", "leaf", { at })).toEqual([]);
  });

  it("give no definition for a name that is only declared", async () => {
    const project = await indexed({ "a.c": "void leaf(void);" });
    expect(await hitsOf(project, "definition", "leaf")).toEqual([]);
  });

  it("show the right line of a file that has changed since", async () => {
    const project = await indexed({ "a.c": "int a;\nvoid top(void) { leaf(); }\n" });
    writeFiles(project.location.root, { "a.c": "int longer;\nvoid top(void) { leaf(); }\n" });
    const [{ text }] = await project.find({ kind: "callers", pattern: "leaf" });
    expect(text).toBe("void top(void) { leaf(); }");
  });
});

it("guesses at a message in a file that has changed since", async () => {
  const text = "@implementation S\n- (void)run {}\n@end\nvoid top(S *s) { [s run]; }\n";
  const project = await indexed({ "a.m": text });
  writeFiles(project.location.root, { "a.m": `${text}// more\n` });
  expect(await neighbours(project, "callees", "top")).toEqual(["-[S run] (guess)"]);
});

describe("users", () => {
  it("are found where a global is declared again, and a local class's method is its own", async () => {
    const project = await indexed({
      "a.cc": "int total;",
      "b.cc":
        "extern int total;\nvoid top() { total = 0; struct L { void add() { total++; } void other(int total) { total++; } }; }",
    });
    const [[, ...rows]] = await treesOf(project, "users", "total@a.cc");
    expect(rows.map(({ qualified, sites }) => `${qualified} ${sites.length}`)).toEqual([
      "top 1",
      "top::L::add 1",
    ]);
  });

  it("include a guess where a method has the field's name", async () => {
    const project = await indexed({
      "a.cc": `struct S { int size; }; struct T { int size(); };
        void top() { unknown().size = 1; }`,
    });
    expect(await neighbours(project, "users", "S::size")).toEqual(["top (guess)"]);
  });
});

it("guesses at a base that several headers may give", async () => {
  const project = await indexed({
    "one/base.h": "class Base {};",
    "two/base.h": "class Base {};",
    "a.cc": "#include <base.h>\nclass Derived : Base {};",
  });
  const [rows] = await treesOf(project, "bases", "Derived");
  expect(
    rows
      .slice(1)
      .map(({ file, edge }) => `${file} ${edge}`)
      .sort(),
  ).toEqual(["one/base.h guess", "two/base.h guess"]);
});

it("does not give a declaration the comment of the one before it on its line", async () => {
  const project = await indexed({ "a.c": "// Of the first.\nint first; int second;\n" });
  const commentAt = async (column: number) =>
    JSON.stringify(await project.describeName({ file: "a.c", line: 2, column }));
  expect(await commentAt(5)).toContain("Of the first.");
  expect(await commentAt(16)).not.toContain("Of the first.");
});

it("links a destructor's name once, to the destructor", async () => {
  const project = await indexed({ "a.cc": "struct S { ~S() {} };" });
  const { uses, symbols } = await project.annotate({ file: "a.cc" });
  const links = uses.filter(({ length, offset }) => length > 0 && offset > 10);
  expect(links.map(({ targets }) => symbols[targets[0]].name)).toEqual(["~S"]);
});

it("links a class's name inside it to the class, not to its constructor", async () => {
  const text = "struct S { S(int); int f() { return SIZE_OF(S); } };";
  const project = await indexed({ "a.cc": text });
  const { uses, symbols } = await project.annotate({ file: "a.cc" });
  const { targets } = uses.findLast(({ offset }) => offset === text.indexOf("(S)") + 1)!;
  expect(targets.map((each) => symbols[each].kind)).toEqual(["class"]);
});

it("does not take a failure of the system for a bug in one function", () => {
  const failure = Object.assign(new Error("read failed"), { code: "EIO" });
  const warnings: string[] = [];
  const file = { path: "a.c", place: () => ({ line: 1 }), containersAt: () => [] };
  const contain = () =>
    new Faults((message) => warnings.push(message)).contain(file as never, 0, [], () => {
      throw failure;
    });
  expect(contain).toThrow(failure);
  expect(warnings).toEqual([]);
});

it("lists a chain of macros with no parameters that explodes", async () => {
  const levels = Array.from({ length: 30 }, (_, n) => `#define M${n + 1} M${n}, M${n}`);
  const project = await indexed({
    "a.c": `#define M0 x\n${levels.join("\n")}\nvoid use(void) { M30; }\n`,
  });
  expect((await project.status({})).notes.join()).toContain("M30 at a.c:32");
});
