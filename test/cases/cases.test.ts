import fs from "node:fs";
import path from "node:path";
import { describe, expect, it } from "vitest";
import { rowsBeyondCandidates } from "../graph/candidates";
import { bothWays } from "../graph/expect-edges";
import { holds, indexCase, readCases } from "../support/cases";

describe.each(fs.readdirSync(__dirname).filter((name) => name.endsWith(".txt")))("%s", (name) => {
  for (const each of readCases(path.join(__dirname, name))) {
    it(each.title, async () => {
      const project = await indexCase(each);
      const faults: string[] = [];
      project.subscribe((event) => event.type === "warning" && faults.push(event.message));
      for (const line of each.expectations) if (!(await holds(project, line))) faults.push(line);
      expect(faults).toEqual([]);
      const { fromCallees, fromCallers } = await bothWays(project);
      expect(fromCallers).toEqual(fromCallees);
      expect(await rowsBeyondCandidates(project)).toEqual([]);
    });
  }
});
