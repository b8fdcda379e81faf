import { expect } from "vitest";
import { type Files, makeFolder } from "../support/folder";
import { calltreeCscope } from "../support/programs";

export const SAMPLE = {
  "inc/util.h": `#define TWICE(x) add(x, x)
int add(int a, int b);
extern int total;
`,
  "lib/util.c": `#include "../inc/util.h"
int total;
int add(int a, int b) {
  return a + b;
}
int add_all(int *p) {
  return add(p[0], add(p[1], p[2]));
}
`,
  "main.c": `#include "inc/util.h"
int main() {
  total = add(1, 2);
  return TWICE(total); /* Done */
}
`,
};

/** A folder with a finished `cscope.out`. */
export function builtFolder(files: Files = SAMPLE) {
  const root = makeFolder(files);
  expect(calltreeCscope(root, "-Rbq")).toMatchObject({ status: 0, stdout: "", stderr: "" });
  return root;
}
