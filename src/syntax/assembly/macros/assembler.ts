/** Does what an assembler does before it encodes anything: macros, repeats and conditionals. */
import { memo } from "../../../base/memo";
import {
  ExpansionLimit,
  MAX_EXPANSION_DEPTH,
  MAX_EXPANSION_TOKENS,
  unlessUnexpandable,
} from "../../macros/expander";
import type { Dialect } from "../dialect";
import { flowOf } from "../instructions";
import { splitAtBlanks, splitAtCommas, unquoted } from "./arguments";
import { ANY_INSTRUCTION, ArithmeticMacros } from "./arithmetic";
import {
  type AssemblerMacro,
  bind,
  MAX_COUNT,
  readMacro,
  type Style,
  styleOf,
  substitute,
} from "./assembler-macro";
import { type Branch, Conditionals, Definitions, type Setting } from "./conditionals";
import { NasmDefines } from "./nasm-defines";
import { type Defines, MAX_RIVALS, Preprocessor } from "./preprocessor";
import { blockEnd, isSteering, readStatements, type Statement } from "./statements";
import { testHolds, valueOf, type Values } from "./tests";

/** What some statements of a file come to. */
export interface Output {
  /** They are instructions, labels and directives, with `.else` between alternatives. */
  lines: string[];
  /** The macros of one line that are used. */
  defines: { name: string; isFunctionLike: boolean }[];
  /** The assembler's macros that were expanded, the outermost first. */
  macros: Set<AssemblerMacro>;
}

export interface Header {
  statements: Statement[];
  /** Has `Defines` answer for an offset in the header. */
  moveTo(offset: number): void;
}

