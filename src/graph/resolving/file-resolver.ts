import { groupBy } from "../../base/group-by";
import { memo } from "../../base/memo";
import { homeOf, isHashed, type NodeKey } from "../../store/graph/node-key";
import { fileRow, Relation } from "../../store/graph/relations";
import { Access, DeclarationKind as Kind, isDeclaringRole } from "../../syntax/facts";
import type { Site } from "../answers";
import type { Containers } from "../edges/containers";
import type { Signals } from "../edges/signals";
import { Slot } from "../edges/slots";
import type { Node, Target } from "../edges/targets";
import type { Declared } from "../files/declared";
import type { IndexedFile } from "../files/indexed-file";
import { isCalling, spelledBetween, type Use } from "../files/use";
import { impliedUsesOf, type ImpliedUseNeeds } from "../implied/implied-uses";
import type { Entity } from "../names/entity";
import { idOf, siteOf } from "../symbols/describe";
import type { NodeDescriber, NodeFactNeeds } from "../symbols/node-facts";
import type { NodeKeys } from "../symbols/node-keys";
import { AddressFlow, type FlowNeeds } from "./address-flow";
import { type DataNeeds, DataUses, type FoundUse } from "./data-uses";
import type { RowCollector } from "./row-collector";
import { type Entry, ShardWriter } from "./shard-writer";

export interface ResolverNeeds extends DataNeeds, FlowNeeds, ImpliedUseNeeds, NodeFactNeeds {
  containers: Containers;
  describer: NodeDescriber;
  signals: Signals;
}

/** Resolves every name in one file, forwards, into its shard. */
export class FileResolver {
  private readonly shard: ShardWriter;
  private readonly data: DataUses;
  /** The macros that have their row in `Relation.Expanders`. */
  private readonly expanded = new Set<Declared>();
  /** Of the declaration at hand, once it has a use of data. */
  private users?: NodeKey[];
  private latest?: { use: Use; site: Site };

  constructor(
    private readonly parts: ResolverNeeds,
    private readonly keys: NodeKeys,
    private readonly file: IndexedFile,
    private readonly rows: RowCollector,
  ) {
    this.shard = new ShardWriter(file.number, rows);
    this.data = new DataUses(parts, file, (found) => this.addDataUse(found));
  }

  /** The work, a function or so at a time. Each step must be run before the next is asked for. */
  *steps(): Generator<() => void> {
    const { parts, file } = this;
    const step = (offset: number, work: () => void) => (): void => {
      parts.faults.contain(file, offset, undefined, work);
      // What is dropped young costs the collector nothing.
      parts.bodies.forget();
    };
    const byDeclaration = groupBy(
      spelledBetween(file, 0, Infinity).filter(
        ({ access, role }) => access === Access.Local || !isDeclaringRole(role),
      ),
      ({ offset }) => file.viewpoint(offset).inside,
    );
    // C++ may add calls to a declaration that names nothing.
    for (const declared of file.isCpp ? file.all() : []) memo(byDeclaration, declared, () => []);
    const byContainer = groupBy(byDeclaration, ([inside]) => file.containersOf(inside).at(-1));
    for (const [container, declarations] of byContainer) {
      yield step(container?.nameOffset ?? 0, () => this.addContainer(declarations));
    }
    if (file.isCpp) yield step(0, () => this.addConnections());
  }

  finish(): Buffer {
    return this.shard.finish();
  }

  /** A function with its own tables and types, or any other declaration by itself. */
  private addContainer(declarations: [inside: Declared | undefined, spelled: Use[]][]): void {
    const { parts, file } = this;
    const flow = new AddressFlow(parts);
    for (const [inside, spelled] of declarations) {
      const uses = inside ? parts.bodies.usesRightIn(inside, spelled) : spelled;
      const nameOffset = file.containersOf(inside).at(0)?.nameOffset ?? Infinity;
      let callers: Entity[] | undefined;
      this.users = undefined;
      this.data.start(inside);
      for (const use of uses) {
        // One after the other, as they share the meaning of the name.
        const mayLead = use.offset >= nameOffset && (use.access !== Access.Local || isCalling(use));
        const targets = mayLead ? parts.targets.of(use) : [];
        if (targets.length > 0) this.addCalls((callers ??= parts.containers.of(use)), use, targets);
        if (use.offset >= nameOffset) flow.add(use, targets);
        this.data.add(use);
      }
      this.data.finish(spelled);
      for (const use of inside && file.isCpp ? impliedUsesOf(parts, inside) : []) {
        this.addCalls(parts.containers.of(use), use, parts.targets.of(use));
      }
    }
    this.addFlows(flow);
  }

