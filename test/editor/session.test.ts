/** What depends on timing. The project is a real one, whose calls a test can hold up. */
import { once } from "node:events";
import { afterEach, expect, onTestFinished, test, vi } from "vitest";
import type { Context, Draw, Effect, ListBatch } from "../../src/editor/protocol";
import { Session } from "../../src/editor/session";
import type { CallOptions, Project, ProjectLocation } from "../../src/project/api";
import { makeFolder, writeFiles } from "../support/folder";
import { openAt } from "../support/project";
import { eventually } from "./support/editor";
import { crowd } from "./support/projects";

/** A call of one of these names waits for the promise, or for its cancellation. */
const held = vi.hoisted(() => new Map<string, Promise<unknown>>());
afterEach(() => held.clear());

vi.mock("../../src/project/open", async () => {
  const { openIndex } = await import("../../src/project/local-project");
  const openProject = async (location: ProjectLocation) => {
    const project = await openIndex(location);
    for (const name of ["update", "find", "tree"] as const) {
      const real = project[name].bind(project) as (
        request: unknown,
        options?: CallOptions,
      ) => never;
      project[name] = async (request: unknown, options?: CallOptions) => {
        const { signal } = options ?? {};
        if (held.has(name) && !signal?.aborted) {
          await Promise.race([held.get(name), ...(signal ? [once(signal, "abort")] : [])]);
        }
        return real(request, options);
      };
    }
    return project;
  };
  return { openProject };
});

function hold(name: keyof Project) {
  let release!: (value?: unknown) => void;
  held.set(name, new Promise((resolve) => (release = resolve)));
  return () => release(held.delete(name));
}

function startSession(root: string) {
  const effects: Effect[] = [];
  const session = new Session((effect) => effects.push(effect));
  onTestFinished(() => session.close());
  const context: Context = {
    editor: "neovim",
    cursor: { file: "", isSource: false, line: 1, column: 1, text: "" },
    cwd: root,
    window: 1,
    tab: 1,
    screen: { columns: 100, lines: 40, messageRoom: 88, unicode: true },
    options: {},
  };
  const all = <T extends Effect>(type: T["type"]) => effects.filter((e) => e.type === type) as T[];
  return {
    run: (args: string) =>
      session.receive({ type: "command", name: "CallTree", args, bang: false, context }),
    draws: () => all<Draw>("draw"),
    lists: () => all<ListBatch>("list"),
    said: () => effects.flatMap((effect) => ("text" in effect ? [effect.text] : [])),
    text: () =>
      all<Draw>("draw")
        .flatMap(({ splices }) => splices)
        .flatMap(({ rows }) => rows.map((row) => row.text))
        .join("\n"),
  };
}

/** A first build that was cut short before it came to the header. */
async function halfBuilt() {
  const root = makeFolder({
    "cscope.files": "a.c\n",
    "a.c": '#include "late.h"\nvoid f(void) {}\nvoid early(void) { f(); }\n',
    "late.h": "static void late(void) { f(); }\n",
    ...crowd(3000),
  });
  writeFiles(root, { "cscope.files": ["a.c", ...Object.keys(crowd(3000))].join("\n") });
  const project = await openAt(root);
  const stop = new AbortController();
  project.subscribe((event) => event.type === "progress" && stop.abort());
  await expect(project.update({ opened: ["a.c"], jobs: 1 }, stop)).rejects.toThrow();
  expect((await project.status({})).state).toBe("partial");
  await project.close();
  return root;
}

test("answers during a first build say that they are incomplete, and fill in", async () => {
  const session = startSession(await halfBuilt());
  const finishBuild = hold("update");
  session.run("callers f");
  session.run("find c f");
  await eventually(() => session.lists().at(-1)?.title).toBe("Calls of f [incomplete]");
  await eventually(session.text).toMatch(/f \(callers\) incomplete.*early/s);
  expect(session.text()).not.toContain("late");
  expect(session.said()).toContain("Indexing...");

  finishBuild();
  await eventually(() => session.draws().at(-1)?.title).toBe("Callers of f");
  expect(session.text()).toContain("late");
  await eventually(() => session.lists().at(-1)).toMatchObject({
    mode: "replace",
    title: "Calls of f",
    items: [{ lnum: 3 }, { lnum: 1 }],
  });
});

