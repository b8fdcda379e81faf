/** The second pass over assembly: a splice for each statement that macros turn into others. */
import { Role } from "../../facts";
import type { Expansions, PlannedInstance } from "../../macros/expansions";
import { type Dialect, dialectOf } from "../dialect";
import { directiveOf, idiomOf } from "../directives";
import { markReserved, symbolsIn } from "../instructions";
import { isLocalName } from "../labels";
import { AssemblyLexer, type Token } from "../lexer";
import { condensed } from "./arithmetic";
import { Assembler, type Header, type Output } from "./assembler";
import { Conditionals } from "./conditionals";
import type { Defines } from "./preprocessor";
import { isSteering, readStatements, type Statement } from "./statements";

/** What the rest of the project has to say. Offsets are those of the file's real text. */
export interface Project extends Defines {
  /** The place at which `Defines` is asked from now on. */
  moveTo(offset: number): void;
  isInactive(offset: number): boolean;
  /** The files with macros of the assembler that an include brings in for the first time, in order. With no include, those of the flags. */
  includedBy(include: Statement | undefined, dialect: Dialect): Statement[][];
  /** The file that an include names, unless it is indexed as assembly. */
  headerAt(include: Statement, dialect: Dialect): Header | undefined;
}

export function planAssembly(source: Buffer, project: Project): Omit<Expansions, "needs"> {
  return new Planner(source, project).run();
}

class Planner {
  private readonly instance: PlannedInstance = { splices: [], extras: [] };
  private readonly failures: Expansions["failures"] = [];
  private readonly dialect: Dialect;
  private readonly expanded = new Set<string>();
  private readonly unexpanded = new Set<string>();

  constructor(
    private readonly source: Buffer,
    private readonly project: Project,
  ) {
    this.dialect = dialectOf(source.toString("latin1"));
  }

  run(): Omit<Expansions, "needs"> {
    const { source, project, dialect } = this;
    const statements = readStatements(source, dialect, (offset) => project.isInactive(offset));
    const assembler = new Assembler(project, dialect);
    const conditionals = new Conditionals();
    const include = (statement?: Statement): void => {
      for (const file of project.includedBy(statement, dialect)) {
        assembler.include(file, conditionals.branch);
      }
    };
    include();
    let hasOwnMacros = false;
    for (let at = 0; at < statements.length;) {
      const statement = statements[at];
      project.moveTo(statement.start);
      hasOwnMacros ||= statement.control === "macro";
      if (statement.control === "include") include(statement);
      if (statement.control === "include" && statement.isDirective && hasOwnMacros) {
        const header = project.headerAt(statement, dialect);
        if (header) this.spliceHeader(statement, assembler.usesIn(header, conditionals.branch));
      }
      const { output, next } = assembler.read(statements, at, conditionals);
      const use = statements.slice(at, next);
      if (output) this.splice(use, output);
      else this.giveUp(statement);
      at = next;
    }
    const expandedMacros = new Set([...this.expanded].filter((name) => !this.unexpanded.has(name)));
    return { instances: [this.instance], failures: this.failures, expandedMacros };
  }

