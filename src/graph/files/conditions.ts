import { memo } from "../../base/memo";
import type { Branch } from "../../syntax/facts";
import type { Graph } from "../graph";
import { conditionValue, type MacroValues } from "./condition-value";
import type { Declared, Viewpoint } from "./declared";
import type { IndexedFile } from "./indexed-file";

/** The names that builds give their switches, and that system headers leave alone. */
const SWITCH =
  /^(?:N?DEBUG|WIN32)$|(?:^|_)(?:USE|WITH|WITHOUT|ENABLED?|DISABLED?|FEATURE|DEBUG)(?:_|$)/;

/** What the `#if`s around a place say of it. */
export class Conditions {
  private defineSets?: string[][];
  private readonly values = new Map<IndexedFile, Map<string, boolean | null>>();
  private readonly unseenIncludes = new Map<IndexedFile, boolean>();

  constructor(private readonly graph: Graph) {}

  /** Whether `#if 0`, or the build's `-D` flags, surely turn this place off. */
  isInactive(file: IndexedFile, offset: number): boolean {
    const { branches } = file.record;
    return branchesAround(branches, offset).some((branch) => {
      if (this.holds(file, branch.test) === false) return true;
      for (let earlier = branches[branch.previous]; earlier; earlier = branches[earlier.previous]) {
        if (this.holds(file, earlier.test) === true) return true;
      }
      return false;
    });
  }

  /** Whether a declaration is there in every configuration that has the viewpoint. */
  isUnconditional({ file, nameOffset }: Declared, from: Viewpoint): boolean {
    const { branches } = file.record;
    return branchesAround(branches, nameOffset).every((branch) => {
      if (file === from.file && contains(branch, from.offset)) return true;
      const isIncludeGuard = branch === branches[0] && branch.test.startsWith("!defined");
      return isIncludeGuard && branches.every((other) => other.end <= branch.end);
    });
  }

  /** Whether two places in a file are in different branches of one `#if`. */
  excludeEachOther(file: IndexedFile, first: number, second: number): boolean {
    const { branches } = file.record;
    return branchesAround(branches, Math.max(first, second)).some((branch) => {
      for (let earlier = branches[branch.previous]; earlier; earlier = branches[earlier.previous]) {
        if (contains(earlier, Math.min(first, second))) return true;
      }
      return false;
    });
  }

  /** Null if it cannot be told. */
  private holds(file: IndexedFile, test: string): boolean | null {
    const known = memo(this.values, file, () => new Map<string, boolean | null>());
    return memo(known, test, () => {
      const value = conditionValue(test, this.macrosOf(file));
      return value === undefined ? null : value !== 0;
    });
  }

  private macrosOf(file: IndexedFile): MacroValues {
    return (name) => {
      const set = this.graph.includes.links.contexts[file.number] ?? -1;
      if (set < 0) return undefined;
      const flags = (this.defineSets ??= this.graph.snapshot
        .contexts()
        .map(([first]) => first.macros))[set];
      const flag = flags.findLast((other) => `${other}=`.startsWith(`${name}=`));
      if (flag?.includes("=")) return flag.slice(name.length + 1);
      return this.mayComeFromElsewhere(name, file) ? undefined : null;
    };
  }

  /** A macro that no flag gives may yet come from the compiler, the project or a system header. */
  private mayComeFromElsewhere(name: string, file: IndexedFile): boolean {
    if (name.startsWith("_") || name !== name.toUpperCase()) return true;
    const isProjects = this.graph.symbols.macros(name).length > 0;
    return isProjects || (!SWITCH.test(name) && this.hasUnseenIncludes(file));
  }

  private hasUnseenIncludes(file: IndexedFile): boolean {
    return memo(this.unseenIncludes, file, () => {
      const seen = new Set<number>([file.number]);
      for (const number of seen) {
        const edges = this.graph.includes.includesOf(number);
        const directives = this.graph.files.get(number)?.record.includes ?? [];
        if (directives.some((_, index) => !edges.some((edge) => edge.directive === index))) {
          return true;
        }
        for (const { to } of edges) seen.add(to);
      }
      return false;
    });
  }
}

function contains({ start, end }: Branch, offset: number): boolean {
  return start <= offset && offset < end;
}

function branchesAround(branches: Branch[], offset: number): Branch[] {
  return branches.filter((branch) => contains(branch, offset));
}
