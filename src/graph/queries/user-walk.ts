import { groupBy } from "../../base/group-by";
import { memo } from "../../base/memo";
import type { Pacer } from "../../base/pacer";
import { DeclarationKind as Kind, Trait } from "../../syntax/facts";
import { ACCESSES, type EdgeKind, type Site, type SymbolInfo, type TreeRequest } from "../answers";
import { TREES } from "../directions";
import { MANY_FILES } from "../edges/candidates";
import type { Node } from "../edges/targets";
import { IndexedFile } from "../files/indexed-file";
import type { Graph } from "../graph";
import { Entity } from "../names/entity";
import { CallWalk } from "./call-walk";
import { ContextWalk, type Visit } from "./context-walk";
import { type DataUse, DataUses } from "./data-uses";
import { hiddenBy } from "./hiding";
import { describeFile, siteOf } from "./nodes";
import type { Neighbour, Neighbours, Walk } from "./walk";

/** A file is the user of what its `#if`s test. */
type User = Visit | IndexedFile;

/** From a variable, field, type, enumerator or macro to its users, and on to their callers. */
export class UserWalk implements Walk<User> {
  readonly root: Visit;
  private readonly calls: CallWalk;
  private readonly callers: ContextWalk;
  private readonly isHidden: ReturnType<typeof hiddenBy>;
  /** Undefined where a branch of a larger tree is loaded. */
  private readonly subject: Node | undefined;

  constructor(
    private readonly graph: Graph,
    root: Node,
    private readonly request: TreeRequest,
    private readonly pacer: Pacer,
  ) {
    this.calls = new CallWalk(graph, TREES.callers.isUpwards, request, pacer);
    this.callers = new ContextWalk(graph, this.calls, TREES.callers.isUpwards);
    this.root = this.callers.visit(root);
    this.isHidden = hiddenBy(request);
    this.subject = request.ancestors?.length ? undefined : root;
  }

  async neighbours(visit: User, wanted = Infinity): Promise<Neighbours<User>> {
    if (visit instanceof IndexedFile) return { list: [] };
    const { node } = visit;
    if (!this.isData(node)) return this.callers.neighbours(visit, wanted);
    const uses = await DataUses.of(this.graph, node, this.pacer);
    const isBusy = uses.files.length >= MANY_FILES;
    const byUser = new Map<User, DataUse[]>();
    let [file, estimate]: [IndexedFile?, number?] = [];
    for await (const each of uses.all(this.pacer)) {
      // Its users stand as they are found, so no later file can change the page.
      if (isBusy && byUser.size > wanted && each.use.file !== file) {
        estimate = Math.ceil(
          (byUser.size * uses.files.length) / (uses.files.indexOf(each.use.file.number) + 1),
        );
        break;
      }
      file = each.use.file;
      for (const user of this.usersAt(node, each)) memo(byUser, user, () => []).push(each);
    }
    const list = [...byUser].flatMap(([user, all]) =>
      [...groupBy(withoutNeedlessGuesses(all), (each) => edgeOf(node, each))].map(([edge, own]) =>
        this.neighbourOf(user, edge, own),
      ),
    );
    const rankOf = ({ edge, access }: Neighbour<User>): number =>
      ACCESSES.indexOf(access!) + (edge === "guess" ? ACCESSES.length : 0);
    return { list: isBusy ? list : list.sort((a, b) => rankOf(a) - rankOf(b)), estimate };
  }

  async hasNeighbours(node: User, roughly = false): Promise<boolean> {
    if (node instanceof IndexedFile) return false;
    return this.isData(node.node)
      ? roughly || (await this.neighbours(node, 0)).list.length > 0
      : this.callers.hasNeighbours(node, roughly);
  }

  describe(node: User): SymbolInfo {
    return node instanceof IndexedFile ? describeFile(node.path) : this.callers.describe(node);
  }

  isFolded(node: User): boolean {
    return !(node instanceof IndexedFile) && this.callers.isFolded(node);
  }

  /** A macro with no parameters has no callers, and hands what it names on to its users. */
  private isData(node: Node): node is Entity {
    if (!(node instanceof Entity) || node.isExternal || node.kind === Kind.Function) return false;
    return node === this.subject || (node.kind === Kind.Macro && !node.has(Trait.FunctionLike));
  }

  private usersAt(used: Entity, each: DataUse): User[] {
    const { edges, writes } = this.request;
    if (edges && !edges.includes(edgeOf(used, each))) return [];
    if (writes && used === this.subject && each.effect !== "write") return [];
    const { file, offset } = each.use;
    const containers = file
      .containersAt(offset)
      .flatMap((declared) => this.graph.symbols.entitiesOf(declared));
    if (containers.length > 0) {
      return containers
        .filter((entity) => entity !== used && this.calls.shows(entity))
        .map((each) => this.callers.visit(each));
    }
    const { id, name, qualified } = describeFile(file.path);
    return this.isHidden([name, qualified], () => id) ? [] : [file];
  }

  /** The row has the most that any of its places does, and shows such a place first. */
  private neighbourOf(node: User, edge: EdgeKind, uses: DataUse[]): Neighbour<User> {
    const rankOf = ({ effect }: DataUse): number => ACCESSES.indexOf(effect);
    uses.sort((a, b) => rankOf(a) - rankOf(b));
    const sites = (): Site[] => {
      const all = uses.map(({ use, effect }) => ({ ...siteOf(this.graph, use), access: effect }));
      return [
        ...groupBy(all, ({ file, line, column }) => `${line} ${column} ${file}`).values(),
      ].map(([first]) => first);
    };
    return { node, edge, access: uses[0].effect, sites };
  }
}

/** One copy of a macro's argument may be understood, and another not. */
function withoutNeedlessGuesses(uses: DataUse[]): DataUse[] {
  const keyOf = ({ use, effect }: DataUse): string => `${use.file.number} ${use.offset} ${effect}`;
  const sure = new Set(uses.filter(({ isGuess }) => !isGuess).map(keyOf));
  return uses.filter((each) => !each.isGuess || !sure.has(keyOf(each)));
}

function edgeOf(used: Entity, { isGuess }: DataUse): EdgeKind {
  return isGuess
    ? "guess"
    : used.kind === Kind.Macro && used.has(Trait.FunctionLike)
      ? "macro"
      : "direct";
}
