import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { BINDINGS } from "../../src/editor/tree/keys";
import { CHECKOUT } from "../support/folder";
import { EDITORS, eventually, NEOVIMS, startEditor } from "./support/editor";
import { CALLERS_OF_D, CHAIN } from "./support/projects";

describe.each(EDITORS)("the tree's keys in %s", (program) => {
  async function callersOfD(vimrc: string[] = []) {
    const editor = await startEditor(program, { files: CHAIN, vimrc });
    await editor.edit("lib/b.c", "D");
    await editor.openTree("", "D");
    return editor;
  }

  test("<CR>, gd, p, ]c and [c lead to the code", async () => {
    const editor = await callersOfD();
    await editor.select("B");
    await editor.type("<CR>");
    expect(await editor.place()).toBe("lib/b.c:6:12");
    await editor.type("<C-w>pjgd");
    expect(await editor.place()).toBe("a.c:2:6");
    await editor.type("<C-t>");
    expect(await editor.place()).toBe("lib/b.c:6:12");

    await editor.type("<C-w>pp");
    expect(await editor.call("TestPreview")).toEqual(["a.c", 3, 3]);
    expect(await editor.eval("&filetype")).toBe("calltree");
    await editor.type("G]c");
    expect(await editor.call("TestPreview")).toEqual(["b.c", 10, 10]);
    await eventually(() => editor.eval("getline('.')")).toMatch(/other 2\/2 +lib\/b.c:10$/);
    await editor.type("[c");
    expect(await editor.call("TestPreview")).toEqual(["b.c", 9, 3]);
    await editor.type("[c<CR>");
    expect(await editor.place()).toBe("lib/b.c:10:10");
    expect(await editor.call("TestPreview")).toEqual([]);
  });

  test("zo, zc, za, <Tab>, zR, zM and zs fold, and a deeper branch loads when opened", async () => {
    const editor = await callersOfD();
    await editor.select("C");
    for (const [close, open] of [
      ["zc", "zo"],
      ["za", "za"],
      ["<Tab>", "<Tab>"],
    ]) {
      await editor.type(close);
      expect(await editor.outline()).toEqual(["D", " C", " other"]);
      await editor.type(open);
      expect(await editor.outline()).toEqual(CALLERS_OF_D);
    }
    await editor.type("zM");
    expect(await editor.outline()).toEqual(["D"]);
    await editor.type("zR");
    expect(await editor.outline()).toEqual(CALLERS_OF_D);

    await editor.select("A");
    expect(await editor.eval("getline('.')")).toContain("▸ A");
    await editor.type("<Tab>");
    await eventually(() => editor.outline()).toContain("    main");
    await editor.type("k");
    await eventually(() => editor.call("TestHighlighted", "CallTreePath")).toEqual(["D", "C", "B"]);
    await editor.type("Gzs");
    expect(await editor.outline()).toEqual(["D", " C", " other"]);
  });

  test("<C-s>, <C-v> and <C-t> go to the call in a new window", async () => {
    const editor = await callersOfD();
    await editor.select("A");
    const tree = await editor.call("win_getid");
    for (const [key, shape] of [
      ["<C-s>", "[winnr('$'), winheight(0) < 30] == [3, 1]"],
      ["<C-v>", "[winnr('$'), winwidth(0) < 50] == [4, 1]"],
      ["<C-t>", "[winnr('$'), tabpagenr()] == [1, 2]"],
    ]) {
      await editor.call("win_gotoid", tree);
      await editor.type(key);
      expect([await editor.place(), await editor.eval(shape)]).toEqual(["a.c:3:3", 1]);
    }
  });

  test("h, l, J and K walk the tree", async () => {
    const editor = await callersOfD();
    const lineAfter = (keys: string) => editor.type(keys).then(() => editor.eval("line('.')"));
    expect([await lineAfter("jJ"), await lineAfter("J"), await lineAfter("K")]).toEqual([5, 5, 2]);
    expect([await lineAfter("jJ"), await lineAfter("jh"), await lineAfter("h")]).toEqual([3, 3, 3]);
    expect(await editor.outline()).toEqual(["D", " C", "  B", " other"]);
    expect(await lineAfter("h")).toBe(2);
    await editor.type("jljl");
    await eventually(() => editor.outline()).toContain("    main");
  });

  test("the preview follows the cursor until it is closed, and lists no buffers", async () => {
    const editor = await callersOfD();
    await editor.type("jp");
    expect(await editor.call("TestPreview")).toEqual(["b.c", 3, 3]);
    await editor.type("jj");
    await eventually(() => editor.call("TestPreview")).toEqual(["a.c", 3, 3]);
    expect(await editor.eval("[&filetype, buflisted('a.c'), getbufvar('a.c', '&ft')]")).toEqual([
      "calltree",
      0,
      "c",
    ]);
    await editor.type(":pclose<CR>k");
    await editor.run("sleep 100m");
    expect(await editor.call("TestPreview")).toEqual([]);
  });

  test("a click on a marker opens and closes, and one elsewhere does not", async () => {
    const editor = await callersOfD(["set mouse=a"]);
    await editor.click(2, 6);
    expect([await editor.eval("line('.')"), await editor.outline()]).toEqual([2, CALLERS_OF_D]);
    await editor.click(3, 5);
    await eventually(() => editor.outline()).toEqual(["D", " C", "  B", " other"]);
    await editor.click(3, 5);
    await eventually(() => editor.outline()).toEqual(CALLERS_OF_D);
    expect(await editor.eval("&filetype")).toBe("calltree");
  });

  test("the option keys adds, moves and removes keys, and g? knows", async () => {
    const keys = "{'<Space>': 'toggle', '|': 'vsplit', '<c-V>': v:false, 'x': 'close', 'J': 0}";
    const editor = await callersOfD([`let g:calltree = {'keys': ${keys}}`]);
    await editor.type("j ");
    expect(await editor.outline()).toEqual(["D", " C", " other"]);
    expect(await editor.eval("[maparg('<C-v>', 'n'), maparg('J', 'n')]")).toEqual(["", ""]);
    expect(await editor.eval("maparg('|', 'n')")).toContain("vsplit");
    await editor.type("g?");
    const help = program === "vim" ? "winbufnr(popup_list()[0])" : "''";
    expect(await editor.eval(`join(getbufline(${help}, 1, '$'))`)).toMatch(/q x +Close/);
    await editor.type("qx");
    expect(await editor.outline()).toEqual([]);

    await editor.run("let g:calltree = {}");
    await editor.openTree("D", "D");
    expect(await editor.eval("[maparg('|', 'n'), !empty(maparg('J', 'n'))]")).toEqual(["", 1]);
  });

  test("+ and - change the depth", async () => {
    const editor = await callersOfD();
    await editor.type("-");
    await eventually(() => editor.outline()).toEqual(["D", " C", "  B", " other"]);
    await editor.type("-");
    await eventually(() => editor.outline()).toEqual(["D", " C", " other"]);
    await editor.type("+");
    await eventually(() => editor.outline()).toEqual(["D", " C", "  B", " other"]);
    await editor.type("+");
    await eventually(() => editor.outline()).toEqual(CALLERS_OF_D);
    await editor.type("+");
    await eventually(() => editor.outline()).toEqual([
      "D",
      " C",
      "  B",
      "   A",
      "    main",
      " other",
    ]);
  });

  test("r, x and H change the tree, and <BS> undoes each", async () => {
    const editor = await callersOfD();
    await editor.select("B");
    await editor.type("zcr");
    await eventually(() => editor.outline()).toEqual(["B", " A", "  main"]);
    await editor.type("x");
    await eventually(() => editor.outline()).toEqual(["B", " C", "  D"]);
    await editor.type("GH");
    await eventually(() => editor.outline()).toEqual(["B", " C"]);

    await editor.type("<BS>");
    await eventually(() => editor.outline()).toEqual(["B", " C", "  D"]);
    await editor.type("<BS><BS>");
    await eventually(() => editor.outline()).toEqual(["D", " C", "  B", " other"]);
    expect(await editor.eval("line('.')")).toBe(3);
  });

  test("R reads the disk again and keeps what is open and closed", async () => {
    const editor = await callersOfD();
    await editor.select("A");
    await editor.type("zo");
    await eventually(() => editor.outline()).toContain("    main");
    await editor.type("zckzck<C-c>zcj");
    fs.writeFileSync(path.join(editor.root, "0.c"), "void D(void);\nvoid Added(void) { D(); }\n");
    await editor.type("R");
    await eventually(() => editor.outline()).toEqual(["D", " Added", " C", " other"]);
    expect(await editor.eval("getline('.')")).toContain("other");
    await editor.type("kzo");
    expect(await editor.outline()).toEqual(["D", " Added", " C", "  B", " other"]);
    await editor.type("zR");
    expect(await editor.outline()).toContain("    main");
  });

  test("Q lists every call", async () => {
    const editor = await callersOfD();
    await editor.type("Q");
    await eventually(() => editor.quickfix()).toEqual([
      "lib/b.c:3:3 C -> D",
      "lib/b.c:6:12 B -> C",
      "a.c:3:3 A -> B",
      "lib/b.c:9:3 other -> D",
      "lib/b.c:10:10 other -> D",
    ]);
    await editor.type("jj<CR>");
    expect(await editor.place()).toBe("a.c:3:3");
    expect(await editor.outline()).toEqual(CALLERS_OF_D);
  });

  test("S keeps a tree beside the next, and q closes each", async () => {
    const editor = await callersOfD();
    await editor.type("S");
    await editor.openTree("callees B", "B");
    expect([await editor.outline(0), await editor.outline(1)]).toEqual([
      CALLERS_OF_D,
      ["B", " C", "  D"],
    ]);
    await editor.type("q");
    expect([await editor.outline(0), await editor.outline(1)]).toEqual([CALLERS_OF_D, []]);
    await editor.type("<C-w>lq");
    expect(await editor.eval("[winnr('$'), &filetype]")).toEqual([1, "c"]);
  });

  test("g? shows the keys until it is closed", async () => {
    const editor = await callersOfD();
    const help = program === "vim" ? "winbufnr(get(popup_list(), 0, -1))" : "bufnr('')";
    const shown = () => editor.eval<string>(`join(getbufline(${help}, 1, '$'), "\\n")`);
    await editor.type("g?");
    for (const { help } of BINDINGS) expect(await shown()).toContain(help);
    await editor.type("q");
    expect(await shown()).not.toContain("Go to the call");
    expect(await editor.eval("&filetype")).toBe("calltree");
  });
});

test.each(NEOVIMS)("every key has a description in %s", async (program) => {
  const editor = await startEditor(program, { files: CHAIN });
  const described = () => editor.eval<string[]>("map(nvim_buf_get_keymap(0, 'n'), 'v:val.desc')");
  await editor.edit("a.c");
  expect(await described()).toContain("calltree: find definition");
  await editor.openTree("D", "D");
  expect(await described()).toContain("Next sibling");
});

test(":help lists every key and action", () => {
  const help = fs.readFileSync(path.join(CHECKOUT, "doc/calltree.txt"), "utf8");
  const words = new Set(help.split(/\s+/));
  expect(BINDINGS.flatMap(({ keys }) => keys).filter((key) => !words.has(key))).toEqual([]);
  expect(BINDINGS.filter(({ action }) => !words.has(action))).toEqual([]);
});
