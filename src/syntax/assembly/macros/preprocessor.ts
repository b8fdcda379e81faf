/** The C preprocessor's part in assembly. It comes before all that the assembler does. */
import { memo } from "../../../base/memo";
import type { MacroDefinition } from "../../macros/definition";
import { ExpansionLimit, UnclosedCall } from "../../macros/expander";
import type { Dialect } from "../dialect";
import { flowOf, markReserved, targetIn } from "../instructions";
import { AssemblyLexer } from "../lexer";
import { C_TOKEN, type Replaced, replaceDefines } from "./defines";
import { readStatements, type Statement } from "./statements";

/** What is known of the `#define`s at the place that is being read. */
export interface Defines {
  /** It changes whenever the answers may. */
  readonly revision: number;
  /** The different ones that may be in force, the likeliest first. */
  possible(name: string): MacroDefinition[];
  /** The one that surely is. It may be a constant, which `possible` leaves out. */
  sure(name: string): MacroDefinition | undefined;
}

/** Where `#if` leaves open which macro a name is. */
export const MAX_RIVALS = 16;
/** The arguments of one use may go on over this many statements. */
const MAX_JOINED = 50;
/** More than the tokens that one use may make. */
const MAX_BODY_BYTES = 4 << 20;

export class Preprocessor {
  /** Good for one revision of the defines. Macros and repeats have the same lines read many times. */
  private readonly known = {
    revision: -1,
    statements: new Map<string, Replaced>(),
    bodies: new Map<Statement[], string>(),
  };

  constructor(
    private readonly defines: Defines,
    private readonly dialect: Dialect,
  ) {}

  /** Of the statement at an index. `next` is the first one that no use has taken as arguments. */
  expandAt(statements: Statement[], at: number): Replaced & { next: number } {
    const { text: own, isDirective, control } = statements[at];
    // A header may give one name to a macro for C and to one for the assembler.
    let text = isDirective || control === "macro" ? undefined : own;
    for (let next = at + 1; text !== undefined; next++) {
      try {
        const whole = text;
        const { text: expanded, used } = memo(this.cache.statements, whole, () =>
          this.expand(whole),
        );
        return { text: expanded, used: [...used], next };
      } catch (error) {
        if (!(error instanceof UnclosedCall)) throw error;
      }
      const more = next - at < MAX_JOINED ? statements[next] : undefined;
      const joint = /[(,:]$/.test(text) || /^\s*[),]/.test(more?.text ?? "") ? "" : ";";
      text = more && !more.isDirective ? text + joint + more.text : undefined;
    }
    return { text: own, used: [], next: at + 1 };
  }

  /** A line for each statement. */
  expandAll(statements: Statement[]): string {
    return memo(this.cache.bodies, statements, () => this.expandEach(statements));
  }

  private get cache(): Preprocessor["known"] {
    const { known, defines } = this;
    if (known.revision !== defines.revision) {
      known.revision = defines.revision;
      known.statements.clear();
      known.bodies.clear();
    }
    return known;
  }

  private expandEach(statements: Statement[]): string {
    const lines: string[] = [];
    for (let at = 0, size = 0; at < statements.length;) {
      const { text, next } = this.expandAt(statements, at);
      if ((size += text.length) > MAX_BODY_BYTES) throw new ExpansionLimit();
      lines.push(text);
      at = next;
    }
    return lines.join("\n");
  }

  withConstants(expression: string): string {
    return replaceDefines(expression, C_TOKEN, (name) => this.defines.sure(name)).text;
  }

  /** By the likeliest definitions, and then the calls that only their rivals make. */
  private expand(statement: string): Replaced {
    let variants = 1;
    const expandBy = (variant: number): Replaced =>
      replaceDefines(statement, C_TOKEN, (name) => {
        const all = this.defines.possible(name);
        variants = Math.max(variants, all.length);
        return all[variant] ?? all[0];
      });
    const replaced = expandBy(0);
    const known = variants > 1 ? this.callsIn(replaced.text).map(({ target }) => target) : [];
    for (let variant = 1; variant < variants; variant++) {
      for (const { text, target } of this.callsIn(expandBy(variant).text)) {
        // `_f` and `f`, or `.Lx` and `Lx`, are one symbol in two object formats.
        if (known.some((name) => differByMark(name, target))) continue;
        known.push(target);
        replaced.text += `\n#if\n#else\n${text}\n#endif`;
      }
    }
    return replaced;
  }

  private callsIn(expansion: string): { text: string; target: string }[] {
    const { dialect } = this;
    return readStatements(Buffer.from(expansion), dialect).flatMap(({ text }) => {
      const [head, ...operands] = new AssemblyLexer(Buffer.from(text), dialect).tokens();
      if (!head || !/^(call|jump|branch)$/.test(flowOf(head.text))) return [];
      markReserved(head, operands, dialect);
      const target = targetIn(operands)?.text;
      return target ? { text, target } : [];
    });
  }
}

function differByMark(one: string, other: string): boolean {
  return ["", "_", "."].some((mark) => one === mark + other || other === mark + one);
}
