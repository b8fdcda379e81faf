/** The stored graph in the editors: the background work, and trees that come early and fill in. */
import fs from "node:fs";
import path from "node:path";
import { setTimeout as delay } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { makeFolder } from "../support/folder";
import { calltree } from "../support/programs";
import { withFault } from "../trust/support/processes";
import { EDITORS, eventually, startEditor } from "./support/editor";
import { CALLERS_OF_D, CHAIN } from "./support/projects";

const FILES = { ...CHAIN, "apart.c": "void apart(void) {}\n" };
const resolvedIn = (root: string) => JSON.parse(calltree(root, "status", "--json").stdout).resolved;

describe.each(EDITORS)("resolving in %s", (program) => {
  test("goes on in the background, and again after a save", async () => {
    const editor = await startEditor(program, { files: FILES });
    await editor.openTree("callers D", "D");
    await eventually(() => resolvedIn(editor.root)).toEqual({ files: 3, of: 3 });
    await editor.type("q");
    await editor.edit("apart.c");
    await editor.type("Govoid saved(void) {}<Esc>:write<CR>:CallTree find g saved<CR>");
    await eventually(() => editor.place()).toBe("apart.c:2:6");
    await eventually(() => resolvedIn(editor.root)).toEqual({ files: 3, of: 3 });
  });

  test("is only of what queries need, with background off", async () => {
    const editor = await startEditor(program, {
      files: FILES,
      vimrc: ["let g:calltree = {'background': v:false}"],
    });
    await editor.openTree("callers D", "D");
    await eventually(() => editor.outline()).toEqual(CALLERS_OF_D);
    // Three times as long as the background work would wait.
    await delay(1500);
    expect(resolvedIn(editor.root)).toEqual({ files: 2, of: 3 });
  });

  test("lets a tree come early, marked incomplete, fills it in, and keeps its rows meanwhile", async () => {
    const slow = `void D(void);\nvoid late(void) { D(); }\n/*${" ".repeat(700_000)}*/\n`;
    const root = makeFolder({ ...CHAIN, "slow.c": slow });
    calltree(root, "index", "--root", ".");
    const until = path.join(makeFolder(), "go");
    const editor = await startEditor(program, {
      root,
      env: withFault({ stallOn: "slow.c", until }),
    });
    await editor.openTree("callers D", "D");
    expect((await editor.rows())[0]).toContain("incomplete");
    expect((await editor.rows())[0]).not.toContain("no callers");
    fs.writeFileSync(until, "");
    await eventually(() => editor.outline()).toEqual([...CALLERS_OF_D, " late"]);
    await eventually(async () => (await editor.rows())[0]).not.toContain("incomplete");

    fs.rmSync(until);
    // Each file that names it is resolved again.
    fs.writeFileSync(path.join(root, "d.h"), "void D(void);\n");
    await editor.type(":CallTree index<CR>");
    await eventually(async () => (await editor.rows())[0]).toContain("incomplete");
    expect(await editor.outline()).toEqual([...CALLERS_OF_D, " late"]);
    fs.writeFileSync(until, "");
    await eventually(async () => (await editor.rows())[0]).not.toContain("incomplete");
  });
});
