/** Times the plugin in real headless Neovim. editor.lua does the timing, inside it. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { setTimeout as delay } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { attach } from "neovim";
import { CHECKOUT } from "../../../scripts/setup/run.mjs";
import { median } from "./measure.mjs";

const HERE = path.dirname(fileURLToPath(import.meta.url));
const REPEATS = 5;
const EDITS = 11;
const HEADER_QUERIES = 15;
const REQUESTS = 21;
/** Long enough for the check of all files that follows an editor's first query. */
const REST_MS = 4000;

/**
 * `root` is already indexed, in `index` if that is given. `file`, which is relative to the root or
 * absolute, is changed and put back. All results are milliseconds:
 *
 * - `coldTree`: `:CallTree callers SYMBOL` until all levels are drawn, with no backend running.
 * - `firstTree`: the same just after a save, which empties the backend's caches. A median.
 * - `tree`: the same, asked again. A median.
 * - `save`: `:write` of a new function, until a query for it has jumped there. A median.
 * - `unsaved`: the same for a function that is typed and not saved. A median, and the first.
 * - `afterHeader`: the slowest query in the seconds after the first macro of `header` was changed, and saved.
 * - `typingBlock`: the longest pause of the editor while lines are typed beside the open tree.
 * - `busyFirstRows`, `busyTree`: for `busySymbol`, until the first rows and until all levels.
 * - `longestBlock`: the longest pause of the editor, from that command through five more pages.
 */
export async function measureEditor({
  root,
  file,
  header,
  symbol,
  busySymbol,
  index,
  nvim = "nvim",
}) {
  const source = path.resolve(root, file);
  const original = fs.readFileSync(source);
  const editor = startNeovim(nvim, root, { root, index });
  try {
    await editor.start(source);
    const coldTree = (await editor.time("tree", symbol)).whole;
    await delay(REST_MS);

    const [saves, firstTrees, trees] = [[], [], []];
    for (let round = 0; round < REPEATS; round++) {
      saves.push((await editor.time("save", `calltree_bench_${round}`)).whole);
      firstTrees.push((await editor.time("tree", symbol)).whole);
      trees.push((await editor.time("tree", symbol)).whole);
    }
    const edits = [];
    for (let round = 0; round < EDITS; round++) {
      edits.push((await editor.time("unsaved", `calltree_unsaved_${round}`)).whole);
    }
    const typingBlock = (await editor.time("typing", symbol)).block;
    await editor.undo();
    const busy = busySymbol === undefined ? undefined : await editor.time("busy", busySymbol);
    return {
      unsaved: median(edits),
      firstUnsaved: edits[0],
      typingBlock,
      coldTree,
      firstTree: median(firstTrees),
      tree: median(trees),
      save: median(saves),
      ...(busy && { busyFirstRows: busy.first, busyTree: busy.whole, longestBlock: busy.block }),
      ...(header && {
        afterHeader: await timeAfterSave(editor, path.resolve(root, header), symbol),
      }),
    };
  } finally {
    await editor.stop();
    fs.writeFileSync(source, original);
  }
}

/**
 * `index` is built and not resolved, and `unbuilt` is an empty folder. In milliseconds:
 *
 * - `firstCallers`: `:CallTree callers SYMBOL` with no index, until the tree has a caller.
 * - `save`, `unsaved`: as for `measureEditor`, while the project is resolved in the background.
 */
export async function measureBeforeResolving({ root, file, symbol, index, unbuilt }) {
  const source = path.resolve(root, file);
  const original = fs.readFileSync(source);
  const inEditor = async (folder, work) => {
    const editor = startNeovim("nvim", root, { root, index: folder });
    try {
      await editor.start(source);
      return await work(editor);
    } finally {
      await editor.stop();
      fs.writeFileSync(source, original);
    }
  };
  const firstCallers = await inEditor(unbuilt, (editor) => editor.time("first_callers", symbol));
  await delay(REST_MS);
  return inEditor(index, async (editor) => {
    await editor.time("tree", symbol);
    await delay(REST_MS);
    const medianOf = async (step) => {
      const times = [];
      for (let round = 0; round < EDITS; round++) {
        times.push((await editor.time(step, `calltree_${step}_${round}`)).whole);
        // Long enough for the background work to start again.
        await delay(REST_MS / 2);
      }
      return median(times);
    };
    return {
      firstCallers: firstCallers.whole,
      save: await medianOf("save"),
      unsaved: await medianOf("unsaved"),
    };
  });
}

/** The files that include it are then expanded again in the background. */
async function timeAfterSave(editor, header, symbol) {
  const original = fs.readFileSync(header);
  try {
    await editor.time("save_macro", header);
    const times = [];
    for (let round = 0; round < HEADER_QUERIES; round++) {
      times.push((await editor.time("tree", symbol)).whole);
      await delay(1000);
    }
    return Math.max(...times);
  } finally {
    fs.writeFileSync(header, original);
  }
}

/**
 * The language server, through the client of a Neovim that is 0.11 or later. Each of `definition`,
 * `hover` and `symbols` has the median and the slowest of its requests, and each request is new:
 * about another call in `file`, or for another of `names` without every third letter.
 */
export async function measureServer({ root, file, symbol, names, index, nvim }) {
  const editor = startNeovim(nvim, root, { root, index });
  const timesOf = async (asks) => {
    const times = [];
    for (const ask of asks) times.push((await editor.time("request", ask)).whole);
    return { median: median(times), slowest: Math.max(...times) };
  };
  const calls = (method, first) =>
    Array.from({ length: REQUESTS }, (_, at) => ({ method, call: first + 2 * at }));
  try {
    await editor.start(path.resolve(root, file));
    await editor.time("serve", "");
    const first = (await timesOf([{ method: "textDocument/definition", call: 1 }])).median;
    await delay(REST_MS);
    const queries = names.slice(0, REQUESTS).map((name) => name.replace(/(..)./g, "$1"));
    return {
      first,
      definition: await timesOf(calls("textDocument/definition", 2)),
      hover: await timesOf(calls("textDocument/hover", 3)),
      symbols: await timesOf(queries.map((query) => ({ method: "workspace/symbol", query }))),
      typingBlock: (await editor.time("typing", symbol)).block,
    };
  } finally {
    await editor.stop();
  }
}

function startNeovim(program, cwd, options) {
  const home = fs.mkdtempSync(path.join(os.tmpdir(), "calltree-bench-"));
  const env = { ...process.env, XDG_DATA_HOME: home, XDG_STATE_HOME: home };
  const child = spawn(program, ["--clean", "-n", "--embed", "--headless"], { cwd, env });
  const exited = once(child, "exit");
  child.stderr.resume();
  // With a logger of its own, the package leaves `console` alone.
  const logger = { info() {}, warn() {}, error() {}, debug() {} };
  const client = attach({ proc: child, options: { logger } });
  return {
    start: (file) =>
      client.lua("Bench = dofile((...)); Bench.start(select(2, ...))", [
        path.join(HERE, "editor.lua"),
        CHECKOUT,
        JSON.stringify(options),
        file,
      ]),
    undo: () => client.command("edit!"),
    async time(step, name) {
      const reported = once(client, "notification");
      await client.lua("Bench.time(...)", [await client.channelId, step, name]);
      const [outcome, [result]] = await reported;
      if (outcome === "failed") throw new Error(`${step} ${name}: ${result}`);
      return result;
    },
    async stop() {
      child.kill();
      await exited;
      fs.rmSync(home, { recursive: true, force: true });
    },
  };
}
