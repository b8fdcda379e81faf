/** Generated directives and macros, held to what clang's and GCC's own preprocessors make of them. */
import fc from "fast-check";
import { expect, test } from "vitest";
import { Graph } from "../../src/graph/graph";
import { Store } from "../../src/store/store";
import { makeFolder } from "../support/folder";
import { calltree, run } from "../support/programs";

const SEED = Number(process.env.CALLTREE_FUZZ_SEED ?? 20261224);
const RUNS = Number(process.env.CALLTREE_FUZZ_RUNS ?? 1750);
/** So many programs share one run of a compiler. */
const BATCH = 250;

const NAMES = ["A", "B", "C", "DEBUG", "HAVE_X", "USE_Y"];
const LITERALS = String.raw`0 1 2 3 7 63 010 0x10 0b101 1u 0u 2UL 5ll 0x7fffffff 0x80000000 4294967296
  0x7fffffffffffffff 0x8000000000000000 0xffffffffffffffffULL 'a' '\n' '\0' '\x41' '\377' '\\' U'z'`;
const PREDEFINED = `__x86_64__ __i386__ __arm__ __aarch64__ __riscv _WIN32 __linux__ __APPLE__ linux
  __clang__ __cplusplus __STDC_VERSION__ __STDC_HOSTED__ __SIZEOF_LONG__ __SIZEOF_POINTER__ __LP64__
  __BYTE_ORDER__ __ORDER_BIG_ENDIAN__ __CHAR_UNSIGNED__ __PIC__ __OPTIMIZE__ __AVX2__ __thumb__ _MSC_VER`;
const OPERATORS = "|| && | ^ & == != < > <= >= + - *";
const oneOf = (words: string) => fc.constantFrom(...words.split(/\s+/));
const name = fc.constantFrom(...NAMES);

const { expression } = fc.letrec((tie) => {
  const inner = tie("expression");
  const joined = (...parts) =>
    fc
      .tuple(...parts.map((part) => (typeof part === "string" ? fc.constant(part) : part)))
      .map((all) => all.join(" "));
  return {
    expression: fc.oneof(
      { maxDepth: 3 },
      fc.oneof(
        oneOf(LITERALS),
        name,
        oneOf(PREDEFINED.replace(" _MSC_VER", "")),
        joined("defined", fc.oneof(name, oneOf(PREDEFINED))),
        joined("defined (", name, ")"),
        joined("IS_SET (", name, ")"),
        joined("__has_include (", oneOf(`"once.h" <guarded.h> "none.h" <no/ne.h>`), ")"),
        oneOf("HAS_A true false"),
      ),
      joined(inner, oneOf(OPERATORS), inner),
      joined("(", inner, oneOf(OPERATORS), inner, ")"),
      joined("( (", inner, ")", oneOf("<< >> / %"), oneOf("1 2 31 63u"), ")"),
      joined(oneOf("! - ~ +"), inner),
      joined("(", inner, "?", inner, ":", inner, ")"),
      joined("MAX (", oneOf(LITERALS), ",", name, ")"),
    ),
  };
});

const value = fc.oneof(oneOf(LITERALS), name, oneOf("(-1) (A+1) (B|4u) 1 1"));
const { block } = fc.letrec((tie) => {
  const inner = tie("block");
  const opening = fc.oneof(
    expression.map((text) => `#if ${text}`),
    expression.map((text) => `#if ${text}`),
    fc.tuple(oneOf("#ifdef #ifndef"), name).map((words) => words.join(" ")),
  );
  const rest = fc.array(fc.tuple(expression, inner), { maxLength: 1 });
  return {
    line: fc.oneof(
      { maxDepth: 2, depthIdentifier: "line" },
      fc.oneof(
        fc
          .tuple(name, value)
          .map(([subject, text]) => `#undef ${subject}\n#define ${subject} ${text}`),
        name.map((subject) => `#undef ${subject}`),
        fc
          .tuple(oneOf("push pop"), name)
          .map(([word, subject]) => `#pragma ${word}_macro("${subject}")`),
        oneOf(`"once.h" <guarded.h> "default.h" "count.h" HEADER <outer.h>`).map(
          (file) => `#include ${file}`,
        ),
      ),
      fc
        .tuple(opening, inner, rest, inner)
        .map(([test, yes, others, no]) =>
          [
            `${test}\n@\n${yes}`,
            ...others.map(([other, text]) => `#elif ${other}\n@\n${text}`),
            `#else\n@\n${no}\n#endif`,
          ].join("\n"),
        ),
    ),
    block: fc.array(tie("line"), { maxLength: 3 }).map((lines) => lines.join("\n")),
  };
});

const HEADERS = {
  "common.h": `#define HAS_A defined(A)
#define MAX(a, b) ((a) > (b) ? (a) : (b))
#define HEADER "count.h"
#define PLACEHOLDER_1 0,
#define SECOND(ignored, value, ...) value
#define IS_SET(x) IS_SET_(x)
#define IS_SET_(x) IS_SET__(PLACEHOLDER_##x)
#define IS_SET__(junk) SECOND(junk 1, 0, 0)\n`,
  "once.h": "#pragma once\n#undef A\n#define A 3\n",
  "inc/guarded.h": "#ifndef GUARDED_H\n#define GUARDED_H\n#undef B\n#define B (-2)\n#endif\n",
  "default.h": "#ifndef C\n#define C 5\n#endif\n",
  "count.h": "#ifdef HAVE_X\n#undef HAVE_X\n#else\n#define HAVE_X 1\n#endif\n",
  "sys/outer.h": "#undef DEBUG\n#define DEBUG 7\n#ifndef USE_Y\n#define USE_Y 1\n#endif\n",
};

