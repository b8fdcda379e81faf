/** All that is known of each name in one file: what the code browser is made of. */
import { groupBy } from "../../base/group-by";
import type { Pacer } from "../../base/pacer";
import { Access, DeclarationKind as Kind, Role, Trait } from "../../syntax/facts";
import type { AnnotatedUse, Annotations, SymbolInfo, UseKind } from "../answers";
import { Slot } from "../edges/slots";
import type { Node, Target } from "../edges/targets";
import type { Declared, Viewpoint } from "../files/declared";
import type { IndexedFile } from "../files/indexed-file";
import { isCalling, isValue, spelledBetween, takesAddress, type Use } from "../files/use";
import type { Graph } from "../graph";
import { maySend } from "../meanings/objc/messages";
import type { Type } from "../names/type";
import { expansionAt, inactiveLines, localsAmong } from "./annotate-text";
import { declaredBy, entitiesAt } from "./at-place";
import { requireFile } from "./call-graph";
import { describe } from "./nodes";
import { spelledLength } from "./objc-methods";

const OPEN_BRACE = 123;
/** Reading the clock costs more than a use does. */
const USES_PER_CLOCK_READING = 64;

export async function annotate(graph: Graph, path: string, pacer: Pacer): Promise<Annotations> {
  const file = requireFile(graph, path);
  const annotator = new Annotator(graph, file, pacer);
  await annotator.addUses();
  annotator.addDeclarations();
  graph.bodies.forget();
  const { symbols, uses, locals, outsideMembers } = annotator;
  return {
    language: file.language,
    size: file.record.size,
    encoding: graph.snapshot.catalog[file.number]!.encoding,
    symbols,
    uses,
    includes: includesOf(graph, file),
    locals,
    inactive: inactiveLines(graph, file),
    outsideMembers,
  };
}

/** What a name means and leads to. */
interface Resolution {
  targets: number[];
  guess: boolean;
  made: Target[];
  /** Undefined if a pointer must be followed to find them. */
  edges: AnnotatedUse["edges"] | undefined;
  declared: Declared | undefined;
}

const UNRESOLVED: Resolution = {
  targets: [],
  guess: false,
  made: [],
  edges: [],
  declared: undefined,
};

class Annotator {
  readonly symbols: SymbolInfo[] = [];
  uses: AnnotatedUse[] = [];
  readonly locals: number[] = [];
  readonly outsideMembers: Annotations["outsideMembers"] = [];
  /** The real offsets that have their link. A macro may copy an argument many times. */
  private readonly linked = new Set<number>();
  private readonly indexes = new Map<Node, number>();
  /** By role. */
  private readonly foreignNames: Map<string, Resolution>[] = [];

  constructor(
    private readonly graph: Graph,
    private readonly file: IndexedFile,
    private readonly pacer: Pacer,
  ) {}

  async addUses(): Promise<void> {
    const { graph, file, pacer, linked } = this;
    const { record } = file;
    let inside: Declared | undefined;
    let containers: number[] = [];
    let count = 0;
    for (const use of this.allUses()) {
      if (use.access === Access.Local && !isCalling(use)) continue;
      const isSpelled =
        use.made?.isSpelled !== false &&
        (!record.layout || record.layout.spelledAt(use.offset) !== undefined);
      if (
        !isSpelled &&
        !isCalling(use) &&
        !isValue(use) &&
        !use.made?.invoked &&
        !declaredBy(use)
      ) {
        continue;
      }
      if (++count % USES_PER_CLOCK_READING === 0 && pacer.due) await pacer.pause();
      const { offset } = use;
      const from = file.viewpoint(offset);
      const { targets, guess, made, edges, declared } = graph.faults.contain(
        file,
        offset,
        UNRESOLVED,
        () => this.resolve(use, from),
      );
      if (targets.length === 0 && made.length === 0) {
        if (isSpelled && file.isCpp && use.access === Access.Member) this.addOutsideMember(use);
        continue;
      }

      if (from.inside !== inside) containers = this.containersOf(use);
      inside = from.inside;
      const real = record.toReal(offset);
      const line = record.lineAt(real);
      const shown = edges ?? (await this.unfold(made));
      const isLink = isSpelled && !linked.has(real);
      if (shown.length === 0 && (targets.length === 0 || !(isLink || declared))) continue;
      if (isLink) linked.add(real);
      this.uses.push({
        offset: real,
        length: isLink ? spelledLength(graph, use) : 0,
        line,
        column: real - record.lineStart(line) + 1,
        kind: declared ? kindOfDeclared(declared) : kindOf(use, shown.length > 0),
        targets,
        guess: guess || undefined,
        containers,
        edges: shown,
        stores: made.length > 0 && takesAddress(use) ? await this.storesAt(use, made) : undefined,
        heading: declared && headingOf(graph, declared),
        expansion:
          isLink && declared?.kind !== Kind.Macro && this.mayExpand(targets)
            ? expansionAt(graph, use)
            : undefined,
      });
    }
  }

