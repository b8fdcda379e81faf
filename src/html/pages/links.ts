/** The links and anchors of one source page. */
import { groupBy } from "../../base/group-by";
import { memo } from "../../base/memo";
import type { AnnotatedUse } from "../../graph/answers";
import { Byte } from "../../syntax/tokens/spans";
import type { AnnotatedFile, SiteSymbol } from "../annotated-file";
import { type DoxygenTags, findMemberTag } from "../doxygen-tags";
import type { Layout } from "../layout";
import { fragmentOf, lacksAnchor } from "../shared/addresses";
import { SYMBOL_CLASSES } from "../shared/classes";
import type { Page } from "../shared/facts";
import { escapeHtml } from "./escape";
import type { Link, NameLinker } from "./highlighter";
import { rebasedUrl, relativeUrl } from "./urls";

/** Of the symbols that a name may mean, so many are offered. */
const MAX_MEANINGS = 8;

export function linksOf(file: AnnotatedFile, layout: Layout, doxygen: DoxygenTags): Link[] {
  const tags = new LinkTags(file);
  const links: Link[] = [];
  const localsByOffset = new Map<number, number>();
  const { locals } = file;
  for (let at = 0; at < locals.length; at += 3) localsByOffset.set(locals[at], at);
  for (const use of file.uses) {
    const { offset, length } = use;
    const local = length > 0 ? localsByOffset.get(offset) : undefined;
    if (local !== undefined) localsByOffset.delete(offset);
    const isLocal = local !== undefined && file.symbols[use.targets[0]].kind === "slot";
    links.push({ offset, length, tag: tags.ofUse(use, isLocal ? locals[local + 2] : undefined) });
  }
  for (const [offset, at] of localsByOffset) {
    links.push({ offset, length: locals[at + 1], tag: tags.ofLocal(locals[at + 2]) });
  }
  for (const { offset, length, name } of file.outsideMembers) {
    const url = tags.urlOf(undefined, findMemberTag(doxygen, name));
    if (url) links.push({ offset, length, tag: `<a class="nf" href="${url}">` });
  }
  for (const { offset, length, file: included } of file.includes) {
    const url = tags.urlOf(layout.published.get(included)?.page, layout.external.get(included));
    if (url !== undefined) {
      links.push({ offset, length, tag: `<a class="cpf" href="${url || "#1"}">` });
    }
  }
  links.push(...tags.missingAnchors());
  return links.sort((a, b) => a.offset - b.offset || a.length - b.length);
}

/** For each line where the language makes calls that nothing names, an empty element that lists them. */
export function impliedCallMarks({ mentions, symbols }: AnnotatedFile): Map<number, string> {
  const implied = mentions.filter(
    ({ implicit, edge, container, hasSign }) =>
      implicit && !hasSign && edge && edge !== "virtual" && !symbols[container!].unwritten,
  );
  const marks = new Map<number, string>();
  for (const [line, own] of groupBy(implied, (use) => use.line)) {
    own.sort((a, b) => a.column - b.column);
    const keys = [...new Set(own.map(({ symbol }) => symbols[symbol].key))].slice(0, MAX_MEANINGS);
    const guess = own.some((each) => each.guess) ? " guess" : "";
    marks.set(line, `<a class="ct-implied${guess}" tabindex="0" data-s="${keys.join(" ")}"></a>`);
  }
  return marks;
}

/**
 * Links the names that only a tag file knows. Nothing says whether a bare name is a local's, so it
 * is linked only to a type, a macro or an enumerator.
 */
export function doxygenLinker({ source, page }: AnnotatedFile, tags: DoxygenTags): NameLinker {
  return (start, end) => {
    let first = start;
    if (source.toString("latin1", start - 2, start) === "::") {
      first -= /(\w+::)*$/.exec(source.toString("latin1", start - 100, start))![0].length;
    }
    const isMember = /(\.|->)$/.test(source.toString("latin1", first - 2, first));
    const tag = isMember ? undefined : tags.get(source.toString("utf8", first, end))?.[0];
    if (!tag || (tag.isValue && first === start)) return undefined;
    return `<a class="${tag.isValue ? "n" : "nc"}" href="${escapeHtml(rebasedUrl(page, tag.url))}">`;
  };
}

