import { LRUCache } from "lru-cache";
import { groupBy } from "../../base/group-by";
import { memo } from "../../base/memo";
import type { Pacer } from "../../base/pacer";
import { Access } from "../../syntax/facts";
import type { EdgeKind } from "../answers";
import type { Bodies } from "../code/bodies";
import type { Files } from "../files/files";
import type { IndexedFile } from "../files/indexed-file";
import type { Use } from "../files/use";
import type { Entity } from "../names/entity";
import { type CandidateNeeds, filesNaming } from "./candidates";
import type { Node, Target, Targets } from "./targets";

export interface NamedCall {
  use: Use;
  kind: EdgeKind;
}

interface Needs extends CandidateNeeds {
  bodies: Bodies;
  files: Files;
  targets: Targets;
}

/** With this many uses of a name in a file, they are resolved once for all its overloads. */
const MIN_KEPT_USES = 16;

/** Finds the places that lead to a function or macro by its name. */
export class NamedCalls {
  private readonly candidates = new LRUCache<Entity, number[]>({ max: 100 });
  private readonly resolved = new LRUCache<string, Map<Node, NamedCall[]>>({ max: 1000 });

  constructor(private readonly parts: Needs) {}

  async *of(entity: Entity, pacer: Pacer): AsyncGenerator<NamedCall> {
    for (const file of this.parts.files.each(this.filesNaming(entity))) {
      yield* (await this.byTarget(file, entity, pacer)).get(entity) ?? [];
    }
  }

  filesNaming(entity: Entity): number[] {
    return memo(this.candidates, entity, () => filesNaming(this.parts, entity));
  }

  private async byTarget(
    file: IndexedFile,
    { name, isMember }: Entity,
    pacer: Pacer,
  ): Promise<Map<Node, NamedCall[]>> {
    const key = `${file.number} ${isMember} ${name}`;
    const known = this.resolved.get(key);
    if (known) return known;
    const calls: (NamedCall & Target)[] = [];
    const uses = this.parts.bodies.usesOf(file, name);
    for (const use of uses) {
      if (use.access === Access.Local || (use.access === Access.Member && !isMember)) continue;
      if (pacer.due) await pacer.pause();
      for (const { to, kind } of this.parts.targets.of(use)) calls.push({ use, to, kind });
    }
    const byTarget = groupBy(calls, ({ to }) => to);
    if (uses.length >= MIN_KEPT_USES) this.resolved.set(key, byTarget);
    return byTarget;
  }
}
