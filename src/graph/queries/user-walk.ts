import { groupBy } from "../../base/group-by";
import { memo } from "../../base/memo";
import { compareText } from "../../base/sorted";
import { type NodeKey, Part, partOf } from "../../store/graph/node-key";
import { ACCESSES, type EdgeFilter, type EdgeKind, type Site, type SymbolInfo } from "../answers";
import { TREES } from "../directions";
import type { DataUse } from "../resolving/shard-format";
import type { EdgeReader, Used, UseReader } from "../stored/readers";
import { describeFile } from "../symbols/describe-file";
import { CallWalk } from "./call-walk";
import { ContextWalk, type Visit } from "./context-walk";
import type { IsHidden } from "./hiding";
import type { Neighbour, Walk } from "./walk";

/** A file, by its path, is the user of what its `#if`s test. */
export type User = Visit | string;

/** From a variable, field, type, enumerator or macro to its users, and on to their callers. */
export class UserWalk implements Walk<User> {
  private readonly calls: CallWalk;
  private readonly callers: ContextWalk;

  constructor(
    private readonly reader: EdgeReader,
    private readonly uses: UseReader,
    /** The root of the whole tree, though only a branch may be loaded. */
    private readonly subject: NodeKey,
    private readonly request: EdgeFilter,
    private readonly isHidden: IsHidden,
  ) {
    this.calls = new CallWalk(reader, TREES.callers.isUpwards, request, isHidden);
    this.callers = new ContextWalk(this.calls);
  }

  /** The visits that a tree makes on its way from the subject through some users. */
  async along([subject, ...users]: NodeKey[]): Promise<Visit[]> {
    const { callers } = this;
    return [callers.visit(subject), ...(users.length > 0 ? await callers.along(users) : [])];
  }

  async neighbours(visit: User): Promise<Neighbour<User>[]> {
    if (typeof visit === "string") return [];
    const used = this.dataOf(visit.node);
    if (!used) return this.callers.neighbours(visit);
    const { reader } = this;
    const { pacer } = reader;
    const files = await reader.whole(() => used.files());
    const byUser = new Map<User, DataUse[]>();
    files.sort((a, b) => compareText(a.path, b.path));
    for (const file of files) {
      if (pacer.due) await pacer.pause();
      for (const use of this.shown(file.uses(), visit.node, used)) {
        const user = use.user === undefined ? use.site.file : this.callers.visit(use.user);
        memo(byUser, user, () => []).push(use);
      }
    }
    const list: Neighbour<User>[] = [];
    for (const [user, all] of byUser) {
      const isMixed = all.some(({ isGuess }) => isGuess !== all[0].isGuess);
      const parts = isMixed
        ? groupBy(withoutNeedlessGuesses(all), ({ isGuess }) => isGuess).values()
        : [all];
      for (const own of parts) list.push(neighbourOf(user, edgeOf(used, own[0]), own));
    }
    const rankOf = ({ edge, access }: Neighbour<User>): number =>
      ACCESSES.indexOf(access!) + (edge === "guess" ? ACCESSES.length : 0);
    return list.sort((a, b) => rankOf(a) - rankOf(b));
  }

  async hasNeighbours(visit: User): Promise<boolean> {
    if (typeof visit === "string") return false;
    const { node } = visit;
    const used = this.dataOf(node);
    if (!used) return this.callers.hasNeighbours(visit);
    return this.reader.mayHold(() =>
      used.files().some((file) => this.shown(file.uses(), node, used).length > 0),
    );
  }

  describe(user: User): SymbolInfo | undefined {
    return typeof user === "string" ? describeFile(user) : this.callers.describe(user);
  }

  isFolded(user: User): boolean {
    return typeof user !== "string" && this.callers.isFolded(user);
  }

  /** A macro with no parameters has no callers, and hands what it names on to its users. */
  private dataOf(node: NodeKey): Used | undefined {
    if (node !== this.subject && partOf(node) !== Part.Macro) return undefined;
    const used = this.uses.usedAs(node);
    return node === this.subject || !used?.isFunctionLike ? used : undefined;
  }

  private shown(uses: DataUse[], node: NodeKey, used: Used): DataUse[] {
    const { edges, writes } = this.request;
    return uses.filter((use) => {
      const { user, access, site } = use;
      if (edges && !edges.includes(edgeOf(used, use))) return false;
      if (writes && node === this.subject && access !== "write") return false;
      if (user === undefined) return this.showsFile(site.file);
      return this.calls.shows(user) && !(partOf(node) === Part.Storage && this.isExpanded(user));
    });
  }

  /** What such a macro does to a variable is shown where it is used. */
  private isExpanded(user: NodeKey): boolean {
    return partOf(user) === Part.Macro && this.uses.isExpanded(user);
  }

  private showsFile(path: string): boolean {
    const { id, name, qualified } = describeFile(path);
    return !this.isHidden([name, qualified], () => id);
  }
}

/** The row has the most that any of its places does, and shows such a place first. */
function neighbourOf(node: User, edge: EdgeKind, uses: DataUse[]): Neighbour<User> {
  uses.sort(
    (a, b) =>
      ACCESSES.indexOf(a.access) - ACCESSES.indexOf(b.access) ||
      Number(!b.site.inactive) - Number(!a.site.inactive),
  );
  const sites = (): Site[] => {
    const firsts =
      uses.length === 1 ? uses : [...groupBy(uses, placeOf).values()].map(([first]) => first);
    return firsts.map(({ site, access }) => Object.assign(site, { access }));
  };
  return { node, edge, access: uses[0].access, sites };
}

/** One copy of a macro's argument may be understood, and another not. */
function withoutNeedlessGuesses(uses: DataUse[]): DataUse[] {
  const keyOf = (use: DataUse): string => `${use.access} ${placeOf(use)}`;
  const sure = new Set(uses.filter(({ isGuess }) => !isGuess).map(keyOf));
  return uses.filter((each) => !each.isGuess || !sure.has(keyOf(each)));
}

function placeOf({ site: { file, line, column } }: DataUse): string {
  return `${line} ${column} ${file}`;
}

function edgeOf(used: Used, { isGuess }: DataUse): EdgeKind {
  if (isGuess) return "guess";
  return used.isFunctionLike ? "macro" : "direct";
}
