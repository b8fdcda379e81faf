import { memo } from "../../base/memo";
import type { Pacer } from "../../base/pacer";
import { compareText } from "../../base/sorted";
import { DeclarationKind as Kind, Trait } from "../../syntax/facts";
import type { EdgeFilter, SymbolInfo } from "../answers";
import { type Declared, viewpointOf } from "../files/declared";
import { Sight } from "../files/sights";
import type { Graph } from "../graph";
import type { Entity } from "../names/entity";
import { parseTypeName } from "../names/type-name";
import { hiddenBy } from "./hiding";
import { describe, idOf, shownDeclaration, siteAt } from "../symbols/describe";
import type { Neighbour, Walk } from "./walk";

type Relative = Pick<Neighbour<Entity>, "node" | "edge">;

/** From a class to its subclasses or its bases; from a method, to its overrides or what it overrides. */
export class HierarchyWalk implements Walk<Entity> {
  private readonly known = new Map<Entity, Neighbour<Entity>[]>();
  private readonly bases = new Map<Entity, Relative[]>();
  private readonly isHidden: ReturnType<typeof hiddenBy>;

  constructor(
    private readonly graph: Graph,
    private readonly toDerived: boolean,
    private readonly filter: EdgeFilter,
    private readonly pacer: Pacer,
  ) {
    this.isHidden = hiddenBy(filter);
  }

  async neighbours(node: Entity): Promise<Neighbour<Entity>[]> {
    if (!this.known.has(node)) {
      const isShown = ({ node: other, edge }: Relative): boolean =>
        (this.filter.edges?.includes(edge) ?? true) &&
        !this.isHidden([other.name, other.qualified], () => idOf(other));
      const list = (await this.relativesOf(node)).filter(isShown).map((relative) => {
        // A row leads to its own definition. A library's class has none.
        const at = shownDeclaration(this.graph, relative.node) ?? node.first;
        return { ...relative, sites: () => [siteAt(this.graph, at.file, at.nameOffset)] };
      });
      if (this.toDerived) list.sort((a, b) => compareText(idOf(a.node), idOf(b.node)));
      this.known.set(node, list);
    }
    return this.known.get(node)!;
  }

  async hasNeighbours(node: Entity): Promise<boolean> {
    return (await this.neighbours(node)).length > 0;
  }

  describe(node: Entity): SymbolInfo {
    return describe(this.graph, node);
  }

  isFolded(): boolean {
    return false;
  }

  private async relativesOf(node: Entity): Promise<Relative[]> {
    if (node.kind === Kind.Class) {
      return this.toDerived ? this.subclassesOf(node) : this.basesOf(node);
    }
    if (node.isMethod) {
      const relatives = this.graph.objcClasses.relativesOf(node, this.toDerived);
      return relatives.map((each) => ({ node: each, edge: "direct" }));
    }
    if (node.kind !== Kind.Function || !node.isMember) return [];
    // The nearest class on each branch that has such a method.
    const found = new Map<Entity, Relative>();
    const reached = new Map<Entity, Relative["edge"]>([[node.scope!, "direct"]]);
    for (const [scope, sofar] of reached) {
      for (const { node: next, edge: step } of await this.relativesOf(scope)) {
        const edge = sofar === "guess" ? sofar : step;
        const methods = this.counterpartsIn(next, node);
        for (const method of methods) found.set(method, { node: method, edge });
        if (methods.length === 0 && !reached.has(next)) reached.set(next, edge);
      }
    }
    return [...found.values()];
  }

  private counterpartsIn(scope: Entity, method: Entity): Entity[] {
    const { specials, symbols } = this.graph;
    // A destructor that the compiler writes overrides like any other.
    const namesakes = method.name.startsWith("~")
      ? specials.of(scope, "destroy")
      : (symbols.values(method.name).get(scope) ?? []);
    return namesakes.filter((each) =>
      this.toDerived ? this.overrides(each, method) : this.overrides(method, each),
    );
  }

  private overrides(method: Entity, other: Entity): boolean {
    const { overriding, members, symbols } = this.graph;
    if (!other.name.startsWith("~")) {
      return overriding.overridersOf(other, other.scope!).includes(method);
    }
    return [...members.ancestorsOf(other.scope!)].some((base) =>
      symbols
        .values(`~${base.name}`)
        .get(base)
        ?.some((each) => each.has(Trait.Virtual)),
    );
  }

  private basesOf(derived: Entity): Relative[] {
    return memo(this.bases, derived, () => {
      const all = [
        ...derived.declarations,
        ...this.graph.objcClasses.extensionsOf(derived),
      ].flatMap((declared) =>
        (declared.detail.bases ?? []).flatMap((base) => this.classesNamed(base, declared)),
      );
      return [...new Map(all.map((each) => [each.node, each])).values()];
    });
  }

  private classesNamed(text: string, declared: Declared): Relative[] {
    const { types, symbols } = this.graph;
    const from = viewpointOf(declared);
    const type = types.resolve(text, from);
    if (type.kind !== "class") {
      const name =
        parseTypeName(text)
          .parts.map((part) => part.name)
          .join("::") || text;
      return [
        { node: symbols.externalClass(name), edge: type.kind === "external" ? "direct" : "guess" },
      ];
    }
    const versions = [type, ...type.others].map(({ entity }) => entity!);
    const { entities, sight } = types.lookUpPath(
      text,
      { ...from, inside: declared.parent },
      "type",
    );
    // Headers that are not surely included may each have a class of the name.
    const rivals =
      sight === Sight.Certain
        ? []
        : entities.filter(({ kind, first }) => kind === Kind.Class && !first.detail.specialization);
    const edge = rivals.length > 1 ? "guess" : "direct";
    return [...new Set(rivals.length > 1 ? [...versions, ...rivals] : versions)].map((node) => ({
      node,
      edge,
    }));
  }

  private async subclassesOf(base: Entity): Promise<Relative[]> {
    const { overriding, symbols } = this.graph;
    const found = new Map<Entity, Relative>();
    for (const declared of overriding.classesNaming(base)) {
      if (this.pacer.due) await this.pacer.pause();
      const isExtension = declared.has(Trait.Interface) && declared.has(Trait.Transparent);
      const node = isExtension ? symbols.scopeOf(declared) : symbols.own(declared);
      const link = this.basesOf(node).find((each) => each.node === base);
      if (link) found.set(node, { node, edge: link.edge });
    }
    return [...found.values()];
  }
}
