import { execFileSync } from "node:child_process";
import fc from "fast-check";
import { expect, test } from "vitest";
import { parseFlags } from "../../src/sources/build/flags";
import { splitCommand, splitShellLine } from "../../src/sources/build/words";

const SEEDED = { seed: 20260101, numRuns: 300 };
const awkward = fc.string({ unit: fc.constantFrom(..."ab é\t\"'\\$`&|;()-I=") });

test.each([
  ["posix", String.raw`cc -I"a b" -I'c d' e\ f ""`, ["cc", "-Ia b", "-Ic d", "e f", ""]],
  ["posix", String.raw`-DS=\"x\" "-DT=\"\n\"" -DF(x)=x;`, ['-DS="x"', '-DT="\\n"', "-DF(x)=x;"]],
  ["posix", "a \\\n b 'never closed", ["a", "b", "never closed"]],
  ["windows", String.raw`cl /I"C:\my sdk\\" it's`, ["cl", "/IC:\\my sdk\\", "it's"]],
  ["windows", String.raw`/DS=\"x\" \\host\a.c`, ['/DS="x"', String.raw`\\host\a.c`]],
] as const)("%s: %s", (quoting, line, words) => {
  expect(splitCommand(line, quoting)).toEqual(words);
});

test("operators part commands, except in quotes", () => {
  expect(splitShellLine("cd a&&cc '&&';x", "posix")).toEqual([
    ...["cd", "a", { operator: "&&" }],
    ...["cc", "&&", { operator: ";" }, "x"],
  ]);
});

test("quoted words split as a real shell splits them", () => {
  const quoters = [
    (word: string) => `'${word.replaceAll("'", "'\\''")}'`,
    (word: string) => `"${word.replace(/["\\$`]/g, "\\$&")}"`,
    (word: string) => word.replace(/./g, "\\$&") || "''",
  ];
  const piece = fc.tuple(fc.constantFrom(...quoters), awkward).map(([quote, text]) => quote(text));
  const word = fc.array(piece, { minLength: 1, maxLength: 3 }).map((pieces) => pieces.join(""));
  const line = fc.sample(word, SEEDED).join(" ");
  const printed = execFileSync("sh", ["-c", `printf '%s\\0' ${line}`], { encoding: "utf8" });
  expect(splitCommand(line, "posix")).toEqual(printed.split("\0").slice(0, -1));
});

test("words quoted for Windows come back", () => {
  const quote = (word: string) =>
    `"${word.replace(/(\\*)("|$)/g, (_, run, end) => run + run + (end && '\\"'))}"`;
  const property = fc.property(fc.array(awkward), (words) => {
    expect(splitCommand(words.map(quote).join(" "), "windows")).toEqual(words);
  });
  fc.assert(property, SEEDED);
});

test("no damage to a command makes it throw or grow", () => {
  const command = String.raw`cd "a b" && ccache g++ -Wp,-DA -I'c' -DS=\"x\" /I"C:\d\\" -x c -include`;
  const edits = fc.array(fc.tuple(fc.nat(command.length), fc.nat(5), awkward));
  const property = fc.property(edits, fc.constantFrom("posix", "windows"), (list, quoting) => {
    const line = list.reduce(
      (text, [at, cut, put]) => text.slice(0, at) + put + text.slice(at + cut),
      command,
    );
    const words = splitCommand(line, quoting);
    expect(words.join("").length).toBeLessThanOrEqual(line.length);
    expect(splitShellLine(line, quoting).length).toBeLessThanOrEqual(line.length);
    expect(
      parseFlags(words, quoting === "windows" ? "msvc" : "gnu").inputs.length,
    ).toBeLessThanOrEqual(line.length);
  });
  fc.assert(property, SEEDED);
});

// Work that grew with the square of these lines would take hours, and meet the test's time limit.
test.each(["\\", '"', "'", "'a", '\\"', "&", "a "])("a million of %j", (unit) => {
  const line = unit.repeat(1_000_000);
  for (const quoting of ["posix", "windows"] as const) {
    expect(splitShellLine(line, quoting).length).toBeGreaterThan(0);
  }
});
