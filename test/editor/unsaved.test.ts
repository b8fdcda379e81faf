import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { calltree } from "../support/programs";
import { EDITORS, eventually, startEditor } from "./support/editor";
import { childrenOf } from "./support/processes";
import { CALLERS_OF_D, CHAIN } from "./support/projects";

describe.each(EDITORS)("unsaved text in %s", (program) => {
  const start = () => startEditor(program, { files: CHAIN, vimrc: ["set hidden"] });

  test("a function that was only typed has its own tree, in this editor alone", async () => {
    const editor = await start();
    await editor.edit("lib/b.c", "void C");
    await editor.type("Ovoid typed(void) {<CR>other();<CR>}<Esc>");
    await editor.openTree("callees --depth 1", "typed");
    expect(await editor.outline()).toEqual(["typed", " other"]);
    expect(calltree(editor.root, "callees", "typed").status).toBe(1);
    expect(fs.readFileSync(path.join(editor.root, "lib/b.c"), "utf8")).toBe(CHAIN["lib/b.c"]);
  });

  test("an open tree follows typing, a save, and the loss of the changes", async () => {
    const editor = await start();
    await editor.edit("lib/b.c", "D");
    await editor.openTree("", "D");
    await editor.type("<C-w>pGovoid typed(void) { D(); }");
    await eventually(() => editor.outline()).toEqual([...CALLERS_OF_D, " typed"]);
    await editor.type("<Esc>:edit!<CR>");
    await eventually(() => editor.outline()).toEqual(CALLERS_OF_D);
    await editor.type("ggO<Esc>");
    await eventually(async () => (await editor.rows())[1]).toContain("lib/b.c:4");
    await editor.type("O<Esc>:write<CR>");
    await eventually(async () => (await editor.rows())[1]).toContain("lib/b.c:5");
  });

  test.each(["", ":write<CR>"])(
    "a jump right after typing lands on the call (%s)",
    async (then) => {
      const editor = await start();
      await editor.edit("lib/b.c", "D");
      await editor.openTree("", "D");
      await editor.select("other");
      await editor.type(
        `<C-w>pggOvoid first(void) {<CR>}<CR><CR><CR><CR><CR><Esc>${then}<C-w>p<CR>`,
      );
      await eventually(() => editor.place()).toBe("lib/b.c:16:3");
    },
  );

  test("hits count in every modified buffer, even one that has no file yet", async () => {
    const editor = await start();
    await editor.edit("lib/b.c");
    await editor.call("append", 0, ["", ""]);
    await editor.run("edit new.c", "call setline(1, 'void fresh(void) { C(); }')");
    await editor.type(":CallTree find c C<CR>");
    await eventually(() => editor.quickfix()).toEqual([
      "lib/b.c:8:12 <<B>> /* é */ C();",
      "new.c:1:20 <<fresh>> void fresh(void) { C(); }",
    ]);
  });

  test("CTRL-] goes from typed text to typed text", async () => {
    const editor = await start();
    await editor.edit("a.c");
    await editor.call("append", 0, ["static void C(void) {}", "void user(void) { C(); }"]);
    await editor.type("2GfC<C-]>");
    await eventually(() => editor.place()).toBe("a.c:1:13");
  });

  test("a new backend is told of it again", async () => {
    const editor = await start();
    await editor.edit("lib/b.c", "D");
    await editor.call("append", "$", "void typed(void) { D(); }");
    await editor.openTree("", "D");
    for (const backend of childrenOf(editor.process.pid)) process.kill(backend, "SIGKILL");
    await eventually(() => editor.messages()).toContain("was restarted");
    await editor.openTree("callees typed", "typed (callees)");
    expect(await editor.outline()).toEqual(["typed", " D"]);
  });
});
