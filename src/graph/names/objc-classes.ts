import { memo } from "../../base/memo";
import { preferring } from "../../base/preferring";
import { Column } from "../../store/file-record";
import { Mention } from "../../store/mentions";
import { DeclarationKind as Kind, Trait } from "../../syntax/facts";
import { extensionName } from "../../syntax/objc/class-header";
import type { Conditions } from "../files/conditions";
import type { Declared } from "../files/declared";
import type { Files } from "../files/files";
import type { IncludeGraph } from "../files/include-graph";
import type { IndexedFile } from "../files/indexed-file";
import { TrackedCache } from "../files/reads";
import { Sight } from "../files/sights";
import type { Entity } from "./entity";
import type { Sign } from "./method-names";
import type { SymbolTable } from "./symbol-table";

interface Needs {
  conditions: Conditions;
  files: Files;
  includes: IncludeGraph;
  symbols: SymbolTable;
}

/** The name of a class, or that of a protocol in `<>`: one name may be both. */
export type Owner = string;

export interface Method {
  entity: Entity;
  sign: Sign;
  owner: Owner;
  file: IndexedFile;
  /** It has a body, or is an accessor that the compiler writes. */
  runs: boolean;
}

export const ROOT_CLASS = "NSObject";

export function protocolNamed(name: string): Owner {
  return `<${name}>`;
}

export function isProtocol(owner: Owner): boolean {
  return owner[0] === "<";
}

/** Of an `@interface`, `@implementation` or `@protocol`. */
export function ownerOf(part: Declared): Owner {
  return part.has(Trait.Protocol) ? protocolNamed(part.name) : (part.detail.qualifier ?? part.name);
}

/**
 * The classes and protocols of Objective-C. They go by name, as at run time, so that a class is whole
 * whichever files have its parts, and one of a library has a place too. `from` tells apart the
 * classes of several programs in one tree.
 */
export class ObjcClasses {
  private readonly knownParts = new TrackedCache<Owner, Declared[]>();
  private readonly knownInterfaces = new TrackedCache<Owner, Declared[]>();
  private readonly knownRivals = new TrackedCache<Owner, Declared[]>();
  private readonly knownMethods = new TrackedCache<string, Method[]>();
  private readonly knownAdopters = new TrackedCache<Owner, Declared[]>();
  private readonly lineages = new WeakMap<IndexedFile, TrackedCache<string, string[]>>();
  private readonly ancestors = TrackedCache.weak<Method, Set<Owner>>();

  constructor(private readonly parts: Needs) {}

  /** Whether the index has no interface of it. */
  isForeign(owner: Owner): boolean {
    return this.interfacesOf(owner).length === 0;
  }

  isImplemented(owner: Owner): boolean {
    return this.partsOf(owner).some((part) => part.has(Trait.Implementation));
  }

  /** The class and its superclasses. Of those between a foreign class and the root, few are known. */
  lineage(name: string, from: IndexedFile): string[] {
    const known = memo(this.lineages, from, () => new TrackedCache<string, string[]>());
    return known.of(name, () => {
      const lineage = new Set([name]);
      for (const each of lineage) {
        const superclass = this.superclassOf(each, from);
        if (superclass) lineage.add(superclass);
      }
      return [...lineage];
    });
  }

  /** These, and all the protocols that they adopt. */
  withProtocols(owners: Owner[], from: IndexedFile): Set<Owner> {
    const all = new Set(owners);
    for (const owner of all) {
      for (const part of this.partsInSight(owner, from)) {
        for (const name of protocolsOf(part)) all.add(protocolNamed(name));
      }
    }
    return all;
  }

  /** All that the objects which have this method are. */
  ancestorsOf(method: Method): Set<Owner> {
    const { owner, file } = method;
    return this.ancestors.of(method, () => this.withProtocols(this.lineage(owner, file), file));
  }

  /** The parts of classes that adopt a protocol, or one that extends it. */
  adoptersOf(protocol: Owner): Declared[] {
    return this.knownAdopters.of(protocol, () => {
      const adopters: Declared[] = [];
      const names = new Set([protocol.slice(1, -1)]);
      for (const name of names) {
        for (const file of this.parts.files.with(name, Mention.Any)) {
          for (const part of file.isObjc ? file.where(Column.Kind, Kind.Class) : []) {
            if (!part.has(Trait.Interface) || !protocolsOf(part).includes(name)) continue;
            if (part.has(Trait.Protocol)) names.add(part.name);
            else adopters.push(part);
          }
        }
      }
      return adopters;
    });
  }

  methodsNamed(selector: string): Method[] {
    return this.knownMethods.of(selector, () =>
      [...this.parts.symbols.values(selector).values()].flat().flatMap((entity): Method[] => {
        if (!entity.isMethod) return [];
        const { first } = entity;
        const sign = first.has(Trait.OfClassObject) ? "+" : "-";
        const owners = new Set(
          [...entity.declarations, ...entity.prototypes].map(({ parent }) => ownerOf(parent!)),
        );
        const hasCode = entity.isDefined || entity.has(Trait.Property);
        return [...owners].map((owner) => {
          return { entity, sign, owner, file: first.file, runs: hasCode && !isProtocol(owner) };
        });
      }),
    );
  }

