import { Access, DeclarationKind as Kind, isDeclaringRole, Trait } from "../../../syntax/facts";
import type { AnnotatedSymbol, AnnotatedUse } from "../../answers";
import { Slot } from "../../edges/slots";
import type { Node, Target } from "../../edges/targets";
import type { Declared, Viewpoint } from "../../files/declared";
import type { IndexedFile } from "../../files/indexed-file";
import { isCalling, isValue, type Made, type Use } from "../../files/use";
import type { Graph } from "../../graph";
import { maySend } from "../../meanings/objc/messages";
import type { Entity } from "../../names/entity";
import { deservesRow } from "../../stored/edges";
import type { GraphReader } from "../../stored/graph-reader";
import { type Source, sourcesOf } from "../../stored/pointer-flow";
import { declaredBy, entitiesAt } from "../at-place";
import { describe } from "../../symbols/describe";

/** What a name means and leads to. */
export interface Resolution {
  targets: number[];
  guess: boolean;
  made: Target[];
  /** Undefined if a pointer must be followed to find them. */
  edges: AnnotatedUse["edges"] | undefined;
  declared: Declared | undefined;
  /** The likeliest of `targets`. */
  entity: Entity | undefined;
  /** The class, if the name leads to its constructor. */
  constructed: number | undefined;
}

export const UNRESOLVED: Resolution = {
  targets: [],
  guess: false,
  made: [],
  edges: [],
  declared: undefined,
  entity: undefined,
  constructed: undefined,
};

/** Resolves the names of one file, and numbers the symbols that they lead to. */
export class Resolver {
  readonly symbols: AnnotatedSymbol[] = [];
  readonly indexes = new Map<Node, number>();
  /** By role. */
  private readonly foreignNames: Map<string, Resolution>[] = [];

  constructor(
    private readonly graph: Graph,
    private readonly file: IndexedFile,
    private readonly reader: GraphReader,
  ) {}

  readonly indexOf = (node: Node): number => {
    let index = this.indexes.get(node);
    if (index === undefined) {
      const symbol: AnnotatedSymbol = describe(this.graph, node);
      if (!(node instanceof Slot) && node.unwritten) symbol.unwritten = true;
      index = this.symbols.push(symbol) - 1;
      this.indexes.set(node, index);
    }
    return index;
  };

  /** In the functions of a C file, a plain name that the file does not declare has one meaning. */
  resolve(use: Use, { inside }: Viewpoint): Resolution {
    const { file } = this;
    if (
      file.isCpp ||
      file.isObjc ||
      use.access !== Access.Plain ||
      (use.inArguments && isCalling(use)) ||
      file.isExpanded(use.offset) ||
      inside?.kind !== Kind.Function ||
      inside.has(Trait.MacroHeaded)
    ) {
      return this.resolveAnew(use);
    }
    const known = (this.foreignNames[use.role] ??= new Map());
    const key = use.made ? keyOfMade(use.name, use.made) : use.name;
    let resolution = known.get(key);
    if (resolution) return resolution;
    resolution = this.resolveAnew(use);
    if (file.named(use.name).length === 0) known.set(key, resolution);
    return resolution;
  }

  private resolveAnew(use: Use): Resolution {
    const { graph } = this;
    const { entities, guess } = entitiesAt(graph, use);
    const isMacro = entities.some(({ kind }) => kind === Kind.Macro);
    const mayLead = isMacro || isCalling(use) || isValue(use) || maySend(use);
    const made = mayLead ? graph.targets.of(use) : [];
    const constructs = entities[0]?.isConstructor && !isDeclaringRole(use.role);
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
      entity: entities[0],
      constructed: constructs ? this.indexOf(entities[0].scope!) : undefined,
    };
  }

  containersOf(use: Use): number[] {
    return this.graph.containers
      .of(use)
      .filter(({ kind }) => kind !== Kind.UsingName)
      .map(this.indexOf);
  }

  readonly edgeOf = ({ to, kind }: Target): AnnotatedUse["edges"][number] => ({
    to: this.indexOf(to),
    edge: kind,
  });

  /** A slot that has no row in a tree: what fills it stands in its place. */
  private isPassedThrough(node: Node): node is Slot {
    return node instanceof Slot && !deservesRow(this.reader.stored.keyOf(node));
  }

  async unfold(edges: Target[]): Promise<AnnotatedUse["edges"]> {
    const { reader } = this;
    const { stored } = reader;
    const unfolded: Target[] = [];
    const add = (end: Target): void => {
      if (!unfolded.some(({ to, kind }) => to === end.to && kind === end.kind)) unfolded.push(end);
    };
    for (const { to, kind } of edges) {
      if (!this.isPassedThrough(to)) add({ to, kind });
      else {
        const read = (): Source[] => [
          ...sourcesOf(reader, stored.keyOf(to), { isEnd: deservesRow }),
        ];
        for (const { from, guess } of await reader.whole(read)) {
          add({ to: stored.nodeOf(from)!, kind: guess ? "guess" : kind });
        }
      }
    }
    return unfolded.map(this.edgeOf);
  }
}

/** What else the meaning of a name in an expansion hangs on. */
function keyOfMade(name: string, { source, invoked, doubt, token }: Made): string {
  const placeOf = (macro?: Declared | null): string =>
    macro ? `${macro.file.number}:${macro.index}` : `${macro}`;
  return `${name} ${placeOf(source?.macro)} ${source?.offset} ${placeOf(invoked)} ${doubt} ${token === undefined}`;
}
