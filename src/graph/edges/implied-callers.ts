import { memo } from "../../base/memo";
import type { Pacer } from "../../base/pacer";
import { DeclarationKind as Kind } from "../../syntax/facts";
import type { Declared } from "../files/declared";
import type { Tally } from "../files/tally";
import { type CarrierNeeds, carriersOf, mayBeImplied } from "../implied/carriers";
import type { ImpliedCalls } from "../implied/implied-calls";
import { type SpecialMembers, SPECIALS } from "../implied/special-members";
import type { Constructors } from "../meanings/constructors";
import type { Entity } from "../names/entity";
import { classType } from "../names/type";
import type { NamedCall } from "./named-calls";
import type { Targets } from "./targets";

interface Needs extends CarrierNeeds {
  constructors: Constructors;
  implied: ImpliedCalls;
  specials: SpecialMembers;
  tally: Tally;
  targets: Targets;
}

const FEW_CARRIERS = 40;

/** Finds the places where the language calls a function. */
export class ImpliedCallers {
  private readonly called = new Map<Entity, boolean>();
  private readonly costly = new WeakMap<Entity, boolean>();
  private readonly callees = new WeakMap<Entity, Set<unknown>>();

  constructor(private readonly parts: Needs) {}

  async *of(entity: Entity, pacer: Pacer): AsyncGenerator<NamedCall> {
    const { implied, targets, tally } = this.parts;
    const seen = new Set<Entity>();
    for (const declared of mayBeImplied(entity) ? carriersOf(this.parts, entity) : []) {
      if (pacer.due) await pacer.pause();
      for (const caller of this.callersIn(declared)) {
        if (seen.has(caller) || this.callees.get(caller)?.has(entity) === false) continue;
        seen.add(caller);
        const calls = implied
          .madeBy(caller)
          .flatMap((use) => targets.of(use).map((target) => ({ use, ...target })));
        memo(this.callees, caller, () => (tally.remembered++, new Set(calls.map(({ to }) => to))));
        const own = calls.filter(({ to }) => to === entity);
        // The compiler writes a member only if something calls it.
        if (own.length > 0 && (!caller.unwritten || (await this.isCalled(caller, pacer)))) {
          yield* own;
        }
      }
    }
  }

  /** Whether so much code has objects of its class that a search would take long. */
  isCostly(entity: Entity): boolean {
    return memo(this.costly, entity, () => {
      const carriers = mayBeImplied(entity) ? carriersOf(this.parts, entity) : undefined;
      for (let count = 0; carriers && !carriers.next().done; count++) {
        if (count === FEW_CARRIERS) return true;
      }
      return false;
    });
  }

  private callersIn(declared: Declared): Entity[] {
    const { constructors, specials, symbols } = this.parts;
    if (!declared.file.isCpp || !declared.defines || declared.kind === Kind.Macro) return [];
    if (declared.kind !== Kind.Class) return symbols.entitiesOf(declared);
    const owner = symbols.own(declared);
    return [
      ...constructors.of(classType(owner)),
      ...SPECIALS.flatMap((each) => specials.of(owner, each)),
    ];
  }

  private async isCalled(entity: Entity, pacer: Pacer): Promise<boolean> {
    if (!this.called.has(entity)) {
      const calls = this.of(entity, pacer);
      this.called.set(entity, !(await calls.next()).done);
      await calls.return(undefined);
    }
    return this.called.get(entity)!;
  }
}
