import path from "node:path";
import { expect, test } from "vitest";
import { makeFolder } from "../support/folder";
import { eventually, startEditor } from "./support/editor";
import { childrenOf, isRunning } from "./support/processes";
import { CHAIN } from "./support/projects";

test("Vim's :cscope connects at first use, sees saves, and follows the project", async () => {
  const editor = await startEditor("vim", { files: CHAIN, vimrc: ["set cscoperelative"] });
  await editor.edit("a.c");
  expect(childrenOf(editor.process.pid)).toEqual([]);
  await editor.type(":cs find g C<CR>");
  await eventually(() => editor.place()).toMatch(/^lib\/b.c:2:/);

  await editor.type("Govoid late(void) { D(); }<Esc>:write<CR>:cd lib<CR>gg");
  await editor.openTree("late", "late");
  await editor.type("q:cstag late<CR>");
  await eventually(() => editor.place()).toMatch(/^lib\/b.c:12:/);

  const second = makeFolder({
    "it's; odd/cscope.files": "c.c\n",
    "it's; odd/c.c": "\nvoid C(void) {}\n",
  });
  await editor.edit(path.join(second, "it's; odd/c.c"));
  await editor.type(":cs find g C<CR>");
  await eventually(() => editor.eval("[expand('%:t'), line('.')]")).toEqual(["c.c", 2]);

  const children = childrenOf(editor.process.pid);
  expect(children).toHaveLength(2);
  editor.process.kill("SIGKILL");
  await eventually(() => children.filter(isRunning)).toEqual([]);
});

test("with 'cscopetag', CTRL-] connects too", async () => {
  const editor = await startEditor("vim", { files: CHAIN, vimrc: ["set cscopetag"] });
  await editor.edit("a.c", "B");
  await editor.type("<C-]>");
  await eventually(() => editor.place()).toMatch(/^lib\/b.c:5:/);
});

test.each(["set cscopeprg=gtags-cscope", "let g:calltree = {'cscope': 0}"])(
  "after `%s` it does not connect",
  async (setting) => {
    const editor = await startEditor("vim", { files: CHAIN, vimrc: [setting] });
    await editor.edit("a.c");
    await editor.type(":cs find g C<CR>");
    expect(await editor.messages()).toContain("E567");
    expect(childrenOf(editor.process.pid)).toEqual([]);
  },
);
