/** Gives each symbol of a listing its extent. */
import { DeclarationKind as Kind, Role, Trait } from "../facts";
import type { Flow } from "./instructions";
import { findSymbols, isLocalName } from "./labels";
import type { Token } from "./lexer";
import type { Item, Listing, SymbolType } from "./listing";

export interface Definition {
  kind: Kind;
  traits: number;
  word: Token;
  end: number;
}

export interface Outline {
  /** In the file's order. */
  definitions: Definition[];
  /** A function runs on into the next one. The offset is the last of its extent. */
  fallsThrough: { offset: number; into: Token }[];
}

export function outline(listing: Listing): Outline {
  return new Outliner(listing).read();
}

class Outliner {
  private readonly result: Outline = { definitions: [], fallsThrough: [] };
  private readonly symbols: Map<Token, SymbolType>;
  private readonly symbolTypes: Map<string, SymbolType>;
  private readonly sized: Set<string>;
  private readonly assigned = new Set<string>();
  /** The function being read, with the other names under which its code is entered. */
  private entries: Definition[] = [];
  /** The function before that, until anything else is defined. */
  private closed?: Definition;
  private variable?: Definition;
  /** The function whose stated end is still to come. */
  private unended?: string;
  private isCode = true;
  /** Of the function's last instruction. */
  private flow: Flow | "empty" = "empty";
  private isAlternative = false;

  constructor(private readonly listing: Listing) {
    this.symbols = findSymbols(listing);
    this.symbolTypes = new Map([...this.symbols].map(([{ text }, type]) => [text, type]));
    this.sized = new Set(listing.items.flatMap((item) => (item.kind === "end" && item.name) || []));
  }

  read(): Outline {
    for (const item of this.listing.items) this.readItem(item);
    this.close();
    return this.result;
  }

  private readItem(item: Item): void {
    switch (item.kind) {
      case "label":
        return this.readLabel(item.word, item.isInner ?? false);
      case "instruction": {
        if (this.variable && item.flow === "unknown") return void (this.variable.end = item.end);
        this.variable = undefined;
        // What follows a jump with no label between is padding, or fills a delay slot.
        if (!this.hasLeft) this.flow = item.flow;
        this.isAlternative = false;
        return this.extend(item.end);
      }
      case "data":
        if (this.variable) return void (this.variable.end = item.end);
        if (!this.isCode) return;
        if (!this.hasLeft) this.flow = "unknown";
        // A table of jumps may follow its function's stated end, and has no other owner.
        if (this.entries.length === 0 && this.closed) this.closed.end = item.end;
        return this.extend(item.end);
      case "end":
        if (this.variable && (item.name ?? this.variable.word.text) === this.variable.word.text) {
          this.variable = undefined;
        } else if (this.symbolTypes.get(item.name ?? "") !== "variable") {
          this.extend(item.end);
          this.close();
          if (item.name === this.unended) this.unended = undefined;
        }
        return;
      case "section":
        this.variable = undefined;
        this.isCode = item.isCode;
        if (!this.hasLeft) this.flow = "unknown";
        return;
      case "include":
        if (!this.hasLeft) this.flow = "unknown";
        return;
      case "set":
        return this.readAssignment(item);
      case "else":
        this.isAlternative = this.flow === "empty";
        if (!this.isAlternative) this.flow = "unknown";
    }
  }

  private readLabel(word: Token, isInner: boolean): void {
    const type = this.symbols.get(word);
    if (type === "variable") return void (this.variable = this.define(Kind.Variable, word));
    if (!type) return void (this.flow = this.hasLeft ? "unknown" : this.flow);
    const last = this.entries.at(-1);
    // Up to its stated end, a function's code is its own, whatever other ways lead into it.
    const isWithin = isInner || (this.unended !== undefined && !this.sized.has(word.text));
    const isSameBody = this.isAlternative || (isWithin && !this.hasLeft);
    if (last && isSameBody) {
      last.traits |= Trait.SharesBody;
    } else {
      if (last && (this.flow === "empty" || this.flow === "next" || this.flow === "branch")) {
        this.result.fallsThrough.push({ offset: last.end++, into: word });
      }
      this.close();
    }
    if (this.sized.has(word.text)) this.unended = word.text;
    this.entries.push(this.define(Kind.Function, word));
    [this.variable, this.flow, this.isAlternative] = [undefined, "empty", false];
  }

  private readAssignment({ word, end, target }: Extract<Item, { kind: "set" }>): void {
    const { types, globals } = this.listing;
    if (isLocalName(word.text)) return;
    const targetType = this.symbolTypes.get(target?.word.text ?? "");
    const isAlias =
      target !== undefined &&
      (types.get(word.text) ?? targetType ?? (globals.has(word.text) && "function")) === "function";
    // A counter is assigned many times.
    if (!isAlias && this.assigned.has(word.text)) return;
    this.assigned.add(word.text);
    const definition = this.define(isAlias ? Kind.Function : Kind.Variable, word);
    definition.end = end;
    if (!isAlias) return;
    definition.traits |= Trait.Alias;
    target.role = Role.Call;
    this.symbolTypes.set(word.text, "function");
  }

  private get hasLeft(): boolean {
    return this.flow === "jump" || this.flow === "return";
  }

  private extend(end: number): void {
    const last = this.entries.at(-1);
    if (last) last.end = end;
  }

  private close(): void {
    const end = this.entries.at(-1)?.end ?? 0;
    for (const entry of this.entries) entry.end = end;
    if (this.entries.length === 1) this.closed = this.entries[0];
    this.entries = [];
  }

  private define(kind: Kind, word: Token): Definition {
    const { globals, weak } = this.listing;
    const traits =
      Trait.Definition |
      (globals.has(word.text) ? 0 : Trait.Static) |
      (weak.has(word.text) ? Trait.Weak : 0);
    const definition = { kind, traits, word, end: word.end };
    this.result.definitions.push(definition);
    this.closed = undefined;
    return definition;
  }
}
