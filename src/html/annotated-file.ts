import { memo } from "../base/memo";
import type { AnnotatedSymbol, Annotations } from "../graph/answers";
import { isOnlyPartlyC, languageOfName } from "../sources/languages";
import { toAbsolutePath } from "../sources/paths";
import { readSourceOrNothing } from "../sources/read-source";
import { type DoxygenTags, findTag } from "./doxygen-tags";
import type { Layout, PublishedFile } from "./layout";
import { anchorOf, fragmentOf, lacksAnchor } from "./shared/addresses";
import type { Key, Page } from "./shared/facts";
import { keyOf } from "./shared/key";

/** A symbol, and where the site leads for it: to a page of its own, elsewhere, or nowhere. */
export interface SiteSymbol extends AnnotatedSymbol {
  key: Key;
  anchor: string;
  isUsing?: true;
  page?: Page;
  url?: string;
}

/** One file's text and what the index knows of it: all that its page and its facts are made of. */
export interface AnnotatedFile extends PublishedFile, Omit<Annotations, "symbols"> {
  source: Buffer;
  symbols: SiteSymbol[];
  /** The different expansions of its macros, numbered. */
  expansions: Map<string, number>;
  /** The text is not what was indexed, so all that has a place in it was dropped. */
  isStale: boolean;
}

interface Needs {
  root: string;
  layout: Layout;
  tags: DoxygenTags;
  frame: { maxIdLength?: number };
}

export function readAnnotated(
  { root, layout, tags, frame }: Needs,
  file: string,
  annotations: Annotations,
): AnnotatedFile {
  const source = readSourceOrNothing(toAbsolutePath(root, file), () => annotations.encoding);
  if (isOnlyPartlyC(languageOfName(file))) annotations = withImpliedUses(annotations, source);
  const isStale = !fits(annotations, source);
  if (isStale) {
    annotations = {
      ...annotations,
      uses: [],
      mentions: [],
      copies: [],
      includes: [],
      locals: [],
      inactive: [],
      outsideMembers: [],
    };
  }
  const expansions = new Map<string, number>();
  for (const { expansion } of annotations.uses) {
    if (expansion !== undefined) memo(expansions, expansion, () => expansions.size);
  }
  return {
    ...layout.published.get(file)!,
    ...annotations,
    expansions,
    source,
    isStale,
    symbols: annotations.symbols.map((symbol): SiteSymbol => {
      const { id, name, qualified, kind, signature, file, line, column, unwritten, node, home } =
        symbol;
      const isUsing = home?.isUsing || undefined;
      const anchor = lacksAnchor({ kind, unwritten, isUsing })
        ? `${line}`
        : anchorOf(symbol, frame.maxIdLength);
      const page = layout.published.get(file ?? "")?.page;
      const external = layout.external.get(file ?? "");
      const url = external
        ? external + fragmentOf(anchor)
        : page
          ? undefined
          : findTag(tags, qualified, signature);
      return {
        id,
        name,
        qualified,
        kind,
        signature,
        file,
        line,
        column,
        unwritten,
        node,
        home,
        isUsing,
        key: keyOf(id),
        anchor,
        page,
        url,
      };
    }),
  };
}

/** A fall into the next function, or a parser's call of its scanner, has no text to link. */
function withImpliedUses(annotations: Annotations, source: Buffer): Annotations {
  const isImplied = (offset: number): boolean =>
    /[\s%:;#@/]/.test(String.fromCharCode(source[offset]));
  const uses = annotations.uses
    .filter(({ offset, declares }) => declares || !isImplied(offset))
    .map((use) => (isImplied(use.offset) ? { ...use, length: 0 } : use));
  return { ...annotations, uses };
}

/** An edit that keeps the size still moves or changes some name. */
function fits({ size, uses, symbols }: Annotations, source: Buffer): boolean {
  if (size !== source.length) return false;
  return uses.every(({ offset, length, targets }) => {
    const name = symbols[targets[0]]?.name;
    // Not so for an operator, or a part of a selector.
    if (name?.length !== length || name.includes(":")) return true;
    let at = 0;
    while (at < length && source[offset + at] === name.charCodeAt(at)) at++;
    return at === length;
  });
}
