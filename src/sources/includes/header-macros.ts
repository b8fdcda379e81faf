import { memo } from "../../base/memo";

const HEADER_NAME = /^(?:"[^"\n]+"|<[^>\n]+>|[\w./-]+)$/;
const HEADER_EXTENSION = /\.(?:h\w{0,2}|inc|inl|def|c|cc|cpp)[">]?$/;

/** A macro's text as the operand of an `#include`, if it names a header. `STR(board.h)` adds the quotes. */
export function asHeaderOperand(text: string): string | undefined {
  if (!HEADER_EXTENSION.test(text) || !HEADER_NAME.test(text)) return undefined;
  return /^["<]/.test(text) ? text : `"${text}"`;
}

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
    const [, name, text] = /^(\w+)=\s*(.+?)\s*$/.exec(definition) ?? [];
    const operand = name && asHeaderOperand(text);
    if (!operand) return;
    const known = memo(this.operands, name, () => new Set());
    this.isLate ||= this.asked.has(name) && !known.has(operand);
    known.add(operand);
  }

  /** For a computed operand: a macro's name, or a call such as `STR(board.h)` or `STR(BOARD_FILE)`. */
  operandsOf(computed: string): string[] {
    const inner = /([^(),]+)\)*$/.exec(computed)?.[1] ?? "";
    const written = asHeaderOperand(inner);
    if (written) return [written];
    this.asked.add(inner);
    return [...(this.operands.get(inner) ?? [])].sort();
  }

  startOver(): void {
    this.asked.clear();
    this.isLate = false;
  }
}
