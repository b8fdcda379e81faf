import { describe, expect, test } from "vitest";
import { EDITORS, eventually, startEditor } from "./support/editor";
import { childrenOf } from "./support/processes";

const FILES = {
  "a.c": "static int init(void) { return 1; }\nint a(void) { return init(); }\n",
  "b.c": [
    "static int init(void) { return 2; }",
    "int b(int count) { /* é */ int rest = count; return init() + rest + only_tagged(); }",
    "int twice(void);",
    "int c(void) { return twice(); }\n",
  ].join("\n"),
  "x.c": "int twice(void) { return 1; }\n",
  "y.c": "\nint twice(void) { return 2; }\n",
  "notes.txt": "one\ntwo\n",
  tags: "only_tagged\tnotes.txt\t2\n",
};

describe.each(EDITORS)("tags in %s", (program) => {
  test("CTRL-] goes to the very symbol, and CTRL-T back", async () => {
    const editor = await startEditor(program, { files: FILES });
    await editor.edit("b.c", "init() +");
    const start = await editor.place();
    await editor.type("<C-]>");
    expect(await editor.place()).toBe("b.c:1:12");
    await editor.type("<C-t>");
    expect(await editor.place()).toBe(start);
    await editor.type("fr<C-]>");
    expect(await editor.place()).toBe("b.c:2:33");
  });

  test(":tag and :tselect take a name, and :tnext stays with the symbol", async () => {
    const editor = await startEditor(program, { files: FILES });
    await editor.edit("b.c", "twice();");
    await editor.type("<C-]>");
    expect(await editor.place()).toBe("x.c:1:5");
    await eventually(() => editor.messages()).toContain("A guess, of 2.");
    await editor.type(":tnext<CR>");
    expect(await editor.place()).toBe("y.c:2:5");

    await editor.edit("b.c", "init() +");
    await editor.type("<C-]>");
    await expect(editor.run("tnext")).rejects.toThrow(/E42[78]/);
    await editor.type(":tag init<CR>");
    expect(await editor.place()).toBe("a.c:1:12");
    await editor.call("feedkeys", ":tselect init\r2\r", "tx");
    expect(await editor.place()).toBe("b.c:1:12");
  });

  test("a file's name stays a name", async () => {
    const odd = "`touch ran` $HOME [a] {b,c} it's.c";
    const files = { "a.c": "int a(void) { return far(); }\n", [odd]: "\nint far(void) {}\n" };
    const editor = await startEditor(program, { files });
    await editor.edit("a.c", "far");
    await editor.type("<C-]>");
    expect(await editor.place()).toBe(`${odd}:2:5`);
    expect(await editor.call("glob", "ran*")).toBe("");
  });

  test("completing a word starts nothing", async () => {
    const editor = await startEditor(program, { files: FILES });
    await editor.edit("a.c");
    await editor.call("feedkeys", "Oonly_\x0e\x1b", "tx");
    expect(await editor.eval("getline(1)")).toBe("only_tagged");
    expect(childrenOf(editor.process.pid)).toEqual([]);
  });

  test("CTRL-] sees what was just typed", async () => {
    const editor = await startEditor(program, { files: FILES });
    await editor.edit("a.c");
    await editor.type(
      "Oint fresh(void) { return 0; }<CR>int user(void) { return fresh(); }<Esc>Ff<C-]>",
    );
    await eventually(() => editor.place()).toBe("a.c:1:5");
  });

  test("with no hit, the tags files are searched", async () => {
    const editor = await startEditor(program, { files: FILES });
    await editor.edit("b.c", "only_tagged");
    await editor.type("<C-]>");
    expect(await editor.place()).toBe("notes.txt:2:1");
  });

  test("the user's 'tagfunc' stays, and the option turns ours off", async () => {
    for (const [line, expected] of [
      ["set tagfunc=Mine", "Mine"],
      ["let g:calltree = {'tagfunc': v:false}", ""],
    ]) {
      const editor = await startEditor(program, { files: FILES, vimrc: [line] });
      await editor.edit("a.c");
      await eventually(() => editor.eval("&tagfunc")).toBe(expected);
    }
  });
});
