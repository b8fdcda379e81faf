/** `require("calltree").query()` */
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { CHECKOUT } from "../support/folder";
import { type Editor, eventually, NEOVIMS, startEditor } from "./support/editor";
import { CHAIN } from "./support/projects";

const VARIABLE = "int v;\nvoid set(void) { v = 1; }\nint get(void) { return v; }\n";

async function query(editor: Editor, request: string | string[]) {
  const keep =
    "function(err, answer, root) _G.got = { err = err, answer = answer, root = root } end";
  await editor.run("lua _G.got = nil");
  await editor.call("luaeval", `require("calltree").query(_A, ${keep}) and 0`, request);
  await eventually(() => editor.call("luaeval", "_G.got ~= nil")).toBe(true);
  return editor.call<{ err?: string; answer?: unknown; root?: string }>("luaeval", "_G.got");
}

describe.each(NEOVIMS)("a script in %s", (program) => {
  test("gets the command line's JSON, and nothing opens", async () => {
    const editor = await startEditor(program, { files: { ...CHAIN, "v.c": VARIABLE } });
    for (const request of [
      "callers D",
      "callees main --depth 1",
      "path main D",
      "users v --writes",
      "find c D",
      ["find", "text", "if (1)"],
    ]) {
      const got = await query(editor, request);
      const words = typeof request === "string" ? request.split(" ") : request;
      const command = [path.join(CHECKOUT, "bin/calltree"), ...words, "--json"];
      const printed = execFileSync(process.execPath, command, { cwd: editor.root }).toString();
      const answer = JSON.parse(printed, (_, value) => value ?? undefined);
      expect(got).toEqual({ answer, root: editor.root });
    }
    expect(await editor.eval("[winnr('$'), getqflist()]")).toEqual([1, []]);
  });

  test("asks about the cursor, is told of faults, and may cancel", async () => {
    const editor = await startEditor(program, { files: CHAIN });
    await editor.edit("a.c", "A();");
    await editor.run(`lua require("calltree").query("callers", function() _G.late = true end)()`);
    expect((await query(editor, "callers")).answer).toMatchObject([{ target: "A" }]);
    expect(await editor.call("luaeval", "_G.late == nil")).toBe(true);
    expect((await query(editor, "find g nothing")).answer).toEqual([]);
    expect((await query(editor, "callers othr")).err).toMatch(/Did you mean other/);
    expect((await query(editor, "status")).err).toBe('"status" is not a tree or a search.');
    expect(await editor.messages()).not.toContain("calltree");
    await expect(editor.run('lua require("calltree").query({ a = 1 })')).rejects.toThrow("takes a");
  });

  test("the help's picker works as it is printed", async () => {
    const help = fs.readFileSync(path.join(CHECKOUT, "doc/calltree.txt"), "utf8");
    const [, picker] = /A picker of [^>]*>\n(.*?)\n</s.exec(help)!;
    const editor = await startEditor(program, { files: { ...CHAIN, "picker.lua": picker } });
    await editor.edit("lib/b.c", "C(void");
    await editor.run(
      "lua vim.ui.select = function(items, how, done) _G.shown = how.format_item(items[1]) done(items[1]) end",
      "luafile picker.lua",
    );
    await eventually(() => editor.place()).toBe("lib/b.c:6:12");
    expect(await editor.call("luaeval", "_G.shown")).toBe("B direct");
  });
});
