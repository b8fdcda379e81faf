import fc from "fast-check";
import { expect, it } from "vitest";
import { MacroDefinition } from "../../src/syntax/macros/definition";
import { Expander, ExpansionLimit, unlessUnexpandable } from "../../src/syntax/macros/expander";
import { tokenize } from "../../src/syntax/macros/pp-token";
import { makeFolder } from "../support/folder";
import { run } from "../support/programs";

const RUNS = Number(process.env.CALLTREE_FUZZ_RUNS ?? 500);
const SEED = Number(process.env.CALLTREE_FUZZ_SEED ?? 20261219);
/** So many programs share one run of clang. */
const BATCH = 500;

interface Program {
  /** Each as it follows `#define `. */
  definitions: string[];
  use: string;
}

/** Blanks in a string that `#` makes are not kept as they were, since nothing reads them. */
const plain = (tokens) => tokens.map(({ text }) => text.replace(/\s|\\/g, "")).join(" ");

function expand({ definitions, use }: Program) {
  const macros = definitions.map((line) => {
    const [, name, text] = /^(\w+)(.*)/.exec(line)!;
    return new MacroDefinition(name, text.startsWith("("), text);
  });
  return new Expander((name) => macros.find((each) => each.name === name)).expandAll(tokenize(use))
    .tokens;
}

function isWithinLimits(program: Program) {
  try {
    return expand(program) !== undefined;
  } catch (error) {
    return !(error instanceof ExpansionLimit);
  }
}

/** One run of clang for all. Those that it finds fault with have no answer. */
function expandByClang(programs: Program[]) {
  const files = programs.map(({ definitions, use }, index) => {
    const undefinitions = definitions.map((line) => `#undef ${/\w+/.exec(line)![0]}\n`).join("");
    return [
      `${index}.h`,
      `${definitions.map((line) => `#define ${line}\n`).join("")}${use}\n${undefinitions}`,
    ];
  });
  const all = files.map(([name]) => `@@@\n#include "${name}"\n`).join("");
  const root = makeFolder({ ...Object.fromEntries(files), "all.c": all });
  const flags = ["-E", "-P", "-w", "-std=gnu2x", "-ferror-limit=0", "-fno-caret-diagnostics"];
  const { stdout, stderr } = run("clang-19", root, [...flags, "all.c"]);
  const faulty = new Set([...stderr.matchAll(/(\d+)\.h:\d+:\d+: error/g)].map(([, name]) => +name));
  const [, ...texts] = stdout.split("@@@");
  expect(texts.length).toBe(programs.length);
  return texts.map((text, index) =>
    faulty.has(index) ? undefined : plain(tokenize(text.replaceAll("\n", " "))),
  );
}

function disagreements(programs: Program[]) {
  const answers = expandByClang(programs);
  const judged = programs.flatMap((program, index) => {
    const ours = answers[index] !== undefined && unlessUnexpandable(() => expand(program));
    return ours === false ? [] : { ...program, ours: ours && plain(ours), clang: answers[index] };
  });
  return {
    judged: judged.length,
    wrong: judged.filter(({ ours, clang }) => ours !== clang).slice(0, 3),
  };
}

const HEADS = { A: [], B: [], F: ["x"], G: ["x", "y"], V: ["x", "..."], W: ["rest..."], Z: [] };

function textOf(parameters: string[]) {
  const isVariadic = parameters.includes("...");
  const own = parameters.map((each) => (each === "..." ? "__VA_ARGS__" : each.replace("...", "")));
  const word = fc.constantFrom(...Object.keys(HEADS), "p", "q1", "7", ...own, ...own, ...own);
  const parameter = own.length > 0 ? fc.constantFrom(...own) : undefined;
  return fc.letrec((tie) => {
    const inner = tie("text");
    const call = (name: string, count: number) =>
      fc
        .array(inner, { minLength: count, maxLength: count })
        .map((list) => `${name}(${list.join(", ")})`);
    const pieces = [
      word,
      word,
      fc.constantFrom("+", "()", '"s\\n"', "(p)"),
      // Before a pasted `__VA_ARGS__` that is empty, clang drops a comma as GNU does for `, ##`.
      fc
        .array(
          word.filter((each) => !/ARGS|rest/.test(each)),
          { minLength: 2, maxLength: 3 },
        )
        .map((list) => list.join(" ## ")),
      ...(parameter ? [parameter.map((each) => `#${each}`)] : []),
      ...(/ARGS|rest/.test(own.at(-1) ?? "") ? [fc.constant(`(p , ## ${own.at(-1)})`)] : []),
      ...(isVariadic
        ? [
            word.map((each) => `__VA_OPT__(${each})`),
            word.map((each) => `p ## __VA_OPT__(${each} q1) ## x`),
          ]
        : []),
    ];
    const calls = [
      call("F", 1),
      call("G", 2),
      call("V", 1),
      call("V", 3),
      call("W", 2),
      call("W", 0),
      call("", 1),
    ];
    return {
      piece: fc.oneof(
        { maxDepth: 2, depthIdentifier: "piece" },
        fc.oneof(...pieces),
        fc.oneof(...calls),
      ),
      text: fc.array(tie("piece"), { maxLength: 3 }).map((list) => list.join(" ")),
    };
  }).text;
}

