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
