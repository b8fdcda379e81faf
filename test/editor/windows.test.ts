/** Trees among tab pages, sessions and screens of changing size. */
import { once } from "node:events";
import { describe, expect, test } from "vitest";
import { CHECKOUT } from "../support/folder";
import { EDITORS, eventually, type Setup, startEditor } from "./support/editor";
import { CALLERS_OF_D, CHAIN } from "./support/projects";

const TREE_BUFFERS = "len(filter(getbufinfo(), 'v:val.name =~# \"^calltree:\"'))";

describe.each(EDITORS)("windows in %s", (program) => {
  async function callersOfD(setup: Setup = {}) {
    const editor = await startEditor(program, { files: CHAIN, ...setup });
    await editor.edit("lib/b.c", "D");
    await editor.openTree("", "D");
    return editor;
  }

  test("each tab page has its own tree, which goes with it", async () => {
    const editor = await callersOfD();
    await editor.type(":tabnew a.c<CR>");
    await editor.openTree("callees B", "B");
    await editor.type(":CallTree toggle<CR>gT");
    expect(await editor.outline()).toEqual(CALLERS_OF_D);
    await editor.type("gt:CallTree toggle<CR>");
    expect(await editor.outline()).toEqual(["B", " C", "  D"]);
    await editor.type(":tabclose<CR>");
    await eventually(() => editor.eval(TREE_BUFFERS)).toBe(1);
    expect(await editor.outline()).toEqual(CALLERS_OF_D);
  });

  test("a tree that comes late opens in the tab page that asked", async () => {
    const editor = await startEditor(program, { files: CHAIN });
    await editor.run("edit a.c", "CallTree D", "tabnew");
    await eventually(() => editor.eval("tabpagewinnr(1, '$')")).toBe(2);
    expect(await editor.eval("[tabpagenr(), winnr('$')]")).toEqual([2, 1]);
  });

  test("a session comes back without its trees, in this editor or another", async () => {
    const editor = await callersOfD();
    await editor.run("tab split", "topleft split a.c", "mksession s.vim");
    const other = await startEditor(program, { root: editor.root });
    await other.run("source s.vim");
    await eventually(() => other.eval(TREE_BUFFERS)).toBe(0);
    expect(await other.eval("[tabpagewinnr(1, '$'), tabpagewinnr(2, '$')]")).toEqual([1, 1]);
    await other.openTree("callers D", "D");

    await editor.run("source s.vim");
    await editor.openTree("callees B", "B");
    expect(await editor.messages()).not.toMatch(/E\d+/);
  });

  test("a smaller screen leaves the code its room", async () => {
    const editor = await callersOfD();
    const resize = (columns: number) =>
      editor.run(`set columns=${columns}`, "doautocmd VimResized");
    const layout = () => editor.eval("[winlayout()[0], winwidth(1)]");
    await resize(80);
    await eventually(layout).toEqual(["col", 80]);
    await editor.type(":CallTree toggle<CR>");
    await resize(200);
    await eventually(() => editor.eval("getbufvar('calltree://', 'calltree_place').size")).toBe(90);
    await editor.type(":CallTree toggle<CR>");
    await eventually(layout).toEqual(["row", 109]);
    await resize(140);
    await eventually(layout).toEqual(["row", 80]);
  });

  test(":q in the last window of code takes the tree along, unless it fails", async () => {
    const editor = await callersOfD({ vimrc: ["set nohidden"] });
    await editor.type("p<C-w>p:split<CR>:q<CR>");
    expect(await editor.eval("winnr('$')")).toBe(3);
    await editor.run("2wincmd w", "call setline(1, 'changed')");
    await expect(editor.run("quit")).rejects.toThrow("E37");
    await eventually(() => editor.outline()).toEqual(CALLERS_OF_D);

    const exited = once(editor.process, "exit");
    await editor.call("execute", "call timer_start(50, {-> execute('quit!')})");
    expect(await exited).toEqual([0, null]);
  });

  test("a mistyped option is told once, and stops nothing", async () => {
    const options = "{'dept': 1, 'size': 'big', 'hide': ['a('], 'keys': {'X': 'jump'}, 'depth': 1}";
    const vimrc = [`let g:calltree = ${options}`, "set cmdheight=10"];
    const editor = await callersOfD({ vimrc });
    await editor.openTree("callers C", "C");
    expect(await editor.outline()).toEqual(["C", " B"]);
    expect((await editor.messages()).match(/calltree: .*/g)?.sort()).toEqual([
      'calltree: "X" in the option "keys" has no action. See :help calltree-keys.',
      'calltree: The option "hide" must be a list, each item a name or a regex.',
      'calltree: The option "size" must be a whole number from 0.',
      'calltree: There is no option "dept". Did you mean "depth"?',
    ]);
  });

  test("suggestions fit one line of 80 columns", async () => {
    const names = ["one", "two", "six"].map((end) => `a_rather_long_name_${end}`);
    const files = { "a.c": names.map((name) => `void ${name}(void) {}\n`).join("") };
    const editor = await startEditor(program, { files });
    await editor.run("set columns=80 cmdheight=1 showcmd", "CallTree a_rather_long_name_on");
    await eventually(() => editor.messages()).toMatch(/Did you mean a_rather_long_name_one\b/);
    expect((await editor.messages()).split("\n").at(-1)!.length).toBeLessThan(69);
  });

  test("completion forgives gaps where nothing starts so", async () => {
    const editor = await callersOfD({ files: { ...CHAIN, "v.c": "int opens; struct Opener {};" } });
    const complete = (line: string) =>
      editor.call("calltree#complete#calltree", line.split(" ").at(-1), line, line.length);
    expect(await complete("CallTree callers otr")).toEqual(["other"]);
    expect(await complete("CallTree callers A")).toEqual(["A"]);
    expect(await complete("CallTree users o")).toEqual(["opens"]);
    expect(await complete("CallTree derived opnr")).toEqual(["Opener"]);
    expect(await complete("CallTree includers lbb")).toEqual(["lib/b.c"]);
  });

  test("loaded late, the plugin gives open buffers their keys", async () => {
    const editor = await startEditor(program, { files: CHAIN, plugin: "/nowhere" });
    await editor.run("set hidden", "edit a.c", "edit lib/b.c", "split notes.txt");
    await editor.run(
      `let &rtp .= ',' . ${JSON.stringify(CHECKOUT)}`,
      "runtime plugin/calltree.vim",
    );
    for (const file of ["a.c", "lib/b.c"]) {
      await editor.run(`buffer ${file}`);
      expect(await editor.eval("[maparg('<C-\\>g', 'n'), &tagfunc]")).toEqual([
        "<Plug>(calltree-find-definition)",
        "calltree#tags#find",
      ]);
    }
  });
});
