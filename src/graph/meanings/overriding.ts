import { memo } from "../../base/memo";
import { Mention } from "../../store/mentions";
import { DeclarationKind as Kind, Trait } from "../../syntax/facts";
import { type Declared, viewpointOf } from "../files/declared";
import type { Files } from "../files/files";
import { TrackedCache } from "../files/reads";
import { spelledAs } from "../files/use";
import type { Entity } from "../names/entity";
import type { Members } from "../names/members";
import { parametersOf, sameShape, sameSignature, withoutDefault } from "../names/signature";
import type { SymbolTable } from "../names/symbol-table";
import { classType, sameType, type Type } from "../names/type";
import type { TypeResolver } from "../names/type-resolver";

interface Needs {
  files: Files;
  members: Members;
  symbols: SymbolTable;
  types: TypeResolver;
}

/** Which methods override which. */
export class Overriding {
  /** By method, and then by the class of the receiver. */
  private readonly overriders = new Map<Entity, TrackedCache<Entity, Entity[]>>();
  /** By a method's name, and then by a class: its subclasses that have the name. */
  private readonly subclasses = new TrackedCache<string, Map<Entity, Entity[]>>();

  private readonly descendants = new TrackedCache<Entity, Entity[]>();

  constructor(private readonly parts: Needs) {}

  /** The methods that a call of `method` on a `receiver` may run instead. */
  overridersOf(method: Entity, receiver: Entity): Entity[] {
    const known = memo(this.overriders, method, () => new TrackedCache<Entity, Entity[]>());
    return known.of(receiver, () => {
      if (!this.isVirtual(method)) return [];
      return (this.subclassesWith(method.name).get(receiver) ?? [])
        .filter((scope) => scope !== method.scope)
        .flatMap((scope) => this.counterpartsIn(scope, method));
    });
  }

  /** At any depth. */
  subclassesOf(base: Entity): Entity[] {
    const { members, symbols } = this.parts;
    return this.descendants.of(base, () => {
      const found = new Set([base]);
      for (const each of found) {
        for (const declared of this.classesNaming(each)) {
          const entity = symbols.own(declared);
          if (members.derivesFrom(entity, base)) found.add(entity);
        }
      }
      return [...found].slice(1);
    });
  }

  /** The classes with bases that name a class, or a typedef of it: all that may derive right from it. */
  *classesNaming(base: Entity): Generator<Declared> {
    const { files, types } = this.parts;
    const names = new Set([base.name.split("::").at(-1)!]);
    for (const name of names) {
      for (const file of files.with(name, Mention.Any)) {
        for (const { offset } of spelledAs(file, name)) {
          const { inside } = file.viewpoint(offset);
          if (inside?.kind === Kind.Class && inside.detail.bases) yield inside;
          else if (inside?.kind === Kind.Typedef && types.ofDeclared(inside).name === base.name) {
            names.add(inside.name);
          }
        }
      }
    }
  }

  /** Whether it overrides, or may override, a method of a class that is not in the index. */
  overridesOutside(method: Entity): boolean {
    const { members } = this.parts;
    if (
      method.kind !== Kind.Function ||
      !method.isMember ||
      method.isConstructor ||
      method.isExternal
    ) {
      return false;
    }
    const bases = members.lineage(classType(method.scope!)).slice(1);
    return (
      method.has(Trait.Virtual) &&
      bases.some(({ kind }) => kind === "external") &&
      !bases.some(({ entity }) => entity && this.counterpartsIn(entity, method).length > 0)
    );
  }

  private subclassesWith(name: string): Map<Entity, Entity[]> {
    const { symbols, members } = this.parts;
    return this.subclasses.of(name, () => {
      const byBase = new Map<Entity, Entity[]>();
      for (const scope of symbols.values(name).keys()) {
        if (scope.kind !== Kind.Class) continue;
        for (const base of members.ancestorsOf(scope)) memo(byBase, base, () => []).push(scope);
      }
      return byBase;
    });
  }

  private isVirtual(method: Entity): boolean {
    if (method.kind !== Kind.Function || !method.isMember) return false;
    return [...this.parts.members.ancestorsOf(method.scope!)].some((base) =>
      this.counterpartsIn(base, method).some((each) => each.has(Trait.Virtual)),
    );
  }

  /** The methods of a class that have this one's name and signature. */
  private counterpartsIn(scope: Entity, method: Entity): Entity[] {
    const namesakes = this.parts.symbols.values(method.name);
    const alike = (namesakes.get(scope) ?? []).filter(
      ({ kind, first }) => kind === Kind.Function && sameShape(first, method.first),
    );
    const exact = alike.filter(({ first }) => sameSignature(first, method.first));
    if (exact.length > 0) return exact;
    // The types may be spelled differently, unless the candidate overrides another overload.
    const siblings = namesakes.get(method.scope!) ?? [];
    return alike.filter(
      ({ first }) =>
        !siblings.some((sibling) => sameSignature(sibling.first, first)) &&
        this.mayHaveSameParameters(first, method.first),
    );
  }

  /** With typedefs followed. */
  private mayHaveSameParameters(a: Declared, b: Declared): boolean {
    const typeAt = (declared: Declared, index: number): Type => ({
      ...this.parts.types.resolve(
        withoutDefault(parametersOf(declared)[index]),
        viewpointOf(declared),
      ),
      arguments: [],
    });
    return parametersOf(a).every((_, index) => {
      const [first, second] = [typeAt(a, index), typeAt(b, index)];
      return first.kind === "unknown" || second.kind === "unknown" || sameType(first, second);
    });
  }
}
