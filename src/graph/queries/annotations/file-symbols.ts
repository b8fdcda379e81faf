import { memo } from "../../../base/memo";
import {
  homeOf,
  isHashed,
  isSlot,
  isUnwritten,
  type NodeKey,
  Part,
  partOf,
  withPart,
} from "../../../store/graph/node-key";
import { DeclarationKind as Kind, Trait } from "../../../syntax/facts";
import type { AnnotatedNode, AnnotatedSymbol, SymbolInfo } from "../../answers";
import type { Node } from "../../edges/targets";
import type { IndexedFile } from "../../files/indexed-file";
import type { Graph } from "../../graph";
import { Entity } from "../../names/entity";
import type { GraphReader } from "../../stored/graph-reader";
import type { StoredGraph } from "../../stored/stored-graph";
import { StoredUses } from "../../stored/stored-uses";
import { describe } from "../../symbols/describe";
import { endingOf } from "../../symbols/endings";
import { HierarchyWalk } from "../hierarchy-walk";

/** Neighbouring files use much the same symbols. They go when an overgrown graph is dropped. */
const descriptions = new WeakMap<StoredGraph, Map<NodeKey, SymbolInfo | null>>();

/** Numbers the symbols of one file's annotations. */
export class FileSymbols {
  readonly list: AnnotatedSymbol[] = [];
  /** Beside `list`. */
  readonly keys: NodeKey[] = [];
  private readonly indexes = new Map<NodeKey, number>();
  private readonly described: Map<NodeKey, SymbolInfo | null>;

  constructor(
    private readonly graph: Graph,
    private readonly reader: GraphReader,
  ) {
    this.described = memo(descriptions, reader.stored, () => new Map());
  }

  /** Undefined if it cannot be described. A tree has no row for it then. */
  indexOf(key: NodeKey, node?: Node): number | undefined {
    const known = this.indexes.get(key);
    if (known !== undefined) return known;
    const info = memo(this.described, key, () => this.describe(key, node));
    if (!info) return undefined;
    const symbol = annotated(info, key);
    const index = this.list.push(symbol) - 1;
    this.keys.push(key);
    this.indexes.set(key, index);
    if (isSlot(key)) symbol.node = this.nodeOf(key);
    return index;
  }

  readonly indexOfEntity = (entity: Entity): number =>
    this.indexOf(this.reader.stored.keyOf(entity), entity)!;

  /** It need not describe a slot, which for a parameter takes a reading of its function. */
  nodeOf(key: NodeKey): AnnotatedNode | undefined {
    if (!isSlot(key)) {
      const symbol = this.indexOf(key);
      return symbol === undefined ? undefined : { symbol };
    }
    const owner = isHashed(key) ? undefined : this.reader.stored.nodeOf(withPart(key, Part.Whole));
    const symbol = owner instanceof Entity ? this.indexOfEntity(owner) : this.indexOf(key);
    return symbol === undefined ? undefined : { symbol, slot: partOf(key) };
  }

  /** Adds what trees need to know of the symbols that are at home in the file. */
  async addDetails(file: IndexedFile): Promise<void> {
    const { graph, reader } = this;
    const { stored, pacer } = reader;
    const uses = new StoredUses(graph, reader);
    const hierarchy = new HierarchyWalk(graph, false, {}, pacer);
    for (const [index, key] of [...this.keys].entries()) {
      const symbol = this.list[index];
      if (symbol.file !== file.path || isSlot(key)) continue;
      const entity = stored.nodeOf(key);
      if (!(entity instanceof Entity)) continue;
      const { kind } = entity;
      const { first } = entity.placed;
      const mayInherit = kind === Kind.Class || (kind === Kind.Function && entity.isMember);
      const bases = mayInherit ? await hierarchy.neighbours(entity) : [];
      symbol.home = graph.faults.contain(file, first.nameOffset, undefined, () => ({
        ending: endingOf(graph, entity),
        dependsOnCaller: this.dependsOnCaller(key),
        isFunctionLike: kind === Kind.Macro && entity.has(Trait.FunctionLike),
        isExpanded: kind === Kind.Macro && uses.isExpanded(key),
        isUsing: kind === Kind.UsingName,
        bases: bases.map(({ node, edge }) => ({ base: this.indexOfEntity(node), edge })),
      }));
    }
  }

  /** It matters only to what has calls, and costs much for what has no entry in its home's shard. */
  private dependsOnCaller(key: NodeKey): boolean {
    const { stored } = this.reader;
    return (
      stored.shardOf(homeOf(key))?.dependsOnCaller(key) ??
      (this.reader.calls(key).some(({ calls }) => calls.length > 0) && stored.dependsOnCaller(key))
    );
  }

  private describe(key: NodeKey, known: Node | undefined): SymbolInfo | null {
    const { stored } = this.reader;
    const info = known ? undefined : stored.shardOf(homeOf(key))?.factsOf(key)?.info;
    const node = info ? undefined : (known ?? stored.nodeOf(key));
    return node ? describe(this.graph, node) : (info ?? null);
  }
}

/** With every property, so that all symbols have one shape. */
function annotated(info: SymbolInfo, key: NodeKey): AnnotatedSymbol {
  return {
    id: info.id,
    name: info.name,
    qualified: info.qualified,
    kind: info.kind,
    file: info.file,
    line: info.line,
    column: info.column,
    signature: info.signature,
    unwritten: isUnwritten(key) || undefined,
    node: undefined,
    home: undefined,
  };
}
