/**
 * `npm test`: sets up a fresh clone, builds it and runs the linters and all but the long tests.
 * `npm test -- test/graph` hands its arguments to Vitest and leaves out the linters. So it also
 * runs the long tests among those that it names.
 */
import { spawn } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { provideNeovims } from "./setup/neovims.mjs";
import { installPackages } from "./setup/packages.mjs";
import { CHECKOUT, fail } from "./setup/run.mjs";
import { requirePrograms } from "./setup/system-tools.mjs";

/** The programs that the tests run, each with its Debian package. */
const PROGRAMS = {
  chromium: "chromium",
  "clang-19": "clang-19",
  cscope: "cscope",
  dot: "graphviz",
  "g++": "g++",
  git: "git",
  luacheck: "lua-check",
  nvim: "neovim",
  ps: "procps",
  vim: "vim",
};

const LINTERS = [
  ["eslint", "--cache", "--cache-location=node_modules/.cache/eslint", "."],
  ["prettier", "--cache", "--check", "."],
  ["stylua", "--check", "."],
  ["luacheck", "--quiet", "."],
];

function setUp() {
  requirePrograms(PROGRAMS);
  installPackages();
  process.env.CALLTREE_TEST_NVIMS ||= provideNeovims().join(path.delimiter);
  process.env.PATH =
    path.join(CHECKOUT, "node_modules", ".bin") + path.delimiter + process.env.PATH;
}

/** Says whether a command succeeded. With `output`, what it prints is gathered there. */
function attempt([program, ...args], output) {
  const child = spawn(program, args, {
    cwd: CHECKOUT,
    stdio: output ? ["ignore", "pipe", "pipe"] : "inherit",
    // On Windows the packages' programs are batch files.
    shell: process.platform === "win32",
  });
  for (const stream of [child.stdout, child.stderr]) {
    stream?.on("data", (chunk) => output.push(chunk));
  }
  return new Promise((resolve) => {
    child.on("error", (error) => console.error(error.message));
    child.on("close", (status) => resolve(status === 0));
  });
}

const headingOf = (command) => `\n> ${command.join(" ")}\n`;

/** Runs them all, so that one run shows every fault. Their output waits until the tests have ended. */
async function lint(linters) {
  const [failed, output] = [[], []];
  for (const command of linters) {
    output.push(headingOf(command));
    if (!(await attempt(command, output))) failed.push(command[0]);
  }
  return { failed, output };
}

/** Returns the step that failed, if one did. */
async function buildAndTest(args) {
  if (!(await attempt(["npm", "run", "build"]))) return ["build"];
  const command = ["vitest", "run", ...args];
  process.stdout.write(headingOf(command));
  return (await attempt(command)) ? [] : ["vitest"];
}

const chosen = process.argv.slice(2);
const isWhole = chosen.length === 0;
setUp();
// tsc leaves behind the output of a source that was deleted.
fs.rmSync(path.join(CHECKOUT, "dist"), { recursive: true, force: true });
const [linted, failedSteps] = await Promise.all([
  lint(isWhole ? LINTERS : []),
  buildAndTest(isWhole ? ["--tags-filter=!long"] : chosen),
]);
for (const chunk of linted.output) process.stdout.write(chunk);
const failed = [...linted.failed, ...failedSteps];
if (failed.length > 0) fail(`\nFailed: ${failed.join(", ")}`);
