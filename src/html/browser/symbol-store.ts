/** Puts the facts of a symbol together. It knows nothing of pages, so it also runs outside one. */
import { groupBy } from "../../base/group-by";
import { memo } from "../../base/memo";
import { compareText } from "../../base/sorted";
import { EDGE_ORDER, type EdgeKind } from "../../graph/answers";
import { ownPiece, symbolPiece } from "../shared/addresses";
import {
  type Contents,
  type Fact,
  type Key,
  type Mention,
  type Page,
  Standing,
  type SymbolFact,
  unpackMention,
} from "../shared/facts";

export type Direction = "callers" | "callees";

export interface SymbolRecord extends SymbolFact {
  key: Key;
  heading?: string;
  comment?: string;
}

export interface Site {
  page: Page;
  line: number;
  column: number;
}

export interface Use extends Site, Mention {
  container: Key | "";
  containerName: string;
}

/** All the edges of one kind to one symbol: a row of a tree. */
export interface Neighbour {
  key: Key;
  edge: EdgeKind;
  sites: Site[];
  /** For a caller through a pointer: the slot. */
  through?: Key;
}

type Edge = Omit<Neighbour, "sites"> & { site: Site };
type Tagged<Tag> = Extract<Fact, [Key, Tag, ...unknown[]]>;

export class SymbolStore {
  private readonly byKey = new Map<Fact[], Map<Key, Fact[]>>();

  constructor(private readonly load: <T>(piece: string) => Promise<T>) {}

  async symbol(key: Key): Promise<SymbolRecord> {
    const [fact] = await this.facts(key, "symbol");
    if (!fact) throw new Error("The site has changed. Load this page again.");
    const texts = await this.facts(key, "text");
    texts.sort((a, b) => b[3] - a[3]);
    // Another branch of an `#if` has another body, and its comment is about that.
    const commented = texts.filter((text) => text[5] && text[3] !== Standing.OtherDefinition);
    // A header's comment is written for callers, and a definition's often for its maintainers.
    return {
      ...fact[2],
      key,
      heading: texts[0]?.[4],
      comment: commented.at(-1)?.[5],
    };
  }

  async uses(key: Key): Promise<Use[]> {
    const uses: Use[] = [];
    for (const [, , page, groups] of await this.facts(key, "uses")) {
      for (const [container, containerName, ...numbers] of groups) {
        for (let at = 0; at < numbers.length; at += 3) {
          const [line, column, mention] = numbers.slice(at, at + 3);
          uses.push({ page, line, column, container, containerName, ...unpackMention(mention) });
        }
      }
    }
    return uses.sort(compareSites);
  }

  /** The slot that a member or variable is, if it is called through. */
  async slotOf(key: Key): Promise<Key | undefined> {
    return (await this.facts(key, "slot"))[0]?.[2];
  }

  async neighbours(key: Key, direction: Direction): Promise<Neighbour[]> {
    const edges = await (direction === "callers" ? this.callers(key) : this.callees(key));
    const byKind = (a: Edge, b: Edge): number => EDGE_ORDER[a.edge] - EDGE_ORDER[b.edge];
    const byPlace = (a: Edge, b: Edge): number => compareSites(a.site, b.site);
    const [first, second] = direction === "callers" ? [byKind, byPlace] : [byPlace, byKind];
    const rows = new Map<string, Neighbour>();
    for (const { site, ...edge } of edges.sort((a, b) => first(a, b) || second(a, b))) {
      const { sites } = memo(rows, edge.key + edge.edge, () => ({ ...edge, sites: [] }));
      if (sites.length === 0 || compareSites(sites.at(-1)!, site) !== 0) sites.push(site);
    }
    return [...rows.values()];
  }

  /** It loads no large piece to find out. */
  async mayHaveNeighbours(key: Key, direction: Direction): Promise<boolean> {
    const isLarge = (await this.facts(key, "apart")).length > 0;
    return isLarge || (await this.neighbours(key, direction)).length > 0;
  }

  private async callees(key: Key): Promise<Edge[]> {
    const edges: Edge[] = [];
    for (const [, , page, groups] of await this.facts(key, "calls")) {
      for (const [callee, edge, ...numbers] of groups) {
        for (let at = 0; at < numbers.length; at += 2) {
          edges.push({
            key: callee,
            edge,
            site: { page, line: numbers[at], column: numbers[at + 1] },
          });
        }
      }
    }
    return edges;
  }

  /** Those who call it by name, and the callers of each slot that holds it. */
  private async callers(key: Key): Promise<Edge[]> {
    const isGuessBySlot = new Map<Key, boolean>();
    for (const [, , slot, guess] of await this.facts(key, "held")) {
      isGuessBySlot.set(slot, guess && isGuessBySlot.get(slot) !== false);
    }
    const own = await this.slotOf(key);
    if (own) isGuessBySlot.set(own, false);
    const throughPointers = [...isGuessBySlot].map(async ([through, guess]) =>
      (await this.namedCallers(through)).map((call): Edge => ({
        ...call,
        through,
        edge: guess ? "guess" : call.edge,
      })),
    );
    return (await Promise.all([this.namedCallers(key), ...throughPointers])).flat();
  }

  private async namedCallers(key: Key): Promise<Edge[]> {
    return (await this.uses(key)).flatMap(({ container, edge, page, line, column }) =>
      container && edge ? { key: container, edge, site: { page, line, column } } : [],
    );
  }

  private async facts<Tag extends Fact[1]>(key: Key, tag: Tag): Promise<Tagged<Tag>[]> {
    const { keyDigits } = await this.load<Contents>("contents");
    const piece = await this.load<Fact[]>(symbolPiece(key, keyDigits));
    let facts = memo(this.byKey, piece, () => groupBy(piece, ([each]) => each)).get(key) ?? [];
    if ((tag === "uses" || tag === "calls") && facts.some((fact) => fact[1] === "apart")) {
      facts = await this.load<Fact[]>(ownPiece(key));
    }
    return facts.filter((fact): fact is Tagged<Tag> => fact[1] === tag);
  }
}

function compareSites(a: Site, b: Site): number {
  return compareText(a.page, b.page) || a.line - b.line || a.column - b.column;
}
