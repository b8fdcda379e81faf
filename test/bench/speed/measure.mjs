/** Times, memory and sizes. Times are milliseconds of wall clock, and sizes are bytes. */
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { CHECKOUT } from "../../../scripts/setup/run.mjs";

export const CALLTREE = path.join(CHECKOUT, "bin/calltree");
export const CALLTREE_CSCOPE = path.join(CHECKOUT, "bin/calltree-cscope");

/** How long a command takes, and what it wrote to stderr. */
export function timeOf([program, ...args], cwd) {
  const start = performance.now();
  const options = { cwd, stdio: ["ignore", "ignore", "pipe"], encoding: "utf8" };
  const { error, status, stderr } = spawnSync(program, args, { ...options, maxBuffer: Infinity });
  const time = performance.now() - start;
  if (status !== 0) throw new Error(`${program} failed: ${error?.message ?? stderr}`);
  return { time, stderr };
}

/** A command's time, and the peak memory of its largest process. */
export function costOf(command, cwd) {
  const { time, stderr } = timeOf(["time", "--format", "\n%M", ...command], cwd);
  return { time, peak: 1024 * Number(stderr.trim().split("\n").at(-1)) };
}

export function median(numbers) {
  return numbers.toSorted((a, b) => a - b)[numbers.length >> 1];
}

/** The median time of each command. They take turns, so that a busy moment slows them alike. */
export function medianTimes(commands, cwd, rounds) {
  const times = Array.from({ length: rounds }, () =>
    commands.map((command) => timeOf(command, cwd).time),
  );
  return commands.map((_, index) => median(times.map((round) => round[index])));
}

export function bytesUnder(folder) {
  return fs
    .readdirSync(folder, { recursive: true })
    .map((name) => fs.lstatSync(path.join(folder, name)))
    .reduce((bytes, stats) => bytes + (stats.isFile() ? stats.size : 0), 0);
}
