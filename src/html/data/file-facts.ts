/** Turns one file's annotations inside out: from what each name means to where each symbol is used. */
import { memo } from "../../base/memo";
import type {
  AnnotatedCopy,
  AnnotatedMention,
  AnnotatedNode,
  AnnotatedUse,
} from "../../graph/answers";
import type { AnnotatedFile, SiteSymbol } from "../annotated-file";
import type { Layout } from "../layout";
import { lacksAnchor } from "../shared/addresses";
import {
  type CallGroup,
  type Fact,
  type NameEntry,
  type NodeName,
  packMention,
  type Page,
  Standing,
  Trait,
  type UseGroup,
} from "../shared/facts";
import { keyOf } from "../shared/key";
import { nodeNameOf, splitNodeName } from "../shared/node-name";
import { Excerpts } from "./excerpts";

export function factsOf(file: AnnotatedFile, comments: number[], layout: Layout): Fact[] {
  const collector = new Collector(file);
  const excerpts = new Excerpts(file.source, comments);
  for (const use of file.uses) collector.addTexts(use, excerpts);
  for (const mention of file.mentions) collector.addMention(mention);
  for (const copy of file.copies) collector.addCopy(copy);
  collector.addGuessedUses(layout);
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
  private readonly names: NodeName[];
  private readonly uses: (UseGroup[] | undefined)[];
  private readonly calls: (Map<number, CallGroup> | undefined)[];

  constructor(private readonly file: AnnotatedFile) {
    const { symbols } = file;
    this.names = symbols.map((symbol) =>
      symbol.node ? this.nameOf(symbol.node) : nodeNameOf(symbol.key, symbol),
    );
    this.uses = symbols.map(() => undefined);
    this.calls = symbols.map(() => undefined);
  }

  addTexts({ targets, declares }: AnnotatedUse, excerpts: Excerpts): void {
    if (!declares) return;
    const { file, page, symbols } = this.file;
    const [start, end] = declares.heading;
    for (const target of targets) {
      const symbol = symbols[target];
      const standing =
        declares.kind !== "definition"
          ? Standing.Declaration
          : symbol.file === file && symbol.line === declares.line
            ? Standing.Home
            : Standing.OtherDefinition;
      const heading = excerpts.heading(start, end, symbol.kind === "macro");
      this.facts.push([symbol.key, "text", page, standing, heading, excerpts.comment(start, end)]);
    }
  }

  addMention(mention: AnnotatedMention): void {
    const { symbol, container, line, column, edge } = mention;
    this.addToGroups((this.uses[symbol] ??= []), mention);
    if (!edge) return;
    const groups = (this.calls[container!] ??= new Map<number, CallGroup>());
    memo(groups, symbol, (): CallGroup => [this.names[symbol]]).push(
      line,
      column,
      packMention(mention),
    );
  }

  addCopy({ from, to, by, guess, sites }: AnnotatedCopy): void {
    const [source, slot, maker] = [from, to, by].map((node) => this.nameOf(node));
    const isGuess = guess ? 1 : 0;
    const places = sites.flatMap(({ line, column, inactive, macro, implicit }) => [
      line,
      column,
      packMention({
        ...{ kind: "call", isDataUse: false, guess: false },
        ...{ inactive: !!inactive, isByMacro: !!macro, implicit: !!implicit },
      }),
    ]);
    const [[sourceKey, sourcePart], [slotKey, slotPart]] = [source, slot].map(splitNodeName);
    this.facts.push(
      [sourceKey, "out", sourcePart, slot, maker, isGuess],
      places.length > 0
        ? [slotKey, "in", slotPart, source, maker, isGuess, this.file.page, places]
        : [slotKey, "in", slotPart, source, maker, isGuess],
    );
  }

  /** All fields of one name share these uses, and the spool drops the repeats. */
  addGuessedUses({ published }: Layout): void {
    const { symbols, guessedUses } = this.file;
    const anyFieldOf = (field: number): string => keyOf(`any field ${symbols[field].name}`);
    const pagesByField = new Map<number, Page[]>();
    for (const { field, file, mentions } of guessedUses) {
      const page = published.get(file)?.page;
      if (!page) continue;
      const groups: UseGroup[] = [];
      for (const mention of mentions) this.addToGroups(groups, mention);
      this.facts.push([anyFieldOf(field), "uses", page, groups]);
      memo(pagesByField, field, () => []).push(page);
    }
    for (const [field, pages] of pagesByField) {
      this.facts.push([symbols[field].key, "guessed", anyFieldOf(field), pages.sort()]);
    }
  }

  finish(): Fact[] {
    const { facts, file } = this;
    file.symbols.forEach((symbol, index) => {
      const { key, qualified, kind, signature, page, url, unwritten, isUsing, home } = symbol;
      const node = symbol.node && this.names[index];
      // A symbol that no page is sure to know of is described by each that uses it.
      if (!page || page === file.page || lacksAnchor(symbol)) {
        const [line, traits] = [page ? symbol.line! : undefined, traitsOf(symbol) || undefined];
        const ending = home?.ending;
        facts.push([
          key,
          "symbol",
          { qualified, kind, signature, page, line, url, unwritten, isUsing, ending, traits, node },
        ]);
      }
      if (node) {
        const [owner, part] = splitNodeName(node);
        facts.push([owner, "slot", part, key]);
      }
      for (const { base, edge } of home?.bases ?? []) {
        const other = file.symbols[base].key;
        facts.push([key, "bases", other, edge], [other, "derived", key, edge]);
      }
      const [uses, calls] = [this.uses[index], this.calls[index]];
      if (uses) facts.push([key, "uses", file.page, uses]);
      if (calls) facts.push([key, "calls", file.page, [...calls.values()]]);
    });
    return facts;
  }

  private addToGroups(groups: UseGroup[], mention: AnnotatedMention): void {
    const { container, line, column } = mention;
    const node = container === undefined ? "" : this.names[container];
    const name = container === undefined ? "" : this.file.symbols[container].qualified;
    const last = groups.at(-1);
    if (last?.[0] === node) last.push(line, column, packMention(mention));
    else groups.push([node, name, line, column, packMention(mention)]);
  }

  private nameOf({ symbol: index, slot }: AnnotatedNode): NodeName {
    const symbol = this.file.symbols[index];
    return slot === undefined ? nodeNameOf(symbol.key, symbol) : symbol.key + slot;
  }
}

function traitsOf({ home }: SiteSymbol): number {
  return (
    (home?.dependsOnCaller ? Trait.DependsOnCaller : 0) |
    (home?.isFunctionLike ? Trait.FunctionLike : 0) |
    (home?.isExpanded ? Trait.Expanded : 0)
  );
}