  private giveUp({ text, start }: Statement): void {
    const macro = /[^\s(,]*/.exec(text.trim())![0];
    this.failures.push({ macro, offset: start });
    this.unexpanded.add(macro);
  }

  /** A header may be a list of uses of the macros that its includer has defined. They stand at the `#include`. */
  private spliceHeader({ start, end }: Statement, outputs: Output[]): void {
    if (outputs.length === 0) return;
    const text = `\n${outputs.flatMap(({ lines }) => lines).join("\n")}\n`;
    this.instance.splices.push({ start, end, macro: "", text, copies: [] });
    for (const { name } of outputs.flatMap(({ macros }) => [...macros])) this.expanded.add(name);
  }

  private splice(use: Statement[], output: Output): void {
    const [{ start, control }] = use;
    const { end } = use.at(-1)!;
    const { defines, macros } = output;
    const isRepeat = control === "repeat";
    if (!isRepeat && (isSteering(use[0]) || defines.length + macros.size === 0)) return;
    // A splice blanks its use, and the file must keep all its directives.
    if (use.some((each) => each.isDirective || each.control === "macro")) return;
    const written = this.tokensIn(this.source.subarray(start, end));
    const lines = this.keepingIdiom(written, use[0], output.lines);
    if (!lines) return macros.forEach(({ name }) => this.unexpanded.add(name));

    const text = `\n${(this.dialect.isBare ? lines : condensed(lines)).join("\n")}\n`;
    const made = this.tokensIn(Buffer.from(text)).filter(({ kind }) => kind === "word");
    const words = written.filter(({ kind }) => kind === "word");
    const places = new Map(words.toReversed().map((word) => [word.text, start + word.start]));
    // Constants and plain repeats change no name.
    const isIdle =
      macros.size === 0 &&
      !defines.some(({ name, isFunctionLike }) => isFunctionLike || name === written[0].text) &&
      made.every((word) => places.has(word.text));
    if (isIdle) return;

    const copies = made.flatMap(({ text: name, start: offset }) => {
      // The name of C in `_name` is spelled at the use as well.
      const skipped = Number(!places.has(name) && name.startsWith("_"));
      const place = places.get(name.slice(skipped));
      return place === undefined ? [] : [offset + skipped, place];
    });
    const [outermost] = macros;
    const macro = isRepeat ? written[0].text : (outermost?.name ?? defines[0].name);
    const first = places.has(macro) ? macro : (defines[0]?.name ?? macro);
    this.instance.splices.push({ start, end, macro: first, text, copies });
    for (const { name } of macros) this.expanded.add(name);
    this.noteNames(written, start, output, new Set(copies.filter((_, at) => at % 2 === 1)));
  }

  /** The names in a use that its expansion does not have. */
  private noteNames(written: Token[], start: number, output: Output, copied: Set<number>): void {
    const [head, ...operands] = written;
    const macros = new Map([...output.macros].map((macro) => [macro.name, macro]));
    const isMacro = macros.has(head.text) || output.defines.some(({ name }) => name === head.text);
    markReserved(head, operands, this.dialect);
    for (const word of [...(isMacro ? [head] : []), ...symbolsIn(operands)]) {
      const offset = start + word.start;
      if (isLocalName(word.text) || (word !== head && copied.has(offset))) continue;
      const name = this.source.toString("utf8", offset, start + word.end);
      // An included macro keeps all the calls of its body, and not each is made by this use.
      const usage = macros.get(word.text)?.isOwn ? Role.Call : Role.Reference;
      this.instance.extras.push({ offset, name, usage });
    }
  }

  /**
   * `ENTRY(f)` and `END(f)` say what they do, and a header that is missing further down may spoil
   * their expansion. Undefined if the use says more as it is written.
   */
  private keepingIdiom(written: Token[], use: Statement, lines: string[]): string[] | undefined {
    const idiom = idiomOf(written[0].text, written[1]?.text === "(");
    if (!idiom) return lines;
    const heads = lines.map((line) => /^\s*(\S*)\s*(\w*)/.exec(line)!.slice(1));
    const has = (directive: string): boolean =>
      heads.some((words) => words.some((word) => directiveOf(word, this.dialect) === directive));
    if (idiom === "end") return has("end") ? lines : [...lines, use.text];
    const name = written.slice(1).find(({ kind }) => kind === "word")?.text ?? "";
    const hasLabel = lines.some((line) => {
      const [, word] = /^\s*([a-z_][\w$.@]*)\s*:$/i.exec(line) ?? [];
      // In `EXTERN_ASMf`, a macro from the missing header is left over.
      return word && !(word.endsWith(name) && /[A-Z]{3}$/.test(word.slice(0, -name.length)));
    });
    return hasLabel || has("procedure") || (idiom === "alias" && has("set")) ? lines : undefined;
  }

  private tokensIn(text: Buffer): Token[] {
    const tokens = [...new AssemblyLexer(text, this.dialect).tokens()];
    return tokens.filter(({ kind }) => kind !== "comment" && kind !== "break");
  }
}
