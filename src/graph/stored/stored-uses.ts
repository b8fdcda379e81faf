import { memo } from "../../base/memo";
import type { NodeKey } from "../../store/graph/node-key";
import { Relation } from "../../store/graph/relations";
import { DeclarationKind as Kind, Trait } from "../../syntax/facts";
import type { IncludeGraph } from "../files/include-graph";
import { Sight } from "../files/sights";
import { Entity } from "../names/entity";
import { keyOfAnyField } from "../symbols/node-keys";
import type { GraphReader } from "./graph-reader";
import type { Used, UseReader } from "./readers";

/** The uses of data, from the shards. */
export class StoredUses implements UseReader {
  constructor(
    private readonly parts: { includes: IncludeGraph },
    private readonly reader: GraphReader,
  ) {}

  usedAs(node: NodeKey): Used | undefined {
    const entity = this.reader.stored.nodeOf(node);
    if (!(entity instanceof Entity) || entity.isExternal || entity.kind === Kind.Function) {
      return undefined;
    }
    return {
      isFunctionLike: entity.kind === Kind.Macro && entity.has(Trait.FunctionLike),
      files: () => this.filesUsing(node, entity),
    };
  }

  isExpanded(macro: NodeKey): boolean {
    return this.reader.stored.rows(Relation.Expanders, macro).length > 0;
  }

  /** The files that see a field, and use one of its name on a struct that is not known. */
  filesGuessing(field: Entity, anyField: NodeKey): number[] {
    const home = field.first.file.number;
    return this.reader.stored
      .rows(Relation.Users, anyField)
      .map(({ file }) => file)
      .filter((file) => this.parts.includes.sight(file, home) !== Sight.None);
  }

  private filesUsing(node: NodeKey, used: Entity): ReturnType<Used["files"]> {
    const { stored } = this.reader;
    const keysByFile = new Map(this.reader.users(node).map((file) => [file, [node]]));
    if (used.kind === Kind.Field) {
      const anyField = keyOfAnyField(used.name);
      for (const file of this.filesGuessing(used, anyField)) {
        memo(keysByFile, file, () => []).push(anyField);
      }
    }
    return [...keysByFile].map(([file, keys]) => ({
      path: stored.pathOf(file),
      uses() {
        const shard = stored.shardOf(file)!;
        return keys.length === 1 ? shard.usesOf(keys[0]) : keys.flatMap((key) => shard.usesOf(key));
      },
    }));
  }
}
