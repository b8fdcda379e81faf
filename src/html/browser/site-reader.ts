/** Shows a site's facts to the editor's own walks, as if they were the stored graph. */
import { groupBy } from "../../base/group-by";
import { memo } from "../../base/memo";
import type { DataAccess, Site, UseKind } from "../../graph/answers";
import { type Call, type DataUse, STORED_EDGES } from "../../graph/resolving/shard-format";
import type { EdgeReader, Used, UseReader } from "../../graph/stored/readers";
import type { NodeFacts } from "../../graph/symbols/node-facts";
import { isSlot, type NodeKey, nodeKey, partOf, serialOf } from "../../store/graph/node-key";
import type { Row } from "../../store/graph/relations";
import {
  type Fact,
  type Key,
  type NodeName,
  type Page,
  type SymbolFact,
  Trait,
} from "../shared/facts";
import { nodeNameOf, splitNodeName } from "../shared/node-name";
import { mentionsIn, siteOf, type SymbolStore, type Tagged, type Use } from "./symbol-store";

interface RowWithSites extends Row {
  sites: Site[];
}

const ACCESS_OF_KIND: Partial<Record<UseKind, DataAccess>> = {
  assignment: "write",
  address: "address",
};

/** Its reads give what is loaded, so a walk must run inside the store's `whole`. */
export class SiteReader implements EdgeReader, UseReader {
  readonly stored = this;
  readonly unresolved = new Set<number>();
  readonly pacer = { due: false, pause: async (): Promise<void> => {} };
  /** An index's own numbers depend on its history, so a site has none. These are given as needed. */
  private readonly keys = new Numbering();
  private readonly pages = new Numbering();

  constructor(private readonly store: SymbolStore) {}

  nodeOfSymbol(key: Key, symbol: SymbolFact): NodeKey {
    return this.nodeNamed(symbol.node ?? nodeNameOf(key, symbol));
  }

  /** Undefined for a slot that no tree has a row for. */
  keyOf(node: NodeKey): Key | undefined {
    return isSlot(node) ? this.factsOfPart(node, "slot")[0]?.[3] : this.ownerOf(node);
  }

  callers(node: NodeKey): RowWithSites[] {
    return this.usesOf(node).flatMap((use) => {
      if (!use.edge) return [];
      const flags = STORED_EDGES.indexOf(use.edge);
      return this.rowOf(use.container, use.container, flags, [siteOf(use)]);
    });
  }

  calls(node: NodeKey): { file: number; calls: Call[] }[] {
    return this.store.loadedFacts(this.ownerOf(node), "calls").map(([, , page, groups]) => ({
      file: this.pages.numberOf(page),
      calls: groups.flatMap(([callee, ...numbers]) =>
        mentionsIn(page, numbers).map((mention) => ({
          to: this.nodeNamed(callee),
          kind: mention.edge!,
          // Only a filter asks, and a page has none.
          isUnnamed: false,
          site: siteOf(mention),
        })),
      ),
    }));
  }

  inflows(node: NodeKey, makers?: NodeKey[]): RowWithSites[] {
    return this.factsOfPart(node, "in")
      .map(([, , , from, by, guess, page = "", numbers = []]) =>
        this.rowOf(from, by, guess, mentionsIn(page, numbers).map(siteOf)),
      )
      .filter(({ by }) => makers?.includes(by) ?? true);
  }

  outflows(node: NodeKey): Row[] {
    return this.factsOfPart(node, "out").map(([, , , to, by, guess]) => this.rowOf(to, by, guess));
  }

  sitesOfCall(_: NodeKey, { sites }: RowWithSites): Site[] {
    return sites;
  }

  sitesOfCopy({ sites }: RowWithSites): Site[] {
    return sites;
  }

  async whole<T>(read: () => T): Promise<T> {
    return read();
  }

  async mayHold(read: () => boolean): Promise<boolean> {
    return read();
  }

  pathOf(file: number): Page {
    return this.pages.texts[file];
  }

  factsOf(node: NodeKey): NodeFacts | undefined {
    const symbol = this.symbolOf(node);
    if (!symbol) return undefined;
    const { qualified, kind, signature = "", page = null, line = null, ending } = symbol;
    // It only orders the rows that have the same place.
    const id = `${kind} ${qualified}${signature}@${page}`;
    return {
      info: { id, name: qualified, qualified, kind, file: page, line, column: null },
      ending,
      dependsOnCaller: this.dependsOnCaller(node),
    };
  }

  dependsOnCaller(node: NodeKey): boolean {
    return this.has(node, Trait.DependsOnCaller);
  }

  isExpanded(macro: NodeKey): boolean {
    return this.has(macro, Trait.Expanded);
  }

  usedAs(node: NodeKey): Used | undefined {
    const kind = this.symbolOf(node)?.kind;
    if (!kind || kind === "function" || kind === "slot") return undefined;
    const files = (): ReturnType<Used["files"]> => {
      const uses = [...this.usesOf(node), ...this.guessesAt(node)].filter((use) => use.isDataUse);
      return [...groupBy(uses, ({ page }) => page)].map(([path, own]) => ({
        path,
        uses: () => own.map((use) => this.dataUseOf(use)),
      }));
    };
    return { isFunctionLike: this.has(node, Trait.FunctionLike), files };
  }

  private guessesAt(field: NodeKey): Use[] {
    return this.store
      .loadedFacts(this.ownerOf(field), "guessed")
      .flatMap(([, , anyField, pages]) =>
        this.store.loadedUses(anyField).filter(({ page }) => pages.includes(page)),
      );
  }

  private dataUseOf(use: Use): DataUse {
    return {
      user: use.container ? this.nodeNamed(use.container) : undefined,
      access: ACCESS_OF_KIND[use.kind] ?? "read",
      isGuess: use.guess,
      site: siteOf(use),
    };
  }

  private has(node: NodeKey, trait: Trait): boolean {
    return ((this.symbolOf(node)?.traits ?? 0) & trait) !== 0;
  }

  private symbolOf(node: NodeKey): SymbolFact | undefined {
    const key = this.keyOf(node);
    return key ? this.store.loadedFacts(key, "symbol")[0]?.[2] : undefined;
  }

  private usesOf(node: NodeKey): Use[] {
    const key = this.keyOf(node);
    return key ? this.store.loadedUses(key) : [];
  }

  private factsOfPart<Tag extends "in" | "out" | "slot">(node: NodeKey, tag: Tag): Tagged<Tag>[] {
    const isOfPart = ([, , part]: unknown[]): boolean => Number(part) === partOf(node);
    return this.store.loadedFacts(this.ownerOf(node), tag).filter((fact) => isOfPart(fact as Fact));
  }

  private rowOf(other: NodeName, by: NodeName, flags: number, sites: Site[] = []): RowWithSites {
    const { file = "", line = 0, column = 0 } = sites.at(0) ?? {};
    return {
      file: this.pages.numberOf(file),
      other: this.nodeNamed(other),
      by: this.nodeNamed(by),
      flags,
      line,
      column,
      sites,
    };
  }

  private nodeNamed(name: NodeName): NodeKey {
    const [key, part] = splitNodeName(name);
    return nodeKey(0, this.keys.numberOf(key), Number(part));
  }

  private ownerOf(node: NodeKey): Key {
    return this.keys.texts[serialOf(node)];
  }
}

class Numbering {
  readonly texts: string[] = [];
  private readonly numbers = new Map<string, number>();

  numberOf(text: string): number {
    return memo(this.numbers, text, () => this.texts.push(text) - 1);
  }
}
