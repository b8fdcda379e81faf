/** Resolving is killed, runs out of disk, and is shared. Nothing may be lost or wrong. */
import fs from "node:fs";
import path from "node:path";
import { setTimeout as delay } from "node:timers/promises";
import { expect, test } from "vitest";
import { makeFolder, writeFiles } from "../support/folder";
import { answersOf, cleanAnswers } from "./support/answers";
import { locationOf, openHere, startCalltree, startPeer, withFault } from "./support/processes";
import { generatedProject, SEED, seededRandom } from "./support/samples";

/** So much source that threads resolve it. */
function largeProject(seed = 1) {
  const padding = `/*${" ".repeat(12_000)}*/\n`;
  return Object.fromEntries(
    Object.entries(generatedProject(40, seed, 12)).map(([name, text]) => [name, padding + text]),
  );
}
const FILES = 80;

async function succeed(root: string, args: string[], env = {}) {
  const result = await startCalltree(root, args, env).ended;
  expect(result).toMatchObject({ status: 0, stderr: "" });
  return result.stdout;
}

async function indexedRoot() {
  const root = makeFolder(largeProject());
  await succeed(root, ["index"]);
  return root;
}

const resolvedIn = async (root: string) =>
  JSON.parse(await succeed(root, ["status", "--json"])).resolved;

async function expectWhole(root: string) {
  expect(await answersOf(root, locationOf(root).index)).toEqual(await cleanAnswers(root));
}

test("a query resolves what it needs, and index --resolve the rest", async () => {
  const root = await indexedRoot();
  expect(await resolvedIn(root)).toEqual({ files: 0, of: FILES });
  const early = await succeed(root, ["callees", "f3_0", "--depth", "1"]);
  const { files } = await resolvedIn(root);
  expect(files).toBeGreaterThan(0);
  expect(files).toBeLessThan(10);
  await succeed(root, ["index", "--resolve"]);
  expect(await resolvedIn(root)).toEqual({ files: FILES, of: FILES });
  expect(await succeed(root, ["status"])).toContain("every file is resolved");
  expect(await succeed(root, ["callees", "f3_0", "--depth", "1"])).toBe(early);
});

test("what is resolved before a kill is kept", { tags: "long" }, async () => {
  const root = await indexedRoot();
  const killed = startCalltree(root, ["index", "--resolve"], withFault({ dieAfterCommits: 4 }));
  expect((await killed.ended).signal).toBe("SIGKILL");
  const { files } = await resolvedIn(root);
  expect(files).toBeGreaterThan(0);
  expect(files).toBeLessThan(FILES);
  await expectWhole(root);
});

test("Ctrl-C keeps what is done", async () => {
  const root = await indexedRoot();
  const until = path.join(makeFolder(), "go");
  const run = startCalltree(
    root,
    ["index", "--resolve", "-j", "1"],
    withFault({ stallOn: "unit30.c", until }),
  );
  while (!fs.existsSync(path.join(locationOf(root).index, "owner.json"))) await delay(20);
  while ((await resolvedIn(root)).files < FILES / 2) await delay(20);
  run.child.kill("SIGINT");
  fs.writeFileSync(until, "");
  expect((await run.ended).signal).toBe("SIGINT");
  expect((await resolvedIn(root)).files).toBeGreaterThanOrEqual(FILES / 2);
});

test(
  "kills at random moments of resolving and updating lose nothing",
  { tags: "long" },
  async () => {
    const root = await indexedRoot();
    const began = performance.now();
    await succeed(root, ["index", "--resolve"]);
    const time = performance.now() - began;
    const random = seededRandom(SEED);
    let kills = 0;
    for (let round = 2; round < 6; round++) {
      const some = Object.entries(largeProject(round)).filter(() => random() < 0.8);
      writeFiles(root, Object.fromEntries(some));
      for (let run = 0; run < 3; run++) {
        const resolver = startCalltree(root, ["index", "--resolve"]);
        await delay(time * random());
        if ((await resolver.kill()).signal === "SIGKILL") kills++;
      }
      await succeed(root, ["index"]);
      await expectWhole(root);
    }
    expect(kills).toBeGreaterThan(0);
  },
);

test(
  "on a full disk a query still answers, and resolving says why it cannot go on",
  { tags: "long" },
  async () => {
    const root = await indexedRoot();
    const full = path.join(makeFolder(), "full");
    const owner = await startPeer(locationOf(root), withFault({ diskFullWhile: full }));
    const request = { root: "function f3_0@src/unit3.c", direction: "callees", depth: 1 };
    fs.writeFileSync(full, "");
    const rows = await owner.call("tree", request);
    expect(rows).toHaveLength(3);
    await expect(owner.call("resolve")).rejects.toThrow(
      /cannot write .*No space left on device; make room/,
    );
    fs.rmSync(full);
    await owner.call("resolve");
    expect(await owner.call("tree", request)).toEqual(rows);
    await expectWhole(root);
  },
);

test(
  "a file that kills its thread costs only its own calls, and every later answer says so",
  { tags: "long" },
  async () => {
    const root = await indexedRoot();
    await succeed(root, ["index", "--resolve"], withFault({ exitOn: "unit7.c" }));
    const { stdout, stderr } = await startCalltree(root, ["callees", "f3_0"]).ended;
    expect(stdout).toContain("helper");
    expect(stderr).toContain("The answer lacks the calls in src/unit7.c");
    fs.appendFileSync(path.join(root, "src/unit7.c"), "\n");
    await succeed(root, ["callees", "f7_0"]);
    await expectWhole(root);
  },
);

test(
  "editors share the work, and one goes on when the owner is killed in the middle",
  { tags: "long" },
  async () => {
    const root = await indexedRoot();
    const until = path.join(makeFolder(), "never");
    const owner = await startPeer(locationOf(root), withFault({ stallOn: "unit30.c", until }));
    void owner.call("resolve", { background: true });
    const other = await openHere(locationOf(root));
    const finished = other.resolve({ background: true });
    while ((await other.status({})).resolved.files === 0) await delay(20);
    // A save does not wait for the background work.
    fs.appendFileSync(path.join(root, "src/unit1.c"), "void saved(void) { f2_0(1); }\n");
    await other.update({ only: ["src/unit1.c"] });
    expect((await other.status({})).owner).toBe(owner.pid);
    await owner.kill();
    await finished;
    expect((await other.status({})).resolved).toEqual({ files: FILES, of: FILES });
    await expectWhole(root);
  },
);
