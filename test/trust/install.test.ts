/**
 * Installs the package as users do, outside the checkout and with no compiler to be found.
 *
 * @module-tag long
 */
import fs from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { EDITORS, eventually, startEditor } from "../editor/support/editor";
import { CHECKOUT, makeFolder } from "../support/folder";
import { start, withFault } from "./support/processes";
import { CHAIN, NEEDS_PARSER } from "./support/samples";

/** An install may have to download and build, on a slow line. */
const TIME_LIMIT = 600_000;
const NPM_INSTALL = ["install", "--prefer-offline", "--no-audit", "--no-fund"];

/** The last ones are for the scripts of npm and git. */
const PROGRAMS = ["node", "npm", "git", "nvim", "vim", "sh", "env", "sed", "basename", "uname"];

/** A user's machine, whose PATH has nothing else. */
function bareMachine(settings: Record<string, string> = {}) {
  const PATH = makeFolder();
  const folders = process.env.PATH!.split(path.delimiter);
  for (const program of PROGRAMS) {
    const found = folders.map((folder) => path.join(folder, program)).find(fs.existsSync);
    fs.symlinkSync(found!, path.join(PATH, program));
  }
  const attempt = (cwd: string, program: string, ...args: string[]) =>
    start(program, cwd, args, { PATH, ...settings }).ended;
  const run = async (cwd: string, program: string, ...args: string[]) => {
    const { status, stdout, stderr } = await attempt(cwd, program, ...args);
    expect(status, stderr).toBe(0);
    return stdout;
  };
  return { PATH, attempt, run };
}
type Machine = ReturnType<typeof bareMachine>;

/** The working tree as it is, without what is installed or built. */
function copyOfSources() {
  const copy = makeFolder();
  const leftOut = [".git", "node_modules", "dist"].map((name) => path.join(CHECKOUT, name));
  fs.cpSync(CHECKOUT, copy, { recursive: true, filter: (file) => !leftOut.includes(file) });
  return copy;
}

async function expectAllToRun({ PATH, run }: Machine, programs: string, plugin: string) {
  const root = makeFolder({ ...CHAIN, "parsed.c": NEEDS_PARSER });
  const tree = await run(root, path.join(programs, "calltree"), "callers", "c", "--json");
  expect(JSON.parse(tree)[0].trees).toMatchObject([
    { name: "c", children: [{ name: "b", children: [{ name: "a" }] }] },
  ]);
  expect(await run(root, path.join(programs, "calltree"), "callers", "pick")).toContain("user");
  const hits = await run(root, path.join(programs, "calltree-cscope"), "-L", "-3", "c");
  expect(hits).toBe("b.c b 2 void b(void) { c(); }\n");

  for (const program of EDITORS) {
    const editor = await startEditor(program, { files: CHAIN, plugin, env: { PATH } });
    await editor.edit("c.c");
    await editor.openTree("callers c", "c");
    await eventually(() => editor.outline()).toEqual(["c", " b", "  a"]);
  }
}

/** The grammars name other versions as their peers, and not all of those ship usable binaries. */
function expectOnlyOurTreeSitter(folder: string) {
  const read = (file: string) => JSON.parse(fs.readFileSync(file, "utf8"));
  const versions = fs
    .readdirSync(folder, { recursive: true, encoding: "utf8" })
    .filter((file) => file.endsWith(path.join("node_modules", "tree-sitter", "package.json")))
    .map((file) => read(path.join(folder, file)).version);
  expect(versions).toEqual([
    read(path.join(CHECKOUT, "package.json")).optionalDependencies["tree-sitter"],
  ]);
}

test("from the tarball of `npm pack`", { timeout: TIME_LIMIT }, async () => {
  const machine = bareMachine();
  const sources = copyOfSources();
  fs.symlinkSync(path.join(CHECKOUT, "node_modules"), path.join(sources, "node_modules"));
  const downloads = makeFolder();
  await machine.run(sources, "npm", "pack", "--pack-destination", downloads);
  const tarball = path.join(downloads, fs.readdirSync(downloads)[0]);

  const prefix = makeFolder();
  await machine.run(prefix, "npm", ...NPM_INSTALL, "--global", "--prefix", prefix, tarball);
  expectOnlyOurTreeSitter(prefix);
  const plugin = path.join(prefix, "lib/node_modules/calltree-nvim");
  await expectAllToRun(machine, path.join(prefix, "bin"), plugin);
});

test("from a git URL", { timeout: TIME_LIMIT }, async () => {
  const machine = bareMachine();
  const repository = copyOfSources();
  const git = (...args: string[]) => machine.run(repository, "git", ...args);
  await git("init");
  await git("add", "--all");
  const settings = ["user.name=test", "user.email=test@example.invalid", "commit.gpgSign=false"];
  await git(...settings.flatMap((setting) => ["-c", setting]), "commit", "--message", "Sources");

  const folder = makeFolder({ "package.json": "{}" });
  await machine.run(folder, "npm", ...NPM_INSTALL, `git+${pathToFileURL(repository)}`);
  expectOnlyOurTreeSitter(folder);
  const modules = path.join(folder, "node_modules");
  await expectAllToRun(machine, path.join(modules, ".bin"), path.join(modules, "calltree-nvim"));
});

test("in a clone, for production, with no native parser", { timeout: TIME_LIMIT }, async () => {
  const machine = bareMachine({ NODE_ENV: "production", ...withFault({ noNativeParser: true }) });
  const clone = copyOfSources();
  await machine.run(clone, "npm", "ci", "--prefer-offline", "--no-audit");
  // Its install script found that the binary does not load, and no compiler.
  expect(fs.existsSync(path.join(clone, "node_modules/tree-sitter-cpp"))).toBe(false);
  await expectAllToRun(machine, path.join(clone, "bin"), clone);
});

test("with ignore-scripts, by the command that is named", { timeout: TIME_LIMIT }, async () => {
  const machine = bareMachine({
    npm_config_ignore_scripts: "true",
    npm_config_prefer_offline: "true",
  });
  const clone = copyOfSources();
  await machine.run(clone, "npm", "ci");
  const { stderr } = await machine.attempt(clone, path.join(clone, "bin/calltree"), "status");
  const [, command, folder] = /not built\. Run "(.*)" in (.*)\.\n/.exec(stderr)!;
  await machine.run(folder, "sh", "-c", command);
  await expectAllToRun(machine, path.join(clone, "bin"), clone);
});
