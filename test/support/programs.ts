import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { CHECKOUT, makeFolder } from "./folder";

export const CALLTREE = path.join(CHECKOUT, "bin/calltree");
export const CALLTREE_CSCOPE = path.join(CHECKOUT, "bin/calltree-cscope");

export interface RunOptions {
  input?: string | Uint8Array;
  env?: Record<string, string>;
}

/** Runs a program to its end. One that is missing or hangs fails the test. */
export function run(program: string, cwd: string, args: string[], options: RunOptions = {}) {
  const { status, stdout, stderr, error } = spawnSync(program, args, {
    cwd,
    input: options.input,
    env: { ...process.env, LC_ALL: "C.UTF-8", ...options.env },
    encoding: "utf8",
    maxBuffer: Infinity,
    timeout: 100_000,
    killSignal: "SIGKILL",
  });
  if (error) throw error;
  return { status, stdout, stderr, lines: stdout.split("\n").slice(0, -1) };
}

export const calltree = (cwd: string, ...args: string[]) => run(CALLTREE, cwd, args);
export const calltreeCscope = (cwd: string, ...args: string[]) => run(CALLTREE_CSCOPE, cwd, args);

/** Runs Vim script in real Vim, and returns what the script has added to the list `seen`. */
export function runVim(cwd: string, script: string, env: Record<string, string> = {}) {
  const scratch = makeFolder({
    "script.vim": `
      set encoding=utf-8 nomore hidden noswapfile
      let seen = []
      try
        ${script}
      catch
        call add(seen, v:exception)
      endtry
      call writefile([json_encode(seen)], expand('<sfile>:h') . '/seen.json')
      qall!`,
  });
  const args = ["-N", "-u", "NONE", "-i", "NONE", "-es", "-S", path.join(scratch, "script.vim")];
  run("vim", cwd, args, { env });
  return JSON.parse(fs.readFileSync(path.join(scratch, "seen.json"), "utf8"));
}
