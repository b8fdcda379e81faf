import { LRUCache } from "lru-cache";
import { groupBy } from "../../base/group-by";
import { memo } from "../../base/memo";
import type { Pacer } from "../../base/pacer";
import { Mention } from "../../store/mentions";
import type { Snapshot } from "../../store/snapshot";
import { Access, DeclarationKind as Kind, Role } from "../../syntax/facts";
import type { Bodies } from "../code/bodies";
import type { Declared } from "../files/declared";
import type { Files } from "../files/files";
import type { IncludeGraph } from "../files/include-graph";
import { Sight } from "../files/sights";
import { isCalling, isValue, spelledAs, spelledBetween, type Use } from "../files/use";
import type { Meanings } from "../meanings/meanings";
import type { Entity } from "../names/entity";
import type { NamedCalls } from "./named-calls";
import { type ReceiverNeeds, structOf } from "./receivers";
import type { Slot, Slots } from "./slots";
import type { UseFinder } from "./use-finder";

interface Needs extends ReceiverNeeds {
  bodies: Bodies;
  files: Files;
  includes: IncludeGraph;
  meanings: Meanings;
  namedCalls: NamedCalls;
  slots: Slots;
  snapshot: Snapshot;
  useFinder: UseFinder;
}

/** Finds by name the uses that may call, read or fill a slot. Which of them do is for others to say. */
export class SlotUses {
  private readonly localsByOwner = new LRUCache<Entity, Map<string, Use[]>>({ max: 1000 });

  constructor(private readonly parts: Needs) {}

  async *calls(slot: Slot, pacer: Pacer): AsyncGenerator<Use> {
    if (!this.parts.slots.holdsData(slot)) yield* this.usesOf(slot, isCalling, pacer);
  }

  reads(slot: Slot, pacer: Pacer): AsyncGenerator<Use> {
    return this.usesOf(slot, isValue, pacer);
  }

  private async *usesOf(
    slot: Slot,
    wanted: (use: Use) => boolean,
    pacer: Pacer,
  ): AsyncGenerator<Use> {
    if (slot.kind === "local") {
      yield* this.localUses(slot, wanted);
    } else if (slot.kind === "result") {
      for await (const { use } of this.parts.namedCalls.of(slot.owner, pacer)) {
        if (isCalling(use)) yield use;
      }
    } else {
      yield* this.usesNaming(slot, Mention.Uses | Mention.CallsMember, wanted, pacer);
    }
  }

  /** About how many files a search would read for a slot's calls, or for how it `isFilled`. */
  costOf({ kind, owner, name }: Slot, isFilled: boolean): number {
    const { namedCalls, snapshot } = this.parts;
    if (kind === "local" || kind === "result") return namedCalls.filesNaming(owner).length;
    const mentions = Mention.Assigns | Mention.Uses | Mention.CallsMember;
    // A value in braces may have no designator, and is then found by the name of its type.
    const files = [
      ...snapshot.filesWith(name, mentions),
      ...(kind === "field" && isFilled ? snapshot.filesWith(owner.name, Mention.Any) : []),
    ];
    return files.filter((file) => this.maySee(file, owner)).length;
  }

  valuesIn({ declarations }: Entity): Use[] {
    return declarations.flatMap((declared) => this.parts.bodies.usesIn(declared, givesValue));
  }

  /** The values that stand where they might be put in a slot. */
  async *valuesNear(slot: Slot, pacer: Pacer): AsyncGenerator<Use> {
    const { owner } = slot;
    if (slot.kind === "local" || slot.kind === "result") {
      yield* this.valuesIn(owner);
      if (!this.parts.slots.parametersOf(owner).some((parameter) => parameter.slot === slot)) {
        return;
      }
      const macros = new Set<Declared>();
      for await (const { use, kind } of this.parts.namedCalls.of(owner, pacer)) {
        const macro = use.file.macroAt(use.offset);
        if (kind === "address") continue;
        // The call is the macro's own, but what it passes hangs on each use.
        if (macro) macros.add(macro);
        else yield* this.valuesAfter(use);
      }
      const sought = { name: owner.name, wanted: isCalling, withOwnCalls: true };
      for await (const use of this.parts.useFinder.expandedFrom([...macros], sought, pacer)) {
        yield* this.valuesAfter(use);
      }
      return;
    }
    const stores = ({ role, file }: Use): boolean =>
      // As in `handlers.push_back(f)`.
      ((role === Role.Reference || role === Role.Value) && file.isCpp) ||
      role === Role.Assignment ||
      role === Role.Initialization ||
      role === Role.Construction ||
      (role === Role.Definition && slot.kind === "variable");
    for await (const use of this.usesNaming(
      slot,
      owner.first?.file.isCpp
        ? Mention.Any
        : // A macro may assign to its argument, as in `WRITE_ONCE(p->hook, f)`.
          Mention.Assigns | Mention.Uses | Mention.CallsMember | Mention.DeclaresValue,
      stores,
      pacer,
    )) {
      yield* this.valuesAfter(use);
    }
    if (slot.kind === "field") yield* this.positionalValues(owner, pacer);
  }

