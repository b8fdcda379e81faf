import { once } from "node:events";
import fs from "node:fs";
import path from "node:path";
import { describe, expect, test, vi } from "vitest";
import { UserError } from "../../src/base/user-error";
import type { Project, ProjectEvent } from "../../src/project/api";
import { CHECKOUT, makeFolder, writeFiles } from "../support/folder";
import { cleanAnswers, everyAnswer } from "./support/answers";
import { locationOf, noticeOf, openHere, start, startPeer, withFault } from "./support/processes";
import { CHAIN, generatedProject } from "./support/samples";

const PATIENT = { timeout: 60_000 };

const ownerOf = async (project: Project) => (await project.status({})).owner;
const callersOf = async (project: Project, pattern: string) =>
  (await project.find({ kind: "callers", pattern })).map((hit) => hit.scope);

function nextEvent(project: Project, type: ProjectEvent["type"]) {
  return new Promise((resolve) =>
    project.subscribe((event) => event.type === type && resolve(event)),
  );
}

/** Another process owns a built index, and this one is its client. */
async function ownerAndClient(root = makeFolder(CHAIN), env = {}) {
  const location = locationOf(root);
  const owner = await startPeer(location, env);
  await owner.call("update");
  const client = await openHere(location);
  expect(await ownerOf(client)).toBe(owner.pid);
  return { root, location, owner, client };
}

/** An owner whose first build stops at one file, until it is let go. */
async function stallingOwner() {
  const root = makeFolder(generatedProject(100));
  const gate = makeFolder();
  const fault = { stallOn: "unit50.c", until: path.join(gate, "open") };
  const owner = await startPeer(locationOf(root), withFault(fault));
  const client = await openHere(locationOf(root));
  return { root, owner, client, letGo: () => writeFiles(gate, { open: "" }) };
}

describe("a client", () => {
  test("gets the answers that an owner gets, however large", { tags: "long" }, async () => {
    const { root, client } = await ownerAndClient(makeFolder(generatedProject(150)));
    const answers = await everyAnswer(client);
    expect(answers.graph.edges).toHaveLength(150 * 4 * 2);
    expect(answers).toEqual(await cleanAnswers(root));
  });

  test("gets a UserError as a UserError", async () => {
    const { client } = await ownerAndClient();
    const failure = client.update({ settings: { database: "absent.json" } });
    await expect(failure).rejects.toThrow(UserError);
    await expect(failure).rejects.toThrow("absent.json");
  });

  test("hears of another process's update", async () => {
    const { root, owner, client } = await ownerAndClient();
    const events: string[] = [];
    client.subscribe((event) => events.push(event.type));
    const idle = nextEvent(client, "idle");
    writeFiles(root, { "d.c": "void d(void) { c(); }\n" });
    await owner.call("update");
    await idle;
    expect([...new Set(events)]).toEqual(["progress", "changed", "idle"]);
    expect(await callersOf(client, "c")).toEqual(["b", "d"]);
  });

  test("cancels work in the owner", async () => {
    const { client, letGo } = await stallingOwner();
    const cancelling = new AbortController();
    const [progress, idle] = [nextEvent(client, "progress"), nextEvent(client, "idle")];
    const update = client.update({ jobs: 1 }, { signal: cancelling.signal });
    await progress;
    cancelling.abort(new Error("enough"));
    await expect(update).rejects.toThrow("enough");
    // Messages keep their order, so after this answer the owner has seen the cancellation.
    await client.status({});
    letGo();
    await idle;
    expect((await client.status({})).state).toBe("partial");
  });

  test("keeps its own spelling of the root", async () => {
    const { root, owner } = await ownerAndClient();
    const link = path.join(makeFolder(), "link");
    fs.symlinkSync(root, link);
    const client = await openHere(locationOf(link));
    expect(await client.status({})).toMatchObject({ ...locationOf(link), owner: owner.pid });
    const place = { file: path.join(link, "a.c"), line: 2, column: 6 };
    expect(await client.functionsAt(place)).toMatchObject([{ name: "a", file: "a.c" }]);
  });

  test("is refused by an owner of another version", async () => {
    const { location, owner } = await ownerAndClient();
    const notice = { ...noticeOf(location), protocol: 999 };
    writeFiles(location.index, { "owner.json": JSON.stringify(notice) });
    await expect(openHere(location)).rejects.toThrow(
      `Process ${owner.pid} owns the index and runs a newer version`,
    );
  });

  test("is refused by an owner that has the index open for another root", async () => {
    const { location, root } = await ownerAndClient();
    await expect(openHere({ ...location, root: makeFolder(CHAIN) })).rejects.toThrow(
      `for another root, ${root}`,
    );
  });
});

