/** The samples are what the real tools wrote for this small project, with its folder renamed. */
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { makeFolder } from "../support/folder";
import { collect, includes } from "./collecting";

const DEMO = {
  "app/main.c": includes("<util.h>", '"spaced.h"'),
  "lib/util.c": includes("<util.h>"),
  "lib/include/util.h": "",
  "my inc/spaced.h": "",
  "unbuilt/util.h": "",
};

const DEMO_LINKS = {
  "app/main.c": ["lib/include/util.h", "my inc/spaced.h"],
  "lib/include/util.h": [],
  "lib/util.c": ["lib/include/util.h"],
  "my inc/spaced.h": [],
};

const sample = (name: string) => fs.readFileSync(path.join(__dirname, "samples", name));
const collectLog = (log: string | Buffer) =>
  collect(makeFolder({ ...DEMO, "build.log": log }), { buildLog: "build.log" });

test.each(["cmake-make", "cmake-ninja", "meson", "bear", "clang-mj"])(
  "the database of %s",
  async (tool) => {
    const root = makeFolder({ ...DEMO, "build/compile_commands.json": sample(`${tool}.database`) });
    expect((await collect(root)).links).toEqual(DEMO_LINKS);
  },
);

test("the database of the kernel's gen_compile_commands.py", async () => {
  const root = makeFolder({
    "build/compile_commands.json": sample("kernel.database"),
    "build/include/generated/autoconf.h": "",
    "include/linux/kconfig.h": includes("<generated/autoconf.h>"),
    "fs/open.c": includes("<asm/io.h>"),
    "arch/arm/include/asm/io.h": "",
    "arch/x86/include/asm/io.h": "",
  });
  const { links, defines } = await collect(root);
  expect(links["fs/open.c"]).toEqual(["include/linux/kconfig.h", "arch/x86/include/asm/io.h"]);
  expect(defines["build/include/generated/autoconf.h"]).toContain('KBUILD_MODNAME="open"');
});

test.each(["make-n", "cmake-make", "ninja", "meson"])("the log of %s", async (tool) => {
  const { links, defines } = await collectLog(sample(`${tool}.output`));
  expect(links).toEqual(DEMO_LINKS);
  expect(defines["app/main.c"]).toContain('NAME="a b"');
});

const UTIL = "cc -Iinclude -c util.c";
const MAIN = "cc -I../lib/include '-I../my inc' -c main.c";

test.each(
  Object.entries({
    "a parallel make": [
      "make[1]: Entering directory `/ci/demo/lib'",
      "make[1]: Entering directory `/ci/demo/app'",
      UTIL,
      "make[1]: Leaving directory `/ci/demo/lib'",
      "make[1]: *** No rule to make target '/ci/x.h', needed by 'all'.  Stop.",
      MAIN,
    ],
    "a make in German": [
      "make[1]: Verzeichnis „/ci/demo/lib“ wird betreten",
      UTIL,
      "make[1]: Verzeichnis „/ci/demo/lib“ wird verlassen",
      `cd app; ${MAIN}`,
    ],
    "subshells, wrappers and noise": [
      `set -e; echo cc -c unbuilt.c; (cd lib && ccache ${UTIL}) && (cd app && ${MAIN} 2>err.c)`,
      "lib/util.c:1:1: warning: don't do that",
      "  CC      other.c",
      "/usr/bin/install -c -m 644 example.c /usr/share",
    ],
    "a CI service": [
      `2026-01-02T03:04:05.6789Z \x1b[32mcd lib && ${UTIL}\x1b[0m\r`,
      `[03:04:06] sh -c "cd app && ${MAIN}"\r`,
    ],
    "automake and libtool": [
      "gmake[2]: Entering directory '/ci/demo/obj'",
      "depbase=`echo util.lo | sed 's|[^/]*$|.deps/&|'`;\\",
      "/bin/sh ./libtool --tag=CC --mode=compile gcc -I../lib/include -MF $depbase.Tpo \\",
      "  -c -o util.lo `test -f 'lib/util.c' || echo '../'`lib/util.c &&\\",
      "mv -f $depbase.Tpo $depbase.Plo",
      "libtool: compile:  gcc -I../lib/include '-I../my inc' -c ../app/main.c -o main.o",
    ],
    xcodebuild: [
      "CompileC /b/util.o /Users/dev/demo/lib/util.c normal arm64 c com.apple.compilers.llvm.clang",
      "    cd /Users/dev/demo",
      "    /Applications/Xcode.app/usr/bin/clang -x c -std\\=gnu11 -Ilib/include -c /Users/dev/demo/lib/util.c",
      "    cd /Users/dev/demo/app",
      "    /Applications/Xcode.app/usr/bin/clang -x c -I../lib/include -I../my\\ inc -c main.c",
    ],
    "Ninja on Windows": [
      "[1/2] C:\\VC\\cl.exe /nologo -IC:\\demo\\lib\\include /Foutil.c.obj -c C:\\demo\\lib\\util.c",
      '[2/2] C:\\VC\\cl.exe -IC:\\demo\\lib\\include -I"C:\\demo\\my inc" -c C:\\demo\\app\\main.c',
    ],
    "two sources for one command": ["gcc -Ilib/include -I'my inc' app/main.c lib/util.c -o app"],
    "an unknown compiler": ["xt-xcc -Ilib/include -I'my inc' -c app/main.c lib/util.c"],
  }),
)("a log in the manner of %s", async (_, lines) => {
  const { links, skipped } = await collectLog(lines.join("\n"));
  expect({ links, skipped }).toEqual({ links: DEMO_LINKS, skipped: [] });
});

test("a log is never run", async () => {
  const mark = path.join(makeFolder(), "ran");
  const { paths } = await collectLog(
    `touch ${mark}; cc $(touch ${mark}) \`touch ${mark}\` lib/util.c`,
  );
  expect(paths).toEqual(["lib/util.c"]);
  expect(fs.existsSync(mark)).toBe(false);
});

test("a quiet build's log gets advice", async () => {
  await expect(collectLog("  CC  main.o\n")).rejects.toThrow(/no compiler commands.*make -nkw/);
});
