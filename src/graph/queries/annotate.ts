/** All that is known of each name in one file: what the code browser is made of. */
import { groupBy } from "../../base/group-by";
import { memo } from "../../base/memo";
import type { Pacer } from "../../base/pacer";
import type { Effect, Holds } from "../../syntax/code/effect";
import { Access, DeclarationKind as Kind, Role, Trait } from "../../syntax/facts";
import type { AnnotatedUse, Annotations, UseKind } from "../answers";
import { Slot } from "../edges/slots";
import type { Declared, Viewpoint } from "../files/declared";
import type { IndexedFile } from "../files/indexed-file";
import { isCalling, spelledBetween, takesAddress, type Use } from "../files/use";
import type { Graph } from "../graph";
import { impliedUsesOf } from "../implied/implied-uses";
import { maySend } from "../meanings/objc/messages";
import type { Entity } from "../names/entity";
import type { Type } from "../names/type";
import type { GraphReader } from "../stored/graph-reader";
import { followAddresses } from "./annotations/addresses";
import { usesIn } from "./annotations/file-uses";
import { type Resolution, Resolver, UNRESOLVED } from "./annotations/resolver";
import { expansionAt, inactiveLines, localsAmong, operatorLength } from "./annotations/text";
import { requireFile } from "./call-graph";
import { holdsOf } from "../resolving/data-uses";
import { endingOf } from "../symbols/endings";
import { HierarchyWalk } from "./hierarchy-walk";
import { siteOf } from "../symbols/describe";
import { spelledLength } from "./objc-methods";

const OPEN_BRACE = 123;
/** Reading the clock costs more than a use does. */
const USES_PER_CLOCK_READING = 64;

const KIND_OF_EFFECT: Record<Effect, UseKind> = {
  read: "reference",
  write: "assignment",
  address: "address",
};

export async function annotate(
  graph: Graph,
  reader: GraphReader,
  path: string,
): Promise<Annotations> {
  const file = requireFile(graph, path);
  const annotator = new Annotator(graph, file, reader, reader.pacer);
  await annotator.addUses();
  annotator.addDeclarations();
  await annotator.addUnnamedCalls();
  await annotator.addBases();
  annotator.uses.sort((a, b) => a.offset - b.offset || a.length - b.length);
  graph.bodies.forget();
  const { resolver, uses, locals, outsideMembers } = annotator;
  return {
    language: file.language,
    size: file.record.size,
    encoding: graph.snapshot.entry(file.number)!.encoding,
    symbols: resolver.symbols,
    uses,
    includes: includesOf(graph, file),
    locals,
    inactive: inactiveLines(graph, file),
    outsideMembers,
  };
}

class Annotator {
  readonly resolver: Resolver;
  uses: AnnotatedUse[] = [];
  readonly locals: number[] = [];
  readonly outsideMembers: Annotations["outsideMembers"] = [];
  /** The real offsets that have their link. A macro may copy an argument many times. */
  private readonly linked = new Set<number>();
  private readonly holds = new Map<Entity, Holds>();
  /** What is known to be done at the places of macros. A macro may do one thing many times. */
  private readonly seen = new Set<string>();
  private latest: { inside?: Declared; containers: number[] } = { containers: [] };

  constructor(
    private readonly graph: Graph,
    private readonly file: IndexedFile,
    private readonly reader: GraphReader,
    private readonly pacer: Pacer,
  ) {
    this.resolver = new Resolver(graph, file, reader);
  }

  async addUses(): Promise<void> {
    const { graph, file, pacer } = this;
    const spelled = spelledBetween(file, 0, Infinity);
    let count = 0;
    for (const [inside, own] of groupBy(spelled, ({ offset }) => file.viewpoint(offset).inside)) {
      const read = (): Use[] => usesIn(graph, inside!, own);
      for (const use of inside ? graph.faults.contain(file, inside.nameOffset, own, read) : own) {
        if (use.access === Access.Local && !isCalling(use)) continue;
        if (++count % USES_PER_CLOCK_READING === 0 && pacer.due) await pacer.pause();
        const from = file.viewpoint(use.offset);
        const resolution = graph.faults.contain(file, use.offset, UNRESOLVED, () =>
          this.resolver.resolve(use, from),
        );
        const { made, edges = await this.resolver.unfold(made) } = resolution;
        const added = this.addUse(use, from, resolution, edges);
        if (added && made.length > 0 && takesAddress(use)) {
          Object.assign(added, await followAddresses(this.reader, made, this.resolver.indexOf));
        }
      }
      this.addLocals(own);
    }
  }

