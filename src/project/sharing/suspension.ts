import fs from "node:fs";
import { UserError } from "../../base/user-error";

/** Whether a process is stopped, as by Ctrl-Z. False where the system does not tell. */
export async function isSuspended(pid: number): Promise<boolean> {
  try {
    return /^t/i.test(await processState(pid));
  } catch {
    return false;
  }
}

async function processState(pid: number): Promise<string> {
  if (process.platform === "win32") return "";
  if (process.platform === "linux") {
    // The state follows the program's name, which is in parentheses and may hold some itself.
    const stat = fs.readFileSync(`/proc/${pid}/stat`, "latin1");
    return stat.slice(stat.lastIndexOf(")") + 2);
  }
  const { execFileSync } = await import("node:child_process");
  return execFileSync("/bin/ps", ["-o", "state=", "-p", String(pid)], {
    encoding: "latin1",
  }).trim();
}

/** The process that has a file locked, where the system tells. */
export function lockHolder(file: string): number | undefined {
  try {
    const line = new RegExp(
      `POSIX .* (\\d+) \\w+:\\w+:${fs.statSync(file, { bigint: true }).ino} `,
    );
    return Number(line.exec(fs.readFileSync("/proc/locks", "latin1"))?.[1]) || undefined;
  } catch {
    return undefined;
  }
}

export function suspendedError(pid: number): UserError {
  return new UserError(
    `Process ${pid} owns the index and is suspended. Resume it (fg, or kill -CONT ${pid}) or end it.`,
  );
}
