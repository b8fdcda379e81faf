/** Reads statements into a `Listing`. */
import { Role } from "../facts";
import type { Dialect } from "./dialect";
import { type Directive, directiveOf, type Idiom, idiomOf } from "./directives";
import {
  flowOf,
  isPrefix,
  isRegister,
  loadsAddress,
  markReserved,
  readsMemory,
  symbolsIn,
  targetIn,
} from "./instructions";
import { isLocalName } from "./labels";
import { AssemblyLexer, type Token } from "./lexer";
import { type Item, Listing, type Reference } from "./listing";

/** Those that stand after their name, as in `f PROC` and `table DD f`. */
const AFTER_NAME = new Set<Directive | undefined>(["procedure", "end", "data", "set", "macro"]);
const DATA_SECTION = /data|bss|const|vector|intvec|table|stack|heap|note/i;
const UNDERSCORED = /^(\.subsections_via_symbols|\.build_version|__TEXT|__DATA)$/;
/** In tokens. A longer statement is generated data, and its rest is not read. */
const MAX_STATEMENT = 2000;

export function readListing(source: Buffer, dialect?: Dialect): Listing {
  return new Reader(new AssemblyLexer(source, dialect)).read();
}

class Reader {
  private readonly listing = new Listing();
  private readonly labels = new Set<string>();
  private readonly macroNames = new Set<string>();
  /** The definition being read. Keil's has its name on the next line. */
  private macro?: { word?: Token; parameters: Set<string> };
  /** The blocks that are open inside it, and that end with the same word. */
  private innerBlocks = 0;
  /** The address that each register has been given since the last label or call. */
  private readonly loaded = new Map<string, Reference>();
  private readonly sections = [true];
  private nextIsFunction = false;
  /** The name of a section of data, until that defines anything. */
  private unlabelled?: Token;

  constructor(private readonly lexer: AssemblyLexer) {}