test("a first build reads the open file before it lists the others", async () => {
  const project = await openAt(makeFolder({ "a.c": "void f(void) {}\n", ...crowd(300) }));
  const stop = new AbortController();
  const events: string[] = [];
  project.subscribe(({ type }) => events.push(type) && stop.abort());
  await expect(project.update({ opened: ["a.c"] }, stop)).rejects.toThrow();
  expect(events[0]).toBe("changed");
  expect(await project.files({})).toEqual(["a.c"]);
});

test("a first build is not complete while sources have only their directives", async () => {
  const project = await openAt(makeFolder(crowd(300)));
  const stop = new AbortController();
  project.subscribe((event) => event.type === "changed" && event.complete && stop.abort());
  await project.update({}, stop).catch(() => {});
  expect(stop.signal.aborted).toBe(true);
  expect(await project.find({ kind: "callers", pattern: "busy" })).toHaveLength(300);
});

test("a name that the first build has not come to is waited for", async () => {
  const session = startSession(await halfBuilt());
  const finishBuild = hold("update");
  session.run("callees late");
  await eventually(session.said).toContain("Indexing...");
  finishBuild();
  await eventually(session.text).toContain("late (callees)");
});

test.each([
  ["find", "find t busy"],
  ["tree", "callers busy"],
] as const)("a long %s can be cancelled, and the next one works", async (call, command) => {
  const session = startSession(makeFolder(crowd(2)));
  const answers = () => [...session.draws(), ...session.lists()];
  session.run("index");
  await eventually(() => session.said().join()).toContain("Indexed");
  const release = hold(call);
  session.run(command);
  await eventually(session.said).toContain("Searching... :CallTree cancel stops it");
  session.run("cancel");
  await eventually(() => session.said().slice(-2).sort()).toEqual(["", "Cancelled."]);
  expect(answers()).toEqual([]);

  release();
  session.run(command);
  await eventually(answers).toHaveLength(1);
});

test("a cancelled first build stays stopped, though several queries asked for it", async () => {
  const session = startSession(await halfBuilt());
  hold("update");
  session.run("find g absent");
  await eventually(session.said).toContain("Indexing...");
  session.run("callers f");
  await eventually(session.text).toContain("incomplete");
  // With no pause, what one has cancelled is still winding down when the next comes.
  for (let times = 0; times < 3; times++) session.run("cancel");
  const answers = () => session.said().filter((text) => /^(Cancelled|Stopped|Nothing)/.test(text));
  await eventually(answers).toHaveLength(3);
  expect(answers()).toEqual(["Cancelled.", "Stopped indexing.", "Nothing is running."]);

  // The scan that the second query had queued would start once the first has ended.
  await eventually(session.said).toContain("");
  session.run("cancel");
  await eventually(answers).toHaveLength(4);
  expect(answers()[3]).toBe("Nothing is running.");
});

test("in a large project a query does not wait for the scan, and the tree catches up", async () => {
  const empty = Object.fromEntries(Array.from({ length: 1600 }, (_, at) => [`e/${at}.h`, ""]));
  const root = makeFolder({ ...crowd(1), ...empty });
  const project = await openAt(root);
  await project.update({});
  await project.close();
  writeFiles(root, { "new.c": "void busy(void);\nvoid outside(void) { busy(); }\n" });

  const session = startSession(root);
  const finishScan = hold("update");
  session.run("callers busy");
  await eventually(session.text).toContain("user0000");
  finishScan();
  await eventually(session.text).toContain("outside");

  // No scan is due yet, but an unknown name brings one on.
  writeFiles(root, { "newer.c": "void newer(void) {}\n" });
  session.run("callers newer");
  await eventually(session.text).toContain("newer (no callers)");
});