  /** Undefined if it says nothing new. */
  private addUse(
    use: Use,
    { inside }: Viewpoint,
    resolution: Resolution,
    edges: AnnotatedUse["edges"],
  ): AnnotatedUse | undefined {
    const { graph, file, linked, seen } = this;
    const { layout } = file.places;
    const { targets, guess, declared, entity, constructed } = resolution;
    const isSpelled =
      use.made?.isSpelled !== false && (!layout || layout.spelledAt(use.offset) !== undefined);
    if (targets.length === 0 && edges.length === 0) {
      if (isSpelled && file.isCpp && use.access === Access.Member) this.addOutsideMember(use);
      return undefined;
    }
    const offset = file.places.toReal(use.offset);
    const isLink = isSpelled && !linked.has(offset);
    const isStorage = entity?.kind === Kind.Variable || entity?.kind === Kind.Field;
    const isIdle = edges.length === 0 && !declared;
    if (isIdle && !isLink && !isStorage && (use.made || entity?.kind === Kind.Function)) {
      return undefined;
    }
    const kind = declared
      ? kindOfDeclared(declared)
      : isStorage && isIdle
        ? KIND_OF_EFFECT[this.effectOf(use, entity)]
        : kindOf(use, edges.length > 0);
    const isRepeat =
      isIdle &&
      (use.made || layout) &&
      seen.size === seen.add(`${offset} ${targets[0]} ${kind} ${inside?.index}`).size;
    if (isRepeat && !isLink) return undefined;

    if (isLink) linked.add(offset);
    if (inside !== this.latest.inside) {
      this.latest = { inside, containers: this.resolver.containersOf(use) };
    }
    const { containers } = this.latest;
    const added = this.push(
      use,
      kind,
      isIdle && containers.length === 0 ? this.typesAround(use) : containers,
      edges,
    );
    added.targets = targets;
    if (isLink) added.length = spelledLength(graph, use);
    if (guess || (isIdle && !isSpelled && use.made?.doubt === "guess")) added.guess = true;
    if (declared) added.heading = headingOf(graph, declared);
    if (isLink && declared?.kind !== Kind.Macro && this.mayExpand(targets)) {
      added.expansion = expansionAt(graph, use);
    }
    if (constructed !== undefined && !use.made?.macro) {
      this.push(use, "reference", containers, []).targets = [constructed];
    }
    return added;
  }

  /** With every property, so that all uses have one shape. */
  private push(
    use: Use,
    kind: UseKind,
    containers: number[],
    edges: AnnotatedUse["edges"],
  ): AnnotatedUse {
    const { line, column, inactive, macro, implicit } = siteOf(this.graph, use);
    const added: AnnotatedUse = {
      offset: this.file.places.toReal(use.offset),
      length: 0,
      line,
      column,
      inactive,
      macro,
      implicit,
      kind,
      targets: [],
      guess: undefined,
      containers,
      edges,
      stores: undefined,
      passings: undefined,
      heading: undefined,
      expansion: undefined,
    };
    this.uses.push(added);
    return added;
  }

  private effectOf(use: Use, entity: Entity): Effect {
    const { graph } = this;
    const plain = use.role === Role.Assignment || use.role === Role.Construction ? "write" : "read";
    if (use.role === Role.Construction) return plain;
    return graph.faults.contain(use.file, use.offset, plain, () => {
      const located = graph.bodies.locate(use);
      const holds = memo(this.holds, entity, () => holdsOf(graph, entity));
      return located?.body.code.effectAt(located.token, holds) ?? plain;
    });
  }

  /** A class uses its bases, though it calls nothing. */
  private typesAround({ file, offset }: Use): number[] {
    return file
      .containersAt(offset)
      .filter(({ kind }) => kind === Kind.Class || kind === Kind.Enum)
      .flatMap((each) => this.graph.symbols.entitiesOf(each))
      .map(this.resolver.indexOf);
  }

  /** Those of operators, those that C++ implies, and Qt's from a signal to a slot. */
  async addUnnamedCalls(): Promise<void> {
    const { graph, file, pacer } = this;
    if (!file.isCpp) return;
    for (const declared of file.all()) {
      if (pacer.due) await pacer.pause();
      for (const use of graph.faults.contain(file, declared.nameOffset, [], () =>
        impliedUsesOf(graph, declared),
      )) {
        const edges = await this.resolver.unfold(graph.targets.of(use));
        if (edges.length === 0) continue;
        const added = this.push(use, "call", this.resolver.containersOf(use), edges);
        if (added.macro || this.linked.has(added.offset)) continue;
        added.length = operatorLength(graph, use);
        if (added.length === 0) continue;
        this.linked.add(added.offset);
        const named = edges.filter(({ edge }) => edge !== "virtual");
        added.targets = named.map(({ to }) => to);
        if (named.every(({ edge }) => edge === "guess")) added.guess = true;
      }
    }
    for (const { signal, slot, use, guess } of graph.faults.contain(file, 0, [], () =>
      graph.signals.connectionsIn(file),
    )) {
      this.push(
        use,
        "call",
        [this.resolver.indexOf(signal)],
        [this.resolver.edgeOf({ to: slot, kind: guess ? "guess" : "pointer" })],
      );
    }
  }

