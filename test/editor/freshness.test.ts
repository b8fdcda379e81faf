import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { makeFolder, writeFiles } from "../support/folder";
import { EDITORS, eventually, startEditor } from "./support/editor";
import { CALLERS_OF_D, CHAIN } from "./support/projects";

const callerOfD = (name: string) => `void D(void);\nvoid ${name}(void) { D(); }\n`;

describe.each(EDITORS)("the index stays fresh in %s", (program) => {
  test("after a save, a return to the editor, a checkout, and before a query", async () => {
    const editor = await startEditor(program, {
      files: { ...CHAIN, ".git/HEAD": "ref: refs/heads/one\n" },
    });
    await editor.edit("lib/b.c", "D");
    await editor.openTree("", "D");
    await editor.type("<C-w>pGovoid saved(void) { D(); }<Esc>:write<CR>");
    await eventually(() => editor.outline()).toEqual([...CALLERS_OF_D, " saved"]);
    expect(await editor.eval("&filetype")).toBe("c");

    writeFiles(editor.root, { "x.c": callerOfD("outside") });
    await editor.run("doautocmd FocusGained");
    await eventually(() => editor.outline()).toContain(" outside");

    writeFiles(editor.root, {
      "x.c": callerOfD("checked_out"),
      ".git/HEAD": "ref: refs/heads/two\n",
    });
    await eventually(() => editor.outline()).toContain(" checked_out");

    writeFiles(editor.root, { "x.c": callerOfD("unannounced") });
    await editor.type(":CallTree find g unannounced<CR>");
    await eventually(() => editor.place()).toBe("x.c:2:6");
  });

  test("a file that is opened joins, though the list leaves it out", async () => {
    const files = { ...CHAIN, "cscope.files": "a.c\nlib/b.c\n", "extra.c": callerOfD("extra") };
    const editor = await startEditor(program, { files });
    await editor.openTree("D", "D");
    expect(await editor.outline()).toEqual(CALLERS_OF_D);
    await editor.type("<C-w>p:edit extra.c<CR>");
    await eventually(() => editor.outline()).toContain(" extra");
  });

  test("each buffer is asked about in its own project", async () => {
    const outside = makeFolder({ "shared.h": "void D(void);\n" });
    const second = makeFolder({
      "cscope.files": `-I ${outside}\nsrc/s.c\n`,
      "src/s.c": "#include <shared.h>\nvoid second(void) { D(); }\n",
    });
    const editor = await startEditor(program, { files: CHAIN });
    await editor.edit("lib/b.c", "D");
    await editor.openTree("", "D");
    await editor.type("q");
    await editor.edit(path.join(second, "src/s.c"), "D");
    await editor.openTree("", "D");
    await eventually(() => editor.outline()).toEqual(["D", " second"]);

    // A header from outside belongs to the project that includes it.
    await editor.type("gd");
    await editor.openTree("callees second", "second");
    expect(fs.readdirSync(outside)).toEqual(["shared.h"]);
  });

  test("index and status report on it", async () => {
    const editor = await startEditor(program, { files: CHAIN });
    await editor.run("CallTree index");
    await eventually(() => editor.messages()).toContain("Indexed 2 files (2 parsed).");
    await editor.run("CallTree status");
    await eventually(() => editor.messages()).toContain(`The index of ${editor.root} is ready.`);
  });
});
