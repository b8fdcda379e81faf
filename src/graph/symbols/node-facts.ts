import { DeclarationKind as Kind } from "../../syntax/facts";
import type { Ending, SymbolInfo } from "../answers";
import { Slot } from "../edges/slots";
import type { Node, Targets } from "../edges/targets";
import type { Faults } from "../files/faults";
import { TrackedCache } from "../files/reads";
import { isCalling, spelledBetween } from "../files/use";
import type { Entity } from "../names/entity";
import { describe, type SymbolNeeds } from "./describe";
import { endingOf, type EndingNeeds } from "./endings";

export interface NodeFactNeeds extends SymbolNeeds, EndingNeeds {
  faults: Faults;
  targets: Targets;
}

/** What a tree needs to know of a node beside its edges. A shard has it for the nodes that it holds. */
export interface NodeFacts {
  info: SymbolInfo;
  ending: Ending | undefined;
  /** Its calls depend on what its caller passes: it takes a function, or is a macro that calls one that does. */
  dependsOnCaller: boolean;
}

export class NodeDescriber {
  private readonly callees = new TrackedCache<Entity, Entity[]>();

  constructor(private readonly parts: NodeFactNeeds) {}

  factsOf(node: Node): NodeFacts {
    const { parts } = this;
    return {
      info: describe(parts, node),
      ending: endingOf(parts, node),
      dependsOnCaller: !(node instanceof Slot) && this.dependsOnCaller(node),
    };
  }

  private dependsOnCaller(entity: Entity): boolean {
    const reached = new Set([entity]);
    for (const each of reached) {
      if (each.kind === Kind.Macro) for (const callee of this.calledBy(each)) reached.add(callee);
      else if (this.parts.slots.takesCallable(each)) return true;
    }
    return false;
  }

  private calledBy(macro: Entity): Entity[] {
    const { faults, targets } = this.parts;
    return this.callees.of(macro, () =>
      macro.declarations
        .flatMap(({ file, codeStart, end }) => spelledBetween(file, codeStart, end))
        .filter(isCalling)
        .flatMap((use) => faults.contain(use.file, use.offset, [], () => targets.whoeverHas(use)))
        .flatMap(({ to }) => (to instanceof Slot ? [] : to)),
    );
  }
}
