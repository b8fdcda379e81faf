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
import type { Target, Targets } from "./targets";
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
  calls: (Omit<NamedCall, "kind"> & { targets: Target[] })[];
  /** The macros whose users may have more. */
  macros: Declared[];
}

const MAX_KEPT_USES = 100_000;

/** Finds the places that lead to a function or macro by its name. */
export class NamedCalls {
  private readonly candidates = new LRUCache<Entity, number[]>({ max: 100 });
  /** By the name, and a file or the macros that hand it on. */
  private readonly resolved = new LRUCache<string, Resolved>({
    maxSize: MAX_KEPT_USES,
    sizeCalculation: ({ calls, macros }) => calls.length + macros.length + 1,
  });

  private latestTargets: Target[] = [];

  constructor(private readonly parts: Needs) {}

  async *of(entity: Entity, pacer: Pacer): AsyncGenerator<NamedCall> {
    if (entity.isMethod) return yield* this.parts.sends.of(entity, pacer);
    const { bodies, files, useFinder } = this.parts;
    const { name, isMember, kind } = entity;
    const wanted = (use: Use): boolean => mayName(use, entity);
    const keyOf = (where: number | string): string => `${where} ${isMember} ${kind} ${name}`;
    const macros: Declared[] = [];
    const isNeeded = (file: number): boolean => !this.resolved.has(keyOf(file));
    for await (const file of files.stream(this.filesNaming(entity), { isNeeded })) {
      if (pacer.due) await pacer.pause();
      let inFile = this.resolved.get(keyOf(file.number));
      if (!inFile) {
        inFile = { calls: [], macros: useFinder.macrosHandingOn(file, name, wanted) };
        for (const use of bodies.usesOf(file, name, wanted)) {
          if (pacer.due) await pacer.pause();
          this.add(inFile, use);
        }
        this.resolved.set(keyOf(file.number), inFile);
      }
      for (const call of callsOf(entity, inFile.calls)) yield call;
      macros.push(...inFile.macros);
    }
    if (macros.length === 0) return;
    const key = keyOf(macros.map(({ file, index }) => `${file.number}:${index}`).join());
    const known = this.resolved.get(key);
    if (known) return yield* callsOf(entity, known.calls);
    const made: Resolved = { calls: [], macros };
    for await (const use of useFinder.expandedFrom(macros, { name, wanted }, pacer)) {
      if (this.add(made, use, true)) yield* callsOf(entity, made.calls.slice(-1));
    }
    this.resolved.set(key, made);
  }

  filesNaming(entity: Entity): number[] {
    if (entity.isMethod) return this.parts.sends.filesNaming(entity);
    return memo(this.candidates, entity, () => filesNaming(this.parts, entity));
  }

  /** False if it leads nowhere. A name with fifty rivals leads alike from most places: one list does. */
  private add({ calls }: Resolved, use: Use, isLate = false): boolean {
    const targets = this.parts.targets.of(use);
    if (targets.length === 0) return false;
    if (!areAlike(targets, this.latestTargets)) this.latestTargets = targets;
    calls.push({
      use,
      targets: this.latestTargets,
      callers: this.parts.containers.of(use),
      isLate,
    });
    return true;
  }
}

function callsOf(entity: Entity, calls: Resolved["calls"]): NamedCall[] {
  const found: NamedCall[] = [];
  let [searched, own]: [Target[]?, Target[]?] = [];
  for (const { use, targets, callers, isLate } of calls) {
    if (targets !== searched) {
      [searched, own] = [targets, targets.filter(({ to }) => to === entity)];
    }
    for (const { kind } of own!) found.push({ use, kind, callers, isLate });
  }
  return found;
}

function areAlike(a: Target[], b: Target[]): boolean {
  return (
    a.length === b.length && a.every(({ to, kind }, at) => to === b[at].to && kind === b[at].kind)
  );
}

function mayName(use: Use, { isMember, kind }: Entity): boolean {
  if (use.access === Access.Local || (use.access === Access.Member && !isMember)) return false;
  return kind === Kind.Macro || isCalling(use) || isValue(use);
}
