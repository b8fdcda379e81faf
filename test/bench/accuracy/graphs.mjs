/** Scores whole graphs against the calls that clang emits, and against those that a run makes. */
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { CHECKOUT, fail, run } from "../../../scripts/setup/run.mjs";
import { requirePrograms } from "../../../scripts/setup/system-tools.mjs";
import { CACHE, provideKernel, provideProject } from "../debian.mjs";
import { CALLTREE } from "../speed/measure.mjs";
import { PROJECTS } from "./projects.mjs";

export const EMITTED = ["linux", "libxml2", "ninja-build", "leveldb", "capnproto"];
export const TRACED = ["libyaml", "tinyxml2", "lua5.4", "expat", "leveldb", "libjsoncpp"];

const CMAKE_ARGUMENTS = new Map([
  ...PROJECTS,
  ["libxml2", ["PYTHON", "LZMA", "TESTS"].map((part) => `-DLIBXML2_WITH_${part}=OFF`)],
]);

const KERNEL_SAMPLE = [
  "fs/ext4/[a-i]*.c",
  "fs/read_write.c",
  ...["filemap", "memory", "page_alloc", "vmscan"].map((name) => `mm/${name}.c`),
  "kernel/sched/core.c",
  "net/ipv4/tcp_i*.c",
  "net/ipv4/ip_input.c",
  "drivers/net/ethernet/intel/e1000/*.c",
];
const QUIET = { stdio: ["ignore", "ignore", "inherit"] };
const tool = (name) => path.join(CHECKOUT, "test/bench/accuracy", name);

export function scoreEmitted(chosen, misses) {
  requirePrograms({ "clang-19": "clang-19", cscope: "cscope" });
  const rows = pick(chosen, EMITTED).map((name) => {
    const root =
      name === "linux" ? provideSample() : provideProject(name, CMAKE_ARGUMENTS.get(name));
    const truth = path.join(root, "compiled.json");
    if (!fs.existsSync(truth)) run(tool("record-compiled.py"), [root], QUIET);
    const { edges, recall, precision } = score(truth, CALLTREE, misses);
    return [name, edges, recall, precision, score(truth, "cscope", "0").recall];
  });
  return [["Calls that clang emits", "Edges", "Recall", "Precision", "cscope's recall"], ...rows];
}

export function scoreTraced(chosen, misses) {
  requirePrograms({ cmake: "cmake", cscope: "cscope", "g++": "g++", "llvm-symbolizer": "llvm" });
  const rows = pick(chosen, TRACED).map((name) => {
    const folder = path.join(CACHE, "traced");
    run("bash", [tool("trace-project.sh"), folder, name], QUIET);
    const truth = path.join(folder, name, "trace.json");
    const { edges, recall, offered, seen } = score(truth, CALLTREE, misses);
    return [name, edges, recall, `${offered} / ${seen}`, score(truth, "cscope", "0").recall];
  });
  return [["Calls that ran", "Edges", "Recall", "Offered / seen", "cscope's recall"], ...rows];
}

function pick(chosen, known) {
  const unknown = chosen.find((name) => !known.includes(name));
  if (unknown) fail(`There is no ${unknown}. Choose among ${known.join(", ")}.`);
  return chosen.length > 0 ? chosen : known;
}

/** In a tree of its own: with a compilation database, the whole kernel would no longer be indexed. */
function provideSample() {
  requirePrograms({ flex: ["flex", "bison", "bc", "libelf-dev", "libssl-dev"] });
  const root = path.join(CACHE, "linux-sample");
  if (!fs.existsSync(path.join(root, "build/compile_commands.json"))) {
    run("cp", ["-alfT", provideKernel(), root]);
    run("bash", [tool("kernel-sample.sh"), root, ...KERNEL_SAMPLE], QUIET);
  }
  return root;
}

function score(truth, program, misses) {
  const output = execFileSync(tool("score-graph.py"), [truth, program, "--misses", misses]);
  const lines = output.toString().trimEnd().split("\n");
  const last = lines.pop();
  if (misses !== "0") console.error(lines.join("\n"));
  const figures = [...last.matchAll(/(\w+) ([\d.]+)/g)].map((match) => match.slice(1));
  return { ...Object.fromEntries(figures), edges: /\((\d+) edges/.exec(last)[1] };
}
