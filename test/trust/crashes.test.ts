import fs from "node:fs";
import path from "node:path";
import { setTimeout as delay } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { CHECKOUT, makeFolder, writeFiles } from "../support/folder";
import { answersOf, cleanAnswers } from "./support/answers";
import { locationOf, start, startCalltree, startPeer, withFault } from "./support/processes";
import { generatedProject, SEED, seededRandom } from "./support/samples";

const SETTINGS = { exclude: ["src/unit7.c"] };
const FIRST_INDEX = ["index", "--exclude", "src/unit7.c"];

async function succeed(root: string, args: string[], env = {}) {
  const result = await startCalltree(root, args, env).ended;
  expect(result).toMatchObject({ status: 0, stderr: "" });
  return result.stdout;
}

/** The next command is given no settings: the index must have kept them. */
async function expectRecovery(root: string, clean?: object) {
  await succeed(root, ["index"]);
  const answers = await answersOf(root, locationOf(root).index);
  expect(answers).toEqual(clean ?? (await cleanAnswers(root, SETTINGS)));
}

describe("a killed indexer", { tags: "long" }, () => {
  test("at random moments of builds and updates loses nothing", async () => {
    const root = makeFolder(generatedProject(150));
    const began = performance.now();
    await succeed(root, FIRST_INDEX);
    const buildTime = performance.now() - began;

    const random = seededRandom(SEED);
    let kills = 0;
    for (let round = 2; round < 6; round++) {
      if (round % 2 === 0) fs.rmSync(path.join(locationOf(root).index, "db"), { recursive: true });
      else writeFiles(root, generatedProject(150, round));
      // The later kills fall on runs that carry on from a killed one.
      for (let run = 0; run < 3; run++) {
        const indexer = startCalltree(root, ["index"]);
        await delay(buildTime * random());
        if ((await indexer.kill()).signal === "SIGKILL") kills++;
      }
      await expectRecovery(root);
    }
    expect(kills).toBeGreaterThan(0);
  });

  test.each(["a first build", "an update"])(
    "between any two commits of %s loses nothing",
    async (job) => {
      let commits = 0;
      for (; ; commits++) {
        const root = makeFolder(generatedProject(20));
        if (job === "an update") {
          await succeed(root, FIRST_INDEX);
          writeFiles(root, generatedProject(20, 2));
        }
        const args = job === "an update" ? ["index"] : FIRST_INDEX;
        const { signal } = await startCalltree(root, args, withFault({ dieAfterCommits: commits }))
          .ended;
        if (signal === null) break;
        await expectRecovery(root);
      }
      expect(commits).toBeGreaterThan(1);
    },
  );
});

describe("a full disk", { tags: "long" }, () => {
  /** No file can grow past this many blocks of 512 bytes. */
  function indexWithLimit(root: string, blocks: number) {
    const command = [process.execPath, path.join(CHECKOUT, "bin/calltree"), "index"];
    return start("sh", root, ["-c", `ulimit -f ${blocks} && exec "$@"`, "sh", ...command]).ended;
  }

  test.each([0, 1, 60])("at %i blocks gets one line, and the next run recovers", async (blocks) => {
    const root = makeFolder(generatedProject(20));
    await succeed(root, FIRST_INDEX);
    writeFiles(root, generatedProject(100, 2));
    const { status, stderr } = await indexWithLimit(root, blocks);
    expect(stderr).toMatch(/^calltree: cannot write .*too large.*--index\.?\n$/i);
    expect(status).toBe(2);
    await expectRecovery(root);
  });

  test("under a running owner fails each call in one line, until there is room", async () => {
    const root = makeFolder(generatedProject(10));
    const full = path.join(makeFolder(), "full");
    const owner = await startPeer(locationOf(root), withFault({ diskFullWhile: full }));
    await owner.call("update", { settings: SETTINGS });
    writeFiles(root, generatedProject(10, 2));

    fs.writeFileSync(full, "");
    const refusal = /^UserError: cannot write .*No space left on device; make room/;
    const query = { kind: "callers", pattern: "helper" };
    await expect(owner.call("update")).rejects.toThrow(refusal);
    expect(await owner.call("find", query)).toHaveLength(9 * 4);
    // The next update has to open the database again, which fails too.
    await expect(owner.call("update")).rejects.toThrow(refusal);
    await expect(owner.call("find", { ...query, pattern: "f1_1" })).rejects.toThrow(refusal);

    fs.rmSync(full);
    expect(await owner.call("find", query)).toHaveLength(9 * 4);
    await expectRecovery(root);
  });
});

describe("a worker that dies on one file", () => {
  test("costs that file alone, until it is edited", { tags: "long" }, async () => {
    const root = makeFolder(generatedProject(60));
    const fault = withFault({ exitOn: "unit7.c" });
    const report = JSON.parse(await succeed(root, ["index", "--json"], fault));
    expect(report.skipped).toEqual([
      { path: "src/unit7.c", reason: expect.stringContaining("the parser died") },
    ]);
    const { graph, tags } = await cleanAnswers(root, SETTINGS);
    expect(await answersOf(root, locationOf(root).index)).toMatchObject({ graph, tags });

    fs.appendFileSync(path.join(root, "src/unit7.c"), "\n");
    await expectRecovery(root, await cleanAnswers(root));
  });
});
