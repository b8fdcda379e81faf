import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { holds } from "../support/cases";
import { makeFolder, writeFiles } from "../support/folder";
import { openAt } from "../support/project";

test("a #line brings in no grammar from outside the project, however it names it", async () => {
  const folder = makeFolder();
  const generated = (grammar: string, name: string) =>
    `#line 3 "${grammar}"\nvoid ${name}(void) {}\n`;
  writeFiles(folder, {
    "g.y": "%%\n%%\nvoid one(void) {}\n",
    "root/a.c": generated("../g.y", "one"),
    "root/b.c": generated(path.join(folder, "g.y"), "two"),
    "root/c.c": generated("link.y", "three"),
  });
  const root = path.join(folder, "root");
  fs.symlinkSync(path.join(folder, "g.y"), path.join(root, "link.y"));
  const project = await openAt(root);
  await project.update({ settings: { paths: ["a.c", "b.c", "c.c"] } });
  expect((await project.status({})).files).toBe(3);
  for (const place of ["one a.c:2", "two b.c:2", "three c.c:2"]) {
    expect(await holds(project, `defined ${place}`)).toBe(true);
  }
});