  /** Qt's, from a signal to a slot. */
  private addConnections(): void {
    for (const { signal, slot, use, guess } of this.parts.signals.connectionsIn(this.file)) {
      this.addCalls([signal], use, [{ to: slot, kind: guess ? "guess" : "pointer" }]);
    }
  }

  private addCalls(callers: Entity[], use: Use, targets: Target[]): void {
    if (targets.length === 0) return;
    const site = this.siteOf(use);
    const isUnnamed = use.made?.caller !== undefined;
    for (const caller of callers) {
      const { calls } = this.entryOf(caller);
      for (const { to, kind } of targets) {
        calls.push({ to: this.keyOf(to), kind, isUnnamed, site });
        // To describe a local would otherwise take a reading of its function.
        if (to instanceof Slot && to.kind === "local") this.entryOf(to);
      }
    }
  }

  private addFlows(flow: AddressFlow): void {
    const { rows, file } = this;
    const added = new Set<string>();
    for (const { from, to, use, guess } of flow.copies()) {
      const [source, slot, flags] = [this.keyOf(from), this.keyOf(to), Number(guess)];
      // Only where a function is named does a tree show the place.
      const { line, column } = from instanceof Slot ? fileRow(0) : file.place(use.offset);
      for (const container of this.parts.containers.of(use)) {
        const by = this.keyOf(container);
        if (added.size === added.add(`${source} ${slot} ${by} ${flags} ${line} ${column}`).size) {
          continue;
        }
        rows.add(Relation.Inflows, slot, {
          file: file.number,
          other: source,
          by,
          flags,
          line,
          column,
        });
        rows.add(Relation.Outflows, source, {
          file: file.number,
          other: slot,
          by,
          flags,
          line: 0,
          column: 0,
        });
      }
    }
  }

  private addDataUse({ used, use, inside, access, isGuess }: FoundUse): void {
    const { parts, file, shard, expanded } = this;
    const key = typeof used === "number" ? used : this.keyOf(used);
    const site = this.siteOf(use);
    const users = (this.users ??= this.usersAt(inside));
    if (users.length === 0) shard.addUse(key, { user: undefined, access, isGuess, site });
    for (const user of users) if (user !== key) shard.addUse(key, { user, access, isGuess, site });

    const macro = inside?.kind === Kind.Macro ? undefined : use.made?.source?.macro;
    if (macro && expanded.size < expanded.add(macro).size) {
      this.rows.add(Relation.Expanders, this.keyOf(parts.symbols.own(macro)), fileRow(file.number));
    }
  }

  /** All that one use of a macro makes has one site. */
  private siteOf(use: Use): Site {
    const { latest } = this;
    const [a, b] = [latest?.use.made, use.made];
    const isSame =
      latest?.use.offset === use.offset &&
      a?.macro === b?.macro &&
      a?.doubt === b?.doubt &&
      a?.isImplied === b?.isImplied;
    return isSame ? latest.site : (this.latest = { use, site: siteOf(this.parts, use) }).site;
  }

  private usersAt(inside: Declared | undefined): NodeKey[] {
    const users = this.file
      .containersOf(inside)
      .flatMap((declared) => this.parts.symbols.entitiesOf(declared));
    for (const user of users) this.entryOf(user);
    return users.map((user) => this.keyOf(user));
  }

  /** A key that is a hash gets an entry, by which a query finds its id. */
  private keyOf(node: Node): NodeKey {
    const key = this.keys.keyOf(node);
    if (isHashed(key)) memo(this.shard.entries, key, () => ({ id: idOf(node), calls: [] }));
    return key;
  }

  private entryOf(node: Node): Entry {
    const key = this.keyOf(node);
    return memo(this.shard.entries, key, () => {
      const facts =
        homeOf(key) === this.file.number ? this.parts.describer.factsOf(node) : undefined;
      return { facts: facts?.info.file === this.file.path ? facts : undefined, calls: [] };
    });
  }
}
