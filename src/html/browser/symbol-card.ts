/** The content of the pop-up. */
import { memo } from "../../base/memo";
import type { UseKind } from "../../graph/answers";
import type { Key } from "../shared/facts";
import { commentView } from "./comment";
import { appendInPages, button, element, note, span } from "./dom";
import { expansionView } from "./expansion";
import { edgeBadge, kindLabel, nameLabel, placeLink, siteBadges } from "./labels";
import { hrefOfPage, hrefOfSymbol, loadQuotes, THIS_PAGE } from "./site";
import { siteOf, type SymbolRecord, type SymbolStore, type Use } from "./symbol-store";
import { type Direction, TREE_KINDS, treesOf } from "./tree-kinds";
import { TreeRows } from "./tree-rows";

const SECTIONS: [UseKind, string][] = [
  ["definition", "Definitions"],
  ["declaration", "Declarations"],
  ["call", "Called from"],
  ["address", "Address taken"],
  ["assignment", "Written in"],
  ["reference", "References"],
];
/** For a class, and for a method. */
const RELATIVES = {
  bases: ["Inherits from", "Overrides"],
  derived: ["Inherited by", "Overridden by"],
};
const ROWS_AT_FIRST = 6;

export interface CardContext {
  store: SymbolStore;
  showTree(key: Key, direction: Direction): void;
}

/** `expansion` is the number of what the name under the pointer expands to. */
export async function symbolCard(
  context: CardContext,
  key: Key,
  expansion?: string,
): Promise<HTMLElement> {
  const { store } = context;
  const [symbol, uses] = await Promise.all([store.symbol(key), store.uses(key)]);
  const { qualified, kind, signature = "", heading, comment, page, url } = symbol;
  const sections = SECTIONS.map(([useKind, title]) => {
    const own = uses.filter((use) => use.kind === useKind);
    const isShownAbove = own.length === 1 && own[0].page === page && own[0].line === symbol.line;
    const isDeclaring = useKind === "definition" || useKind === "declaration";
    return own.length > 0 && !(isDeclaring && isShownAbove) && section(title, own, isDeclaring);
  });
  return element(
    "div",
    { className: "ct-card" },
    element(
      "header",
      {},
      span("ct-kind", kindLabel(kind)),
      nameLabel(qualified, kind),
      homeLink(symbol),
    ),
    (heading ?? signature) &&
      element("pre", { className: "ct-heading" }, heading ?? qualified + signature),
    comment && commentView(comment),
    symbol.unwritten && note("The compiler writes it."),
    !page && !url && note("Its declaration is not in this site."),
    await treeButtons(context, symbol),
    expansion && expansionView((await loadQuotes(THIS_PAGE)).expansions[Number(expansion)]),
    ...(await Promise.all([
      relatives(store, symbol, "bases"),
      relatives(store, symbol, "derived"),
      ...sections,
    ])),
  );
}

function homeLink(symbol: SymbolRecord): HTMLElement | undefined {
  const href = hrefOfSymbol(symbol);
  if (symbol.page) return placeLink(symbol.page, symbol.line!, href);
  return href ? element("a", { className: "ct-place", href }, "elsewhere ↗") : undefined;
}

async function treeButtons(
  { store, showTree }: CardContext,
  { key }: SymbolRecord,
): Promise<HTMLElement | false> {
  const buttons = [...(await treesOf(store, key)).keys()].map((direction) => {
    const { title, hint } = TREE_KINDS[direction];
    return button(title, () => showTree(key, direction), hint);
  });
  return buttons.length > 0 && element("div", { className: "ct-actions" }, ...buttons);
}

async function relatives(
  store: SymbolStore,
  { key, kind }: SymbolRecord,
  direction: "bases" | "derived",
): Promise<HTMLElement | false> {
  const rows = await new TreeRows(store, direction).below([{ key, sites: [] }]);
  const list = element("ul");
  await appendInPages(list, rows, ROWS_AT_FIRST, async (each) => {
    const symbol = await store.symbol(each.key);
    const href = hrefOfSymbol(symbol);
    const name = element(
      "a",
      { className: "ct-label", ...(href && { href }) },
      nameLabel(symbol.qualified, symbol.kind),
    );
    return element("li", {}, element("div", {}, name, edgeBadge(each.edge), homeLink(symbol)));
  });
  return (
    rows.length > 0 && titled(RELATIVES[direction][kind === "class" ? 0 : 1], rows.length, list)
  );
}

function titled(title: string, count: number, list: HTMLElement): HTMLElement {
  const heading = element("h2", {}, title, " ", span("ct-count", count.toLocaleString("en-US")));
  return element("section", {}, heading, list);
}

/** A row for each line. The first of those in one function names it. */
async function section(title: string, uses: Use[], isDeclaring: boolean): Promise<HTMLElement> {
  const lines = new Map<string, Use>();
  for (const use of uses) {
    memo(lines, [use.page, use.line, use.container, use.edge, use.guess].join(), () => use);
  }
  const rows = [...lines.values()];
  const list = element("ul");
  await appendInPages(list, [...rows.keys()], ROWS_AT_FIRST, (index) => {
    const [use, before] = [rows[index], rows[index - 1]];
    const isFirst = use.page !== before?.page || use.container !== before.container;
    return row(use, isFirst, isDeclaring);
  });
  return titled(title, uses.length, list);
}

async function row(use: Use, isFirst: boolean, isDeclaring: boolean): Promise<HTMLElement> {
  const { page, line, containerName, edge, guess } = use;
  const href = hrefOfPage(page, line);
  const text = (await loadQuotes(page)).lines[line - 1];
  const label =
    isDeclaring || !containerName ? span("ct-name", page) : nameLabel(containerName, "function");
  return element(
    "li",
    {},
    isFirst && element("div", { title: containerName }, label, placeLink(page, line)),
    element(
      "a",
      { className: "ct-quote", href, title: text },
      span("ct-count", `${line}`),
      element("code", {}, text),
      edgeBadge(guess ? "guess" : edge === "virtual" || edge === "pointer" ? edge : undefined),
      ...siteBadges([siteOf(use)]),
    ),
  );
}
