/** The measure of doc/accuracy.md, against what test/bench/accuracy/record-leveldb.py has stored. */
import fs from "node:fs";
import path from "node:path";
import { expect, it } from "vitest";
import { groupBy } from "../../src/base/group-by";
import { LEVELDB_SOURCES, makeFolder } from "../support/folder";
import { openAt, treesOf } from "../support/project";

const TRUTH = fs
  .readFileSync(path.join(__dirname, "leveldb-truth.txt"), "utf8")
  .trim()
  .split("\n")
  .map((line) => {
    const [target, ...sites] = line.split(" ");
    const [name, definition] = target.split("@");
    const callers = new Map(
      sites.map((site) => site.split(":")).map(([file, at, caller]) => [`${file}:${at}`, caller]),
    );
    return { target, name, definition, callers };
  });
const NAMESAKES = groupBy(TRUTH, ({ name }) => name);

const wasSeen = (name: string, place: string) =>
  NAMESAKES.get(name)!.some(
    ({ definition, callers }) => definition === place || callers.has(place),
  );

it("finds the callers in LevelDB that clang finds, and no others", { tags: "long" }, async () => {
  const project = await openAt(LEVELDB_SOURCES, makeFolder());
  await project.update({ settings: { exclude: ["**/*_test.*"] } });
  const faults: string[] = [];
  let found = 0;
  for (const { target, name, callers } of TRUTH.filter(({ definition }) => definition)) {
    const trees = await treesOf(project, "callers", target, { edges: ["direct", "guess"] });
    const reports = trees
      .flat()
      .flatMap((row) => row.sites.map(({ file, line }) => ({ row, place: `${file}:${line}` })));
    for (const [at, caller] of callers) {
      // A caller whose name a macro makes has none in the truth.
      if (reports.some(({ row, place }) => place === at && (!caller || row.name === caller))) {
        found++;
      } else faults.push(`missed ${target} in ${caller} at ${at}`);
    }
    for (const { row, place } of reports) {
      if (!callers.has(place) && wasSeen(name, place)) {
        faults.push(`wrong ${target} at ${place} (${row.edge})`);
      }
    }
  }
  expect(faults).toEqual([]);
  expect(found).toBeGreaterThan(1500);
});
