/**
 * `node test/promises/record-release.mjs NAME [CHECKOUT]`: keeps what a built release makes of the
 * samples, as `releases/NAME`. From then on the tests hold every later version to it.
 */
import { execFileSync, spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";

const here = import.meta.dirname;
const [name, checkout = path.join(here, "../..")] = process.argv.slice(2);
if (!name) throw new Error("Name the release.");
const release = path.join(here, "releases", name);
if (fs.existsSync(release)) throw new Error(`${name} is recorded, and a record never changes.`);

/** Between them, they use every remembered option. */
const INDEXES = {
  ".calltree": "-p db --all --exclude demo/excluded.c -e -DEXTRA=1",
  "by-log": "--build-log db/build.output",
  "by-list": "-i db/names.txt",
  "by-paths": "demo --system",
};
const QUERIES = [
  "callers demo_leaf --depth 0",
  "callers demo_leaf --depth 1",
  "callers Square::area demo_lief",
  "callees demo_main",
  "includers demo/demo.h",
  "includes demo/demo.c",
  "path demo_top demo_leaf",
  "graph demo",
  ...["s", "g", "c", "t", "e"].map((kind) => `find ${kind} demo_leaf`),
  "find d demo_top",
  "find a demo_count",
  "find f demo",
  "find i demo.h",
  "files",
  "tags --index by-list",
  "index",
  "status",
];
const CSCOPE_QUERIES = ["-dL -1 demo_top", "-dL -3 demo_loop", "-dL -8 demo.h", "-L -7 demo"];

const root = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "release-")));
fs.cpSync(path.join(here, "samples"), root, { recursive: true });

function run(program, line) {
  const args = [path.resolve(checkout, "bin", program), ...line.split(" ")];
  const { status, stdout, stderr } = spawnSync("node", args, { cwd: root, encoding: "utf8" });
  if (!stdout && status !== 0) throw new Error(`${line}: ${stderr}`);
  return { line, status, stdout: stdout.replaceAll(root, "/project") };
}
const json = (line) => {
  const { stdout, ...rest } = run("calltree", `${line} --json`);
  return { ...rest, answer: JSON.parse(stdout) };
};

const settings = {};
for (const [index, options] of Object.entries(INDEXES)) {
  run("calltree", `index --root . --index ${index} -j 1 ${options}`);
  settings[index] = json(`status --index ${index}`).answer.settings;
}
run("calltree-cscope", "-b -i db/names.txt");
const record = {
  format: JSON.parse(fs.readFileSync(path.join(root, ".calltree/settings.json"), "utf8")).format,
  settings,
  json: QUERIES.map(json),
  cscope: CSCOPE_QUERIES.map((line) => run("calltree-cscope", line)),
};

// With --system, the facts describe the machine. The settings stay.
fs.rmSync(path.join(root, "by-paths/db"), { recursive: true });
fs.mkdirSync(release, { recursive: true });
fs.writeFileSync(path.join(release, "answers.json"), `${JSON.stringify(record)}\n`);
const anonymous = ["--owner=0", "--group=0", "--numeric-owner", "--exclude=LOG*"];
execFileSync("tar", ["-czf", path.join(release, "project.tar.gz"), ...anonymous, "-C", root, "."]);
fs.rmSync(root, { recursive: true });
