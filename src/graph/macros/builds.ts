/** Compares what several commands make of one file. */
import { isDeepStrictEqual } from "node:util";
import type { Build, MacroSetting } from "../../store/configuration";

/** One command's run over the file: each macro as it was at the end, and the file's own branches. */
export interface Run {
  macros: Map<string, MacroSetting>;
  branches: Uint8Array;
}

const MAX_BUILDS = 16;
const MAX_DIFFERENT_MACROS = 200;

/** One for each different set of macros, and none if all commands agree. */
export function buildsOf(runs: Run[]): Build[] {
  const names = differingNames(runs).slice(0, MAX_DIFFERENT_MACROS);
  const builds: Build[] = [];
  for (const run of runs) {
    const macros = names.map((name): MacroSetting => run.macros.get(name) ?? [name, -1, -1]);
    const same = builds.find((build) => isDeepStrictEqual(build.macros, macros));
    if (same) same.branches = same.branches.map((seen, at) => seen | run.branches[at]);
    else builds.push({ macros, branches: run.branches });
  }
  return builds.length > 1 && builds.length <= MAX_BUILDS ? builds : [];
}

/** A header that only one command includes makes no difference here: its macros have no rival. */
function differingNames(runs: Run[]): string[] {
  const first = new Map<string, MacroSetting>();
  const [flags, others] = [new Set<string>(), new Set<string>()];
  for (const { macros } of runs) {
    for (const [name, setting] of macros) {
      if (setting.length === 2) flags.add(name);
      if (!first.has(name)) first.set(name, setting);
      else if (first.get(name)!.join() !== setting.join()) others.add(name);
    }
  }
  const differs = (name: string): boolean =>
    others.has(name) || runs.some(({ macros }) => !macros.has(name));
  return [...new Set([...[...flags].filter(differs), ...others])];
}
