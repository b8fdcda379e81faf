/**
 * Passes over code that only computes, such as the rounds of a cipher. It makes no label and no
 * call, and would take most of the time and the room that assembly needs.
 */
import { idiomOf } from "../directives";
import { flowOf } from "../instructions";
import type { AssemblerMacro } from "./assembler-macro";
import type { Statement } from "./statements";

export interface Arithmetic {
  /** With those of the macros that it uses. */
  instructions: number;
  /** The symbols that it sets. */
  assigned: Set<string>;
}

export interface MacroLookup {
  /** The assembler's macros that a statement may use. */
  macrosFor(name: string, operands: string): AssemblerMacro[];
  /** Whether a `#define` may replace the word. */
  isDefine(word: string): boolean;
}

/** A shorter one is cheap to expand, and may be there to step a counter that makes names. */
const MIN_INSTRUCTIONS = 8;
const MAX_DEPTH = 8;
/** A mnemonic with no parameter in it, and its operands. */
const INSTRUCTION = /^\s*([a-z_][\w.]*)(?:\s+([^:]*))?$/i;
const OPERAND_WORD = /(?<![\w%])[a-z_.][\w.$]*/gi;
/** `lea`, `=f`, `$f`, and ARM's ways to return. */
const MAY_MATTER = /^\s*(lea|l?la|adr)|[\s,][=$]\s*[a-z_\\]|\b(pc|r15)\b/i;

export class ArithmeticMacros {
  private readonly known = new Map<AssemblerMacro, Arithmetic | undefined>();

  constructor(private readonly lookup: MacroLookup) {}

  /** When a macro is defined, as others may use it. */
  forget(): void {
    this.known.clear();
  }

  /** Undefined for a macro that must be expanded. */
  of(macro: AssemblerMacro): Arithmetic | undefined {
    const found = this.summaryOf(macro, 0);
    return found && found.instructions >= MIN_INSTRUCTIONS ? found : undefined;
  }

  /** Whether one round of a repeat says as much as all. */
  isAll(body: Statement[]): boolean {
    return (this.summarise(body, 0)?.instructions ?? 0) > 0;
  }

  private summaryOf(macro: AssemblerMacro, depth: number): Arithmetic | undefined {
    if (this.known.has(macro) || depth > MAX_DEPTH) return this.known.get(macro);
    // In the other assemblers a label or a directive may look like an instruction.
    if (macro.style !== "gnu") return undefined;
    // One that uses itself is expanded.
    this.known.set(macro, undefined);
    const summary = this.summarise(macro.body, depth);
    this.known.set(macro, summary);
    return summary;
  }

  private summarise(body: Statement[], depth: number): Arithmetic | undefined {
    const summary: Arithmetic = { instructions: 0, assigned: new Set() };
    for (const { text, control, operands } of body) {
      if (control === "assign") summary.assigned.add(operands.split(",")[0].trim());
      else if (control && !/^(if|else|elseIf|endIf|repeat|endBlock|alternate)$/.test(control)) {
        return undefined;
      }
      if (control) continue;
      const [, name, rest = ""] = INSTRUCTION.exec(text) ?? [];
      if (!name || MAY_MATTER.test(text) || this.lookup.isDefine(name)) return undefined;
      const inner = this.lookup.macrosFor(name, rest);
      if (inner.length === 0 && !computes(name)) return undefined;
      if (inner.length === 0) summary.instructions++;
      for (const each of inner) {
        const { instructions, assigned } = this.summaryOf(each, depth + 1) ?? {};
        if (!assigned) return undefined;
        summary.instructions += instructions!;
        for (const symbol of assigned) summary.assigned.add(symbol);
      }
    }
    return summary;
  }
}

/** To the reader, a word that it does not know is an instruction that may use its operands. */
export const ANY_INSTRUCTION = " computes";

/** Of a long run of instructions that name nothing new, only the start and the last are kept. */
export function condensed(lines: string[]): string[] {
  const kept: string[] = [];
  const seen = new Set<string>();
  let run = 0;
  for (const line of lines) {
    const [, name, operands = ""] = INSTRUCTION.exec(line) ?? [];
    const known = seen.size;
    for (const word of name ? (operands.match(OPERAND_WORD) ?? []) : []) seen.add(word);
    const isPlain = name && seen.size === known && !MAY_MATTER.test(line) && computes(name);
    run = isPlain ? run + 1 : 0;
    if (run === MIN_INSTRUCTIONS) kept.push(ANY_INSTRUCTION);
    else if (run > MIN_INSTRUCTIONS) kept.pop();
    kept.push(line);
  }
  return kept;
}

function computes(mnemonic: string): boolean {
  const flow = flowOf(mnemonic);
  return (flow === "next" || flow === "unknown") && !idiomOf(mnemonic, false);
}
