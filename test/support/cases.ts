/** Small projects with their right answers, in the format that doc/contributing.md describes. */
import fs from "node:fs";
import { expect } from "vitest";
import { QUERY_KINDS } from "../../src/graph/answers";
import type { EdgeKind, Project, SymbolInfo, TreeRow } from "../../src/project/api";
import { makeFolder, writeFiles } from "./folder";
import { openAt } from "./project";

export interface Case {
  title: string;
  files: Record<string, string>;
  expectations: string[];
}

export function readCases(file: string): Case[] {
  const [, ...texts] = fs.readFileSync(file, "utf8").split(/^== /m);
  return texts.map((text) => {
    const [title, ...parts] = text.split(/^-- (\S+)\n/m);
    const pairs = parts.flatMap((name, index) => (index % 2 ? [] : [[name, parts[index + 1]]]));
    const { expect = "", ...files } = Object.fromEntries(pairs);
    const expectations = expect
      .split("\n")
      .filter((line) => line.trim() && line[0] !== "#")
      .flatMap((line) => spellOut(line, Object.values(files).join("\n")));
    if (expectations.length === 0) throw new Error(`"${title.trim()}" expects nothing`);
    return { title: title.trim(), files, expectations };
  });
}

/** An expectation of `prefix*` is one for each word of the sources that starts so. */
function spellOut(line: string, sources: string) {
  const [, prefix] = /^\w+ (\w+)\* /.exec(line) ?? [];
  if (!prefix) return [line];
  const names = new Set(sources.match(new RegExp(`\\b${prefix}\\w*`, "g")));
  if (names.size === 0) throw new Error(`No name fits "${line}"`);
  return [...names].map((name) => line.replace(`${prefix}*`, name));
}

export async function indexCase({ files }: Case) {
  const root = makeFolder();
  const entries = Object.entries(files).map(([name, text]) => [
    name,
    text.replaceAll("@ROOT@", root),
  ]);
  writeFiles(root, Object.fromEntries(entries));
  const project = await openAt(root);
  await project.update({});
  const { skipped, notes } = await project.status({});
  expect([...skipped, ...notes.filter((note) => note.includes("Not expanded"))]).toEqual([]);
  return project;
}

export async function holds(project: Project, expectation: string) {
  const words = expectation.match(/"[^"]*"|\S+/g)!.map((word) => word.replace(/^"|"$/g, ""));
  const [verb, ...rest] = words;
  if (!Object.hasOwn(VERBS, verb)) throw new Error(`"${verb}" is no verb`);
  return VERBS[verb](project, ...rest);
}

const SURE: EdgeKind[] = ["direct", "macro", "virtual", "pointer"];

const VERBS = {
  calls: async (project, a, b, kinds = "direct|virtual|pointer") =>
    (await callRows(project, a, b)).some(({ edge }) => kinds.split("|").includes(edge)),
  picks: (project, a, ...callees) => callsJust(project, a, callees, (edge) => edge !== "guess"),
  guesses: (project, a, ...callees) => callsJust(project, a, callees, (edge) => edge === "guess"),
  unsure: async (project, a, b) =>
    (await callRows(project, a, b)).every(({ edge }) => edge === "guess" || edge === "address"),
  never: async (project, a, b) => (await callRows(project, a, b)).length === 0,
  reaches: async (project, a, b) => (await ways(project, a, b)).every(Boolean),
  apart: async (project, a, b) => !(await ways(project, a, b)).some(Boolean),
  inactive: (project, a, b) => allSites(project, a, b, ({ inactive }) => inactive),
  active: (project, a, b) => allSites(project, a, b, ({ inactive }) => !inactive),
  leads: async (project, target, wanted) => {
    const { symbols } = await project.lookup({ target });
    return symbols.length === 1 && isIt(symbols[0], wanted);
  },
  defined: async (project, name, place) => (await places(project, "g", name))[0] === place,
  finds: async (project, kind, name, place) => (await places(project, kind, name)).includes(place),
  misses: async (project, kind, name, place) => !(await VERBS.finds(project, kind, name, place)),
};

/** `name`, `Class::name` or `::name`, perhaps with a signature, `@file` or `@file:line`; or `*`. */
function isIt({ qualified, signature = "", file, line }: SymbolInfo, wanted: string) {
  const [name, place] = wanted.split("@");
  const isNamed = [`::${qualified}`, `::${qualified}${signature}`].some((full) =>
    name.startsWith("::") ? full === name : full.endsWith(`::${name}`),
  );
  return name === "*" || (isNamed && [undefined, file, `${file}:${line}`].includes(place));
}

async function idsOf(project: Project, wanted: string) {
  const target = wanted.split("@")[0].replace(/^::/, "");
  let { symbols } = await project.lookup({ target });
  if (symbols.length === 0) ({ symbols } = await project.lookup({ target: target.split("(")[0] }));
  return symbols.filter((symbol) => isIt(symbol, wanted)).map(({ id }) => id);
}

async function trees(project: Project, direction, wanted: string, edges?: EdgeKind[]) {
  const ids = await idsOf(project, wanted);
  return Promise.all(ids.map((root) => project.tree({ root, direction, depth: 0, edges })));
}

/** The rows right under `callee`, for each way from `caller` that passes only macros. */
async function callRows(project: Project, caller: string, callee: string) {
  const found = new Set<TreeRow>();
  for (const rows of await trees(project, "callers", callee)) {
    const above: TreeRow[] = [];
    for (const row of rows) {
      above.splice(row.depth, Infinity, row);
      const isByMacros = above.slice(2).every(({ edge }) => edge === "macro");
      if (row.depth > 0 && isByMacros && isIt(row, caller)) found.add(above[1]);
    }
  }
  return [...found];
}

/** Whether, of all functions with their names, `caller` leads to just these, by edges that pass. */
async function callsJust(project: Project, caller: string, callees: string[], passes) {
  const rows = (await trees(project, "callees", caller)).flat().filter(({ depth }) => depth === 1);
  const chosen = callees.map((callee) => rows.find((row) => isIt(row, callee)));
  const namesakes = rows.filter(({ name }) => chosen.some((row) => row?.name === name));
  return (
    chosen.length > 0 &&
    chosen.every((row) => row && passes(row.edge)) &&
    namesakes.every((row) => chosen.includes(row))
  );
}

async function allSites(project: Project, caller: string, callee: string, test) {
  const sites = (await callRows(project, caller, callee)).flatMap((row) => row.sites);
  return sites.length > 0 && sites.every(test);
}

/** Whether the caller tree, the callee tree and `path` lead from one to the other with no guess. */
async function ways(project: Project, first: string, last: string) {
  const has = async (direction, root, wanted) =>
    (await trees(project, direction, root, SURE))
      .flat()
      .some((row) => row.depth > 0 && isIt(row, wanted));
  const [from, to] = [await idsOf(project, first), await idsOf(project, last)];
  const { chains } = await project.path({ from, to, edges: SURE });
  return [await has("callers", last, first), await has("callees", first, last), chains.length > 0];
}

async function places(project: Project, letter: string, pattern: string) {
  const hits = await project.find({ kind: QUERY_KINDS[letter], pattern });
  return hits.map(({ file, line }) => `${file}:${line}`);
}
