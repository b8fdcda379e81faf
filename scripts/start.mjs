/**
 * `npm start [FOLDER [FUNCTION]]`: sets up a fresh clone and shows a call tree, in Neovim if there
 * is one and a terminal, else as text. With no folder, it is a tree of LevelDB's sources.
 */
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { installPackages } from "./setup/packages.mjs";
import { CHECKOUT, fail, run } from "./setup/run.mjs";
import { findProgram } from "./setup/system-tools.mjs";

/** It comes with the `level` package. */
const LEVELDB = {
  root: path.join(CHECKOUT, "node_modules/classic-level/deps/leveldb/leveldb-1.20"),
  direction: "callers",
  target: "TableCache::FindTable",
};

function chooseExample([folder, target]) {
  if (folder === undefined) return LEVELDB;
  // npm runs scripts in the package's folder, and says where the user was.
  const root = path.resolve(process.env.INIT_CWD ?? ".", folder);
  if (!fs.statSync(root, { throwIfNoEntry: false })?.isDirectory()) {
    fail(`${root} is not a folder. Usage: npm start [FOLDER [FUNCTION]]`);
  }
  return target
    ? { root, direction: "callers", target }
    : { root, direction: "callees", target: "main" };
}

function findNeovim() {
  const nvim = process.stdin.isTTY && process.stdout.isTTY && findProgram("nvim");
  const check = ["--clean", "--headless", "-c", "execute has('nvim-0.7') ? 'quit' : 'cquit'"];
  return nvim && spawnSync(nvim, check).status === 0 ? nvim : undefined;
}

/** Names and paths go through the environment, so that none is read as a command. */
function showInNeovim(nvim, { root, direction, target }) {
  const env = { ...process.env, CALLTREE_HOME: CHECKOUT, CALLTREE_TREE: `${direction} ${target}` };
  const commands = [
    ["--cmd", "let &runtimepath = escape($CALLTREE_HOME, ',') . ',' . &runtimepath"],
    ["--cmd", "let g:calltree = {'root': getcwd()}"],
    ["-c", "silent! execute 'helptags' fnameescape($CALLTREE_HOME . '/doc')"],
    // The code window starts on the function.
    ["-c", "autocmd User CallTreeDrawn ++once ++nested execute 'normal gdzt' | wincmd p"],
    ["-c", "execute 'CallTree' $CALLTREE_TREE"],
  ];
  return spawnSync(nvim, ["--clean", ...commands.flat()], { cwd: root, env, stdio: "inherit" });
}

function showAsText({ root, direction, target }) {
  const args = [path.join(CHECKOUT, "bin/calltree"), direction, "--root", root, "--", target];
  return spawnSync(process.execPath, args, { cwd: root, stdio: "inherit" });
}

const example = chooseExample(process.argv.slice(2));
installPackages();
// On Windows npm is a batch file.
run("npm", ["run", "--silent", "build"], { shell: process.platform === "win32" });
const nvim = findNeovim();
process.exitCode = (nvim ? showInNeovim(nvim, example) : showAsText(example)).status ?? 1;