  private mayExpand(targets: number[]): boolean {
    return targets.some((target) => /^(macro|expansion)$/.test(this.symbols[target].kind));
  }

  private addOutsideMember(use: Use): void {
    const { graph, file } = this;
    const read = (): Type | undefined => graph.meanings.ofUse(use).receiver;
    const receiver = graph.faults.contain(file, use.offset, undefined, read);
    const offset = file.record.toReal(use.offset);
    if (receiver?.kind !== "external" || this.linked.has(offset)) return;
    this.linked.add(offset);
    const name = `${receiver.name}::${use.name}`;
    this.outsideMembers.push({ offset, length: Buffer.byteLength(use.name), name });
  }

  private addLocals(uses: Use[]): void {
    const { record } = this.file;
    for (const [{ offset, name }, declaring] of localsAmong(this.graph, uses)) {
      const real = record.layout ? record.layout.spelledAt(offset) : offset;
      if (real === undefined) continue;
      const line = record.lineAt(record.toReal(declaring.offset));
      this.locals.push(real, Buffer.byteLength(name), line);
    }
  }

  /** With those that macros make. Where the text has a name, that one comes first. */
  private *allUses(): Generator<Use> {
    const { file, graph } = this;
    const spelled = spelledBetween(file, 0, Infinity);
    const byInside = groupBy(spelled, ({ offset }) => file.viewpoint(offset).inside);
    for (const [inside, own] of byInside) {
      const read = (): Use[] => graph.bodies.usesRightIn(inside!);
      const uses = inside ? graph.faults.contain(file, inside.nameOffset, own, read) : own;
      yield* uses;
      this.addLocals(own);
      if (!uses.some(({ made }) => made)) continue;
      // What a macro drops or pastes is still a name to the reader.
      const kept = new Set(
        uses.filter(({ made }) => made?.isSpelled !== false).map(({ offset }) => offset),
      );
      for (const use of own) if (!kept.has(use.offset)) yield { ...use, role: Role.Reference };
    }
  }

