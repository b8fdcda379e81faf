import { memo } from "../../base/memo";
import type { Destination } from "../../syntax/code/expression";
import { Access, isDeclaringRole, Role } from "../../syntax/facts";
import type { Bodies } from "../code/bodies";
import type { Declared } from "../files/declared";
import { isCalling, type Use } from "../files/use";
import type { Meanings } from "../meanings/meanings";

interface Needs {
  bodies: Bodies;
  meanings: Meanings;
}

/** Macros that give back an argument, as `#define IF_ON(f) (ENABLED ? (f) : NULL)` does. */
export class Wrappers {
  private readonly positions = new Map<Declared, number[]>();

  constructor(private readonly parts: Needs) {}

  /** Whether the value of a call may be its argument at this position. */
  handsOn(call: Use | undefined, position: number): boolean {
    if (call?.access !== Access.Plain) return false;
    return this.parts.meanings
      .macrosAt(call)
      .entities.flatMap(({ declarations }) => declarations)
      .some((macro) => this.givenBackBy(macro).includes(position));
  }

  private givenBackBy(macro: Declared): number[] {
    return memo(this.positions, macro, () => {
      this.positions.set(macro, []); // Macros may name each other in a circle.
      const body = this.parts.bodies.of(macro);
      if (!body) return [];
      const isResult = (destination: Destination): boolean =>
        destination.kind === "argument"
          ? this.handsOn(body.useAt(destination.callee), destination.position) &&
            destination.onwards().some(isResult)
          : destination.kind === "result";
      const isRead = (use: Use): boolean =>
        use.access === Access.Local &&
        use.role !== Role.Assignment &&
        !isDeclaringRole(use.role) &&
        !isCalling(use);
      return this.parts.bodies
        .usesIn(macro, isRead)
        .flatMap((use) => body.tokenOf(use) ?? [])
        .filter((token) => body.code.destinationsAt(token).some(isResult))
        .map((token) => body.code.localAt(token)?.parameter ?? -1);
    });
  }
}
