/** First builds and updates: ours, cscope's and GNU Global's. */
import fs from "node:fs";
import path from "node:path";
import { bytesUnder, CALLTREE, costOf, medianTimes, timeOf } from "./measure.mjs";

const ROUNDS = 5;

export function cscopeFile({ folderFor }) {
  return path.join(folderFor("cscope"), "cscope.out");
}

/** The arguments that name the workload and one of our two indexes of it. */
export function projectOf({ root, folderFor }, index) {
  return ["--root", root, "--index", folderFor(index)];
}

const BUILDS = {
  indexed: (workload) => [CALLTREE, "index", ...projectOf(workload, "indexed")],
  calltree: (workload) => [CALLTREE, "index", "--resolve", ...projectOf(workload, "calltree")],
  cscope: (workload) => ["cscope", "-bqk", "-i", workload.list, "-f", cscopeFile(workload)],
  gtags: ({ list, folderFor }) => ["gtags", "-f", list, folderFor("gtags")],
};

/** Leaves the program's index in the workload's folder of its name. */
export function measureBuild(workload, program) {
  // The copy and the earlier builds are still being written, and would slow this one.
  timeOf(["sync"]);
  const cost = costOf(BUILDS[program](workload), workload.root);
  return { ...cost, size: bytesUnder(workload.folderFor(program)) };
}

export function measureIdleUpdate(workload) {
  const commands = [BUILDS.indexed(workload), BUILDS.cscope(workload)];
  const [calltree, cscope] = medianTimes(commands, workload.root, ROUNDS);
  return { calltree, cscope };
}

export function measureCscopeAfterEdit(workload, file) {
  fs.appendFileSync(path.join(workload.root, file), "\nvoid calltree_bench(void) {}\n");
  return timeOf(BUILDS.cscope(workload), workload.root).time;
}
