/** Turns one file's annotations inside out: from what each name means to where each symbol is used. */
import type { AnnotatedUse, EdgeKind } from "../../graph/answers";
import type { AnnotatedFile, SiteSymbol } from "../annotated-file";
import { lacksAnchor } from "../shared/addresses";
import {
  type CallGroup,
  type Fact,
  type NameEntry,
  packMention,
  Standing,
  type UseGroup,
} from "../shared/facts";
import { keyOf } from "../shared/key";
import { Excerpts } from "./excerpts";

const NO_CONTAINER = [-1];

export function factsOf(file: AnnotatedFile, comments: number[]): Fact[] {
  const collector = new Collector(file, new Excerpts(file.source, comments));
  for (const use of file.uses) collector.add(use);
  return collector.finish();
}

/** The symbols that are at home in a file, for the search. */
export function namesOf({ symbols, file, page }: AnnotatedFile): NameEntry[] {
  return symbols
    .filter((symbol) => symbol.file === file && isSearched(symbol))
    .map(({ name, qualified, kind, signature }) =>
      signature ? [name, page, qualified, kind, signature] : [name, page, qualified, kind],
    );
}

function isSearched(symbol: SiteSymbol): boolean {
  return !lacksAnchor(symbol) && symbol.kind !== "expansion" && !symbol.name.startsWith("(");
}

/** Symbols are known by their indexes in the file's `symbols`. */
class Collector {
  private readonly facts: Fact[] = [];
  private readonly uses: (UseGroup[] | undefined)[];
  private readonly calls: (Map<string, CallGroup> | undefined)[];
  private readonly isSlotKnown = new Set<number>();

  constructor(
    private readonly file: AnnotatedFile,
    private readonly excerpts: Excerpts,
  ) {
    this.uses = file.symbols.map(() => undefined);
    this.calls = file.symbols.map(() => undefined);
  }

  add(use: AnnotatedUse): void {
    const { symbols } = this.file;
    const { targets, edges } = use;
    for (let index = 0; index < targets.length; index++) {
      const target = targets[index];
      if (!edges.some(({ to }) => to === target)) this.addUse(target, use, undefined);
      if (use.heading) this.addText(symbols[target], use, use.heading);
    }
    for (const { to, edge } of edges) {
      this.addUse(to, use, edge);
      for (const container of use.containers) this.addCall(container, to, edge, use);
      // A call through a local copy names no member, but its function does.
      if (symbols[to].kind === "slot") {
        this.joinSlot(to, targets.length > 0 ? targets : symbols.keys());
      }
    }
    for (const { slot, target, guess } of use.stores ?? []) {
      this.addCall(slot, target, guess ? "guess" : "pointer", use);
      this.facts.push([symbols[target].key, "held", symbols[slot].key, guess]);
    }
    for (const { target, slot, owner, by, from } of use.passings ?? []) {
      this.facts.push([
        symbols[target].key,
        "passed",
        keyOf(slot),
        keyOf(owner),
        keyOf(by),
        from ? keyOf(from) : "",
      ]);
    }
  }

  finish(): Fact[] {
    const { facts, file } = this;
    file.symbols.forEach((symbol, index) => {
      const { key, qualified, kind, signature, page, line, url, unwritten, ending } = symbol;
      // A symbol that no page is sure to know of is described by each that uses it.
      if (!page || page === file.page || lacksAnchor(symbol)) {
        facts.push([
          key,
          "symbol",
          {
            qualified,
            kind,
            signature,
            page,
            line: page ? line! : undefined,
            url,
            unwritten,
            ending,
          },
        ]);
      }
      for (const { base, edge } of symbol.bases ?? []) {
        const other = file.symbols[base].key;
        facts.push([key, "bases", other, edge], [other, "derived", key, edge]);
      }
      const [uses, calls] = [this.uses[index], this.calls[index]];
      if (uses) facts.push([key, "uses", file.page, uses]);
      if (calls) facts.push([key, "calls", file.page, [...calls.values()]]);
    });
    return facts;
  }

  private addUse(symbol: number, use: AnnotatedUse, edge: EdgeKind | undefined): void {
    const groups = (this.uses[symbol] ??= []);
    const mention = packMention(use, edge);
    for (const container of use.containers.length > 0 ? use.containers : NO_CONTAINER) {
      const { key = "", qualified = "" } = container < 0 ? {} : this.file.symbols[container];
      const last = groups.at(-1);
      if (last?.[0] === key) last.push(use.line, use.column, mention);
      else groups.push([key, qualified, use.line, use.column, mention]);
    }
  }

  private addCall(from: number, to: number, edge: EdgeKind, use: AnnotatedUse): void {
    const [{ line, column }, mention] = [use, packMention(use, edge)];
    const groups = (this.calls[from] ??= new Map());
    const group = groups.get(edge + to);
    if (group) group.push(line, column, mention);
    else groups.set(edge + to, [this.file.symbols[to].key, edge, line, column, mention]);
  }

  private addText(symbol: SiteSymbol, use: AnnotatedUse, [start, end]: [number, number]): void {
    const { excerpts, file } = this;
    const standing =
      use.kind !== "definition"
        ? Standing.Declaration
        : symbol.file === file.file && symbol.line === use.line
          ? Standing.Home
          : Standing.OtherDefinition;
    const heading = excerpts.heading(start, end, symbol.kind === "macro");
    this.facts.push([
      symbol.key,
      "text",
      file.page,
      standing,
      heading,
      excerpts.comment(start, end),
    ]);
  }

  /** Tells the member or variable that a slot is which slot that is. */
  private joinSlot(index: number, targets: Iterable<number>): void {
    const { symbols } = this.file;
    const slot = symbols[index];
    for (const target of targets) {
      const { key, file, line, column } = symbols[target];
      const isSame = file === slot.file && line === slot.line && column === slot.column;
      if (!isSame || target === index || this.isSlotKnown.has(target)) continue;
      this.isSlotKnown.add(target);
      this.facts.push([key, "slot", slot.key]);
    }
  }
}
