import { execFile } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { isWithin } from "../../base/links";
import { realPath, statIfAny } from "../paths";
import { digest } from "./observations";

/** Set while a git hook runs, when they would point us at the hook's repository. */
const REPOSITORY_VARIABLES = ["GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE", "GIT_COMMON_DIR"];

/**
 * An archive brings its repository's configuration along. That may name a program as the monitor of
 * files, or as the way to a remote from which git fetches a missing object, even to list files.
 */
const RUN_NOTHING = {
  words: ["-c", "core.fsmonitor="],
  env: { GIT_NO_LAZY_FETCH: "1", GIT_ALLOW_PROTOCOL: "none" },
};

/** Git's output, or undefined if git is missing or fails. */
export async function askGit(folder: string, question: string[]): Promise<string | undefined> {
  const git = findGit(folder);
  if (!git) return undefined;
  const env: NodeJS.ProcessEnv = { ...process.env, ...RUN_NOTHING.env };
  for (const name of REPOSITORY_VARIABLES) delete env[name];
  const words = [...RUN_NOTHING.words, "-C", folder, ...question];
  return new Promise((resolve) => {
    execFile(git, words, { env, maxBuffer: Infinity, windowsHide: true }, (error, output) =>
      resolve(error ? undefined : output),
    );
  });
}

export async function digestTrackedNames(folder: string): Promise<string> {
  return digest((await askGit(folder, ["ls-files", "-z"])) ?? "");
}

/**
 * The first git on `PATH` that is not the project's. Left to itself, Windows looks in the current
 * folder first, and every system does for an empty or relative entry. npx adds one in the project.
 */
function findGit(folder: string): string | undefined {
  const name = process.platform === "win32" ? "git.exe" : "git";
  const trees = workTreesAround(realPath(folder));
  return (process.env.PATH ?? "/usr/bin:/bin")
    .split(path.delimiter)
    .map((entry) => entry.replace(/^"(.*)"$/, "$1"))
    .filter((entry) => path.isAbsolute(entry))
    .map((entry) => path.join(entry, name))
    .filter(isProgram)
    .find((file) => !trees.some((tree) => isWithin(tree, realPath(path.dirname(file)))));
}

/** A work tree that holds the home folder is the user's own. */
function workTreesAround(folder: string): string[] {
  if (folder === path.dirname(folder) || isWithin(folder, realPath(os.homedir()))) return [];
  const above = workTreesAround(path.dirname(folder));
  return fs.existsSync(path.join(folder, ".git")) ? [folder, ...above] : above;
}

function isProgram(file: string): boolean {
  const stats = statIfAny(file);
  return stats?.isFile() === true && (process.platform === "win32" || (stats.mode & 0o111) !== 0);
}
