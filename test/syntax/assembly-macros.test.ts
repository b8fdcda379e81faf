import { expect, test } from "vitest";
import { planAssembly } from "../../src/syntax/assembly/macros/splices";
import { ALONE } from "../support/assembly";

const SOUND = ".macro sound\ncall leaf\n.endm\nsound\n";

test.each([
  ["calls itself", ".macro m n\nm (\\n+1)\n.endm\nm 0"],
  ["forks", ".macro m\n.if UNKNOWN\nm\n.else\nm\n.endif\n.endm\nm"],
  ["doubles a word", ".macro m a\nm \\a\\a\\a\\a\n.endm\nm x"],
  ["counts for ever", ".macro m\n.rept 1 << 40\n.set i, 1\n.endr\n.endm\nm"],
])("a macro that %s is given up, and later ones are still expanded", (_, text) => {
  const { failures, instances } = planAssembly(Buffer.from(`${text}\n${SOUND}`), ALONE);
  expect(failures.map(({ macro }) => macro)).toEqual(["m"]);
  expect(instances[0].splices.map(({ macro }) => macro)).toEqual(["sound"]);
});

test("a file's uses share one budget", () => {
  const text = `.macro m\n.ascii "${"x".repeat(16_000)}"\n.endm\n${"m\n".repeat(2000)}${SOUND}`;
  expect(planAssembly(Buffer.from(text), ALONE).failures.at(-1)?.macro).toBe("sound");
});

test("a long macro that only computes is not expanded, and what it sets is no longer known", () => {
  const round = `.macro round\n${"pxor %xmm0, %xmm1\n".repeat(8)}i = i + 1\n.endm\n`;
  const user = ".macro user\nround\n.if i\ncall later\n.endif\n.endm\n";
  const { instances } = planAssembly(Buffer.from(`${round}${user}i = 0\nround\nuser\n`), ALONE);
  expect(instances[0].splices.map(({ macro }) => macro)).toEqual(["user"]);
  expect(instances[0].splices[0].text).toMatch(/^\s*computes\s+call later\s*$/);
});

test("a long run of instructions that name nothing new is cut short", () => {
  const text = `.macro m\n${"pxor %xmm0, %xmm1\n".repeat(99)}movq table, %rax\ncall leaf\n.endm\nm\n`;
  const [{ text: made }] = planAssembly(Buffer.from(text), ALONE).instances[0].splices;
  expect(made.match(/pxor/g)).toHaveLength(8);
  expect(made).toMatch(/table[^]*leaf/);
});