  async addBases(): Promise<void> {
    const { graph, file } = this;
    const walk = new HierarchyWalk(graph, false, {}, this.pacer);
    for (const [node, index] of [...this.resolver.indexes]) {
      const symbol = this.resolver.symbols[index];
      if (node instanceof Slot || node.unwritten || symbol.file !== file.path) continue;
      symbol.ending = graph.faults.contain(file, node.first.nameOffset, undefined, () =>
        endingOf(graph, node),
      );
      const isMethod = node.kind === Kind.Function && node.isMember;
      const list = isMethod || node.kind === Kind.Class ? await walk.neighbours(node) : [];
      if (list.length > 0) {
        symbol.bases = list.map(({ node: base, edge }) => ({
          base: this.resolver.indexOf(base),
          edge,
        }));
      }
    }
  }

  private mayExpand(targets: number[]): boolean {
    return targets.some((target) => /^(macro|expansion)$/.test(this.resolver.symbols[target].kind));
  }

  private addOutsideMember(use: Use): void {
    const { graph, file } = this;
    const read = (): Type | undefined => graph.meanings.ofUse(use).receiver;
    const receiver = graph.faults.contain(file, use.offset, undefined, read);
    const offset = file.places.toReal(use.offset);
    if (receiver?.kind !== "external" || this.linked.has(offset)) return;
    this.linked.add(offset);
    const name = `${receiver.name}::${use.name}`;
    this.outsideMembers.push({ offset, length: Buffer.byteLength(use.name), name });
  }

  private addLocals(uses: Use[]): void {
    const { record } = this.file;
    for (const [{ offset, name }, declaring] of localsAmong(this.graph, uses)) {
      const real = record.places.layout ? record.places.layout.spelledAt(offset) : offset;
      if (real === undefined) continue;
      const line = record.places.lineAt(record.places.toReal(declaring.offset));
      this.locals.push(real, Buffer.byteLength(name), line);
    }
  }

  /** `operator==`, `~Cache` and `TEST(A, B)` are names that no one token spells. */
  addDeclarations(): void {
    const unspelled = new Map<number, AnnotatedUse>();
    for (const declared of this.file.all()) {
      const { kind, name, nameOffset } = declared;
      const offset = this.file.places.toReal(nameOffset);
      if (kind === Kind.Namespace || kind === Kind.UsingNamespace || kind === Kind.UsingName) {
        continue;
      }
      const targets = this.graph.faults.contain(this.file, nameOffset, [], () =>
        this.graph.symbols.entitiesOf(declared).map(this.resolver.indexOf),
      );
      if (
        kind !== Kind.Function ||
        declared.has(Trait.Method) ||
        this.file.isExpanded(nameOffset) ||
        !/[^\w$\u0080-\uffff]/.test(name)
      ) {
        continue;
      }
      const { line, column } = this.file.place(nameOffset);
      unspelled.set(offset, {
        offset,
        length: /^~?\w*/.exec(name)![0].length,
        line,
        column,
        kind: kindOfDeclared(declared),
        targets,
        containers: targets,
        edges: [],
        heading: headingOf(this.graph, declared),
      });
    }
    const others = this.uses.filter((use) => {
      if (unspelled.size === 0) return true;
      // A destructor's name starts one byte before its class's does.
      if (unspelled.has(use.offset - 1)) use.length = 0;
      unspelled.get(use.offset)?.edges.push(...use.edges);
      return !unspelled.has(use.offset);
    });
    this.uses = [...others, ...unspelled.values()];
  }
}

function kindOfDeclared({ defines }: Declared): UseKind {
  return defines ? "definition" : "declaration";
}

function kindOf(use: Use, hasEdges: boolean): UseKind {
  if (use.role === Role.Assignment) return "assignment";
  if (!hasEdges) return "reference";
  if (maySend(use)) return use.role === Role.Selector ? "address" : "call";
  return isCalling(use) ? "call" : "address";
}

function headingOf(
  { texts }: Graph,
  { file, kind, start, codeStart, end }: Declared,
): [number, number] {
  const brace =
    kind === Kind.Macro
      ? -1
      : (texts.indexed(file)?.subarray(codeStart, end).indexOf(OPEN_BRACE) ?? -1);
  return [file.places.toReal(start), file.places.toReal(brace < 0 ? end : codeStart + brace)];
}

function includesOf({ includes, files }: Graph, file: IndexedFile): Annotations["includes"] {
  const links = includes.includesOf(file.number);
  return file.record.includes.flatMap(({ operand, offset }, index) => {
    const own = links.filter(({ directive }) => directive === index);
    const target = own.length > 0 && files.get((own.find(({ certain }) => certain) ?? own[0]).to);
    if (!target || (own.length > 1 && !own.some(({ certain }) => certain))) return [];
    return {
      offset: file.places.toReal(offset),
      length: Buffer.byteLength(operand.replace(/^\+/, "")),
      line: file.place(offset).line,
      file: target.path,
    };
  });
}
