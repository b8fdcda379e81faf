import type { Files } from "../../support/folder";

/** a calls b, b calls c. */
export const CHAIN: Files = {
  "a.c": "void b(void);\nvoid a(void) { b(); }\n",
  "b.c": "void c(void);\nvoid b(void) { c(); }\n",
  "c.c": "void c(void) {}\n",
};

/** user calls pick, whose declarator only tree-sitter can read. */
export const NEEDS_PARSER = "int (*pick(int n))(int) { return 0; }\nvoid user(void) { pick(1); }\n";

/** The same in every run, unless another is asked for. */
export const SEED = Number(process.env.CALLTREE_TEST_SEED ?? 1);

/** Seeded numbers from 0 up to 1. */
export function seededRandom(seed: number) {
  let state = Math.imul(seed, 0x9e3779b1);
  return () => (state = (Math.imul(state, 1664525) + 1013904223) >>> 0) / 2 ** 32;
}

/**
 * A C project of `count` sources, each with a header. Another `seed` gives the same files with
 * other includes and calls.
 */
export function generatedProject(count: number, seed = 1, functionsPerFile = 4): Files {
  const random = seededRandom(seed);
  const pick = (limit: number) => Math.floor(random() * limit);
  const files: Files = {};
  for (let unit = 0; unit < count; unit++) {
    const used = pick(count);
    const names = Array.from({ length: functionsPerFile }, (_, index) => `f${unit}_${index}`);
    const bodies = names.map(
      (name) => `int ${name}(int n) { return helper(n) + f${used}_${pick(functionsPerFile)}(n); }`,
    );
    files[`include/unit${unit}.h`] = names.map((name) => `int ${name}(int n);\n`).join("");
    files[`src/unit${unit}.c`] = [
      `#include "../include/unit${used}.h"`,
      "static int helper(int n) { return n; }",
      ...bodies,
      "",
    ].join("\n");
  }
  return files;
}
