import { LRUCache } from "lru-cache";
import { groupBy } from "../../base/group-by";
import { memo } from "../../base/memo";
import type { Pacer } from "../../base/pacer";
import { Access, DeclarationKind as Kind } from "../../syntax/facts";
import type { EdgeKind } from "../answers";
import type { Bodies } from "../code/bodies";
import type { Declared } from "../files/declared";
import type { Files } from "../files/files";
import type { IndexedFile } from "../files/indexed-file";
import { isCalling, isValue, spelledAs, type Use } from "../files/use";
import type { Entity } from "../names/entity";
import { type CandidateNeeds, filesNaming } from "./candidates";
import type { SendFinder } from "./send-finder";
import type { Node, Target, Targets } from "./targets";
import type { UseFinder } from "./use-finder";

export interface NamedCall {
  use: Use;
  kind: EdgeKind;
}

interface Needs extends CandidateNeeds {
  bodies: Bodies;
  files: Files;
  sends: SendFinder;
  targets: Targets;
  useFinder: UseFinder;
}

/** With this many uses of a name in a file, they are resolved once for all its overloads. */
const MIN_KEPT_USES = 16;

/** Finds the places that lead to a function or macro by its name. */
export class NamedCalls {
  private readonly candidates = new LRUCache<Entity, number[]>({ max: 100 });
  private readonly resolved = new LRUCache<string, Map<Node, NamedCall[]>>({ max: 1000 });

  constructor(private readonly parts: Needs) {}

  async *of(entity: Entity, pacer: Pacer): AsyncGenerator<NamedCall> {
    if (entity.isMethod) return yield* this.parts.sends.of(entity, pacer);
    const { files, useFinder, targets } = this.parts;
    const macros: Declared[] = [];
    const isWanted = (use: Use): boolean => mayName(use, entity);
    for (const file of files.each(this.filesNaming(entity))) {
      yield* (await this.byTarget(file, entity, pacer)).get(entity) ?? [];
      macros.push(...useFinder.macrosHandingOn(file, entity.name, isWanted));
    }
    for await (const use of useFinder.expandedFrom(
      macros,
      { name: entity.name, wanted: isWanted },
      pacer,
    )) {
      for (const { to, kind } of targets.of(use)) {
        if (to === entity) yield { use, kind };
      }
    }
  }

  /** By the records alone: whether its own file, or any other, calls or hands on its name. */
  mayHaveAny(entity: Entity): boolean {
    if (entity.kind !== Kind.Function || entity.isExternal || entity.isMethod) return false;
    const { file } = entity.first;
    if (spelledAs(file, entity.name).some((use) => mayName(use, entity))) return true;
    return this.filesNaming(entity).some((number) => number !== file.number);
  }

  filesNaming(entity: Entity): number[] {
    if (entity.isMethod) return this.parts.sends.filesNaming(entity);
    return memo(this.candidates, entity, () => filesNaming(this.parts, entity));
  }

  private async byTarget(
    file: IndexedFile,
    entity: Entity,
    pacer: Pacer,
  ): Promise<Map<Node, NamedCall[]>> {
    const { name, isMember, kind: own } = entity;
    const key = `${file.number} ${isMember} ${own} ${name}`;
    const known = this.resolved.get(key);
    if (known) return known;
    const calls: (NamedCall & Target)[] = [];
    const uses = this.parts.bodies.usesOf(file, name, (use) => mayName(use, entity));
    for (const use of uses) {
      if (pacer.due) await pacer.pause();
      for (const { to, kind } of this.parts.targets.of(use)) calls.push({ use, to, kind });
    }
    const byTarget = groupBy(calls, ({ to }) => to);
    if (uses.length >= MIN_KEPT_USES) this.resolved.set(key, byTarget);
    return byTarget;
  }
}

function mayName(use: Use, { isMember, kind }: Entity): boolean {
  if (use.access === Access.Local || (use.access === Access.Member && !isMember)) return false;
  return kind === Kind.Macro || isCalling(use) || isValue(use);
}
