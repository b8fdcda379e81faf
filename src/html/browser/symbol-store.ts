/** Puts the facts of a symbol together. It knows nothing of pages, so it also runs outside one. */
import { groupBy } from "../../base/group-by";
import { memo } from "../../base/memo";
import { compareText } from "../../base/sorted";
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

export interface SymbolRecord extends SymbolFact {
  key: Key;
  heading?: string;
  comment?: string;
}

export interface Site extends Mention {
  page: Page;
  line: number;
  column: number;
}

export interface Use extends Site {
  container: Key | "";
  containerName: string;
}

type Tagged<Tag> = Extract<Fact, [Key, Tag, ...unknown[]]>;

const FILE_PREFIX = "/";

export class SymbolStore {
  private readonly byKey = new Map<Fact[], Map<Key, Fact[]>>();

  constructor(private readonly load: <T>(piece: string) => Promise<T>) {}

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

  async uses(key: Key): Promise<Use[]> {
    const uses = (await this.facts(key, "uses")).flatMap(([, , page, groups]) =>
      groups.flatMap(([container, containerName, ...numbers]) =>
        sitesIn(page, numbers).map((site) => ({ ...site, container, containerName })),
      ),
    );
    return uses.sort(compareSites);
  }

  /** The slot that a member or variable is, if it is called through. */
  async slotOf(key: Key): Promise<Key | undefined> {
    return (await this.facts(key, "slot"))[0]?.[2];
  }

  /** The places where it calls something, or where something is stored in a slot. */
  async calls(key: Key): Promise<(Site & { callee: Key })[]> {
    return (await this.facts(key, "calls")).flatMap(([, , page, groups]) =>
      groups.flatMap(([callee, , ...numbers]) =>
        sitesIn(page, numbers).map((site) => ({ ...site, callee })),
      ),
    );
  }

  async facts<Tag extends Fact[1]>(key: Key, tag: Tag): Promise<Tagged<Tag>[]> {
    if (key.startsWith(FILE_PREFIX)) return [];
    const { keyDigits } = await this.load<Contents>("contents");
    const piece = await this.load<Fact[]>(symbolPiece(key, keyDigits));
    let facts = memo(this.byKey, piece, () => groupBy(piece, ([each]) => each)).get(key) ?? [];
    if ((tag === "uses" || tag === "calls") && facts.some((fact) => fact[1] === "apart")) {
      facts = await this.load<Fact[]>(ownPiece(key));
    }
    return facts.filter((fact): fact is Tagged<Tag> => fact[1] === tag);
  }
}

/** A file is the user of what stands outside any declaration, as in an `#if`. */
export function keyOfFile(page: Page): Key {
  return FILE_PREFIX + page;
}

function sitesIn(page: Page, numbers: number[]): Site[] {
  return Array.from({ length: numbers.length / 3 }, (_, index) => {
    const [line, column, mention] = numbers.slice(3 * index, 3 * index + 3);
    return { page, line, column, ...unpackMention(mention) };
  });
}

export function compareSites(a: Site, b: Site): number {
  return compareText(a.page, b.page) || a.line - b.line || a.column - b.column;
}
