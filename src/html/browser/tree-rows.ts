/** The children of a row in each kind of tree, from the editor's own walks. It also runs outside a page. */
import { compareText } from "../../base/sorted";
import type { DataAccess, EdgeKind, Site } from "../../graph/answers";
import { TREES } from "../../graph/directions";
import { CallWalk } from "../../graph/queries/call-walk";
import { ContextWalk, type Visit } from "../../graph/queries/context-walk";
import { type User, UserWalk } from "../../graph/queries/user-walk";
import type { Walk } from "../../graph/queries/walk";
import type { NodeKey } from "../../store/graph/node-key";
import type { Key } from "../shared/facts";
import { SiteReader } from "./site-reader";
import { keyOfFile, type SymbolStore } from "./symbol-store";

export type Direction = "callers" | "callees" | "users" | "derived" | "bases";

/** All the edges of one kind to one symbol. A root has only its key. */
export interface Row {
  key: Key;
  edge?: EdgeKind;
  /** The file of each is a page. */
  sites: Site[];
  /** For a call through a pointer: the member or variable. */
  through?: string;
  /** For a user: the most that any of its sites does. */
  access?: DataAccess;
  /** Where the walk goes on from. */
  visit?: User;
}

const isHidden = (): boolean => false;

export class TreeRows {
  private readonly reader: SiteReader;

  constructor(
    private readonly store: SymbolStore,
    private readonly direction: Direction,
  ) {
    this.reader = new SiteReader(store);
  }

  /** `way` runs from the root to the row. */
  async below(way: Row[]): Promise<Row[]> {
    const { direction, reader } = this;
    if (isHierarchy(direction)) return this.relatives(way.at(-1)!.key, direction);
    return this.walking(way, async (walk, from) =>
      (await walk.neighbours(from)).flatMap(({ node: visit, edge, sites, through, access }) => {
        const key = typeof visit === "string" ? keyOfFile(visit) : reader.keyOf(visit.node);
        return key ? { key, edge, sites: sites(), through, access, visit } : [];
      }),
    );
  }

  async hasRows(way: Row[]): Promise<boolean> {
    const { direction } = this;
    if (isHierarchy(direction)) return (await this.below(way)).length > 0;
    return this.walking(way, (walk, from) => walk.hasNeighbours(from));
  }

  /** It loads no large piece of the row's own to find out. */
  async mayHaveRows(way: Row[]): Promise<boolean> {
    const { store, direction } = this;
    const isLarge =
      !isHierarchy(direction) && (await store.facts(way.at(-1)!.key, "apart")).length > 0;
    return isLarge || this.hasRows(way);
  }

  /** Each try gets a new walk, as one remembers what it has found missing. */
  private async walking<T>(
    way: Row[],
    ask: (walk: Walk<User>, from: User) => Promise<T>,
  ): Promise<T> {
    const { store, reader } = this;
    const root: Visit = { node: reader.nodeOfSymbol(way[0].key, await store.symbol(way[0].key)) };
    return store.whole(() => ask(this.walkFrom(root.node), way.at(-1)!.visit ?? root));
  }

  private walkFrom(root: NodeKey): Walk<User> {
    const { reader, direction } = this;
    if (direction === "users") return new UserWalk(reader, reader, root, {}, isHidden);
    const { isUpwards } = TREES[direction];
    return new ContextWalk(new CallWalk(reader, isUpwards, { foldPointers: true }, isHidden));
  }

  private async relatives(key: Key, direction: "derived" | "bases"): Promise<Row[]> {
    const facts = await this.store.facts(key, direction);
    const symbols = await Promise.all(facts.map((fact) => this.store.symbol(fact[2])));
    return facts
      .map(([, , relative, edge], index) => ({
        key: relative,
        edge,
        sites: [],
        name: symbols[index].qualified,
      }))
      .sort((a, b) => compareText(a.name, b.name));
  }
}

function isHierarchy(direction: Direction): direction is "derived" | "bases" {
  return direction === "derived" || direction === "bases";
}