class LinkTags {
  private readonly anchors = new Set<string>();
  private readonly pageUrls = new Map<Page, string>();
  /** For the commonest use: of one symbol, surely. By the symbol's index. */
  private readonly plainTags: string[] = [];

  /** By the line that declares the local. */
  private readonly localTags = new Map<number, string>();

  constructor(private readonly file: AnnotatedFile) {}

  /** `localLine` declares the local that the name is, if it is one. */
  ofUse(use: AnnotatedUse, localLine?: number): string {
    const { targets, guess, declares, expansion } = use;
    return targets.length === 1 && !guess && !declares && expansion === undefined && !localLine
      ? (this.plainTags[targets[0]] ??= this.makeTag(use))
      : this.makeTag(use, localLine);
  }

  ofLocal(line: number): string {
    return memo(this.localTags, line, () => `<a class="nv" href="#${line}">`);
  }

  /** Escaped. Empty for this page. */
  urlOf(page: Page | undefined, elsewhere: string | undefined): string | undefined {
    const from = this.file.page;
    if (!page) return elsewhere && escapeHtml(rebasedUrl(from, elsewhere));
    return page === from ? "" : memo(this.pageUrls, page, () => relativeUrl(from, `${page}.html`));
  }

  /** Other pages link to each symbol of this file, even one whose name no token spells. */
  missingAnchors(): Link[] {
    const { symbols, source, file, isStale } = this.file;
    let starts: number[] | undefined;
    return symbols.flatMap((symbol) => {
      if (symbol.file !== file || lacksAnchor(symbol) || !this.takeAnchor(symbol)) return [];
      starts ??= lineStarts(source);
      const start = starts[Math.min(symbol.line!, starts.length) - 1];
      const offset = isStale ? 0 : Math.min(start + symbol.column! - 1, source.length);
      return { offset, length: 0, tag: `<a id="${escapeHtml(symbol.anchor)}">` };
    });
  }

  private makeTag(use: AnnotatedUse, localLine?: number): string {
    const { symbols, expansions } = this.file;
    const meanings = use.targets.slice(0, MAX_MEANINGS).map((index) => symbols[index]);
    const [symbol] = meanings;
    const keys = `data-s="${meanings.map(({ key }) => key).join(" ")}"`;
    // A call through a local or a parameter names no symbol, but its slot has trees.
    if (symbol.kind === "slot") {
      return `<a class="nv" ${localLine ? `href="#${localLine}"` : 'tabindex="0"'} ${keys}>`;
    }

    const role = use.declares ? (use.declares.kind === "definition" ? " def" : " decl") : "";
    const classes = `class="${SYMBOL_CLASSES[symbol.kind]}${role}${use.guess ? " guess" : ""}"`;
    const url = this.urlOf(symbol.page, symbol.url);
    const fragment = symbol.page ? escapeHtml(fragmentOf(symbol.anchor)) : "";
    const target = url === undefined ? ' tabindex="0"' : ` href="${url}${fragment}"`;
    const expansion =
      use.expansion === undefined ? "" : ` data-x="${expansions.get(use.expansion)}"`;
    // With no text, it must be no stop for the keyboard.
    const action = use.length === 0 ? "" : target + expansion;
    return `<a ${this.anchorAttributes(symbol, use)}${classes}${action} ${keys}>`;
  }

  /** A prototype has the anchor too, for sites that link here and have only the header. */
  private anchorAttributes(symbol: SiteSymbol, use: AnnotatedUse): string {
    if (!use.declares) return "";
    const { line, column } = use.declares;
    const isItsPlace =
      symbol.file !== this.file.file || (symbol.line === line && symbol.column === column);
    if (!isItsPlace || !this.takeAnchor(symbol)) return "";
    const isSpelled = symbol.qualified.length === use.length;
    const name = isSpelled ? "" : `data-name="${escapeHtml(symbol.qualified)}" `;
    return `id="${escapeHtml(symbol.anchor)}" ${name}`;
  }

  private takeAnchor({ anchor }: SiteSymbol): boolean {
    return this.anchors.size < this.anchors.add(anchor).size;
  }
}

function lineStarts(source: Buffer): number[] {
  const starts = [0];
  for (let at = 0; at < source.length; at++) if (source[at] === Byte.LineFeed) starts.push(at + 1);
  return starts;
}