const COMMANDS = [
  "clang-19 --target=x86_64-linux-gnu -std=c11 -fPIC -DA=2 -UB",
  "clang-19 --target=x86_64-linux-gnu -m32 -std=gnu99 -fno-pic -O2 -DDEBUG",
  "clang-19 --target=arm-none-eabi -mcpu=cortex-m4 -mthumb -std=gnu11 -fno-pic -ffreestanding",
  "clang-19 --target=aarch64-linux-gnu -x c++ -std=c++17 -fpic -DC=-1",
  "clang-19 --target=x86_64-pc-windows-msvc -x c++ -std=c++14 -fno-pic",
  "gcc -std=c17 -fPIC -funsigned-char -DUSE_Y=0",
  "gcc -x c++ -std=gnu++11 -fno-pie -Os",
];

/** `@` marks the start of each branch. */
const anyProgram = fc.array(block, { minLength: 1, maxLength: 3 }).map((blocks) => {
  let count = 0;
  return `#include "common.h"\n${blocks.join("\n")}\n`.replaceAll(
    "@",
    () => `int branch_${count++};`,
  );
});

/**
 * Compares each branch of the programs. `hidden` is how much the index is not told: nothing, the
 * headers in `sys/`, or that the folder exists.
 */
async function compare(programs: string[], command: string, hidden: "" | "headers" | "folder") {
  const names = programs.map((_, index) => `p${index}.c`);
  const [program, ...flags] = `${command} -nostdinc -Iinc`.split(" ");
  const given = { "": "-Isys", headers: "-isystem sys", folder: "" }[hidden];
  const root = makeFolder({
    ...HEADERS,
    // A header that is missing is taken to undo no definition.
    ...(hidden === "folder" && { "sys/outer.h": "#ifndef DEBUG\n#define DEBUG 7\n#endif\n" }),
    ...Object.fromEntries(names.map((file, at) => [file, programs[at]])),
  });
  const database = names.map((file) => ({
    directory: root,
    file,
    command: `${command} -nostdinc -Iinc ${given} -c ${file}`,
  }));
  const folder = makeFolder({ "compile_commands.json": JSON.stringify(database) });
  expect(calltree(root, "index", "--root", ".", "--database", folder).status).toBe(0);

  const { stdout, stderr } = run(program, root, [...flags, "-Isys", "-E", "-w", ...names]);
  const faulty = new Set(stderr.match(/p\d+\.c(?=:\d+)/g));
  const emitted = new Set<string>();
  let current = "";
  for (const [, file, branch] of stdout.matchAll(/^# \d+ "(p\d+\.c)"|int (branch_\d+);/gm)) {
    if (file) current = file;
    else emitted.add(`${current} ${branch}`);
  }

  const store = await Store.open(`${root}/.calltree/db`);
  const { files, conditions } = new Graph(root, store.snapshot, expect.unreachable);
  const outcome = { judged: 0, wrong: [] as string[], undecided: [] as string[] };
  for (const [at, path] of names.entries()) {
    if (faulty.has(path)) continue;
    outcome.judged++;
    const file = files.find(path)!;
    for (const { name: branch, nameOffset } of file
      .all()
      .filter((each) => /^branch/.test(each.name))) {
      const [isOn, isOff] = [
        conditions.isCertain(file, nameOffset),
        conditions.isInactive(file, nameOffset),
      ];
      const text = `${branch} under ${command} in\n${programs[at].split(branch)[0]}`;
      if (emitted.has(`${path} ${branch}`) ? isOff : isOn) outcome.wrong.push(text);
      else if (!isOn && !isOff) outcome.undecided.push(text);
    }
  }
  await store.close();
  return outcome;
}

async function check(count: number, hidden: Parameters<typeof compare>[2], seed: number) {
  const programs = fc.sample(anyProgram, { seed, numRuns: count });
  const size = Math.min(BATCH, Math.ceil(count / COMMANDS.length));
  const shortest = (texts: string[]) => texts.sort((a, b) => a.length - b.length).slice(0, 2);
  let judged = 0;
  for (let batch = 0; batch * size < count; batch++) {
    const some = programs.slice(batch * size, (batch + 1) * size);
    const outcome = await compare(some, COMMANDS[batch % COMMANDS.length], hidden);
    expect(shortest(outcome.wrong)).toEqual([]);
    if (!hidden) expect(shortest(outcome.undecided)).toEqual([]);
    judged += outcome.judged;
  }
  expect(judged).toBeGreaterThan(0.7 * count);
}

test(
  "with all headers at hand, each branch is decided as the compiler decides it",
  { tags: "long" },
  async () => {
    await check(70, "", SEED);
  },
);

test.for([
  ["all headers at hand", "", RUNS],
  ["headers outside the index", "headers", 140],
  ["a missing header", "folder", 140],
] as const)(
  "over many programs with %s, no sure answer is wrong",
  { tags: "long", timeout: Math.max(RUNS, 1750) * 200 },
  ([, hidden, count]) => check(count, hidden, SEED + 1),
);