  read(): Listing {
    let statement: Token[] = [];
    for (const token of this.lexer.tokens()) {
      if (token.kind === "directive") {
        if (/^#\s*el/.test(token.text)) this.add({ kind: "else" });
        if (/^#\s*include/.test(token.text)) this.add({ kind: "include" });
      } else if (token.kind === "break") {
        this.readStatement(statement);
        statement = [];
      } else if (token.kind !== "comment" && statement.length < MAX_STATEMENT) {
        statement.push(token);
      }
    }
    this.readStatement(statement);
    return this.listing;
  }

  private readStatement(statement: Token[]): void {
    for (let rest = statement; rest.length > 0;) rest = rest.slice(this.readPart(rest));
  }

  /** Reads a label, a prefix, a macro's use or all that is left. Returns how many tokens that was. */
  private readPart(tokens: Token[]): number {
    const { dialect } = this.lexer;
    const [head, second] = tokens;
    if (second?.text === ":") {
      if (head.kind === "word") this.addLabel(head);
      else if (head.kind === "number" && !this.macro) {
        this.listing.items.push({ kind: "label", word: head });
      }
      this.loaded.clear();
      return 2;
    }
    if (head.kind !== "word" || isPrefix(head.text)) return 1;
    if (this.macro && !this.macro.word) {
      if (head.text.startsWith("$")) return 1;
      this.macro.word = head;
      return tokens.length;
    }
    markReserved(head, tokens.slice(1), dialect);
    const directive = directiveOf(head.text, dialect);
    const next = second?.kind === "word" ? directiveOf(second.text, dialect) : undefined;
    const isInstruction = flowOf(head.text) !== "unknown";
    if (second?.text === "=") {
      this.readDirective("set", second, [head, ...tokens.slice(2)]);
    } else if (directive && !(dialect.isBare && next === "data" && directive === "other")) {
      this.readDirective(directive, head, tokens.slice(1));
    } else if (dialect.isBare && AFTER_NAME.has(next) && this.isName(head, tokens[2])) {
      if (next === "data") this.addLabel(head);
      this.readDirective(next!, second, [...(next === "data" ? [] : [head]), ...tokens.slice(2)]);
    } else if (this.isLabelWithoutColon(head, second)) {
      this.addLabel(head);
      return 1;
    } else if (isInstruction && !this.macroNames.has(head.text)) {
      // `RET ret` is a macro with its expansion.
      if (second && flowOf(head.text) === "return" && /^(ret|jmp)/.test(second.text)) return 1;
      this.readInstruction(head, tokens.slice(1));
    } else {
      return this.readMacroUse(tokens);
    }
    return tokens.length;
  }

  /** NASM takes any word that is no instruction for one. We must know it as a symbol. */
  private isLabelWithoutColon(head: Token, second: Token | undefined): boolean {
    const { lexer, listing } = this;
    if (lexer.dialect.hasLabelColumn) return lexer.startsInFirstColumn(head);
    const standsAlone = !second || flowOf(second.text) !== "unknown";
    return (
      lexer.dialect.isBare &&
      standsAlone &&
      listing.globals.has(head.text) &&
      !this.labels.has(head.text)
    );
  }

  /** Not the `inc` of `inc byte [x]`. */
  private isName(head: Token, third: Token | undefined): boolean {
    return flowOf(head.text) === "unknown" && !/^(\[|ptr)$/i.test(third?.text ?? "");
  }

  private readInstruction(mnemonic: Token, operands: Token[]): void {
    const flow = flowOf(mnemonic.text, operands);
    const registers = operands.filter((each) => isRegister(each) && !/rip$/i.test(each.text));
    const leaves = flow === "call" || flow === "jump" || flow === "branch";
    // MASM's `invoke f, a, b` passes the rest.
    const passes = /^invoke$/i.test(mnemonic.text);
    const target = leaves ? (passes ? operands[0] : targetIn(operands)) : undefined;
    const references = this.refer(operands, leaves && !passes ? Role.Reference : Role.Value);
    const named = references.find(({ word }) => word === target);
    const register = registers.at(-1)?.text.toLowerCase() ?? "";
    const isByRegister = !named && flow !== "branch" && !operands.some(isBracket);
    const called = leaves && isByRegister ? this.loaded.get(register) : named;
    if (called) {
      called.role = named && !passes && readsMemory(operands) ? Role.PossibleCall : Role.Call;
      called.flow = flow;
    }
    if (flow !== "next") this.loaded.clear();
    for (const { text } of registers) this.loaded.delete(text.toLowerCase());
    if (
      registers.length === 1 &&
      references.length === 1 &&
      loadsAddress(mnemonic.text, operands)
    ) {
      this.loaded.set(register, references[0]);
    }
    this.add({ kind: "instruction", flow, end: (operands.at(-1) ?? mnemonic).end });
  }

  /** Or an instruction that we need not know. An expansion may follow the use, in its statement. */
  private readMacroUse(tokens: Token[]): number {
    const [head, second] = tokens;
    const hasBrackets = second?.text === "(" && (second.start === head.end || isUpper(head));
    const length = hasBrackets ? closerIn(tokens) + 1 : tokens.length;
    const operands = tokens.slice(1, length);
    const [first, ...others] = symbolsIn(operands);
    if (hasBrackets && tokens[length]?.text === ":") {
      if (first) this.addLabel(first);
      if (first && /^L$|LOCAL/.test(head.text)) this.listing.locals.add(first.text);
      return length + 1;
    }
    if (!hasBrackets && isUpper(head) && this.startsStatement(tokens.slice(1, 3))) {
      this.refer([head], Role.Reference);
      return 1;
    }
    const isExpanded = length < tokens.length;
    const shape = isExpanded ? undefined : idiomOf(head.text, hasBrackets);
    // `LOOP_END(count)` ends no symbol.
    const idiom = shape === "end" && first && !this.labels.has(first.text) ? undefined : shape;
    const isOwn = this.macroNames.has(head.text);
    if (isOwn || hasBrackets || idiom || head.text.includes("_")) {
      this.refer([head], isOwn && !idiom ? Role.Call : Role.Reference);
    }
    if (idiom && (first || idiom === "end")) {
      this.readIdiom(idiom, tokens.slice(0, length), first, others);
    } else if (isExpanded) {
      this.refer(operands, Role.Reference);
    } else {
      this.refer(operands, Role.Value);
      this.loaded.clear();
      this.add({ kind: "instruction", flow: "unknown", end: tokens[length - 1].end });
    }
    return length;
  }

  private startsStatement([first, second]: Token[]): boolean {
    if (first?.kind !== "word") return false;
    const directive = directiveOf(first.text, this.lexer.dialect) ?? "other";
    if (directive !== "other") return !this.lexer.dialect.isBare;
    return second?.text === ":" || (flowOf(first.text) !== "unknown" && second?.text !== ",");
  }

  private readIdiom(idiom: Idiom, use: Token[], name: Token | undefined, others: Token[]): void {
    const { listing } = this;
    const [{ text: macro, start }] = use;
    const { end } = use.at(-1)!;
    if (idiom === "end" || !name) {
      this.refer(name ? [name] : [], Role.Reference);
      return this.add({ kind: "end", start, end, name: name?.text });
    }
    if (this.macro) return;
    listing.hasUnderscores ??= false;
    // Some put the new name first, and some last.
    const isOld = idiom === "alias" && others.length > 0 && this.labels.has(name.text);
    // A definition's calls stand after its name.
    const moved = (): Token => ({ ...name, start: others[0].end, end: others[0].end });
    const [word, ...rest] = isOld ? [others[0], moved()] : [name, ...others];
    const isLocal = [macro, ...rest.map(({ text }) => text)].some((text) => /_LOCAL/.test(text));
    if (!isLocal) listing.globals.add(word.text);
    if (/WEAK/i.test(macro)) listing.weak.add(word.text);
    if (idiom !== "inner" && idiom !== "label") {
      listing.types.set(word.text, idiom === "variable" ? idiom : "function");
    }
    const [target] = this.refer(rest, idiom === "variable" ? Role.Element : Role.Reference);
    if (idiom === "alias") return this.add({ kind: "set", word, end, target });
    this.add({ kind: "label", word, isInner: idiom === "inner" });
    this.loaded.clear();
    if (idiom === "variable") this.add({ kind: "data", end });
  }

  private readDirective(directive: Directive, word: Token, operands: Token[]): void {
    const { listing } = this;
    const end = Math.max(word.end, operands.at(-1)?.end ?? 0);
    const words = operands.filter(({ kind }) => kind === "word");
    const name = words.at(0);
    const says = (pattern: RegExp): boolean => operands.some(({ text }) => pattern.test(text));
    if (UNDERSCORED.test(word.text) || says(UNDERSCORED)) listing.hasUnderscores = true;
    switch (directive) {
      case "global":
      case "weak":
        for (const each of words.filter(
          ({ text }) => !/^(weak|function|data|hidden)$/i.test(text),
        )) {
          listing.globals.add(each.text);
          if (directive === "weak" || says(/^weak$/i)) listing.weak.add(each.text);
          this.refer([each], Role.Reference);
        }
        return;
      case "type":
        if (!name || words.length < 2) return;
        listing.hasUnderscores = false;
        if (/func/i.test(words.at(-1)!.text)) listing.types.set(name.text, "function");
        if (/object/i.test(words.at(-1)!.text)) listing.types.set(name.text, "variable");
        return void this.refer([name], Role.Reference);
      case "thumbFunction":
        this.nextIsFunction = true;
        return;
      case "procedure":
        if (!name) return;
        if (!this.lexer.dialect.hasLabelColumn && !says(/^private$/i)) {
          listing.globals.add(name.text);
        }
        this.nextIsFunction = true;
        return this.addLabel(name);
      case "end":
        this.refer(words.slice(0, 1), Role.Reference);
        return this.add({ kind: "end", start: word.start, end, name: name?.text });
      case "data":
        if (symbolsIn(operands).some(({ text }) => !isLocalName(text) && !this.labels.has(text))) {
          this.nameTable();
        }
        // In `f - g`, neither is an entry.
        this.refer(operands, says(/^-$/) && !says(/^\.$/) ? Role.Reference : Role.Element);
        return this.add({ kind: "data", end });
      case "encoded":
        return this.add({ kind: "instruction", flow: "unknown", end });
      case "set": {
        const value = operands.slice(1).filter(({ text }) => text !== ",");
        const [target] = this.refer(value, Role.Reference);
        if (!name || value.length === 0) return;
        if (/thumb/i.test(word.text)) listing.types.set(name.text, "function");
        return this.add({ kind: "set", word: name, end, target: value[1] ? undefined : target });
      }
      case "code":
      case "storage":
      case "section":
      case "pushSection":
      case "popSection": {
        const mayBeCode = says(/^"\w*x\w*"$|text/) || !(says(DATA_SECTION) || says(/^"a?w?"$/));
        this.unlabelled = directive === "section" && !mayBeCode ? name : undefined;
        return this.switchSection(directive, mayBeCode);
      }
      case "repeat":
        if (this.macro) this.innerBlocks++;
        return;
      case "macro":
        if (this.macro) this.innerBlocks++;
        this.macro ??= { word: name, parameters: new Set(words.map(({ text }) => text)) };
        return;
      case "endMacro":
        if (this.innerBlocks > 0) return void this.innerBlocks--;
        if (this.macro?.word) {
          listing.macros.push({ word: this.macro.word, end });
          this.macroNames.add(this.macro.word.text);
        }
        this.macro = undefined;
        return;
      case "else":
        return this.add({ kind: "else" });
      case "include":
        if (operands.length > 0) {
          const quotes = Number(/^["'<]/.test(operands[0].text));
          listing.includes.push({ start: operands[0].start + quotes, end: end - quotes });
        }
        return this.add({ kind: "include" });
      case "extern":
        return void this.refer(operands, Role.Reference);
      case "other":
    }
  }

  /** A table with no label goes by the name of its section, so that its entries have an owner. */
  private nameTable(): void {
    const word = this.macro ? undefined : this.unlabelled;
    if (!word) return;
    this.listing.types.set(word.text, "variable");
    this.add({ kind: "label", word });
  }

  private switchSection(directive: Directive, mayBeCode: boolean): void {
    const { sections } = this;
    if (directive !== "popSection") sections.push(directive !== "storage" && mayBeCode);
    else if (sections.length > 1) sections.pop();
    this.add({ kind: "section", isCode: sections.at(-1)! });
  }

  private addLabel(word: Token): void {
    if (this.macro) this.listing.locals.add(word.text);
    else if (this.nextIsFunction) this.listing.types.set(word.text, "function");
    this.nextIsFunction = false;
    this.loaded.clear();
    this.add({ kind: "label", word });
  }

  private add(item: Item): void {
    if (this.macro) return;
    this.listing.items.push(item);
    if (item.kind === "label") this.labels.add(item.word.text);
    if (item.kind === "label" || item.kind === "set") this.unlabelled = undefined;
  }

  private refer(operands: Token[], role: Role): Reference[] {
    const parameters = this.lexer.dialect.isBare ? this.macro?.parameters : undefined;
    const words = symbolsIn(operands).filter(({ text }) => !parameters?.has(text));
    const references = words.map((word) => ({ word, role }));
    this.listing.references.push(...references);
    return references;
  }
}

function isUpper({ text }: Token): boolean {
  return !/[a-z]/.test(text);
}

function isBracket({ text }: Token): boolean {
  return text === "(" || text === "[";
}

/** The index of the bracket that closes the first one, else the last index. */
function closerIn(tokens: Token[]): number {
  let depth = 0;
  for (const [index, { text }] of tokens.entries()) {
    if (text === "(") depth++;
    else if (text === ")" && --depth === 0) return index;
  }
  return tokens.length - 1;
}