const anyProgram = fc.record({
  definitions: fc.tuple(
    ...Object.entries(HEADS).map(([name, parameters]) =>
      textOf(parameters).map(
        (text) => `${name}${"AB".includes(name) ? "" : `(${parameters})`} ${text}`,
      ),
    ),
  ),
  use: textOf([]).map((text) => `${text.replaceAll("##", "")} F(A) G(B, F)(Z)()`),
});

it("agrees with clang -E on made-up macros", () => {
  // Clang would take hours over the few that grow exponentially.
  const programs = fc.sample(anyProgram, { seed: SEED, numRuns: RUNS }).filter(isWithinLimits);
  expect(programs.length).toBeGreaterThan(0.995 * RUNS);
  let total = 0;
  for (let from = 0; from < programs.length; from += BATCH) {
    const { judged, wrong } = disagreements(programs.slice(from, from + BATCH));
    expect(wrong).toEqual([]);
    total += judged;
  }
  expect(total).toBeGreaterThan(RUNS / 2);
});

it("agrees with it on the idioms that hang on rescanning", () => {
  const programs = [
    { definitions: ["f(a) a*g", "g(a) f(a)"], use: "f(2)(9)" },
    {
      definitions: ["E()", "DEFER(m) m E()", "EVAL(...) __VA_ARGS__", "N() 1"],
      use: "DEFER(N)() EVAL(DEFER(N)())",
    },
    {
      definitions: ["PICK(a, b, c, n, ...) n", "COUNT(...) PICK(__VA_ARGS__, 3, 2, 1)"],
      use: "COUNT(a) COUNT(a, (b, c))",
    },
    { definitions: ["OPEN id(", "id(x) [x]"], use: "OPEN a) b" },
    { definitions: ["self self + 1", "id(x) x"], use: "id(id(self))" },
    {
      definitions: ["CAT(a, b) a ## b", "AB done"],
      use: "CAT(A, B) CAT(, B) CAT(A, ) CAT(,) CAT(+, =) CAT(1, e)",
    },
  ];
  expect(disagreements(programs)).toEqual({ judged: programs.length, wrong: [] });
});

it.each([
  ["tokens", Array.from({ length: 30 }, (_, n) => `M${n} M${n + 1} M${n + 1}`), "M0"],
  ["tokens, in arguments", ["D(x) x x"], `${"D(".repeat(30)}a${")".repeat(30)}`],
  ["depth", Array.from({ length: 300 }, (_, n) => `M${n} M${n + 1}`), "M0"],
])("stops at its budget of %s", (_, definitions, use) => {
  expect(() => expand({ definitions, use })).toThrow(ExpansionLimit);
});

it("expands the MAP idiom over 64 arguments", () => {
  const levels = [1, 2, 3, 4, 5].map((n) => `E${n}(...) ${`E${n - 1}(`.repeat(3)}__VA_ARGS__)))`);
  const definitions = [
    ...["E0(...) __VA_ARGS__", ...levels, "END(...)", "OUT", "END2() 0, END"],
    ...["END1(...) END2", "GET_END(...) END1", "NEXT0(test, next, ...) next OUT"],
    ...["NEXT1(test, next) NEXT0(test, next, 0)", "NEXT(test, next) NEXT1(GET_END test, next)"],
    "MAP0(f, x, peek, ...) f(x) NEXT(peek, MAP1)(f, peek, __VA_ARGS__)",
    "MAP1(f, x, peek, ...) f(x) NEXT(peek, MAP0)(f, peek, __VA_ARGS__)",
    "MAP(f, ...) E5(MAP1(f, __VA_ARGS__, ()()(), ()()(), ()()(), 0))",
    "CALL(x) run_##x(context, x, sizeof(x));",
  ];
  const names = Array.from({ length: 64 }, (_, n) => `a${n}`);
  const tokens = expand({ definitions, use: `MAP(CALL, ${names})` }).map(({ text }) => text);
  expect(tokens.filter((text) => text.startsWith("run_"))).toEqual(
    names.map((name) => `run_${name}`),
  );
});

it("gives up on a call that is never closed", () => {
  const program = { definitions: ["F(x) x", "OPEN F("], use: "OPEN 1" };
  expect(unlessUnexpandable(() => expand(program))).toBeUndefined();
});

it("drops GNU's comma only where the arguments are left out", () => {
  const definitions = ["F(a, ...) f(a, ##__VA_ARGS__)"];
  expect(plain(expand({ definitions, use: "F(1) F(1, 2)" }))).toBe("f ( 1 ) f ( 1 , 2 )");
});
