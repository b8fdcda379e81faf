import { execFile } from "node:child_process";
import { digest } from "./observations";

/** Set while a git hook runs, when they would point us at the hook's repository. */
const REPOSITORY_VARIABLES = ["GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE", "GIT_COMMON_DIR"];

/** Git's output, or undefined if git is missing or fails. */
export function askGit(folder: string, question: string[]): Promise<string | undefined> {
  const env = { ...process.env };
  for (const name of REPOSITORY_VARIABLES) delete env[name];
  // A repository's own configuration may name a program as its monitor. Reading must not run it.
  const words = ["-c", "core.fsmonitor=", "-C", folder, ...question];
  return new Promise((resolve) => {
    execFile("git", words, { env, maxBuffer: Infinity, windowsHide: true }, (error, output) =>
      resolve(error ? undefined : output),
    );
  });
}

export async function digestTrackedNames(folder: string): Promise<string> {
  return digest((await askGit(folder, ["ls-files", "-z"])) ?? "");
}
