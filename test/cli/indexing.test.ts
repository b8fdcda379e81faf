import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { ensureCscopeFile } from "../../src/cscope/database-file";
import { makeFolder, writeFiles } from "../support/folder";
import { calltree, calltreeCscope } from "../support/programs";
import { openAt } from "../support/project";

const SOURCES = { ".git/HEAD": "", "a.c": "void a(){}\n", "lib/b.c": "void b(){}\n" };

const filesOf = (root: string) => calltree(root, "files").lines;

test("index reports its work, and --no-update leaves an edit unseen", () => {
  const root = makeFolder(SOURCES);
  expect(calltree(root, "index")).toMatchObject({
    stdout: "The index has 2 files: 2 files parsed.\n",
    stderr: "",
  });
  expect(calltree(root, "index").stdout).toBe("The index has 2 files: up to date.\n");
  expect(JSON.parse(calltree(root, "index", "--rebuild", "-j1", "--json").stdout).parsed).toBe(2);
  writeFiles(root, { "c.c": "void c(){ a(); }\n" });
  expect(calltree(root, "callers", "a", "--no-update").stdout).toBe("a  a.c:1  no callers\n");
  expect(calltree(root, "callers", "a").stdout).toContain("└─ c");
});

test("paths are relative to the current folder, and are remembered until --auto", () => {
  const root = makeFolder({
    ...SOURCES,
    "lib/list.txt": "b.c\n",
    "lib/db/compile_commands.json":
      '[{"directory": "../..", "command": "cc -c a.c", "file": "a.c"}]',
    "lib/make.log": "cc -c lib/b.c\n",
  });
  const chosen = (...args) => {
    expect(calltree(path.join(root, "lib"), "index", ...args).status).toBe(0);
    return filesOf(root);
  };
  expect(chosen(".")).toEqual(["lib/b.c"]);
  expect(chosen("-p", "db")).toEqual(["a.c"]);
  expect(chosen("-i", "list.txt")).toEqual(["lib/b.c"]);
  expect(chosen("--auto")).toEqual(["a.c", "lib/b.c"]);
  expect(chosen("--build-log", "make.log")).toEqual(["lib/b.c"]);
});

test("every remembered flag has a way back", () => {
  const root = makeFolder(SOURCES);
  const options = () => calltree(root, "status").stdout.match(/(?<=^.{9})-.*/gm);
  calltree(root, "index", "--system", "--all", "--exclude", "lib/**", "-e", "-DX=1");
  calltree(root, "index");
  expect(options()).toEqual(["--system", "--all", "--exclude lib/**", "-e -DX=1"]);
  expect(filesOf(root)).toEqual(["a.c"]);
  calltree(root, "index", "--no-system", "--no-all", "--no-exclude", "--no-extra-arg");
  expect(options()).toBeNull();
  expect(filesOf(root)).toEqual(["a.c", "lib/b.c"]);
});

test("--root and --index keep the project's folder untouched", () => {
  const [root, elsewhere] = [makeFolder(SOURCES), makeFolder()];
  calltree(elsewhere, "index", "--root", root, "--index", "idx");
  expect(calltree(elsewhere, "--index", "idx", "files", "--no-update").lines).toHaveLength(2);
  expect(fs.readdirSync(root).sort()).toEqual([".git", "a.c", "lib"]);
});

test("status creates no index, and names the skipped files of one", () => {
  const root = makeFolder({ ...SOURCES, "blob.c": Buffer.from([1, 0, 0, 0, 0, 2, 3, 0, 0]) });
  expect(calltree(root, "status").stdout).toContain("not built");
  expect(fs.existsSync(path.join(root, ".calltree"))).toBe(false);
  expect(calltree(root, "index").stdout).toContain("1 file skipped");
  expect(calltree(root, "status").stdout).toMatch(/^Skipped +blob.c: binary/m);
  expect(JSON.parse(calltree(root, "status", "--json").stdout)).toMatchObject({
    root,
    state: "ready",
    definitions: 2,
  });
});

test("an unfinished index gets a warning, and cscope's protocol, which has none, finishes it", async () => {
  const names = Array.from({ length: 3000 }, (_, n) => `f${n}`);
  const root = makeFolder(Object.fromEntries(names.map((name) => [`${name}.c`, `int ${name};`])));
  const project = await openAt(root);
  const stop = new AbortController();
  project.subscribe((event) => event.type === "progress" && stop.abort());
  await expect(project.update({ jobs: 1 }, stop)).rejects.toThrow();
  await project.close();

  expect(calltree(root, "files", "--no-update").stderr).toContain("The index is incomplete");
  const database = ensureCscopeFile(project.location);
  expect(calltreeCscope(root, "-dL1f.*", "-f", database).lines).toHaveLength(names.length);
  expect(calltree(root, "files", "--no-update").stderr).toBe("");
});
