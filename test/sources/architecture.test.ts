/** Trees that have a folder for each architecture, and no compilation database. */
import path from "node:path";
import { expect, test } from "vitest";
import { makeFolder, writeFiles } from "../support/folder";
import { calltree } from "../support/programs";
import { collect, includes } from "./collecting";

const NAMES = ["io", "types", "once", "errno", "made", "alien"];

const KERNEL = {
  "fs/a.c": `${includes(...NAMES.map((name) => `<asm/${name}.h>`))}void run(void) { in(); halt(); }`,
  ...Object.fromEntries(
    ["one", "two", "user"].flatMap((name) => [
      [`arch/${name}/include/asm/io.h`, "static inline void in(void) {}\nvoid halt(void);"],
      [`arch/${name}/include/uapi/asm/types.h`, ""],
      [`arch/${name}/halt.c`, "void halt(void) {}"],
      [`tools/arch/${name}/include/asm/io.h`, ""],
    ]),
  ),
  "arch/common/shared.c": "",
  "arch/one/user/halt.c": "void halt(void) {}",
  "arch/two/include/asm/alien.h": "",
  "include/asm-generic/io.h": "",
  "include/asm-generic/once.h": "",
  "include/uapi/asm-generic/errno.h": "",
  "tools/include/asm/once.h": "",
  "tools/include/asm/alien.h": "",
  "tools/t.c": includes("<asm/io.h>", "<asm/once.h>", '"arch/two/include/asm/alien.h"'),
};

const HEADERS = [
  "arch/one/include/asm/io.h",
  "arch/one/include/uapi/asm/types.h",
  "include/asm-generic/once.h",
  "include/uapi/asm-generic/errno.h",
];

test.each(["one", "arch/one/"])("--arch %s picks the files and the headers", async (name) => {
  const { paths, links, notes } = await collect(makeFolder(KERNEL), { architectures: [name] });
  expect(paths.filter((file) => /two|user/.test(file))).toEqual([]);
  expect(paths).toContain("arch/common/shared.c");
  expect(links["fs/a.c"]).toEqual(HEADERS);
  expect(links["tools/t.c"]).toEqual([
    "tools/arch/one/include/asm/io.h",
    "tools/include/asm/once.h",
  ]);
  expect(notes).toEqual([]);
});

test("the headers are found from a part of the tree, and an opened file keeps its own", async () => {
  const root = makeFolder({ ...KERNEL, "arch/two/halt.c": includes("<asm/io.h>") });
  const settings = { paths: ["fs"], architectures: ["one"], opened: ["arch/two/halt.c"] };
  const { links } = await collect(root, settings);
  expect(links["fs/a.c"]).toEqual(HEADERS);
  expect(links["arch/two/halt.c"]).toEqual(["arch/two/include/asm/io.h"]);
});

test("the first of several architectures hides the next", async () => {
  const { links } = await collect(makeFolder(KERNEL), { architectures: ["user", "two"] });
  expect(links["fs/a.c"]).toContain("arch/two/include/asm/alien.h");
  expect(links["fs/a.c"][0]).toBe("arch/user/include/asm/io.h");
});

test("a path picks among folders of any name", async () => {
  const root = makeFolder({
    "a.c": includes('"port.h"'),
    "ports/x/port.h": "",
    "ports/y/port.h": "",
  });
  expect((await collect(root, { architectures: ["ports/y"] })).links).toEqual({
    "a.c": ["ports/y/port.h"],
    "ports/y/port.h": [],
  });
});

test("an angled name is the include folder's before it is a neighbour's", async () => {
  const root = makeFolder({
    ...{ "include/net/b.h": "", "include/uapi/net/b.h": "", "arch/one/net/b.h": "" },
    ...{ "include/uapi/net/a.h": includes("<net/b.h>"), "arch/one/net/a.c": includes("<net/b.h>") },
  });
  expect((await collect(root)).links).toMatchObject({
    "include/uapi/net/a.h": ["include/net/b.h"],
    "arch/one/net/a.c": ["include/net/b.h"],
  });
});

test("the choice is offered, checked, remembered and forgotten", () => {
  const root = makeFolder(KERNEL);
  const callees = () => {
    const [{ trees }] = JSON.parse(calltree(root, "callees", "run", "--json").stdout);
    return trees[0].children.map(({ file, edge }) => `${file} ${edge}`);
  };
  expect(calltree(root, "index").stderr).toContain("arch/ has 3 architectures");
  const guesses = callees();
  expect(guesses).toContain("arch/two/halt.c guess");

  const refused = calltree(root, "index", "--arch", "six");
  expect([refused.status, refused.stderr]).toEqual([2, expect.stringContaining("one, two, user")]);
  calltree(root, "index", "--arch", "one");
  expect(callees()).toEqual(["arch/one/include/asm/io.h direct", "arch/one/halt.c direct"]);
  expect(calltree(root, "status").stdout).toContain("--arch one");
  calltree(root, "index", "--no-arch");
  expect(callees()).toEqual(guesses);
});

test.each([
  ["in the tree", "linux", "", "linux", undefined],
  ["in a folder of the tree", "linux/build", "../", "linux", undefined],
  ["in a folder of the tree, from there", "linux/build", "../", "linux/build", undefined],
  ["elsewhere", "obj", "TOP/linux/", "linux", "../obj/cscope.files"],
  ["elsewhere, from there", "obj", "TOP/linux/", "obj", undefined],
])("the list of a `make cscope` %s needs no option", async (_, build, prefix, from, nameFile) => {
  const top = makeFolder();
  const [linux, root] = [path.join(top, "linux"), path.join(top, from)];
  writeFiles(linux, { ...KERNEL, "arch/one/entry.S": "" });
  const names = [...Object.keys(KERNEL), "arch/one/entry.S"]
    .filter((file) => !/^arch\/(two|user)/.test(file))
    .map((file) => prefix.replace("TOP", top) + file);
  const made = "arch/one/include/generated/asm/made.h";
  writeFiles(path.join(top, build), {
    "cscope.files": `-k\n-q\n${names.join("\n")}\n`,
    [made]: "",
  });

  const { links, paths, notes } = await collect(root, { nameFile });
  const source = paths.find((file) => file.endsWith("fs/a.c"))!;
  expect(links[source].map((file) => path.resolve(root, file))).toEqual([
    ...HEADERS.map((file) => path.join(linux, file)),
    path.join(top, build, made),
  ]);
  expect(notes).toEqual([]);
});
