import path from "node:path";
import { describe, expect, test } from "vitest";
import { remarksText } from "../../src/formats/remarks-text";
import { PLAIN } from "../../src/formats/style";
import { makeFolder } from "../support/folder";
import { calltree } from "../support/programs";
import { indexed } from "../support/project";

const SHAPES = `struct Shape {
  virtual void draw(int);
  void draw(const char *);
};
struct Circle : Shape {
  void draw(int) override;
};
void paint(Shape *s) {
  s->draw(1);
}
`;

/** Explains the name after the one `‸` of the files. */
async function explained(files: Record<string, string>) {
  const [file, text] = Object.entries(files).find(([, each]) => each.includes("‸"))!;
  const before = text.slice(0, text.indexOf("‸")).split("\n");
  const project = await indexed({ ...files, [file]: text.replace("‸", "") });
  const place = { file, line: before.length, column: before.at(-1)!.length + 1 };
  return [...remarksText(await project.explain(place), PLAIN)].join("");
}

describe("the reasons", () => {
  const TWO = "void f(int); void f(char *);\n";
  test.each<[string, Record<string, string>, string[]]>([
    [
      "an unknown receiver",
      { "a.cc": "struct A { void m(); };\nvoid g(Lost::T t) { auto x = lost(); x.‸m(); }" },
      ["receiver: unknown", "[guess] function A::m()", "receiver's type is unknown"],
    ],
    [
      "overloads that fit alike",
      { "a.cc": `${TWO}void g() { ‸f(lost()); }` },
      ["arguments: unknown", "several overloads fit"],
    ],
    [
      "rival definitions",
      { "a.c": "void g(void) { ‸f(); }", "x.c": "void f(void) {}", "y.c": "void f(void) {}" },
      ["[guess] function f  x.c:1:6", "2 definitions have this name"],
    ],
    [
      "a static namesake",
      { "a.c": "static void f(void) {}\nvoid g(void) { ‸f(); }", "x.c": "static void f(void) {}" },
      [
        "[direct] function f  a.c:1:13",
        "not function f  x.c:1:13\n    it is private to another file",
      ],
    ],
    [
      "a weak definition",
      {
        "a.c": "__attribute__((weak)) void f(void) {}\nvoid g(void) { ‸f(); }",
        "x.c": "void f(void) {}",
      },
      ["it is weak"],
    ],
    ["a library's function", { "a.c": "void g(void) { ‸puts(0); }" }, ["taken for a library's"]],
    [
      "a pointer",
      {
        "a.c":
          "struct o { void (*run)(void); };\nvoid f(void) {}\nstruct o v = { f };\nvoid g(struct o *p) { p->‸run(); }",
      },
      ["[pointer] through o::run", "holds f, from  a.c:3:16"],
    ],
    [
      "a field of an unknown struct",
      { "a.c": "struct o { int n; };\nint g(void) { return lost()->‸n; }" },
      ["the only field of that name"],
    ],
    [
      "a field",
      { "a.c": "struct o { int n; };\nvoid g(struct o *p) { p->‸n = 1; }" },
      ["n: assignment in g", "means field o::n  a.c:1:16"],
    ],
    ["a parameter", { "a.c": "int g(char *p) { return *‸p; }" }, ["a parameter of type char*"]],
    [
      "a branch that is off",
      { "a.c": "void g(void) {\n#if 0\n‸g2();\n#endif\n}" },
      ["under #if 0, which is off"],
    ],
    [
      "a macro in a body",
      { "a.c": "#define RUN(x) do_##x(1)\nvoid do_it(int);\nvoid g(void) { ‸RUN(it); }" },
      [
        "#define RUN(x) do_##x(1)  a.c:1:9\n    in force",
        "expands to: do_it(1)",
        "the expansion makes\n    [direct] function do_it",
      ],
    ],
    [
      "a macro with two definitions",
      {
        "a.c":
          "#ifdef X\n#define RUN(x) a_##x()\n#else\n#define RUN(x) b_##x()\n#endif\nvoid g(void) { ‸RUN(it); }",
      },
      ["as #if decides", ": a_it()", ": b_it()"],
    ],
    [
      "a macro in a macro",
      { "a.c": "#define IN(x) in_##x()\n#define OUT() ‸IN(a)\n" },
      ["expands to: in_a()"],
    ],
    [
      "a macro that defines",
      { "a.c": "#define GET(x) int get_##x(void) { return 0; }\n‸GET(size)\n" },
      ["expands to: int get_size(void)", "the expansion makes\n    function get_size"],
    ],
  ])("%s", async (_, files, expected) => {
    const text = await explained(files);
    for (const each of expected) expect(text).toContain(each);
  });
});

describe("calltree explain", () => {
  test("gives each candidate of a call, by a path from the current folder", () => {
    const root = makeFolder({ ".git/HEAD": "", "src/shapes.cc": SHAPES });
    const { lines, status } = calltree(path.join(root, "src"), "explain", "shapes.cc:9:7");
    expect([status, ...lines]).toEqual([
      0,
      "draw: call in paint  src/shapes.cc:9:6",
      "  receiver: Shape",
      "  arguments: int",
      "  [direct] function Shape::draw(int)  src/shapes.cc:2:16",
      "    it is a member of the receiver; of its overloads, it fits the arguments best",
      "  [virtual] function Circle::draw(int)  src/shapes.cc:6:8",
      "    it overrides the method, and a Shape may be a Circle",
      "  not function Shape::draw(const char*)  src/shapes.cc:3:8",
      "    another overload fits the arguments better",
    ]);
    const heads = calltree(root, "explain", "src/shapes.cc:5").lines.filter((line) =>
      /^\S/.test(line),
    );
    expect(heads.map((line) => line.split(":")[0])).toEqual(["Circle", "Shape"]);
  });

  test("--facts prints a file's record", () => {
    const root = makeFolder({
      "a.h": "#define MAKE(x) int x##_count;\n",
      "a.c":
        '#include "a.h"\n#include <lost.h>\n#if 0\n#endif\nMAKE(cat)\nstatic int f(int n) { return g(n); }\n',
    });
    expect(calltree(root, "explain", "--facts", "a.c").lines).toEqual(
      expect.arrayContaining([
        '  1: "a.h" is a.h',
        "  2: <lost.h> is not in the index",
        "  5: MAKE gives int cat_count;",
        "  6: function f: int [definition, static]",
        expect.stringMatching(/#if 0, which is off/),
        expect.stringMatching(/^ {2}6: f \(definition\), .*g \(call\), n \(local value\)/),
      ]),
    );
  });

  test.each([
    ["shapes.cc", 2, "Give FILE:LINE"],
    ["shapes.cc:0", 2, "Give FILE:LINE"],
    ["shapes.cc:99", 1, "no name to explain at shapes.cc:99"],
    ["shape.cc:1", 1, "Did you mean shapes.cc?"],
  ])("refuses %s", (place, status, message) => {
    const result = calltree(makeFolder({ "shapes.cc": SHAPES }), "explain", place);
    expect(result).toMatchObject({ status, stdout: "", stderr: expect.stringContaining(message) });
  });
});