  private async *usesNaming(
    slot: Slot,
    mentions: Mention,
    wanted: (use: Use) => boolean,
    pacer: Pacer,
  ): AsyncGenerator<Use> {
    const { files, bodies, includes, useFinder } = this.parts;
    const isDeclared = !slot.owner.isExternal;
    const isWanted = (use: Use): boolean => {
      const hasForm = use.file.isCpp || (use.access === Access.Member) === (slot.kind === "field");
      if (use.access === Access.Local || !hasForm || !wanted(use)) return false;
      const tag =
        use.access === Access.Member && isDeclared ? structOf(this.parts, use) : undefined;
      return tag === undefined || tag === slot.owner.name;
    };
    const { name, owner } = slot;
    const isHandedOn = (use: Use): boolean => isWanted(use) && !this.isAnothersMember(use, slot);
    const macros: Declared[] = [];
    const mayHave = (file: number): boolean => this.maySee(file, owner);
    const isWorthReading = (file: number): boolean => includes.isIncluded(file) || mayHave(file);
    for await (const file of files.streamWith(name, mentions, isWorthReading)) {
      for (const use of bodies.usesOf(file, name, isWanted)) {
        if (pacer.due) await pacer.pause();
        yield use;
      }
      macros.push(...useFinder.macrosHandingOn(file, name, isHandedOn));
    }
    yield* useFinder.expandedFrom(macros, { name, wanted: isHandedOn, mayHave }, pacer);
  }

  /** A macro that says whose member it means, means that for all its users. */
  private isAnothersMember(use: Use, { owner }: Slot): boolean {
    if (use.access !== Access.Member || !use.file.macroAt(use.offset)) return false;
    const { receiver, sure } = this.parts.meanings.ofUse(use);
    return (
      receiver?.kind === "class" &&
      sure.length > 0 &&
      sure.every(({ scope }) => scope!.name !== owner.name)
    );
  }

  /** Values in braces with no designator, wherever the class is named, or one that is built on it. */
  private async *positionalValues(owner: Entity, pacer: Pacer): AsyncGenerator<Use> {
    if (owner.isExternal) return;
    const names = new Set([owner.name]);
    const seen = new Set<Declared>();
    for (const name of names) {
      const spelled = name.replace(/^\((.*)\)$/, "$1");
      for await (const file of this.parts.files.streamWith(spelled, Mention.Any, (number) =>
        this.maySee(number, owner),
      )) {
        if (pacer.due) await pacer.pause();
        const named = spelledAs(file, spelled).flatMap((use) =>
          file.containersAt(use.offset).filter((each) => mayMakeValue(use, each)),
        );
        for (const declared of [...named, ...(name === owner.name ? file.named(spelled) : [])]) {
          if (seen.has(declared)) continue;
          seen.add(declared);
          const builder = builtOn(declared, name, file === owner.first.file);
          if (builder) names.add(builder);
          if (!mayHaveElements(declared)) continue;
          yield* this.parts.bodies.usesIn(declared, isElement);
        }
      }
    }
  }

  private localUses({ owner, name }: Slot, wanted: (use: Use) => boolean): Use[] {
    const locals = memo(this.localsByOwner, owner, () => {
      const isLocal = (use: Use): boolean =>
        use.access === Access.Local && (isValue(use) || isCalling(use));
      const uses = owner.declarations.flatMap((declared) =>
        this.parts.bodies.usesIn(declared, isLocal),
      );
      return groupBy(uses, (use) => use.name);
    });
    return (locals.get(name) ?? []).filter(wanted);
  }

  /** The values from a name to the end of the expression that it starts. A declared name starts the whole. */
  private valuesAfter(use: Use): Use[] {
    const { inside } = use.file.viewpoint(use.offset);
    const body = inside && this.parts.bodies.of(inside, use.made?.variant);
    const names = body?.code.namesAfter(body.tokenOf(use)) ?? [];
    return names.map((token) => body!.useAt(token)).filter(givesValue);
  }

  private maySee(file: number, owner: Entity): boolean {
    const { includes, snapshot } = this.parts;
    if (!owner.internal || !snapshot.manifest.complete) return true;
    return includes.sight(file, owner.first.file.number) !== Sight.None;
  }
}

/**
 * The name of what holds a value of a type. Outside the type's own file only a first member counts,
 * as C has for inheritance: thousands of structs have a list or a timer somewhere.
 */
function builtOn(
  { kind, name, parent, index, detail }: Declared,
  type: string,
  isAtHome: boolean,
): string | undefined {
  if (detail.type?.replace(/^.*::|^const |(?:\[\])+$/g, "") !== type) return undefined;
  if (kind === Kind.Field) {
    return isAtHome || index === parent!.index + 1 ? parent!.name : undefined;
  }
  return kind === Kind.Typedef || (kind === Kind.Variable && isAtHome) ? name : undefined;
}

/** By the record alone. A macro may put its argument in braces, but not one that has a designator. */
function mayHaveElements({ file, nameOffset, end }: Declared): boolean {
  let isDesignated = false;
  return spelledBetween(file, nameOffset + 1, end).some(({ role, access, inArguments }) => {
    const isOpen = role === Role.Element || inArguments || role === Role.Call;
    const isBare = !isDesignated && access === Access.Plain && role !== Role.Type;
    isDesignated = role === Role.Assignment && access === Access.Member;
    return isOpen || isBare;
  });
}

/** Most functions that name a struct only have a pointer to one. `use` is that name. */
function mayMakeValue({ file, offset, name }: Use, { kind, end }: Declared): boolean {
  if (kind !== Kind.Function || file.isCpp) return true;
  const later = spelledBetween(file, offset + 1, end);
  return later[0]?.offset === offset + name.length + 1 || later.some(isElement);
}

function isElement({ role }: Use): boolean {
  return role === Role.Element;
}

function givesValue(use: Use): boolean {
  return isValue(use) || (use.role === Role.Call && use.access !== Access.Local);
}
