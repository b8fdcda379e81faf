import { test } from "vitest";
import { EDITORS, eventually, startEditor } from "./support/editor";
import { CHAIN } from "./support/projects";

test.each(EDITORS)(
  ":CallTree explain in %s is about the cursor's name, or a row's call",
  async (program) => {
    const editor = await startEditor(program, { files: CHAIN, vimrc: ["set cmdheight=12"] });
    await editor.edit("a.c", "  B()");
    await editor.run("CallTree explain");
    await eventually(() => editor.messages()).toMatch(
      /B: call in A {2}a\.c:3:3\n {2}\[direct] function B/,
    );

    await editor.edit("a.c", "}");
    await editor.run("CallTree explain");
    await eventually(() => editor.messages()).toContain("There is no name here to explain.");

    await editor.openTree("D", "D");
    await editor.select("other");
    await editor.run("CallTree explain");
    await eventually(() => editor.messages()).toContain("D: call in other  lib/b.c:9:3");
  },
);