describe("ownership", () => {
  test("goes to one of the processes that start at the same instant", async () => {
    const location = locationOf(makeFolder(CHAIN));
    const peers = await Promise.all(Array.from({ length: 6 }, () => startPeer(location)));
    const reports = await Promise.all(peers.map((peer) => peer.call("update")));
    expect(reports.map((report) => report.parsed).sort()).toEqual([0, 0, 0, 0, 0, 3]);
    const statuses = await Promise.all(peers.map((peer) => peer.call("status")));
    expect(new Set(statuses.map((status) => status.owner)).size).toBe(1);
  });

  test("is not lost by a process that opens the project twice", async () => {
    const location = locationOf(makeFolder(CHAIN));
    await Promise.all([openHere(location), openHere(location)]);
    const tryTheLock = `
      const { Level } = require("level");
      new Level(process.argv[1]).open().catch((error) => console.log(error.cause.code));`;
    const args = ["-e", tryTheLock, path.join(location.index, "db")];
    expect((await start(process.execPath, CHECKOUT, args).ended).stdout).toBe("LEVEL_LOCKED\n");
  });

  test("passes on when the owner ends, which leaves nothing behind", async () => {
    const { location, owner, client } = await ownerAndClient();
    const { address } = noticeOf(location);
    expect(await owner.close()).toMatchObject({ status: 0, stderr: "" });
    expect(fs.existsSync(path.dirname(address))).toBe(false);
    expect(fs.readdirSync(location.index).sort()).toEqual([".gitignore", "db", "settings.json"]);
    expect(await callersOf(client, "c")).toEqual(["b"]);
    expect(await ownerOf(client)).toBe(process.pid);
  });

  test("passes on when the owner is killed in mid-query", async () => {
    const { location, owner, client } = await ownerAndClient();
    const other = await startPeer(location);
    const { address } = noticeOf(location);
    owner.child.kill("SIGSTOP");
    const inFlight = [callersOf(client, "c"), other.call("files")];
    await owner.kill();
    expect(await Promise.all(inFlight)).toEqual([["b"], ["a.c", "b.c", "c.c"]]);
    expect(fs.existsSync(path.dirname(address))).toBe(false);
  });

  test("passes on when the owner is killed in a client's build", { tags: "long" }, async () => {
    const { root, owner, client } = await stallingOwner();
    const progress = nextEvent(client, "progress");
    const update = client.update({ jobs: 1 });
    await progress;
    await owner.kill();
    expect(await update).toMatchObject({ files: 200 });
    expect(await everyAnswer(client)).toEqual(await cleanAnswers(root));
  });

  test("passes at once to a subscriber, so that it misses no later update", async () => {
    const { root, location, owner, client } = await ownerAndClient();
    const changed = nextEvent(client, "changed");
    await owner.close();
    await vi.waitFor(() => expect(noticeOf(location).pid).toBe(process.pid), PATIENT);
    writeFiles(root, { "d.c": "void d(void) {}\n" });
    await (await startPeer(location)).call("update");
    expect(await changed).toEqual({ type: "changed", complete: expect.any(Boolean) });
  });

  test("is settled anew when the index's folder is deleted", async () => {
    const { location, owner, client } = await ownerAndClient();
    fs.rmSync(location.index, { recursive: true });
    const newcomer = await startPeer(location);
    await newcomer.call("update");
    await vi.waitFor(async () => expect(await ownerOf(client)).toBe(newcomer.pid), PATIENT);
    expect(await owner.call("status")).toMatchObject({ owner: newcomer.pid, state: "ready" });
  });

  test("survives `git clean`: the owner's next update or query builds the index again", async () => {
    const location = locationOf(makeFolder(CHAIN));
    const project = await openHere(location);
    await project.update({});
    fs.rmSync(location.index, { recursive: true });
    expect(await project.update({})).toMatchObject({ files: 3, parsed: 3 });

    const { address } = await vi.waitFor(() => noticeOf(location), PATIENT);
    fs.rmSync(location.index, { recursive: true });
    await vi.waitFor(() => expect(fs.existsSync(address)).toBe(false), PATIENT);
    expect(fs.existsSync(location.index)).toBe(false);
    expect(await callersOf(project, "c")).toEqual(["b"]);
  });

  test("is settled anew when the temporary folder is cleaned", async () => {
    const { location } = await ownerAndClient();
    fs.rmSync(path.dirname(noticeOf(location).address), { recursive: true });
    expect(await (await startPeer(location)).call("files")).toEqual(["a.c", "b.c", "c.c"]);
  });
});

