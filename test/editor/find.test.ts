import { describe, expect, test } from "vitest";
import { EDITORS, eventually, NEOVIMS, startEditor } from "./support/editor";
import { CHAIN, crowd } from "./support/projects";

const FILES = {
  "util.h": "int add(int a, int b);\n",
  "util.c":
    '#include "util.h"\nint total;\nint add(int a, int b) {\n  total = a + b;\n  return total;\n}\n',
  "main.c":
    '#include "util.h"\nstatic void tidy(void) {}\nint main(void) {\n  tidy();\n  return add(1, 2); /* a + b */\n}\n',
  "other.c": "static void tidy(void) {}\nvoid run(void) { tidy(); }\n",
};

describe.each(EDITORS)("find in %s", (program) => {
  test("one hit jumps, for each <C-\\> key, and CTRL-T returns", async () => {
    const editor = await startEditor(program, { files: FILES });
    const jumps = [
      ["g", "main.c", "add", /^util.c:3:5$/],
      ["c", "util.h", "add", /^main.c:5:10$/],
      ["d", "other.c", "run", /^other.c:2:18$/],
      ["a", "util.c", "return \\zstotal", /^util.c:4:3$/],
      ["f", "main.c", "util", /^util.h:1:/],
      // Of the two functions of this name, the one under the cursor.
      ["g", "other.c", "{ \\zstidy", /^other.c:1:13$/],
    ] as const;
    for (const [key, file, word, target] of jumps) {
      await editor.edit(file, word);
      const start = await editor.place();
      await editor.type(`<C-\\>${key}`);
      await eventually(() => editor.place()).toMatch(target);
      await editor.type("<C-t>");
      expect(await editor.place()).toBe(start);
    }
  });

  test("several hits fill the quickfix list", async () => {
    const editor = await startEditor(program, { files: FILES });
    const lines = async () => (await editor.quickfix()).map((item) => /^[^:]+:\d+/.exec(item)![0]);
    const lists = [
      ["<C-\\>s", "tidy", ["main.c:2", "main.c:4"]],
      ["<C-\\>t", "tidy", ["main.c:2", "main.c:4", "other.c:1", "other.c:2"]],
      ["<C-\\>e", "return", ["main.c:5", "util.c:5"]],
      ["<C-\\>i", "util", ["main.c:1", "util.c:1"]],
      ["v4l<C-\\>e", "a + b", ["main.c:5", "util.c:4"]],
      [":CallTree find definition tidy|run<CR>", "tidy", ["main.c:2", "other.c:1", "other.c:2"]],
    ] as const;
    for (const [keys, word, hits] of lists) {
      await editor.run("cclose");
      await editor.edit("main.c", word);
      await editor.type(keys);
      await eventually(lines).toEqual(hits);
    }
    expect((await editor.quickfix())[2]).toBe("other.c:2:6 <<run>> void run(void) { tidy(); }");
    await editor.type("G<CR>");
    expect(await editor.place()).toBe("other.c:2:6");
    await editor.type("<C-t>");
    expect(await editor.place()).toBe("main.c:2:13");
  });

  test("a long list arrives whole", async () => {
    const editor = await startEditor(program, { files: crowd(350) });
    await editor.type(":CallTree find c busy<CR>");
    await eventually(() => editor.eval("getqflist({'size': 0, 'title': 0})")).toEqual({
      size: 350,
      title: "Calls of busy",
    });
  });

  test("<C-\\>< and <C-\\>> open trees, and no key of the user's is replaced", async () => {
    const editor = await startEditor(program, {
      files: CHAIN,
      vimrc: ["nnoremap <C-\\>g :mine<CR>"],
    });
    await editor.edit("lib/b.c", "void \\zsB");
    expect(await editor.call("maparg", "<C-\\>g", "n")).toBe(":mine<CR>");
    await editor.type("<C-\\><lt>");
    await eventually(() => editor.outline()).toEqual(["B", " A", "  main"]);
    await editor.type("q<C-\\>>");
    await eventually(() => editor.outline()).toEqual(["B", " C", "  D"]);

    await editor.run("let g:calltree = {'keymaps': 0}", "wincmd p");
    await editor.edit("a.c");
    expect(await editor.call("maparg", "<C-\\>s", "n")).toBe("");
  });
});

describe.each(NEOVIMS)("cscope's commands in %s", (program) => {
  test(":Cscope, :Cs and :Cstag, which falls back on the tags file", async () => {
    const files = { ...FILES, tags: "in_rust\tboot.rs\t2\n", "boot.rs": "\nin_rust:\n" };
    const editor = await startEditor(program, { files });
    const jumps = [
      ["Cscope find g add", "util.c:3:5"],
      ["Cs f 3 add", "main.c:5:10"],
      ["Cstag run", "other.c:2:6"],
      ["Cstag in_rust", "boot.rs:2:1"],
    ];
    for (const [command, target] of jumps) {
      await editor.run(command);
      await eventually(() => editor.place()).toBe(target);
    }
    await editor.run("Cstag nowhere");
    await eventually(() => editor.messages()).toContain("No definitions of nowhere.");
  });

  test("another plugin's command is left alone", async () => {
    const editor = await startEditor(program, { vimrc: ["command Cscope echo 'theirs'"] });
    expect((await editor.run("Cscope")).trim()).toBe("theirs");
  });

  test("setup() turns on vim.ui.select and turns off the keys", async () => {
    const editor = await startEditor(program, { files: FILES });
    await editor.edit("main.c");
    await editor.run(
      "lua require('calltree').setup({ picker = 'select', keymaps = false })",
      "lua vim.ui.select = function(items, how, choose) vim.g.offered = vim.tbl_map(how.format_item, items); choose(items[2]) end",
      "CallTree find g tidy",
    );
    await eventually(() => editor.place()).toBe("other.c:1:13");
    expect(await editor.eval("g:offered[0]")).toBe("main.c:2: <<tidy>> static void tidy(void) {}");
    await editor.type("<C-t>");
    expect(await editor.call("maparg", "<C-\\>s", "n")).toBe("");
  });
});

describe.each(EDITORS)("other languages in %s", (program) => {
  test("assembly and grammars have the keys of a source buffer", async () => {
    const files = {
      ...FILES,
      "boot.S": ".globl boot\nboot: call add\n",
      "parse.y": "%%\nsum: A { add(1, 2); };\n",
    };
    const editor = await startEditor(program, { files });
    for (const file of ["boot.S", "parse.y"]) {
      await editor.edit(file, "add");
      await editor.type("<C-\\>g");
      await eventually(() => editor.place()).toBe("util.c:3:5");
    }
  });
});
