import { LRUCache } from "lru-cache";
import { memo } from "../../base/memo";
import type { Pacer } from "../../base/pacer";
import { Access, DeclarationKind as Kind } from "../../syntax/facts";
import type { EdgeKind } from "../answers";
import type { Bodies } from "../code/bodies";
import type { Declared } from "../files/declared";
import type { Files } from "../files/files";
import { isCalling, isValue, type Use } from "../files/use";
import type { Entity } from "../names/entity";
import { type CandidateNeeds, filesNaming } from "./candidates";
import type { Containers } from "./containers";
import type { SendFinder } from "./send-finder";
import type { Node, Target, Targets } from "./targets";
import type { UseFinder } from "./use-finder";

export interface NamedCall {
  use: Use;
  kind: EdgeKind;
  /** Its containers, if they were found while its record was at hand. */
  callers?: Entity[];
  /** See `Edge.isLate`. */
  isLate?: boolean;
}

interface Needs extends CandidateNeeds {
  bodies: Bodies;
  containers: Containers;
  files: Files;
  sends: SendFinder;
  targets: Targets;
  useFinder: UseFinder;
}

/** What some uses of a name lead to. Its overloads and rivals are then resolved once for all. */
interface Resolved {
  byTarget: Map<Node, NamedCall[]>;
  /** The macros whose users may have more. */
  macros: Declared[];
  size: number;
}

const MAX_KEPT_USES = 100_000;

/** Finds the places that lead to a function or macro by its name. */
export class NamedCalls {
  private readonly candidates = new LRUCache<Entity, number[]>({ max: 100 });
  /** By the name, and a file or the macros that hand it on. */
  private readonly resolved = new LRUCache<string, Resolved>({
    maxSize: MAX_KEPT_USES,
    sizeCalculation: ({ size }) => size + 1,
  });

  constructor(private readonly parts: Needs) {}

  async *of(entity: Entity, pacer: Pacer): AsyncGenerator<NamedCall> {
    if (entity.isMethod) return yield* this.parts.sends.of(entity, pacer);
    const { bodies, files, useFinder } = this.parts;
    const { name, isMember, kind } = entity;
    const wanted = (use: Use): boolean => mayName(use, entity);
    const keyOf = (where: number | string): string => `${where} ${isMember} ${kind} ${name}`;
    const macros: Declared[] = [];
    const isNew = (file: number): boolean => !this.resolved.has(keyOf(file));
    for await (const file of files.stream(this.filesNaming(entity), isNew)) {
      if (pacer.due) await pacer.pause();
      let inFile = this.resolved.get(keyOf(file.number));
      if (!inFile) {
        inFile = {
          byTarget: new Map(),
          macros: useFinder.macrosHandingOn(file, name, wanted),
          size: 0,
        };
        for (const use of bodies.usesOf(file, name, wanted)) {
          if (pacer.due) await pacer.pause();
          this.add(inFile, use);
        }
        this.resolved.set(keyOf(file.number), inFile);
      }
      for (const call of inFile.byTarget.get(entity) ?? []) yield call;
      macros.push(...inFile.macros);
    }
    if (macros.length === 0) return;
    const key = keyOf(macros.map(({ file, index }) => `${file.number}:${index}`).join());
    const known = this.resolved.get(key);
    if (known) return yield* known.byTarget.get(entity) ?? [];
    const made: Resolved = { byTarget: new Map(), macros, size: macros.length };
    for await (const use of useFinder.expandedFrom(macros, { name, wanted }, pacer)) {
      for (const { to, kind: edge } of this.add(made, use, true)) {
        if (to === entity) yield { use, kind: edge, isLate: true };
      }
    }
    this.resolved.set(key, made);
  }

  filesNaming(entity: Entity): number[] {
    if (entity.isMethod) return this.parts.sends.filesNaming(entity);
    return memo(this.candidates, entity, () => filesNaming(this.parts, entity));
  }

  private add(resolved: Resolved, use: Use, isLate = false): Target[] {
    const targets = this.parts.targets.of(use);
    const callers = targets.length > 0 ? this.parts.containers.of(use) : undefined;
    for (const { to, kind } of targets) {
      memo(resolved.byTarget, to, () => []).push({ use, kind, callers, isLate });
    }
    resolved.size++;
    return targets;
  }
}

function mayName(use: Use, { isMember, kind }: Entity): boolean {
  if (use.access === Access.Local || (use.access === Access.Member && !isMember)) return false;
  return kind === Kind.Macro || isCalling(use) || isValue(use);
}
