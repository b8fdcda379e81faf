import { memo } from "../../base/memo";
import type { Destination } from "../../syntax/code/expression";
import { Access, Role } from "../../syntax/facts";
import type { Declared } from "../files/declared";
import { isCalling, type Use, usesIn, useStartingAt } from "../files/use";
import type { Graph } from "../graph";

/** Macros that give back an argument, as `#define IF_ON(f) (ENABLED ? (f) : NULL)` does. */
export class Wrappers {
  private readonly positions = new Map<Declared, number[]>();

  constructor(private readonly graph: Graph) {}

  /** Whether the value of a call may be its argument at this position. */
  handsOn(call: Use | undefined, position: number): boolean {
    if (call?.access !== Access.Plain) return false;
    return this.graph.meanings
      .macrosAt(call)
      .entities.flatMap(({ declarations }) => declarations)
      .some((macro) => this.givenBackBy(macro).includes(position));
  }

  private givenBackBy(macro: Declared): number[] {
    return memo(this.positions, macro, () => {
      this.positions.set(macro, []); // Macros may name each other in a circle.
      const analysis = this.graph.files.analysis(macro);
      if (!analysis) return [];
      const isResult = (destination: Destination): boolean =>
        destination.kind === "argument"
          ? this.handsOn(useStartingAt(macro.file, destination.callee), destination.position) &&
            destination.onwards().some(isResult)
          : destination.kind === "result";
      const isRead = (use: Use): boolean =>
        use.access === Access.Local && use.role < Role.Assignment && !isCalling(use);
      return usesIn(macro, isRead)
        .filter(({ offset }) => analysis.destinationsAt(offset).some(isResult))
        .map(({ offset }) => analysis.localAt(offset)?.parameter ?? -1);
    });
  }
}
