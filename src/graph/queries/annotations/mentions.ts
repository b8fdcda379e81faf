/** A shard's calls and uses of data, as the mentions of a file's annotations. */
import { memo } from "../../../base/memo";
import { isSlot, type NodeKey, Part, partOf, withPart } from "../../../store/graph/node-key";
import type { AnnotatedMention, Annotations, DataAccess, Site, UseKind } from "../../answers";
import type { IndexedFile } from "../../files/indexed-file";
import type { Graph } from "../../graph";
import { Entity } from "../../names/entity";
import type { DataUse } from "../../resolving/shard-format";
import type { GraphReader } from "../../stored/graph-reader";
import type { Shard } from "../../stored/shard";
import { StoredUses } from "../../stored/stored-uses";
import { keyOfAnyField } from "../../symbols/node-keys";
import type { FileSymbols } from "./file-symbols";

const KIND_OF_ACCESS: Record<DataAccess, UseKind> = {
  read: "reference",
  write: "assignment",
  address: "address",
};

const NONE: readonly AnnotatedMention[] = [];

export class Mentions {
  readonly list: AnnotatedMention[] = [];
  /** The calls of operators, which no identifier makes, by their real offsets. */
  readonly operators = new Map<number, AnnotatedMention[]>();
  private readonly byOffset = new Map<number, AnnotatedMention[]>();

  constructor(
    private readonly file: IndexedFile,
    private readonly symbols: FileSymbols,
  ) {}

  /** The shard's, at an offset of the real text. Calls come first. */
  at(offset: number): readonly AnnotatedMention[] {
    return this.byOffset.get(offset) ?? NONE;
  }

  addCalls(shard: Shard): void {
    const { symbols } = this;
    for (const caller of shard.keys) {
      const calls = shard.callsOf(caller);
      const container = calls.length > 0 ? symbols.indexOf(caller) : undefined;
      for (const { to, kind: edge, isUnnamed, site } of container === undefined ? [] : calls) {
        const symbol = symbols.indexOf(to);
        if (symbol === undefined) continue;
        const kind = edge === "address" ? "address" : "call";
        const mention = this.add(symbol, container, site, kind, edge === "guess");
        mention.edge = edge;
        if (isUnnamed && site.macro) continue;
        memo(isUnnamed ? this.operators : this.byOffset, this.offsetOf(site), () => []).push(
          mention,
        );
      }
    }
  }

  /** After the calls. */
  addDataUses(shard: Shard): void {
    const { symbols } = this;
    for (const [key, uses] of shard.allUses()) {
      const symbol = symbols.indexOf(key);
      for (const use of uses) {
        // A guess at any field has no symbol, but a field's tree may show its user.
        const container = use.user === undefined ? undefined : symbols.indexOf(use.user);
        if (symbol !== undefined) this.addDataUse(key, symbol, container, use);
      }
    }
  }

  /** With every property, so that all mentions have one shape. */
  add(
    symbol: number,
    container: number | undefined,
    site: Site,
    kind: UseKind,
    guess: boolean,
  ): AnnotatedMention {
    const mention = mentionOf(symbol, container, site, kind, guess);
    this.list.push(mention);
    return mention;
  }

  private addDataUse(
    key: NodeKey,
    symbol: number,
    container: number | undefined,
    { access, isGuess, site }: DataUse,
  ): void {
    const others = memo(this.byOffset, this.offsetOf(site), () => []);
    let kind = KIND_OF_ACCESS[access];
    for (const other of others) {
      if (!other.edge || other.container !== container || access !== "read") continue;
      // The use of a macro is also its call, and a pop-up should list it once.
      if (other.symbol === symbol && other.guess === isGuess && hasMarksOf(other, site)) {
        other.isDataUse = true;
        return;
      }
      if (isSlotOf(this.symbols.keys[other.symbol], key)) kind = "call";
    }
    const mention = this.add(symbol, container, site, kind, isGuess);
    mention.isDataUse = true;
    others.push(mention);
  }

  private offsetOf({ line, column }: Site): number {
    return this.file.places.lineStart(line) + column - 1;
  }
}

/** For the fields that are at home in the file. */
export function guessesAtFields(
  graph: Graph,
  reader: GraphReader,
  path: string,
  symbols: FileSymbols,
): Annotations["guessedUses"] {
  const { stored } = reader;
  const uses = new StoredUses(graph, reader);
  return [...symbols.list].flatMap(({ kind, file, name }, index) => {
    const field = kind === "field" && file === path && stored.nodeOf(symbols.keys[index]);
    if (!(field instanceof Entity)) return [];
    const anyField = keyOfAnyField(name);
    return uses.filesGuessing(field, anyField).map((number) => ({
      field: index,
      file: stored.pathOf(number),
      mentions: stored
        .shardOf(number)!
        .usesOf(anyField)
        .map(({ user, access, site }) => {
          const container = user === undefined ? undefined : symbols.indexOf(user);
          const mention = mentionOf(index, container, site, KIND_OF_ACCESS[access], true);
          return { ...mention, isDataUse: true };
        }),
    }));
  });
}

function mentionOf(
  symbol: number,
  container: number | undefined,
  { line, column, inactive, macro, implicit }: Site,
  kind: UseKind,
  guess: boolean,
): AnnotatedMention {
  return {
    symbol,
    container,
    line,
    column,
    kind,
    edge: undefined,
    guess,
    inactive: inactive === true,
    isByMacro: macro !== undefined,
    implicit: implicit === true,
    isDataUse: false,
  };
}

function hasMarksOf({ inactive, isByMacro, implicit }: AnnotatedMention, site: Site): boolean {
  return inactive === !!site.inactive && isByMacro === !!site.macro && implicit === !!site.implicit;
}

function isSlotOf(slot: NodeKey, storage: NodeKey): boolean {
  return isSlot(slot) && partOf(storage) === Part.Storage && slot === withPart(storage, Part.Slot);
}
