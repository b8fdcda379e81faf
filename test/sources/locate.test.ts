import fs from "node:fs";
import path from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { locateProject } from "../../src/sources/locate";
import { toAbsolutePath, toProjectPath } from "../../src/sources/paths";
import { makeFolder, writeFiles } from "../support/folder";
import { link } from "./collecting";

test.each([
  [["p/.git/HEAD"], "p/src", "p"],
  [["p/cscope.files"], "p/src", "p"],
  [["p/build-arm/compile_commands.json"], "p/src", "p"],
  [["p/out/compile_commands.json"], "p", "p"],
  [["p/.git/HEAD", "p/lib/compile_commands.json"], "p/lib/src", "p/lib"],
  [["p/.calltree/settings.json", "p/lib/.git"], "p/lib", "p"],
  [["p/.git/HEAD", "p/lib/.calltree/.gitignore"], "p/lib", "p"],
  [["p/build/compile_commands.json"], "p/build/CMakeFiles", "p"],
  [["p/build-arm/compile_commands.json", "p/Makefile"], "p/build-arm", "p"],
  [["p/build/Debug/compile_commands.json"], "p/src", "p"],
  [["p/build/Debug/compile_commands.json", "p/CMakeLists.txt"], "p/build/Debug", "p"],
  [["p/out/build/x64/compile_commands.json", "p/.git"], "p/out/build/x64/lib", "p"],
  [["build/p/compile_commands.json"], "build/p/src", "build/p"],
  [["build/p/compile_commands.json", "build/p/.git"], "other", "other"],
  [["p/compile_flags.txt"], "p/src", "p"],
  [["p/.clangd"], "p/src", "p"],
  [["p/.git", "p/test/.clangd"], "p/test", "p"],
  [["buildroot/compile_commands.json"], "buildroot/src", "buildroot"],
  [["builder/compile_commands.json", "builder/CMakeLists.txt", ".git"], "builder", "builder"],
])("with %j, the root from %s is %s", (files, from, root) => {
  const top = makeFolder(Object.fromEntries([...files, `${from}/a.c`].map((name) => [name, ""])));
  expect(locateProject({ from: path.join(top, from) })).toEqual({
    root: path.join(top, root),
    index: path.join(top, root, ".calltree"),
  });
});

test("an index elsewhere remembers its root, unless that is gone or overruled", () => {
  const from = makeFolder({ "ix/settings.json": '{"root":"../p"}', "p/a.c": "", ".git": "" });
  expect(locateProject({ from, index: "ix" }).root).toBe(path.join(from, "p"));
  expect(locateProject({ from, index: "ix", root: "." }).root).toBe(from);
  fs.rmSync(path.join(from, "p"), { recursive: true });
  expect(locateProject({ from, index: "ix" }).root).toBe(from);
  expect(() => locateProject({ from, root: "p" })).toThrow("is not a folder");
});

test("a read-only root keeps its index in the cache, where it is found from below", () => {
  const [root, cache] = [makeFolder({ "src/a.c": "" }), makeFolder()];
  vi.stubEnv("XDG_CACHE_HOME", cache);
  // Permissions cannot show this where the tests run as the superuser.
  const access = vi.spyOn(fs, "accessSync").mockImplementation(() => {
    throw new Error("EROFS");
  });
  onTestFinished(() => void vi.unstubAllEnvs());
  const { index } = locateProject({ from: root, root });
  access.mockRestore();
  expect(index).toBe(path.join(cache, "calltree", root, ".calltree"));

  writeFiles(index, { "settings.json": "{}" });
  expect(locateProject({ from: path.join(root, "src") })).toEqual({ root, index });
});

test("a file has one project path, however it is reached", () => {
  const top = makeFolder({ "real/src/a.h": "", "real-too/b.h": "" });
  link(top, "opened", "real");
  link(top, "real/build/a.h", "../src/a.h");
  const root = path.join(top, "opened");
  for (const way of ["src/a.h", "build/a.h", `${root}/src/a.h`, `${top}/real/src/../src/a.h`]) {
    expect(toProjectPath(root, way)).toBe("src/a.h");
  }
  expect(toProjectPath(root, `${top}/real/new/c.h`)).toBe("new/c.h");
  expect(toProjectPath(root, "../real-too/b.h")).toBe(`${top}/real-too/b.h`);
  expect(toAbsolutePath(root, "src/a.h")).toBe(`${root}/src/a.h`);
});
