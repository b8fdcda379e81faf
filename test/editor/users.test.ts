import { describe, expect, test } from "vitest";
import { EDITORS, eventually, startEditor } from "./support/editor";

const files = {
  "a.cc": `struct A { int n; virtual void run(); };
struct B : A {
  void run() override { int local = 0; n = local; }
};
struct Other { int n; };
int total;
int get(A *a) { return a->n + total; }
void mid(B *b) { b->run(); }
void top() { mid(0); }
`,
};

describe.each(EDITORS)("trees of data and classes in %s", (program) => {
  test("users of the very field under the cursor", async () => {
    const editor = await startEditor(program, { files });
    await editor.edit("a.cc", "a->\\zsn");
    await editor.type("<C-\\>u");
    await eventually(() => editor.outline()).toEqual([
      "A::n",
      " B::run",
      "  mid",
      "   top",
      " get",
    ]);
    expect((await editor.rows()).join()).toMatch(/B::run write .*get read /);
    await editor.type("Q");
    await eventually(() => editor.quickfix()).toContain("a.cc:7:27 get -> A::n [read]");

    await editor.run("cclose");
    await editor.openTree("users A::n --writes --depth 1", "A::n");
    await eventually(() => editor.outline()).toEqual(["A::n", " B::run"]);
    await editor.type("jzo");
    await eventually(() => editor.outline()).toEqual(["A::n", " B::run", "  mid"]);
    await editor.type("x");
    await eventually(() => editor.messages()).toContain("A tree of users has no opposite.");
    await editor.type("<CR>");
    expect(await editor.place()).toBe("a.cc:3:40");
  });

  test("bases of the method around the cursor, and derived classes", async () => {
    const editor = await startEditor(program, { files });
    await editor.edit("a.cc", "int local");
    await editor.openTree("bases", "B::run (bases)");
    expect(await editor.outline()).toEqual(["B::run", " A::run"]);
    await editor.openTree("derived A", "A (descendants)");
    expect(await editor.outline()).toEqual(["A", " B"]);
    await editor.type("x");
    await eventually(async () => (await editor.rows())[0]).toContain("A (no bases)");
  });

  test("the wrong kind of name gets advice", async () => {
    const editor = await startEditor(program, { files });
    await editor.edit("a.cc", "total");
    await editor.run("CallTree callers");
    await eventually(() => editor.messages()).toContain(
      '"total" is no function. Try :CallTree users',
    );
    await editor.edit("a.cc", "local;");
    await editor.run("CallTree users");
    await eventually(() => editor.messages()).toContain("local is a local");
    await editor.openTree("callers total", "(no callers; try :CallTree users)");
  });
});
