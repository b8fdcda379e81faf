/** The commands of the shell, each in a new process, beside one `grep -rw`. */
import { spawnSync } from "node:child_process";
import { CALLTREE, median, medianTimes } from "./measure.mjs";

const LIMIT_SECONDS = 30;
const TIMED_OUT = 124;
const ROUNDS = 3;

export function measureGrep(root, name) {
  return medianTimes([["grep", "-rw", name, "."]], root, ROUNDS)[0];
}

/** `common` are the arguments that name the project. Each figure is the median of its rounds. */
export function measureCommands(common, commands) {
  return commands.map((command) => {
    const rounds = Array.from({ length: ROUNDS }, () => run(command, common));
    const middle = (key) => median(rounds.map((round) => round[key]));
    return { command, time: middle("time"), peak: middle("peak"), rows: middle("rows") };
  });
}

/** What an update with nothing to do adds to a command. A thousand commands need not each make one. */
export function measureUpdate(common, name) {
  const plain = [CALLTREE, "find", "definition", name, ...common];
  const [fresh, stale] = medianTimes([plain, [...plain, "--no-update"]], undefined, 5);
  return fresh - stale;
}

/** One kind of command on each name. A path leads to the name from one of `starts`. */
export function measureKind(common, kind, names, { starts, seconds } = {}) {
  return names.map((name, index) => {
    const command =
      kind === "path"
        ? [kind, starts[(index + (starts.length >> 1)) % starts.length], name]
        : [kind, name, "--depth", "1"];
    return { ...run(command, common, seconds), command };
  });
}

function run(command, common, seconds = LIMIT_SECONDS) {
  const script = `command time --format '\n%x %M' timeout ${seconds} "$@" --no-update | wc -l`;
  const start = performance.now();
  const { stdout, stderr } = spawnSync(
    "sh",
    ["-c", script, "sh", CALLTREE, ...command, ...common],
    {
      stdio: ["ignore", "pipe", "pipe"],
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
    rows: Number(stdout),
    peak: 1024 * kilobytes,
    isCutOff: status === TIMED_OUT,
    gaveUp: /reached its limit|not resolved yet/.test(stderr),
  };
}