describe("an owner that does not answer", () => {
  test("is named if it is suspended, and serves again when it is resumed", async () => {
    const { location, owner, client } = await ownerAndClient();
    owner.child.kill("SIGSTOP");
    const newcomer = await openHere(location);
    const message = `Process ${owner.pid} owns the index and is suspended`;
    await Promise.all(
      [client, newcomer].map((project) => expect(project.files({})).rejects.toThrow(message)),
    );
    owner.child.kill("SIGCONT");
    expect(await callersOf(client, "c")).toEqual(["b"]);
  });

  test("is reported if it was suspended before it could be found", async () => {
    const location = locationOf(makeFolder(CHAIN));
    const holdTheLock = `
      const { Level } = require("level");
      new Level(process.argv[1]).open().then(() => console.log("locked"));
      process.stdin.resume();`;
    const args = ["-e", holdTheLock, path.join(location.index, "db")];
    const { child, pid } = start(process.execPath, CHECKOUT, args);
    await once(child.stdout!, "data");
    child.kill("SIGSTOP");
    await expect(openHere(location)).rejects.toThrow(
      process.platform === "linux" ? `Process ${pid} owns the index and is suspended` : "is locked",
    );
  });
});

describe("the socket", () => {
  test("works under a very long root, and with a very long TMPDIR", async () => {
    const deep = path.join(makeFolder(), "long-name-".repeat(20), "long-name-".repeat(20));
    writeFiles(deep, CHAIN);
    const { client } = await ownerAndClient(deep, { TMPDIR: deep });
    expect(await callersOf(client, "c")).toEqual(["b"]);
  });

  test("is found by a process with another TMPDIR", async () => {
    const TMPDIR = makeFolder();
    const { client } = await ownerAndClient(makeFolder(CHAIN), { TMPDIR });
    expect(await callersOf(client, "c")).toEqual(["b"]);
  });

  test("lies in a folder that only this user can enter, whatever the umask", async () => {
    const umask = process.umask(0);
    const { location } = await ownerAndClient().finally(() => process.umask(umask));
    const folder = fs.statSync(path.dirname(noticeOf(location).address));
    expect([folder.uid, folder.mode & 0o777]).toEqual([process.getuid!(), 0o700]);
  });
});

describe("a project's folder", () => {
  test("can be copied while it is in use, and the copy is a project of its own", async () => {
    const { root, owner, client } = await ownerAndClient();
    const copy = makeFolder();
    fs.cpSync(root, copy, { recursive: true });
    const copied = await openHere(locationOf(copy));
    expect(await ownerOf(copied)).toBe(process.pid);
    writeFiles(copy, { "a.c": "void a(void) { c(); }\n" });
    expect(await copied.update({})).toMatchObject({ files: 3, parsed: 1 });
    expect(await callersOf(copied, "c")).toEqual(["a", "b"]);
    expect([await ownerOf(client), await callersOf(client, "c")]).toEqual([owner.pid, ["b"]]);
  });

  test("can be moved while it is in use, with no file parsed again", async () => {
    const { root, client } = await ownerAndClient();
    const moved = path.join(makeFolder(), "moved");
    fs.renameSync(root, moved);
    const project = await openHere(locationOf(moved));
    expect(await project.update({})).toMatchObject({ files: 3, parsed: 0 });
    expect(await callersOf(project, "c")).toEqual(["b"]);
    await expect(client.files({})).rejects.toThrow("was moved or deleted");
    expect(fs.existsSync(root)).toBe(false);
  });

  test("keeps its own .gitignore, if it is named as the index's folder", async () => {
    const root = makeFolder({ ...CHAIN, ".gitignore": "*.o\n" });
    await (await openHere({ root, index: root })).update({});
    expect(fs.readFileSync(path.join(root, ".gitignore"), "utf8")).toBe("*.o\n");
  });
});
