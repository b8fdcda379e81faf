import { memo } from "../../base/memo";

/**
 * The macros that stand for a header's name, for `#include BOARD_FILE`. Such a directive is linked
 * to every header that some file or command gives the macro. `graph/macros/configure.ts` then picks.
 */
export class HeaderMacros {
  private readonly operands = new Map<string, Set<string>>();
  private readonly asked = new Set<string>();
  /** A macro has got another value since a directive asked for it, so the links must be made again. */
  isLate = false;

  /** A definition as `CompileContext.macros` spells it. Those that name no header are passed over. */
  add(definition: string): void {
    const [, name, operand] = /^(\w+)=\s*("[^"]+"|<[^>]+>)\s*$/.exec(definition) ?? [];
    if (name === undefined) return;
    const known = memo(this.operands, name, () => new Set());
    this.isLate ||= this.asked.has(name) && !known.has(operand);
    known.add(operand);
  }

  operandsOf(name: string): string[] {
    this.asked.add(name);
    return [...(this.operands.get(name) ?? [])].sort();
  }

  startOver(): void {
    this.asked.clear();
    this.isLate = false;
  }
}
