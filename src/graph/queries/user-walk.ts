import { groupBy } from "../../base/group-by";
import { memo } from "../../base/memo";
import { compareText } from "../../base/sorted";
import { type NodeKey, Part, partOf } from "../../store/graph/node-key";
import { Relation } from "../../store/graph/relations";
import { DeclarationKind as Kind, Trait } from "../../syntax/facts";
import { ACCESSES, type EdgeKind, type Site, type SymbolInfo, type TreeRequest } from "../answers";
import { TREES } from "../directions";
import { Sight } from "../files/sights";
import type { Graph } from "../graph";
import { Entity } from "../names/entity";
import { isStorage } from "../resolving/data-uses";
import type { DataUse } from "../resolving/shard-format";
import type { GraphReader } from "../stored/graph-reader";
import { describeFile } from "../symbols/describe";
import { keyOfAnyField } from "../symbols/node-keys";
import { CallWalk } from "./call-walk";
import { ContextWalk, type Visit } from "./context-walk";
import { hiddenBy } from "./hiding";
import type { Neighbour, Walk } from "./walk";

/** A file, by its path, is the user of what its `#if`s test. */
type User = Visit | string;

/** From a variable, field, type, enumerator or macro to its users, and on to their callers. */
export class UserWalk implements Walk<User> {
  readonly root: Visit;
  private readonly calls: CallWalk;
  private readonly callers: ContextWalk;
  private readonly isHidden: ReturnType<typeof hiddenBy>;
  /** Undefined where a branch of a larger tree is loaded. */
  private readonly subject: NodeKey | undefined;

  constructor(
    private readonly graph: Graph,
    private readonly reader: GraphReader,
    root: NodeKey,
    private readonly request: TreeRequest,
  ) {
    this.calls = new CallWalk(reader, TREES.callers.isUpwards, request);
    this.callers = new ContextWalk(this.calls);
    this.root = this.callers.visit(root);
    this.isHidden = hiddenBy(request);
    this.subject = request.ancestors?.length ? undefined : root;
  }

  async neighbours(visit: User): Promise<Neighbour<User>[]> {
    if (typeof visit === "string") return [];
    const used = this.dataOf(visit.node);
    if (!used) return this.callers.neighbours(visit);
    const { reader } = this;
    const { stored, pacer } = reader;
    const files = await reader.whole(() => this.filesUsing(visit.node, used));
    const byUser = new Map<User, DataUse[]>();
    files.sort(([a], [b]) => compareText(stored.pathOf(a), stored.pathOf(b)));
    for (const [file, keys] of files) {
      if (pacer.due) await pacer.pause();
      for (const use of this.usesIn(file, keys, visit.node, used)) {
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
      this.filesUsing(node, used).some(
        ([file, keys]) => this.usesIn(file, keys, node, used).length > 0,
      ),
    );
  }

  describe(user: User): SymbolInfo | undefined {
    return typeof user === "string" ? describeFile(user) : this.callers.describe(user);
  }

  isFolded(user: User): boolean {
    return typeof user !== "string" && this.callers.isFolded(user);
  }

  /** A macro with no parameters has no callers, and hands what it names on to its users. */
  private dataOf(node: NodeKey): Entity | undefined {
    if (node !== this.subject && partOf(node) !== Part.Macro) return undefined;
    const entity = this.reader.stored.nodeOf(node);
    if (!(entity instanceof Entity) || entity.isExternal || entity.kind === Kind.Function)
      return undefined;
    return node === this.subject || !entity.has(Trait.FunctionLike) ? entity : undefined;
  }

  /** Each with the keys that it has the uses under. One that sees a field may use it on a struct that is not known. */
  private filesUsing(node: NodeKey, used: Entity): [file: number, keys: NodeKey[]][] {
    const { reader, graph } = this;
    const files = new Map(reader.users(node).map((file) => [file, [node]]));
    if (used.kind !== Kind.Field) return [...files];
    const anyField = keyOfAnyField(used.name);
    for (const { file } of reader.stored.rows(Relation.Users, anyField)) {
      const sees = graph.includes.sight(file, used.first.file.number) !== Sight.None;
      if (sees) memo(files, file, () => []).push(anyField);
    }
    return [...files];
  }

  private usesIn(file: number, keys: NodeKey[], node: NodeKey, used: Entity): DataUse[] {
    const shard = this.reader.stored.shardOf(file)!;
    const { edges, writes } = this.request;
    const uses =
      keys.length === 1 ? shard.usesOf(keys[0]) : keys.flatMap((key) => shard.usesOf(key));
    return uses.filter((use) => {
      const { user, access } = use;
      if (edges && !edges.includes(edgeOf(used, use))) return false;
      if (writes && node === this.subject && access !== "write") return false;
      if (user === undefined) return this.showsFile(shard.path);
      return this.calls.shows(user) && !(isStorage(used) && this.isExpanded(user));
    });
  }

  /** What such a macro does to a variable is shown where it is used. */
  private isExpanded(user: NodeKey): boolean {
    return (
      partOf(user) === Part.Macro && this.reader.stored.rows(Relation.Expanders, user).length > 0
    );
  }

  private showsFile(path: string): boolean {
    const { id, name, qualified } = describeFile(path);
    return !this.isHidden([name, qualified], () => id);
  }
}

/** The row has the most that any of its places does, and shows such a place first. */
function neighbourOf(node: User, edge: EdgeKind, uses: DataUse[]): Neighbour<User> {
  uses.sort((a, b) => ACCESSES.indexOf(a.access) - ACCESSES.indexOf(b.access));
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

function edgeOf(used: Entity, { isGuess }: DataUse): EdgeKind {
  if (isGuess) return "guess";
  return used.kind === Kind.Macro && used.has(Trait.FunctionLike) ? "macro" : "direct";
}
