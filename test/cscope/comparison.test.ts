/** Set CALLTREE_COMPARE to a C project's folder to compare on it, with more names. */
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { CHECKOUT, makeFolder } from "../support/folder";
import { CALLTREE_CSCOPE, run } from "../support/programs";
import { type Difference, KINDS, Sources } from "./differences";

const TREE_SITTER = path.join(CHECKOUT, "node_modules/tree-sitter/vendor/tree-sitter/lib");
const ROOT = process.env.CALLTREE_COMPARE ?? TREE_SITTER;
const NAMES = ROOT === TREE_SITTER ? 60 : 400;

function evenSample(words: string[], count: number) {
  const sorted = [...new Set(words)].sort();
  return sorted.filter((_, at) => at % Math.ceil(sorted.length / count) === 0);
}

function requestsFor({ lines }: Sources) {
  const code = [...lines.values()]
    .flat()
    .join("\n")
    .replace(/"(\\.|[^"\\\n])*"/g, "");
  const names = [/\b[A-Za-z_]\w{3,}/g, /\b[A-Za-z_]\w{3,}(?=\()/g].flatMap((shape) =>
    evenSample(code.match(shape), NAMES / 2),
  );
  const files = evenSample(
    [...lines.keys()].map((file) => path.basename(file)),
    NAMES,
  );
  return [
    ...new Set(names.flatMap((name) => [..."012349"].map((query) => query + name))),
    ...names.map((name) => `6${name}.*[,;]`),
    ...files.flatMap((file) => [`7${file}`, `8${file}`]),
  ];
}

/** For each request, the `FILE SCOPE LINE` of its results. */
function ask(program: string, files: string[], requests: string[]) {
  const database = `-f${makeFolder()}/cscope.out`;
  expect(
    run(program, ROOT, ["-bk", "-i-", database], { input: files.join("\n") + "\n" }).status,
  ).toBe(0);
  const { stdout } = run(program, ROOT, ["-dl", database], { input: requests.join("\n") + "\n" });
  const replies = stdout.split(/^>> /m).slice(1, -1);
  expect(replies).toHaveLength(requests.length);
  const resultsOf = (reply: string) =>
    reply
      .split("\n")
      .slice(1, -1)
      .map((line) => line.split(" ", 3).join(" "));
  return replies.map((reply) => new Set(resultsOf(reply)));
}

function differencesOf(request: string, theirs: Set<string>, ours: Set<string>) {
  const [query, pattern] = [request[0], request.slice(1)];
  const found = new Map<string, Difference>();
  const ourScopes = new Map(
    [...ours]
      .map((result) => result.split(" "))
      .map(([file, scope, line]) => [`${file} ${line}`, scope]),
  );
  for (const [side, results, others] of [
    ["theirs", theirs, ours],
    ["ours", ours, theirs],
  ] as const) {
    for (const result of [...results].filter((each) => !others.has(each))) {
      const [file, scope, line] = result.split(" ");
      // In query 2 another scope is another callee.
      const key = query === "2" ? result : `${file} ${line}`;
      // cscope may list a line twice, under a right scope and a wrong one.
      found.set(key, {
        ours: ourScopes.get(key),
        ...found.get(key),
        query,
        pattern,
        file,
        line: Number(line),
        [side]: scope,
      });
    }
  }
  return [...found.values()];
}

test("every difference from real cscope is of a kind that the manual lists", () => {
  const files = fs
    .readdirSync(ROOT, { recursive: true, encoding: "utf8" })
    .filter((file) => /\.[ch]$/.test(file));
  const sources = new Sources(ROOT, files);
  const requests = requestsFor(sources);
  const [theirs, ours] = ["cscope", CALLTREE_CSCOPE].map((program) =>
    ask(program, files, requests),
  );

  const counts = new Map<string, number>();
  const count = (key: string, more = 1) => counts.set(key, (counts.get(key) ?? 0) + more);
  const unexplained = [];
  for (const [at, request] of requests.entries()) {
    count(
      `Alike in query ${request[0]}`,
      [...ours[at]].filter((result) => theirs[at].has(result)).length,
    );
    const places = differencesOf(request, theirs[at], ours[at]).map((each) => sources.around(each));
    for (const place of places) {
      const kind = Object.keys(KINDS).find((title) => KINDS[title](place, places));
      if (kind) count(kind);
      else {
        unexplained.push(
          `${request} ${place.file}:${place.line} cscope: ${place.theirs}, ours: ${place.ours}`,
        );
      }
    }
  }
  if (ROOT !== TREE_SITTER) console.table(Object.fromEntries([...counts].sort()));

  expect(unexplained).toEqual([]);
  for (const query of "012346789") expect(counts.get(`Alike in query ${query}`)).toBeGreaterThan(0);
  const manual = fs.readFileSync(path.join(CHECKOUT, "doc/cscope.md"), "utf8");
  for (const title of Object.keys(KINDS)) expect(manual).toContain(`| ${title} `);
});