  /** `operator==`, `~Cache` and `TEST(A, B)` are names that no one token spells. */
  addDeclarations(): void {
    const unspelled = new Map<number, AnnotatedUse>();
    for (const declared of this.file.all()) {
      const { kind, name, nameOffset } = declared;
      const offset = this.file.record.toReal(nameOffset);
      if (kind === Kind.Namespace || kind === Kind.UsingNamespace || kind === Kind.UsingName) {
        continue;
      }
      const targets = this.graph.faults.contain(this.file, nameOffset, [], () =>
        this.graph.symbols.entitiesOf(declared).map(this.indexOf),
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
    // A destructor's name starts one byte before its class's does.
    const others = this.uses.filter(({ offset, edges }) => {
      const covering =
        unspelled.size > 0 ? (unspelled.get(offset) ?? unspelled.get(offset - 1)) : undefined;
      covering?.edges.push(...edges);
      return !covering;
    });
    this.uses = [...others, ...unspelled.values()].sort(
      (a, b) => a.offset - b.offset || a.length - b.length,
    );
  }

  private readonly indexOf = (node: Node): number => {
    let index = this.indexes.get(node);
    if (index === undefined) {
      index = this.symbols.push(describe(this.graph, node)) - 1;
      this.indexes.set(node, index);
    }
    return index;
  };

  /** In the functions of a C file, a plain name that the file does not declare has one meaning. */
  private resolve(use: Use, { inside }: Viewpoint): Resolution {
    const { file } = this;
    if (
      file.isCpp ||
      file.isObjc ||
      use.access !== Access.Plain ||
      use.made ||
      use.inArguments ||
      file.isExpanded(use.offset) ||
      inside?.kind !== Kind.Function ||
      inside.has(Trait.MacroHeaded)
    ) {
      return this.resolveAnew(use);
    }
    const known = (this.foreignNames[use.role] ??= new Map());
    let resolution = known.get(use.name);
    if (resolution) return resolution;
    resolution = this.resolveAnew(use);
    if (file.named(use.name).length === 0) known.set(use.name, resolution);
    return resolution;
  }

  private resolveAnew(use: Use): Resolution {
    const { graph } = this;
    const { entities, guess } = entitiesAt(graph, use);
    const made = isCalling(use) || isValue(use) || maySend(use) ? graph.targets.of(use) : [];
    const targets: number[] = [];
    for (const entity of graph.scopes.followUsing(entities, "any")) {
      if (entity.kind !== Kind.Namespace) targets.push(this.indexOf(entity));
    }
    return {
      targets,
      guess,
      made,
      edges: made.some(({ to }) => this.isPassedThrough(to)) ? undefined : made.map(this.edgeOf),
      declared: entities[0]?.kind === Kind.UsingName ? undefined : declaredBy(use),
    };
  }

  private containersOf(use: Use): number[] {
    return this.graph.containers
      .of(use)
      .filter(({ kind }) => kind !== Kind.UsingName)
      .map(this.indexOf);
  }

  private readonly edgeOf = ({ to, kind }: Target): AnnotatedUse["edges"][number] => ({
    to: this.indexOf(to),
    edge: kind,
  });

  /** A slot that has no row in a tree: its functions stand in its place. */
  private isPassedThrough(node: Node): node is Slot {
    return node instanceof Slot && !this.graph.edges.deservesRow(node);
  }

  private async unfold(edges: Target[]): Promise<AnnotatedUse["edges"]> {
    const unfolded: Target[] = [];
    for (const { to, kind } of edges) {
      const ends: Target[] = this.isPassedThrough(to)
        ? (await this.graph.pointers.functionsIn(to, this.pacer)).map(({ entity, guess }) => ({
            to: entity,
            kind: guess ? "guess" : kind,
          }))
        : [{ to, kind }];
      for (const end of ends) {
        if (!unfolded.some((each) => each.to === end.to && each.kind === end.kind)) {
          unfolded.push(end);
        }
      }
    }
    return unfolded.map(this.edgeOf);
  }

  private async storesAt(use: Use, edges: Target[]): Promise<AnnotatedUse["stores"]> {
    const stores: AnnotatedUse["stores"] = [];
    for (const { to, kind } of edges) {
      if (to instanceof Slot) continue;
      const value = { use, guess: kind === "guess" };
      for (const [slot, { guess }] of await this.graph.pointers.spreadOf(to, [value], this.pacer)) {
        if (!this.graph.edges.deservesRow(slot)) continue;
        stores.push({ slot: this.indexOf(slot), target: this.indexOf(to), guess });
      }
    }
    return stores.length > 0 ? stores : undefined;
  }
}

function kindOfDeclared({ defines }: Declared): UseKind {
  return defines ? "definition" : "declaration";
}

function kindOf(use: Use, hasEdges: boolean): UseKind {
  if (use.role === Role.Assignment) return "assignment";
  if (hasEdges && maySend(use)) return use.role === Role.Selector ? "address" : "call";
  if (hasEdges) return isCalling(use) ? "call" : "address";
  return "reference";
}

function headingOf(
  { texts }: Graph,
  { file, kind, start, codeStart, end }: Declared,
): [number, number] {
  const brace =
    kind === Kind.Macro
      ? -1
      : (texts.indexed(file)?.subarray(codeStart, end).indexOf(OPEN_BRACE) ?? -1);
  return [file.record.toReal(start), file.record.toReal(brace < 0 ? end : codeStart + brace)];
}

function includesOf({ includes, files }: Graph, file: IndexedFile): Annotations["includes"] {
  const links = includes.includesOf(file.number);
  return file.record.includes.flatMap(({ operand, offset }, index) => {
    const own = links.filter(({ directive }) => directive === index);
    const target = own.length > 0 && files.get((own.find(({ certain }) => certain) ?? own[0]).to);
    if (!target || (own.length > 1 && !own.some(({ certain }) => certain))) return [];
    return {
      offset: file.record.toReal(offset),
      length: Buffer.byteLength(operand.replace(/^\+/, "")),
      line: file.place(offset).line,
      file: target.path,
    };
  });
}