  /** False for a method of another program's class of the same name. */
  isOfClassInSight({ owner, file }: Pick<Method, "owner" | "file">, from: IndexedFile): boolean {
    const all = this.rivalsOf(owner);
    const seen = all.length > 1 ? all.filter((each) => this.sees(from, each)) : all;
    return (
      seen.length === 0 ||
      seen.some((each) => this.sees(file, each)) ||
      !all.some((each) => this.sees(file, each))
    );
  }

  /** The fields of one class or protocol that have a name: properties and instance variables. */
  fieldsOf(owner: Owner, name: string, from: IndexedFile): Declared[] {
    return this.partsInSight(owner, from).flatMap((part) =>
      part.file.named(name).filter(({ kind, parent }) => kind === Kind.Field && parent === part),
    );
  }

  /** One that the compiler makes for a property is that property. */
  instanceVariable(ownInterface: Declared, name: string): Entity[] {
    const fieldsNamed = (each: string): Declared[] =>
      this.fieldsOf(ownerOf(ownInterface), each, ownInterface.file);
    const fields = fieldsNamed(name);
    const written = fields.find((each) => !each.has(Trait.Property | Trait.Synthesized));
    const synthesized = fields.find((each) => each.has(Trait.Synthesized));
    const property = synthesized?.detail.parameters![0] ?? (name[0] === "_" ? name.slice(1) : "");
    const field = written ?? fieldsNamed(property).find((each) => each.has(Trait.Property));
    return field ? [this.parts.symbols.own(field)] : [];
  }

  /** For a property, the other names that its instance variable may have. */
  variablesOf(property: Entity): string[] {
    const part =
      property.kind === Kind.Field && property.has(Trait.Property) && property.first.parent;
    if (!part) return [];
    const synthesized = this.partsOf(ownerOf(part))
      .flatMap(({ file, index }) => file.membersOf(index))
      .filter(
        (each) => each.has(Trait.Synthesized) && each.detail.parameters![0] === property.name,
      );
    const names = new Set([`_${property.name}`, ...synthesized.map(({ name }) => name)]);
    return [...names].filter((name) => name !== property.name);
  }

  /** The categories and extensions of a class, which may adopt protocols for it. */
  extensionsOf({ first }: Entity): Declared[] {
    const parts = first?.has(Trait.Interface) ? this.partsInSight(ownerOf(first), first.file) : [];
    return parts.filter((part) => part.has(Trait.Transparent));
  }

  /** The nearest methods that override one, or that it overrides. */
  relativesOf(entity: Entity, downwards: boolean): Entity[] {
    const all = this.methodsNamed(entity.name);
    const isBelow = (a: Method, b: Method): boolean =>
      a.sign === b.sign &&
      a.owner !== b.owner &&
      this.ancestorsOf(a).has(b.owner) &&
      this.isOfClassInSight(b, a.file);
    const leadsTo = (a: Method, b: Method): boolean => (downwards ? isBelow(b, a) : isBelow(a, b));
    const related = all.filter((other) =>
      all.some((own) => own.entity === entity && leadsTo(own, other)),
    );
    const nearest = related.filter((each) => !related.some((between) => leadsTo(between, each)));
    return [...new Set(nearest.map((each) => each.entity))].filter((each) => each !== entity);
  }

  private superclassOf(name: string, from: IndexedFile): string | undefined {
    const { conditions } = this.parts;
    const [part] = preferring(
      this.partsInSight(name, from).filter((each) => each.has(Trait.Subclass)),
      (each) => this.rivalsOf(name).includes(each),
      ({ file, nameOffset }) => !conditions.isInactive(file, nameOffset),
    );
    if (part) return part.detail.bases![0];
    if (!this.isForeign(name) || isProtocol(name)) return undefined;
    return name.startsWith("NSMutable") ? name.replace("Mutable", "") : ROOT_CLASS;
  }

  private partsInSight(owner: Owner, from: IndexedFile): Declared[] {
    return this.partsOf(owner).filter(({ file }) => this.isOfClassInSight({ owner, file }, from));
  }

  /** A source may declare a private class again, with no implementation. That is no other class. */
  private rivalsOf(owner: Owner): Declared[] {
    return this.knownRivals.of(owner, () => {
      const bodies = this.partsOf(owner).filter((part) => part.has(Trait.Implementation));
      return this.interfacesOf(owner).filter(
        (each) => isProtocol(owner) || bodies.some(({ file }) => this.sees(file, each)),
      );
    });
  }

  private interfacesOf(owner: Owner): Declared[] {
    return this.knownInterfaces.of(owner, () =>
      this.partsOf(owner).filter((part) => !part.has(Trait.Transparent)),
    );
  }

  private partsOf(owner: Owner): Declared[] {
    return this.knownParts.of(owner, () =>
      (isProtocol(owner) ? [owner.slice(1, -1)] : [owner, extensionName(owner)])
        .flatMap((name) => [...this.parts.symbols.types(name).values()].flat())
        .flatMap(({ declarations }) => declarations)
        .filter((part) => part.has(Trait.Interface) && ownerOf(part) === owner),
    );
  }

  private sees(from: IndexedFile, { file }: Declared): boolean {
    return from === file || this.parts.includes.reach(from.number, file.number) !== Sight.None;
  }
}

function protocolsOf(part: Declared): string[] {
  return (part.detail.bases ?? []).slice(part.has(Trait.Subclass) ? 1 : 0);
}
