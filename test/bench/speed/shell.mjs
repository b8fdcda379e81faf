/** The commands of the shell, each in a new process and with its update, beside one `grep -rw`. */
import { spawnSync } from "node:child_process";
import { CALLTREE, median, medianTimes } from "./measure.mjs";

export const LIMIT_SECONDS = 30;
const TIMED_OUT = 124;
const ROUNDS = 3;

/** `common` are the arguments that name the project. Each figure is the median of its rounds. */
export function measureCommands(root, common, commands) {
  const [grep] = medianTimes([["grep", "-rw", commands[0][1], "."]], root, ROUNDS);
  const costs = commands.map((command) => {
    const rounds = Array.from({ length: ROUNDS }, () => run(command, common));
    const middle = (key) => median(rounds.map((round) => round[key]));
    const firstLine = median(rounds.map(() => run(command, common, "head -1").time));
    return { command, time: middle("time"), peak: middle("peak"), firstLine };
  });
  return { grep, costs };
}

/**
 * Each kind of command on each name. To save a thousand idle updates, it measures what one adds to
 * a command, and adds that to each. A path leads to the name from one of `starts`.
 */
export function measureKinds(common, names, starts) {
  const quick = [...common, "--no-update"];
  const plain = [CALLTREE, "find", "definition", starts[0]];
  const [fresh, stale] = medianTimes(
    [
      [...plain, ...common],
      [...plain, ...quick],
    ],
    undefined,
    5,
  );
  const at = (command) => {
    const cost = run(command, quick);
    return { ...cost, command, time: cost.time + fresh - stale };
  };
  const trees = ["callers", "callees", "users"].map((kind) => ({
    kind,
    costs: names.map((name) => at([kind, name, "--depth", "1"])),
  }));
  const costs = names.map((name, index) =>
    at(["path", starts[(index + (starts.length >> 1)) % starts.length], name]),
  );
  return [...trees, { kind: "path", costs }];
}

function run(command, common, reader = "cat") {
  const script = `time --format '\n%x %M' timeout ${LIMIT_SECONDS} "$@" | ${reader}`;
  const start = performance.now();
  const { stderr } = spawnSync(
    "sh",
    ["-c", `command ${script}`, "sh", CALLTREE, ...command, ...common],
    {
      stdio: ["ignore", "ignore", "pipe"],
      encoding: "utf8",
    },
  );
  const time = performance.now() - start;
  const [status, kilobytes] = stderr.trim().split("\n").at(-1).split(" ").map(Number);
  // 1 is a name or a chain that is not found.
  if (!(status <= 1 || status === TIMED_OUT)) throw new Error(`${command.join(" ")}: ${stderr}`);
  if (time > 5000) console.error(`${command.join(" ")}: ${(time / 1000).toFixed(1)} s`);
  return {
    time,
    peak: 1024 * kilobytes,
    isCutOff: status === TIMED_OUT,
    gaveUp: stderr.includes("reached its limit"),
  };
}
