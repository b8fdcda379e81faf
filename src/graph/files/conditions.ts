import { memo } from "../../base/memo";
import { Mention } from "../../store/mentions";
import type { Snapshot } from "../../store/snapshot";
import { DeclarationKind } from "../../syntax/facts";
import { conditionValue, type MacroValues } from "./condition-value";
import type { Declared, Viewpoint } from "./declared";
import type { Files } from "./files";
import type { IncludeGraph } from "./include-graph";
import type { IndexedFile } from "./indexed-file";

interface Needs {
  files: Files;
  includes: IncludeGraph;
  snapshot: Snapshot;
}

/** The names that builds give their switches, and that system headers leave alone. */
const SWITCH =
  /^(?:N?DEBUG|WIN32)$|(?:^|_)(?:USE|WITH|WITHOUT|ENABLED?|DISABLED?|FEATURE|DEBUG)(?:_|$)/;

/** What the `#if`s around a place say of it. */
export class Conditions {
  private defineSets?: string[][];
  private readonly values = new Map<IndexedFile, Map<string, boolean | null>>();
  private readonly branchesOff = new Map<IndexedFile, boolean[]>();
  private readonly unseenIncludes = new Map<IndexedFile, boolean>();

  constructor(private readonly parts: Needs) {}

  /** Whether `#if 0`, or the build's `-D` flags, surely turn this place off. */
  isInactive(file: IndexedFile, offset: number): boolean {
    const { branches } = file;
    if (branches.all.length === 0) return false;
    const isOff = memo(this.branchesOff, file, () => this.decide(file));
    return branches.around(offset).some((branch) => isOff[branch]);
  }

  /** Whether a declaration is there in every configuration that has the viewpoint. */
  isUnconditional({ file, nameOffset }: Declared, from: Viewpoint): boolean {
    const { branches } = file;
    const shared = file === from.file ? branches.around(from.offset) : [];
    return branches
      .around(nameOffset)
      .every((branch) => shared.includes(branch) || branches.isIncludeGuard(branch));
  }

  /** For each branch, whether its test fails or an earlier one of its `#if` holds. */
  private decide(file: IndexedFile): boolean[] {
    const isSettled: boolean[] = [];
    return file.branches.all.map(({ test, previous }, index) => {
      const holds = isSettled[previous] ? false : this.holds(file, test);
      isSettled[index] = isSettled[previous] || holds === true;
      return holds === false;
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
      const set = this.parts.includes.links.contexts[file.number] ?? -1;
      if (set < 0) return undefined;
      const flags = (this.defineSets ??= this.parts.snapshot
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
    const isProjects = [...this.parts.files.with(name, Mention.DeclaresObject)].some((each) =>
      each.named(name).some(({ kind }) => kind === DeclarationKind.Macro),
    );
    return isProjects || (!SWITCH.test(name) && this.hasUnseenIncludes(file));
  }

  private hasUnseenIncludes(file: IndexedFile): boolean {
    return memo(this.unseenIncludes, file, () => {
      const seen = new Set<number>([file.number]);
      for (const number of seen) {
        const edges = this.parts.includes.includesOf(number);
        const directives = this.parts.files.get(number)?.record.includes ?? [];
        if (directives.some((_, index) => !edges.some((edge) => edge.directive === index))) {
          return true;
        }
        for (const { to } of edges) seen.add(to);
      }
      return false;
    });
  }
}
