import { once } from "node:events";
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { type Editor, eventually, NEOVIMS, startEditor } from "../editor/support/editor";
import { childrenOf, isRunning } from "../editor/support/processes";
import { makeFolder } from "../support/folder";
import { locationOf, noticeOf, startCalltree } from "./support/processes";
import { CHAIN } from "./support/samples";

async function askFromShells(root: string) {
  const commands = Array.from({ length: 3 }, () => startCalltree(root, ["find", "c", "c"]).ended);
  for (const result of await Promise.all(commands)) {
    expect(result).toMatchObject({ status: 0, stderr: "", stdout: expect.stringContaining("b.c") });
  }
}

async function expectTree(editor: Editor, outline: string[]) {
  await editor.openTree(`callers ${outline[0]}`, outline[0]);
  await eventually(() => editor.outline()).toEqual(outline);
}

test("two Neovims, a Vim and shells start together, lose their owner, and leave no process", async () => {
  const root = makeFolder(CHAIN);
  const programs = [NEOVIMS[0], NEOVIMS.at(-1)!, "vim"];
  const editors = await Promise.all(programs.map((program) => startEditor(program, { root })));
  for (const editor of editors) await editor.edit("c.c");
  const useAll = (outline: string[]) =>
    Promise.all([askFromShells(root), ...editors.map((editor) => expectTree(editor, outline))]);
  const backends = () => editors.flatMap((editor) => childrenOf(editor.process.pid));

  await useAll(["c", " b", "  a"]);
  await eventually(() => backends().includes(noticeOf(locationOf(root)).pid)).toBe(true);
  const { pid: owner } = noticeOf(locationOf(root));
  process.kill(owner, "SIGKILL");
  await eventually(() => isRunning(owner)).toBe(false);
  await useAll(["b", " a"]);

  // A shell's update reaches the trees that are open.
  fs.writeFileSync(path.join(root, "d.c"), "void b(void);\nvoid d(void) { b(); }\n");
  expect(await startCalltree(root, ["index"]).ended).toMatchObject({ status: 0 });
  for (const editor of editors) await eventually(() => editor.outline()).toEqual(["b", " a", " d"]);

  const started = backends();
  expect(started.length).toBeGreaterThanOrEqual(editors.length);
  const exits = editors.map((editor) => once(editor.process, "exit"));
  // Even an editor that gets no chance to stop its backend leaves none.
  for (const editor of editors) editor.process.kill("SIGKILL");
  await Promise.all(exits);
  await eventually(() => started.filter(isRunning)).toEqual([]);
});
