/** Random small projects. */
import fc from "fast-check";
import { writeFiles } from "../../support/folder";

// Few names, so that the files often meet. Headers of one name hide each other.
export const SOURCES = ["a.c", "b.c", "lib/c.c", "lib/d.cpp"];
export const HEADERS = ["x.h", "one/x.h", "two/x.h", "lib/y.h", "two/y.h", "config.h"];
export const DATABASE = "compile_commands.json";

/** How many times the usual number of random runs are made. */
export const ROUNDS = Number(process.env.CALLTREE_TEST_ROUNDS ?? 1);

export const anyFile = fc.constantFrom(...SOURCES, ...HEADERS);
export const anyName = fc.constantFrom("f", "g", "h", "k");
export const anyLine = fc.oneof(
  fc.constantFrom('#include "x.h"', "#include <x.h>", '#include "y.h"', '#include "lib/y.h"'),
  fc.constantFrom('#include "config.h"', "#define FAST 1", "#undef FAST", "#undef MAKE"),
  fc.constantFrom(
    'void all(void) {\n#include "y.h"\n}',
    "#define NAME(n) n##_slow",
    "#define NAME(n) n##_fast",
  ),
  fc
    .tuple(anyName, anyName)
    .chain(([own, other]) =>
      fc.constantFrom(
        `void ${own}(void) { ${other}(); }`,
        `static void ${own}(void) { ${other}(); }`,
        `void ${own}(void);`,
        `#define MAKE(n) void NAME(n)(void) { ${other}(); }`,
        `#if FAST\n#define MAKE(n) void n##_${own}(void) {}\n#endif`,
        `MAKE(${own});`,
        `void ${own}(void) { NAME(${other})(); }`,
        `#define ${own}() ${other}()`,
        `#ifdef FAST\nvoid ${own}(void) { ${other}(); }\n#endif`,
        `struct ops { void (*run)(void); };\nstruct ops ${own}_ops = { .run = ${other} };`,
        `void ${own}(struct ops *ops) { ops->run(); }`,
      ),
    ),
);
export const anyText = fc.array(anyLine, { maxLength: 5 }).map((lines) => `${lines.join("\n")}\n`);
export const anyCommand = fc.record({
  file: fc.constantFrom(...SOURCES),
  flags: fc.shuffledSubarray([
    "-Ione",
    "-Itwo",
    "-Ilib",
    "-I.",
    "-DFAST",
    "-includetwo/y.h",
    "-includeconfig.h",
    "-DNAME(n)=n",
    "-Df=g",
  ]),
});

export function writeDatabase(directory: string, commands: { file: string; flags: string[] }[]) {
  const entries = commands.map(({ file, flags }) => ({
    directory,
    file,
    arguments: ["cc", ...flags, "-c", file],
  }));
  writeFiles(directory, { [DATABASE]: JSON.stringify(entries) });
}