/** Ten uses at their limit. Past it, a file's further uses stay as they are written. */
const MAX_TOKENS_OF_FILE = 10 * MAX_EXPANSION_TOKENS;
/** So that a text that doubles within one token is stopped too. */
const BYTES_PER_TOKEN = 8;
/** A comment, or a line that goes on. */
const SPANS_LINES = /\/\*|\\[ \t\r]*\n/;
const PLAIN_NUMBER = /^(?:0|[1-9]\d{0,8})$/;
const USE = /^\s*([^\s,("]+)\s*(.*)$/;

export class Assembler implements Values {
  private readonly macros = new Definitions<AssemblerMacro>();
  private symbols = new Definitions<bigint>();
  private nasm = new NasmDefines();
  private readonly preprocessor: Preprocessor;
  private readonly arithmetic: ArithmeticMacros;
  /** Those being expanded, the outermost first. */
  private readonly active: AssemblerMacro[] = [];
  private readonly lines = new Map<string, Statement[]>();
  private output: Output = { lines: [], defines: [], macros: new Set() };
  private isAlternate = false;
  private isInInclude = false;
  private serial = 0;
  private depth = 0;
  private spent = 0;
  private allowed = 0;

  constructor(
    defines: Defines,
    private readonly dialect: Dialect,
  ) {
    this.preprocessor = new Preprocessor(defines, dialect);
    this.arithmetic = new ArithmeticMacros({
      macrosFor: (name, operands) => this.macrosFor(name, operands),
      isDefine: (word) => defines.possible(word).length > 0,
    });
  }

  /**
   * Reads the statement of a file at an index, with its block if it opens one. `next` is the index
   * after that. There is no `output` past the limits.
   */
  read(
    statements: Statement[],
    at: number,
    conditionals: Conditionals,
  ): { output: Output | undefined; next: number } {
    const output: Output = (this.output = { lines: [], defines: [], macros: new Set() });
    this.allowed = Math.min(this.spent + MAX_EXPANSION_TOKENS, MAX_TOKENS_OF_FILE);
    this.depth = this.active.length = 0;
    const next = unlessUnexpandable(() => this.readWritten(statements, at, conditionals));
    if (next === undefined) this.forgetValues();
    return { output: next === undefined ? undefined : output, next: next ?? at + 1 };
  }

  /** Takes what an included file defines. Its code is indexed as that file's own. */
  include(statements: Statement[], branch: Branch): void {
    const conditionals = new Conditionals(branch);
    this.isInInclude = true;
    for (let at = 0; at < statements.length;) {
      at = statements[at].control ? this.read(statements, at, conditionals).next : at + 1;
    }
    conditionals.leaveAll();
    this.isInInclude = false;
  }

  /** What the uses of the assembler's macros in a header come to. All its other lines may be C. */
  usesIn(header: Header, branch: Branch): Output[] {
    const { statements } = header;
    const outputs: Output[] = [];
    const conditionals = new Conditionals(branch);
    for (let at = 0; at < statements.length;) {
      const { control, start } = statements[at];
      if (control) {
        at = (control === "macro" ? (blockEnd(statements, at) ?? statements.length) : at) + 1;
        continue;
      }
      header.moveTo(start);
      const { output, next } = this.read(statements, at, conditionals);
      if (output && output.macros.size > 0) outputs.push(output);
      at = next;
    }
    return outputs;
  }

  valueOf(expression: string): bigint | undefined {
    if (PLAIN_NUMBER.test(expression)) return BigInt(expression);
    const text = unlessUnexpandable(
      () => this.nasm.replace(this.preprocessor.withConstants(expression), true).text,
    );
    return text === undefined ? undefined : valueOf(text, (name) => this.symbols.sure(name));
  }

  isSurelyDefined(name: string): boolean {
    return this.nasm.isSure(name) || this.symbols.sure(name) !== undefined;
  }

  /** A use that is given up leaves its counters half way. */
  private forgetValues(): void {
    this.symbols = new Definitions();
    this.nasm = new NasmDefines();
  }

  /** A statement that the C preprocessor has not seen yet. */
  private readWritten(statements: Statement[], at: number, conditionals: Conditionals): number {
    const statement = statements[at];
    const isOff = statement.isOff || conditionals.skips;
    if (isSteering(statement)) return this.step(statements, at, conditionals, isOff);
    const { text, used, next } = this.preprocessor.expandAt(statements, at);
    this.output.defines = used;
    if (used.length === 0) return this.step(statements, at, conditionals, isOff);
    this.run(text, { branch: conditionals.branch, isOff });
    return next;
  }

  /** A text that a macro has made. */
  private run(text: string, { branch, isOff }: Setting): void {
    const bySize = Math.floor(text.length / BYTES_PER_TOKEN);
    this.charge(bySize);
    if (++this.depth > MAX_EXPANSION_DEPTH) throw new ExpansionLimit();
    const statements = this.statementsOf(text);
    const tokens = statements.reduce((count, { tokenCount }) => count + tokenCount, 1);
    this.charge(Math.max(0, tokens - bySize));
    const conditionals = new Conditionals(branch);
    try {
      for (let at = 0; at < statements.length;) {
        // After an `.exitm` under an open question, the rest may be assembled all the same.
        if (statements[at].control === "exit" && conditionals.branch === branch) break;
        if (conditionals.skips && !isConditional(statements[at])) at++;
        else at = this.step(statements, at, conditionals, isOff);
      }
    } finally {
      conditionals.leaveAll();
    }
    this.depth--;
  }

  /** A line at a time, as few lines of a macro's body differ from use to use. */
  private statementsOf(text: string): Statement[] {
    const read = (some: string): Statement[] => readStatements(Buffer.from(some), this.dialect);
    if (SPANS_LINES.test(text)) return read(text);
    const statements: Statement[] = [];
    for (const line of text.split("\n")) {
      statements.push(...memo(this.lines, line, () => read(line)));
    }
    return statements;
  }

  private charge(tokens: number): void {
    this.spent = Math.min(this.spent + tokens, this.allowed + 1);
    if (this.spent > this.allowed) throw new ExpansionLimit();
  }

  /** Returns the index after the statement, or after its block. */
  private step(
    statements: Statement[],
    at: number,
    conditionals: Conditionals,
    isOff: boolean,
  ): number {
    const statement = statements[at];
    const { control, keyword, operands, isDirective } = statement;
    const setting = { branch: conditionals.branch, isOff };
    if (isConditional(statement)) {
      const decide = (): boolean | undefined => (isDirective ? undefined : this.decide(statement));
      if (conditionals.read(statement, decide)) this.output.lines.push(" .else");
    } else if (control === "macro" || control === "repeat") {
      const end = blockEnd(statements, at);
      // The assembler takes all the rest for the block, and fails.
      if (end === undefined) return statements.length;
      const body = statements
        .slice(at + 1, end)
        .filter((each) => (each.isDirective ? isConditional(each) : isOff || !each.isOff));
      if (control === "macro") this.define(statement, body, setting);
      else this.repeat(statement, body, setting);
      return end + 1;
    } else if (control === "define") {
      this.nasm.read(statement, setting, (expression) => this.valueOf(expression));
    } else if (control === "purge") {
      for (const name of splitAtCommas(operands)) this.macros.set(keyOf(name), undefined, setting);
    } else if (control === "alternate") {
      this.isAlternate = keyword === "altmacro";
    } else if (!isDirective) {
      if (control === "assign") this.assign(operands, setting);
      this.assemble(statement.text, setting);
    }
    return at + 1;
  }

  private decide(statement: Statement): boolean | undefined {
    const comparesTexts = /idni?$|empty$/.test(statement.keyword);
    if (!comparesTexts) return testHolds(statement, this);
    const { text: operands } = this.nasm.replace(statement.operands, true);
    // NASM's own, such as `__OUTPUT_FORMAT__`, and names that `%if` has left open.
    const isOpen = /\b__\??[A-Z]/.test(operands) || this.nasm.replace(operands).used.length > 0;
    return isOpen ? undefined : testHolds({ ...statement, operands }, this);
  }

  private assign(operands: string, setting: Setting): void {
    const [, name, expression] = /^([^\s,]+)\s*,(.*)$/.exec(operands) ?? [];
    if (name) this.symbols.set(name, this.valueOf(expression), setting);
  }

  private define(head: Statement, body: Statement[], setting: Setting): void {
    const macro = readMacro(head.operands, body, styleOf(head, this.dialect));
    // NASM's users wrap `call` and `jmp` to add prefixes. They say more as they are.
    if (!macro || (macro.counts && /^(call|jump|branch|return)$/.test(flowOf(macro.name)))) return;
    this.arithmetic.forget();
    macro.isOwn = this.depth === 0 && !this.isInInclude;
    const [least, most] = macro.counts ?? [];
    if (least === undefined) return this.macros.set(keyOf(macro.name), macro, setting);
    for (let count = least; count <= most!; count++) {
      this.macros.set(countedKeyOf(macro.name, count, head.keyword === "imacro"), macro, setting);
    }
  }

  /** `.rept`, `.irp` and `.irpc`. With a count that is not known, the body is read once. */
  private repeat(head: Statement, body: Statement[], setting: Setting): void {
    const style = this.styleNow(styleOf(head, this.dialect));
    const text = this.preprocessor.expandAll(body);
    const operands = this.preprocessor.expandAll([{ ...head, text: head.operands }]);
    if (!head.keyword.startsWith("rep")) {
      const [, name = "", list = ""] = /^(\w+)\s*,?\s*(.*)$/.exec(operands) ?? [];
      const values = head.keyword.endsWith("c")
        ? [...unquoted(list)]
        : splitAtBlanks(style === "masm" ? unquoted(list) : list).map((each) =>
            unquoted(each.text),
          );
      for (const value of values.length > 0 ? values : [""]) {
        this.run(substitute(text, style, new Map([[name, value]]), this.serial++), setting);
      }
      return;
    }
    const count = this.valueOf(operands);
    const isArithmetic = !this.dialect.isBare && count !== 0n && this.arithmetic.isAll(body);
    if (count === undefined || isArithmetic) return this.runPerhaps(text, setting);
    const { lines } = this.output;
    const mayDiffer = body.some(({ control }) => control === "assign" || control === "define");
    for (let round = 0, previous = ""; round < count; round++) {
      const [start, serial] = [lines.length, this.serial];
      this.run(text, setting);
      // Thousands of equal rounds say no more than one.
      const made = lines.slice(start).join("\n");
      if (made === previous) lines.length = start;
      if (made === previous && !mayDiffer && serial === this.serial) break;
      previous = made;
    }
  }

  /** What it defines is not sure afterwards. */
  private runPerhaps(text: string, { isOff }: Setting): void {
    const branch = { isOpen: true };
    try {
      this.run(text, { branch, isOff });
    } finally {
      branch.isOpen = false;
    }
  }

  /** An instruction, a label, a directive for the reader, or the use of a macro. */
  private assemble(written: string, setting: Setting): void {
    const { text, used } = this.nasm.replace(written);
    for (const macro of used) this.output.defines.push(macro);
    const label = this.dialect.hasLabelColumn ? /^\S*/.exec(text)![0] : "";
    const [, name = "", operands = ""] = USE.exec(text.slice(label.length)) ?? [];
    const rivals = /^[:=]/.test(operands) ? [] : this.macrosFor(name, operands);
    if (rivals.length === 0) return void this.output.lines.push(text);
    const arithmetic = rivals.length === 1 && this.arithmetic.of(rivals[0]);
    if (arithmetic) {
      for (const symbol of arithmetic.assigned) this.symbols.set(symbol, undefined, setting);
      return void this.output.lines.push(`${ANY_INSTRUCTION} ${operands}`);
    }
    if (label && !rivals[0].label) this.output.lines.push(label);
    for (const macro of rivals) {
      if (macro !== rivals[0]) this.output.lines.push(" .else");
      const body = this.instantiate(macro, label, operands);
      this.output.macros.add(macro);
      this.active.push(macro);
      if (rivals.length > 1) this.runPerhaps(body, setting);
      else this.run(body, setting);
      this.active.pop();
    }
  }

  private macrosFor(name: string, operands: string): AssemblerMacro[] {
    const { macros, active } = this;
    const found = macros.possible(keyOf(name));
    if (found.length > 0 || !this.dialect.isBare) return found.slice(0, MAX_RIVALS);
    const count = Math.min(MAX_COUNT, splitAtCommas(operands).length);
    // Inside a macro of NASM, its name is the instruction's.
    const counted = [false, true].flatMap((anyCase) =>
      macros.possible(countedKeyOf(name, count, anyCase)),
    );
    return counted.some((macro) => active.includes(macro)) ? [] : counted.slice(0, MAX_RIVALS);
  }

  private instantiate(macro: AssemblerMacro, label: string, operands: string): string {
    this.charge(1);
    const style = this.styleNow(macro.style);
    const bound = bind(macro, operands);
    if (macro.label) bound.set(macro.label, label);
    for (const [name, text] of style === "alternate" || style === "masm" ? bound : []) {
      // `%count` passes a value, and not a name.
      const value = text.startsWith("%") ? this.valueOf(text.slice(1)) : undefined;
      if (value !== undefined) bound.set(name, String(value));
    }
    const body = this.preprocessor.expandAll(macro.body);
    const longest = Math.max(0, ...Array.from(bound.values(), ({ length }) => length));
    if (longest * body.length > MAX_SUBSTITUTED) throw new ExpansionLimit();
    return substitute(body, style, bound, this.serial++);
  }

  private styleNow(style: Style): Style {
    return style === "gnu" && this.isAlternate ? "alternate" : style;
  }
}

/** Keeps the text of one substitution far below what a string can hold. */
const MAX_SUBSTITUTED = 1 << 27;

/** But for NASM's, macros are known in either case. */
function keyOf(name: string): string {
  return name.toLowerCase();
}

function countedKeyOf(name: string, count: number, isAnyCase: boolean): string {
  return isAnyCase ? `${keyOf(name)} ${count} any case` : `${name} ${count}`;
}

function isConditional({ control }: Statement): boolean {
  return control === "if" || control === "elseIf" || control === "else" || control === "endIf";
}
