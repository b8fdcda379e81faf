/**
 * `npm test`: sets up a fresh clone, builds it and runs every check.
 * `npm test -- test/graph` hands its arguments to Vitest and leaves out the linters.
 */
import fs from "node:fs";
import path from "node:path";
import { provideNeovims } from "./setup/neovims.mjs";
import { installPackages } from "./setup/packages.mjs";
import { attempt, CHECKOUT, fail, run } from "./setup/run.mjs";
import { requirePrograms } from "./setup/system-tools.mjs";

/** The programs that the tests run, each with its Debian package. */
const PROGRAMS = {
  chromium: "chromium",
  "clang-19": "clang-19",
  cscope: "cscope",
  dot: "graphviz",
  git: "git",
  luacheck: "lua-check",
  nvim: "neovim",
  ps: "procps",
  vim: "vim",
};

const LINTERS = [
  ["eslint", "."],
  ["prettier", "--check", "."],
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

// On Windows the packages' programs are batch files.
const options = { shell: process.platform === "win32" };

function build() {
  // tsc leaves behind the output of a source that was deleted.
  fs.rmSync(path.join(CHECKOUT, "dist"), { recursive: true, force: true });
  run("npm", ["run", "build"], options);
}

/** Runs them all, so that one run shows every fault. */
function check(commands) {
  const failed = commands.filter(([program, ...args]) => {
    console.log(`\n> ${program} ${args.join(" ")}`);
    return !attempt(program, args, options);
  });
  if (failed.length > 0) fail(`\nFailed: ${failed.map(([program]) => program).join(", ")}`);
}

const chosen = process.argv.slice(2);
setUp();
build();
check([...(chosen.length === 0 ? LINTERS : []), ["vitest", "run", ...chosen]]);
