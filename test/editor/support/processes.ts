import { execFileSync } from "node:child_process";

function table() {
  return execFileSync("ps", ["-A", "-o", "pid=,ppid=,stat="], { encoding: "utf8" })
    .trim()
    .split("\n")
    .map((line) => line.trim().split(/\s+/))
    .filter(([, , state]) => !state.startsWith("Z"))
    .map(([pid, parent]) => ({ pid: Number(pid), parent: Number(parent) }));
}

export function childrenOf(pid: number | undefined) {
  return table()
    .filter(({ parent }) => parent === pid)
    .map((entry) => entry.pid);
}

export function isRunning(pid: number) {
  return table().some((entry) => entry.pid === pid);
}
