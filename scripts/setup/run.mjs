import { spawnSync } from "node:child_process";
import os from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";

export const CHECKOUT = path.resolve(fileURLToPath(import.meta.url), "../../..");

/** Where the programs that the tests need are unpacked. */
export const CACHE = path.join(
  process.env.XDG_CACHE_HOME || path.join(os.homedir(), ".cache"),
  "calltree-tests",
);

export function fail(message) {
  console.error(message);
  process.exit(1);
}

/** Runs a program in the checkout, showing its output, and says whether it succeeded. */
export function attempt(program, args, options = {}) {
  return spawnSync(program, args, { cwd: CHECKOUT, stdio: "inherit", ...options }).status === 0;
}

/** Like `attempt`, but a failure ends this script. */
export function run(program, args, options = {}) {
  if (!attempt(program, args, options)) fail(`Failed: ${[program, ...args].join(" ")}`);
}
