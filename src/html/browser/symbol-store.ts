/** Puts the facts of a symbol together. It knows nothing of pages, so it also runs outside one. */
import { groupBy } from "../../base/group-by";
import { memo } from "../../base/memo";
import { compareText } from "../../base/sorted";
import type { Mention, Site } from "../../graph/answers";
import { Part } from "../../store/graph/node-key";
import { ownPiece, symbolPiece } from "../shared/addresses";
import {
  type Contents,
  type Fact,
  type Key,
  type NodeName,
  type Page,
  Standing,
  type SymbolFact,
  unpackMention,
} from "../shared/facts";

export interface SymbolRecord extends SymbolFact {
  key: Key;
  heading?: string;
  comment?: string;
}

export interface PlacedMention extends Mention {
  page: Page;
  line: number;
  column: number;
}

export interface Use extends PlacedMention {
  container: NodeName | "";
  containerName: string;
}

export type Tagged<Tag> = Extract<Fact, [Key, Tag, ...unknown[]]>;

const FILE_PREFIX = "/";

export class SymbolStore {
  private contents?: Contents;
  private readonly pieces = new Map<string, Map<Key, Fact[]>>();
  /** The pieces that reads have asked for, and that are not loaded. */
  private readonly missing = new Set<string>();
  private misses = 0;

  constructor(private readonly load: <T>(piece: string) => Promise<T>) {}

  /** What `read` gives once all the facts that it asks for are loaded. It may be run many times. */
  async whole<T>(read: () => T | Promise<T>): Promise<T> {
    this.contents ??= await this.load<Contents>("contents");
    for (;;) {
      const before = this.misses;
      const answer = await read();
      if (this.misses === before) return answer;
      await Promise.all([...this.missing].map((piece) => this.loadPiece(piece)));
    }
  }

  /** Only inside `whole`: until they are loaded, it gives none. */
  loadedFacts<Tag extends Fact[1]>(key: Key, tag: Tag): Tagged<Tag>[] {
    if (key.startsWith(FILE_PREFIX)) return [];
    let facts = this.factsIn(symbolPiece(key, this.contents!.keyDigits), key);
    if ((tag === "uses" || tag === "calls") && facts.some((fact) => fact[1] === "apart")) {
      facts = this.factsIn(ownPiece(key), key);
    }
    return facts.filter((fact): fact is Tagged<Tag> => fact[1] === tag);
  }

  /** Likewise. In the order of their places. */
  loadedUses(key: Key): Use[] {
    const uses = this.loadedFacts(key, "uses").flatMap(([, , page, groups]) =>
      groups.flatMap(([container, containerName, ...numbers]) =>
        mentionsIn(page, numbers).map((mention) => ({ ...mention, container, containerName })),
      ),
    );
    return uses.sort(
      (a, b) => compareText(a.page, b.page) || a.line - b.line || a.column - b.column,
    );
  }

  facts<Tag extends Fact[1]>(key: Key, tag: Tag): Promise<Tagged<Tag>[]> {
    return this.whole(() => this.loadedFacts(key, tag));
  }

  async symbol(key: Key): Promise<SymbolRecord> {
    if (key.startsWith(FILE_PREFIX)) {
      const page = key.slice(FILE_PREFIX.length);
      return { key, page, line: 1, kind: "file", qualified: page.split("/").at(-1)! };
    }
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

  uses(key: Key): Promise<Use[]> {
    return this.whole(() => this.loadedUses(key));
  }

  /** The slot that a member or variable is, if it is called through. */
  async slotOf(key: Key): Promise<Key | undefined> {
    return (await this.facts(key, "slot")).find(([, , part]) => part === `${Part.Slot}`)?.[3];
  }

  private factsIn(piece: string, key: Key): Fact[] {
    const facts = this.pieces.get(piece);
    if (!facts) {
      this.missing.add(piece);
      this.misses++;
    }
    return facts?.get(key) ?? [];
  }

  private async loadPiece(piece: string): Promise<void> {
    try {
      const facts = await this.load<Fact[]>(piece);
      memo(this.pieces, piece, () => groupBy(facts, ([key]) => key));
    } finally {
      this.missing.delete(piece);
    }
  }
}

/** A file is the user of what stands outside any declaration, as in an `#if`. */
export function keyOfFile(page: Page): Key {
  return FILE_PREFIX + page;
}

export function mentionsIn(page: Page, numbers: number[]): PlacedMention[] {
  return Array.from({ length: numbers.length / 3 }, (_, index) => {
    const [line, column, mention] = numbers.slice(3 * index, 3 * index + 3);
    return { page, line, column, ...unpackMention(mention) };
  });
}

/** Its file is a page. The site does not keep the macro's name. */
export function siteOf({ page, line, column, ...marks }: PlacedMention): Site {
  const site: Site = { file: page, line, column };
  if (marks.inactive) site.inactive = true;
  if (marks.isByMacro) site.macro = "?";
  if (marks.implicit) site.implicit = true;
  return site;
}
