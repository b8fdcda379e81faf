/** Queries over cscope's line protocol, which both programs speak. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createRequire } from "node:module";
import { cscopeFile } from "./builds.mjs";
import { CALLTREE_CSCOPE, median, medianTimes } from "./measure.mjs";

const PROMPT = ">> ";
const ROUNDS = 5;
const ONE_SHOT_ROUNDS = 21;
const TEXT = "out of memory";

/** Each result is `{ calltree, cscope }`. Both indexes are built already. */
export async function measureQueries(workload, { functions, symbol, busy }) {
  const { root, folderFor } = workload;
  const { ensureCscopeFile } = createRequire(import.meta.url)("../../../dist/cscope/database-file");
  const programs = {
    calltree: [CALLTREE_CSCOPE, "-f", ensureCscopeFile({ root, index: folderFor("calltree") })],
    cscope: ["cscope", "-q", "-f", cscopeFile(workload)],
  };
  /** The median of the questions, which follow the untimed `earlier` ones on a new connection. */
  const compare = async (questions, rounds, earlier = []) => {
    const replies = { calltree: [], cscope: [] };
    for (let round = 0; round < rounds; round++) {
      for (const [name, command] of Object.entries(programs)) {
        const all = await askAll(command, root, [...earlier, ...questions]);
        replies[name].push(...all.slice(earlier.length));
      }
    }
    const middle = (name) => median(replies[name].map(({ time }) => time));
    return {
      calltree: middle("calltree"),
      cscope: middle("cscope"),
      rows: replies.calltree[0].rows,
    };
  };
  const ordinary = functions.filter(({ name }) => name !== busy).map(({ name }) => `3${name}`);
  const oneShots = Object.values(programs).map((command) => [...command, "-dL3", symbol]);
  const [calltree, cscope, node] = medianTimes(
    [...oneShots, ["node", "-e", "0"]],
    root,
    ONE_SHOT_ROUNDS,
  );
  return {
    oneShot: { calltree, cscope, node },
    callers: await compare(ordinary, 1),
    busyCallers: await compare([`3${busy}`], ROUNDS, ordinary),
    busyCallersAtStart: await compare([`3${busy}`], ROUNDS),
    text: await compare([`4${TEXT}`], 3),
  };
}

/** Times each question, from when it is sent until the next prompt. */
async function askAll([program, ...args], cwd, questions) {
  const child = spawn(program, [...args, "-dl"], { cwd, stdio: ["pipe", "pipe", "inherit"] });
  const chunks = child.stdout.setEncoding("latin1")[Symbol.asyncIterator]();
  const readReply = async () => {
    const parts = [];
    for (let end = "\n"; end !== `\n${PROMPT}`;) {
      const { value, done } = await chunks.next();
      if (done) throw new Error(`${program} ended before it answered`);
      parts.push(value);
      end = (end + value).slice(-PROMPT.length - 1);
    }
    return parts.join("");
  };
  await readReply();
  const replies = [];
  for (const question of questions) {
    const start = performance.now();
    child.stdin.write(`${question}\n`);
    const reply = await readReply();
    const rows = Number(/^cscope: (\d+) lines/.exec(reply)?.[1] ?? 0);
    replies.push({ time: performance.now() - start, rows });
  }
  child.stdin.end("q\n");
  await once(child, "exit");
  return replies;
}
